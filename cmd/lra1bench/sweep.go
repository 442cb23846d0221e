package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"lra1bench/bench"
	"lra1bench/bench/analysis"
	"lra1bench/cmd/lra1bench/internal/options"
	"lra1bench/cmd/lra1bench/internal/view"
	"lra1bench/driver/radio"
)

// exampleDistances take the default simulated scene from easy to hopeless.
var exampleDistances = []radio.Meters{50, 200, 500, 1000, 2000}

func (a *app) sweepCommand() *cobra.Command {
	return a.command(&cobra.Command{
		Use: "sweep", Short: "Measure each mode and power at each distance",
		Long: "Measure each mode and power at each distance. At a terminal, sweep asks for one distance\n" +
			"after another; with --distance it pauses before each.",
		Example: "  lra1bench sweep --sim\n  lra1bench sweep --port COM3\n" +
			"  lra1bench sweep --port /dev/ttyUSB0 --peer-port /dev/ttyUSB1 --distance 10 --mode all",
	}, a.sweep, portFlag, peerFlag, func(f *pflag.FlagSet) {
		listFlag(f, "distance", "`DISTANCES` such as 10,250m,1.2km")
		listFlag(f, "attenuation", "losses in `DB` of a cabled path, in place of distances")
		f.String("count", "20", "`PACKETS` each way, for each mode and power")
		f.Bool("confirm", false, "send the extra packets that settle whether each spot's best setting holds")
		f.String("resume", "", "finish `RUN`, or add the given distances to it")
	}, modeFlags("the grid"), measuringFlags)
}

// agenda is the spots still to measure.
type agenda struct {
	todo []bench.Spot
	done map[int]map[bench.Setting]bench.Progress // by spot
	last int                                      // the highest spot number so far
	// open means that the user is asked for more when the list ends.
	open bool
}

func (g *agenda) add(spots ...bench.Spot) {
	for _, spot := range spots {
		g.last++
		spot.Spot, spot.State = g.last, bench.Planned
		g.todo = append(g.todo, spot)
	}
}

func spotsAt(distances []radio.Meters) (spots []bench.Spot) {
	for _, d := range distances {
		spots = append(spots, bench.Spot{Where: bench.Where{Distance: &d}})
	}
	return spots
}

func (a *app) namedSpots() (spots []bench.Spot) {
	if !a.options.Prefer("attenuation", "distance") {
		return spotsAt(a.options.Distances())
	}
	for _, loss := range options.Numbers[radio.DB](a.options, "attenuation", "dB", 1, 250) {
		spots = append(spots, bench.Spot{Attenuation: &loss})
	}
	return spots
}

func (a *app) sweep(ctx context.Context, _ []string) error {
	o := a.options
	j, named := a.newJob(bench.KindSweep), a.namedSpots()
	if j.run.Plan.Modes = o.Modes(); j.run.Plan.Modes == nil {
		j.run.Plan.Modes = o.Grid()
	}
	j.run.Plan.Count = options.Number(o, "count", "", 1, bench.MaxCount)
	g := &agenda{open: a.attended && len(named) == 0}
	switch {
	case o.Err() != nil:
	case o.Given("resume"):
		if err := a.resume(j, g, named); err != nil {
			return err
		}
	case len(named) > 0 || g.open:
		g.add(named...)
	case j.site != nil:
		g.add(spotsAt(exampleDistances)...)
	default:
		g.add(bench.Spot{})
	}
	if err := a.check(j); err != nil {
		return err
	}
	if stop, err := a.announceSweep(j, g); stop || err != nil {
		return err
	}
	return a.measure(ctx, j, func(s *station) error { return s.sweep(ctx, g) })
}

func (a *app) announceSweep(j *job, g *agenda) (stop bool, err error) {
	plan, expected := j.run.Plan, time.Duration(0)
	for _, spot := range g.todo {
		expected += plan.Duration(g.done[spot.Spot])
	}
	span := "for " + plural(len(g.todo), "spot")
	if len(g.todo) == 0 && g.open {
		expected, span = plan.Duration(nil), "for each spot"
	}
	if j.site != nil {
		span += ", on real modules"
	}
	if !a.attended && j.site == nil && len(g.todo) > 1 && !a.options.Bool("dry-run") {
		a.term.Sayf("Warning: with --yes or without a terminal there is no pause to move between the spots.")
	}
	return a.announce(j, expected, "Plan: %s at %s, %d packets of %d bytes each way, channel %d.\nExpected time: about %s %s.",
		plural(len(plan.Modes), "mode"), plural(len(plan.Powers), "power"), plan.Count, plan.Payload, plan.Channel, view.Duration(expected), span)
}

func (s *station) sweep(ctx context.Context, g *agenda) error {
	for _, spot := range g.todo { // first, so that --resume knows what was planned
		if err := s.db.SaveSpot(s.run.ID, spot); err != nil {
			return err
		}
	}
	for pause := s.attended; ; {
		if len(g.todo) == 0 {
			s.run.Finished, pause = true, false
			if more, err := s.askForSpots(ctx, g); !more || err != nil {
				return err
			}
		}
		spot := g.todo[0]
		g.todo, s.run.Finished = g.todo[1:], false
		if pause {
			answer, err := s.term.Ask(ctx, fmt.Sprintf("Set up for %v, then press Enter (q stops):", analysis.Place{Spot: spot}))
			if isQuit(answer) || errors.Is(err, io.EOF) {
				return nil
			} else if err != nil {
				return err
			}
		}
		if err := s.sweepSpot(ctx, spot); err != nil {
			return err
		}
		if s.attended && (pause && len(g.todo) > 0 || g.open) {
			if err := s.showSpot(spot.Spot); err != nil {
				return err
			}
		}
	}
}

func isQuit(answer string) bool {
	return slices.Contains([]string{"q", "ｑ", "quit", "done", "exit"}, strings.ToLower(answer))
}

// askForSpots adds to the agenda what the user names, and reports whether there is any.
func (s *station) askForSpots(ctx context.Context, g *agenda) (bool, error) {
	for g.open {
		question, onEnter := "Next distance (Enter finishes):", []bench.Spot(nil)
		switch {
		case s.locator.tracker != nil:
			question, onEnter = "Enter measures here by GPS; or type a distance (q finishes):", []bench.Spot{{}}
		case g.last == 0 && s.site != nil:
			question, onEnter = "Distance, such as 250m (Enter runs an example, from 50 m to 2 km):", spotsAt(exampleDistances)
		case g.last == 0:
			question, onEnter = "Distance, such as 250m (Enter if unknown, q finishes):", []bench.Spot{{}}
		}
		answer, err := s.term.Ask(ctx, question)
		switch distance, notOne := radio.ParseDistance(answer); {
		case errors.Is(err, io.EOF) || isQuit(answer):
			return false, nil
		case err != nil:
			return false, err
		case answer == "":
			g.add(onEnter...)
			g.open = len(onEnter) == 1
			return len(onEnter) > 0, nil
		case notOne == nil:
			g.add(spotsAt([]radio.Meters{distance})...)
			return true, nil
		default:
			s.term.Sayf("%v", notOne)
		}
	}
	return false, nil
}

func (s *station) sweepSpot(ctx context.Context, spot bench.Spot) error {
	done, err := s.db.Resume(s.run.ID, spot.Spot)
	if err == nil && len(done) == 0 {
		err = s.locate(ctx, &spot)
	}
	spot.State = bench.Planned
	if err = cmp.Or(err, s.db.SaveRun(&s.run)); err != nil {
		return err
	}
	if err := s.arrive(ctx, &spot); err != nil {
		return err
	}
	place := analysis.Place{Spot: spot}
	err = bench.Sweep{
		Link: s.link, Recorder: s, Plan: s.run.Plan, OnSilence: s.onSilence,
		OnSkip: func(skip bench.Skip) {
			s.skip(s.job, skip)
			s.run.Plan.Modes = slices.DeleteFunc(slices.Clone(s.run.Plan.Modes), func(m radio.Mode) bool { return m == skip.Mode })
		},
		OnProgress: func(now bench.Setting, packets int, left time.Duration) {
			s.term.Status(func() string {
				return fmt.Sprintf("At %v: %v, packet %d of %d; %s left here", place, now, packets, s.run.Plan.Count, view.Duration(left))
			})
		},
	}.Run(ctx, spot.Where, done)
	if err == nil && s.options.Bool("confirm") {
		err = s.confirmSpot(ctx, spot)
	}
	switch {
	case errors.Is(err, bench.ErrNoAnswer):
		spot.State = bench.Unreached
		if s.attended {
			s.term.Sayf("%v.", s.explainSilence(err))
		} else if !s.answered { // the other spots would fail the same way
			return cmp.Or(s.db.SaveSpot(s.run.ID, spot), err)
		}
	case err != nil:
		return err
	default:
		spot.State = bench.Measured
	}
	return s.db.SaveSpot(s.run.ID, spot)
}

func (s *station) confirmSpot(ctx context.Context, spot bench.Spot) error {
	evidence, _, err := analysis.Gather(s.db, s.run)
	if err != nil {
		return err
	}
	return bench.Confirm{
		Link: s.link, Recorder: s, Plan: s.run.Plan, Evidence: evidence, Criteria: s.run.Criteria, OnSilence: s.onSilence,
		OnProgress: func(purpose string, now bench.Setting) {
			s.term.Status(func() string { return fmt.Sprintf("At %v: %s, in %v", analysis.Place{Spot: spot}, purpose, now) })
		},
	}.Run(ctx, spot.Where)
}

// showSpot shows a spot's result while the user decides where to go next.
func (s *station) showSpot(number int) error {
	c, err := analysis.Compare(s.db, s.run)
	if err != nil {
		return err
	}
	var page view.Page
	for _, place := range c.Places {
		if place.Spot.Spot == number && place.State == bench.Measured {
			page.Place(place)
			if verdict := c.PlaceVerdict(place); s.run.Simulated {
				page.Linef("(Simulated) %s", verdict)
			} else {
				page.Linef("%s", verdict)
			}
			page.Gap()
		}
	}
	s.term.Show(page.String())
	return nil
}
