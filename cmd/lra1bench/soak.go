package main

import (
	"cmp"
	"context"
	"errors"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"lra1bench/bench"
	"lra1bench/bench/responder"
	"lra1bench/bench/store"
	"lra1bench/bench/wording"
	"lra1bench/cmd/lra1bench/internal/options"
	"lra1bench/cmd/lra1bench/internal/session"
	"lra1bench/cmd/lra1bench/internal/view"
	"lra1bench/driver/radio"
	"lra1bench/predict"
)

func (a *app) soakCommand() *cobra.Command {
	return a.command(&cobra.Command{
		Use: "soak", Short: "Watch one link for hours",
		Long: "Watch one link for hours, through outages, reboots and unplugging. Ctrl-C ends it early, with a result.\n" +
			"Keep the computer from sleeping.",
		Example: "  lra1bench soak --sim --duration 24h --sim-outage 6h+20m\n  lra1bench soak --port COM3 --mode SF10BW125 --duration 12h",
	}, a.soak, portFlag, peerFlag, func(f *pflag.FlagSet) {
		listFlag(f, "mode", "the one `MODE` to use (default: the last recommendation, or else the home mode)")
		f.String("interval", "10s", "`TIME` from one probe to the next")
		f.String("duration", "12h", "`TIME` to watch for")
		listFlag(f, "distance", "`DISTANCE` between the modules, for the record and the model")
	}, measuringFlags)
}

func (a *app) soak(ctx context.Context, _ []string) error {
	o := a.options
	job := a.newJob(bench.KindSoak)
	job.Connection.Patience = 0 // nobody is there at night, and a cable may come back at any time

	soak := session.Soak{
		Distance:         o.Distance(),
		Duration:         o.Duration("duration"),
		RecommendedMode:  !o.Given("mode"),
		RecommendedPower: !o.Given("power"),
	}
	soak.OnProgress = func(state session.SoakState) {
		a.term.Progress(shareDone(state.Left, soak.Duration), func() string { return soakLine(state) })
	}
	if job.Simulated() && soak.Distance == nil {
		soak.Distance = new(radio.Meters(500))
	}

	plan, interval := &job.Run.Plan, o.Duration("interval")
	options.One(o, "power", plan.Powers)
	plan.Modes = []radio.Mode{cmp.Or(options.One(o, "mode", o.Modes()), plan.Home, responder.DefaultMode(plan.Channel))}
	plan.Interval = predict.Seconds(interval.Seconds())
	if interval > soak.Duration {
		o.Check("interval", errors.New("it is longer than --duration"))
	}
	if err := a.check(job); err != nil {
		return err
	}
	if o.Bool("dry-run") {
		if err := a.foreseeSoak(job, soak); err != nil {
			return err
		}
	}

	stop, err := a.announce(job, soak.Duration, "Probing every %s for %s, on channel %d. Ctrl-C ends it early.",
		view.Duration(interval), view.Duration(soak.Duration), plan.Channel)
	if stop || err != nil {
		return err
	}
	return a.measure(ctx, job, soak)
}

// foreseeSoak gives a dry run the mode that the real one would take.
func (a *app) foreseeSoak(job *session.Job, soak session.Soak) error {
	db, err := store.Open(job.Database, store.Existing)
	if errors.Is(err, store.ErrNoDatabase) {
		return nil
	} else if err != nil {
		return err
	}
	defer db.Close()

	job.Run.Simulated = job.Simulated()
	return soak.Adopt(db, &job.Run, a.term)
}

func soakLine(state session.SoakState) string {
	line := wording.Tf("%s left  %s", view.Duration(state.Left), linkLine(state.WalkState))
	if state.Simulated {
		return "SIM " + line
	}
	return line
}
