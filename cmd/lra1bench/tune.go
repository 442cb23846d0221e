package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"lra1bench/bench"
	"lra1bench/cmd/lra1bench/internal/options"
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
	}, modeFlags("all"), measuringFlags)
}

func (a *app) tune(ctx context.Context, _ []string) error {
	o := a.options
	j := a.newJob(bench.KindTune)
	search := bench.Tune{
		Power: options.One(o, "power", j.run.Plan.Powers), Payload: o.Payload(), Criteria: j.run.Criteria,
		TimeLimit: o.Duration("time-limit"), VerifyMargin: o.Bool("verify-margin"),
	}
	spot := bench.Spot{Where: bench.Where{Spot: 1, Distance: o.Distance()}, State: bench.Planned}
	if j.site != nil {
		spot.Distance = cmp.Or(spot.Distance, new(radio.Meters(500)))
	}
	if j.run.Plan.Modes = o.Modes(); j.run.Plan.Modes == nil { // nobody asked for the forbidden ones, so they need no naming
		j.run.Plan.Modes = slices.DeleteFunc(radio.Modes(), func(m radio.Mode) bool { return m.Fits(j.run.Plan.Channel, j.run.Plan.Payload) != nil })
	}
	if err := a.check(j); err != nil {
		return err
	}
	if stop, err := a.announce(j, 0, "Choosing among %s for %d bytes on channel %d. This takes about a minute, and up to %s on a weak link.",
		plural(len(j.run.Plan.Modes), "mode"), search.Payload, j.run.Plan.Channel, view.Duration(search.TimeLimit)); stop || err != nil {
		return err
	}
	return a.measure(ctx, j, func(s *station) (err error) {
		if err := s.locate(ctx, &spot); err != nil {
			return err
		}
		if err := s.arrive(ctx, &spot); err != nil {
			return err
		}
		started := s.link.Clock().Now()
		search.Link, search.Recorder, search.Air, search.Modes, search.OnSilence = s.link, s, s.run.Plan.Air, s.run.Plan.Modes, s.onSilence
		search.Noise = spot.Noise
		search.OnProgress = func(purpose string, now bench.Setting) {
			s.term.Status(func() string {
				return fmt.Sprintf("%s: %s, in %v", view.Duration(s.link.Clock().Now().Sub(started)), purpose, now)
			})
		}
		switch s.run.Advice, err = search.Run(ctx, spot.Where); {
		case errors.Is(err, bench.ErrNoAnswer):
			spot.State = bench.Unreached
		case err == nil:
			spot.State, s.run.Finished = bench.Measured, true
			s.term.Sayf("Decided after %s.", view.Duration(s.link.Clock().Now().Sub(started)))
		}
		return cmp.Or(s.db.SaveSpot(s.run.ID, spot), err)
	})
}
