package main

import (
	"context"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"lra1bench/bench"
	"lra1bench/cmd/lra1bench/internal/options"
	"lra1bench/cmd/lra1bench/internal/session"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
	"lra1bench/internal/phrase"
)

func (a *app) tuneCommand() *cobra.Command {
	return a.command(&cobra.Command{
		Use: "tune", Short: "Find the fastest mode that holds at this spot",
		Example: "  lra1bench tune --sim\n  lra1bench tune --port COM3 --distance 800m --payload 24 --verify-margin",
	}, a.tune, options.Set{options.Port, options.PeerPort, options.Responder, options.Distance, options.VerifyMargin, options.TimeLimit}, modeFlags(options.Mode), measuringFlags)
}

func (a *app) tune(ctx context.Context, _ []string) error {
	o := a.options
	job := a.newJob(bench.KindTune)
	plan := &job.Run.Plan
	options.One(o, options.Power, plan.Powers)

	limit := options.TimeLimit.Get(o)
	tune := session.Tune{
		Payload:      options.Payload.Get(o),
		TimeLimit:    limit,
		VerifyMargin: options.VerifyMargin.Get(o),
		Distance:     options.Distance.Get(o),
		OnProgress: func(elapsed time.Duration, purpose string, now bench.Setting) {
			a.term.Progress(shareDone(limit-elapsed, limit), func() message.Message {
				return message.New("%v: %v, in %v", phrase.Wait(elapsed), message.Released(purpose), phrase.Setting(now.Mode, &now.Power))
			})
		},
		OnDecided: func(elapsed time.Duration) { a.term.Sayf("Decided after %v.", phrase.Wait(elapsed)) },
	}
	if job.Simulated() && tune.Distance == nil {
		tune.Distance = new(radio.Meters(500))
	}

	plan.Modes = a.modesToSearch(plan.Air)
	if err := a.check(job); err != nil {
		return err
	}

	stop, err := a.announce(job, 0, "Choosing among %v for %d bytes on channel %d. This takes up to %v.",
		countModes(len(plan.Modes)), tune.Payload, plan.Channel, phrase.Wait(tune.TimeLimit))
	if stop || err != nil {
		return err
	}
	return a.measure(ctx, job, tune)
}

func (a *app) modesToSearch(air bench.Air) []radio.Mode {
	if modes := a.options.Modes(); modes != nil {
		return modes
	}
	// Nobody asked for the forbidden ones, so they need no naming.
	return slices.DeleteFunc(radio.Modes(), func(m radio.Mode) bool { return m.Advisable(air.Channel, air.Payload) != nil })
}
