package main

import (
	"context"
	"slices"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"lra1bench/bench"
	"lra1bench/bench/wording"
	"lra1bench/cmd/lra1bench/internal/options"
	"lra1bench/cmd/lra1bench/internal/session"
	"lra1bench/cmd/lra1bench/internal/view"
	"lra1bench/driver/radio"
)

func (a *app) tuneCommand() *cobra.Command {
	return a.command(&cobra.Command{
		Use: "tune", Short: "Find the fastest mode that holds at this spot",
		Example: "  lra1bench tune --sim\n  lra1bench tune --port COM3 --distance 800m --payload 24 --verify-margin",
	}, a.tune, portFlag, peerFlag, func(f *pflag.FlagSet) {
		listFlag(f, "distance", "`DISTANCE` between the modules, for the record and the model")
		f.Bool("verify-margin", false, "then lower the power until packets drop")
		f.String("time-limit", "5m", "`TIME` after which to decide on the evidence so far")
	}, modeFlags("`MODES` such as SF10BW125CR4/6, GFSK or all (default all)"), measuringFlags)
}

func (a *app) tune(ctx context.Context, _ []string) error {
	o := a.options
	job := a.newJob(bench.KindTune)
	plan := &job.Run.Plan
	options.One(o, "power", plan.Powers)

	limit := o.Duration("time-limit")
	tune := session.Tune{
		Payload:      o.Payload(),
		TimeLimit:    limit,
		VerifyMargin: o.Bool("verify-margin"),
		Distance:     o.Distance(),
		OnProgress: func(elapsed time.Duration, purpose string, now bench.Setting) {
			a.term.Progress(shareDone(limit-elapsed, limit), func() string {
				return view.Duration(elapsed) + ": " + wording.Tf("%s, in %v", wording.T(purpose), wording.T(now.String()))
			})
		},
		OnDecided: func(elapsed time.Duration) { a.term.Sayf("Decided after %s.", view.Duration(elapsed)) },
	}
	if job.Simulated() && tune.Distance == nil {
		tune.Distance = new(radio.Meters(500))
	}

	plan.Modes = o.Modes()
	if plan.Modes == nil { // nobody asked for the forbidden ones, so they need no naming
		plan.Modes = slices.DeleteFunc(radio.Modes(), func(m radio.Mode) bool { return m.Usable(plan.Channel, plan.Payload) != nil })
	}
	if err := a.check(job); err != nil {
		return err
	}

	stop, err := a.announce(job, 0, "Choosing among %s for %d bytes on channel %d. This takes about a minute, and up to %s on a weak link.",
		countModes(len(plan.Modes)), tune.Payload, plan.Channel, view.Duration(tune.TimeLimit))
	if stop || err != nil {
		return err
	}
	return a.measure(ctx, job, tune)
}
