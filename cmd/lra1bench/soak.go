package main

import (
	"cmp"
	"context"

	"github.com/spf13/cobra"

	"lra1bench/bench"
	"lra1bench/bench/responder"
	"lra1bench/cmd/lra1bench/internal/options"
	"lra1bench/cmd/lra1bench/internal/session"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
	"lra1bench/internal/phrase"
	"lra1bench/predict"
)

func (a *app) soakCommand() *cobra.Command {
	return a.command(&cobra.Command{
		Use: "soak", Short: "Watch one link for hours",
		Long: "Watch one link for hours, through outages, reboots and unplugging. Ctrl-C ends it early, with a result.\n" +
			"Windows is kept awake while the lid is open. On other systems, turn sleep off.",
		Example: "  lra1bench soak --sim --duration 24h --sim-outage 6h+20m\n  lra1bench soak --port COM3 --mode SF10BW125 --duration 12h\n  lra1bench soak --sim --responder all --duration 2h",
	}, a.soak, options.Set{
		options.Port, options.PeerPort, options.Responders,
		options.Mode.Help("the one `MODE` to use (default: the last recommendation, with its payload, antennas and distance; or else the home mode)"),
		options.Interval.Default("10s").Help("`TIME` from one probe to the next"),
		options.Duration, options.Distance,
		options.Listen.Help("only receive, and follow every sender; --interval is then theirs"),
	}, measuringFlags)
}

func (a *app) soak(ctx context.Context, _ []string) error {
	if a.switchedOn(options.Listen) { // a configuration's is for walk
		return a.soakListening(ctx)
	}

	o := a.options
	job := a.newJob(bench.KindSoak)
	if len(job.Responders.Named) > 0 {
		return a.soakResponders(ctx, job)
	}

	soak := &session.Soak{
		Distance: options.Distance.Get(o),
		Duration: options.Duration.Get(o),
	}
	soak.OnProgress = func(state session.SoakState) {
		a.term.Progress(shareDone(state.Left, soak.Duration), func() message.Message { return soakLine(state) })
	}

	plan, interval := &job.Run.Plan, options.Interval.Get(o)
	options.One(o, options.Power, plan.Powers)
	plan.Modes = []radio.Mode{cmp.Or(options.One(o, options.Mode, o.Modes()), plan.Home, responder.DefaultMode(plan.Channel))}
	plan.Interval = predict.Seconds(interval.Seconds())
	if interval > soak.Duration {
		o.Check(options.Interval, message.Errorf("it is longer than --duration"))
	}
	if err := a.check(job); err != nil {
		return err
	}

	adopt := func(run *bench.Run) error { return a.adoptRecommendation(run, soak) }
	if job.Simulated() || options.DryRun.Get(o) { // a simulated site is built with the antennas
		job.Run.Simulated = job.Simulated()
		if err := adopt(&job.Run); err != nil {
			return err
		}
		job.Connection = a.connection(job.Run.Link)
	} else {
		job.OnIdentified = adopt
	}
	job.Connection.Patience = 0 // nobody is there at night, and a cable may come back at any time
	if job.Simulated() && soak.Distance == nil {
		soak.Distance = new(radio.Meters(500))
	}

	stop, err := a.announce(job, soak.Duration, "Probing every %v for %v. Ctrl-C ends it early.", phrase.Wait(interval), phrase.Wait(soak.Duration))
	if stop || err != nil {
		return err
	}
	return a.measure(ctx, job, soak)
}

func soakLine(state session.SoakState) message.Message {
	line := message.New("%v left  %v", phrase.Wait(state.Left), linkLine(state.WalkState))
	if state.Simulated {
		return message.New("SIM %v", line)
	}
	return line
}
