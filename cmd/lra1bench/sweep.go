package main

import (
	"context"
	"time"

	"github.com/spf13/cobra"

	"lra1bench/bench"
	"lra1bench/cmd/lra1bench/internal/options"
	"lra1bench/cmd/lra1bench/internal/session"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
	"lra1bench/internal/phrase"
	"lra1bench/predict"
)

// exampleDistances take the default simulated scene from easy to hopeless.
var exampleDistances = []radio.Meters{50, 200, 500, 1000, 2000}

func (a *app) sweepCommand() *cobra.Command {
	return a.command(&cobra.Command{
		Use: "sweep", Short: "Measure each mode and power at each distance",
		Long: "Measure each mode and power at each distance. At a terminal, sweep asks for one distance " +
			"after another; with --distance it pauses before each.",
		Example: "  lra1bench sweep --sim\n  lra1bench sweep --port COM3\n" +
			"  lra1bench sweep --port COM3 --peer-port COM4 --distance 10 --mode all",
	}, a.sweep, options.Set{options.Port, options.PeerPort, options.Responder, options.Distances, options.Attenuation, options.Count, options.Confirm, options.Resume}, modeFlags(options.Mode.Help("`MODES` such as SF10BW125CR4/6 or all (default: the grid)")), measuringFlags)
}

func (a *app) namedSpots() (spots []bench.Spot) {
	if !a.options.Prefer(options.Attenuation, options.Distances) {
		return session.SpotsAt(options.Distances.Get(a.options)...)
	}
	for _, loss := range options.Attenuation.Get(a.options) {
		spots = append(spots, bench.Spot{Attenuation: &loss})
	}
	return spots
}

func (a *app) sweep(ctx context.Context, _ []string) error {
	o := a.options
	job := a.newJob(bench.KindSweep)
	named := a.namedSpots()
	plan := &job.Run.Plan
	plan.Modes = o.Modes()
	if plan.Modes == nil {
		plan.Modes = o.Grid()
	}
	plan.Count = options.Count.Get(o)

	sweep := a.newSweep(job)
	sweep.OpenEnded = a.attended && len(named) == 0
	if err := o.Err(); err != nil {
		return err
	}

	switch {
	case o.Given(options.Resume):
		pending, err := a.resume(job, named)
		if err != nil {
			return err
		}
		sweep.Pending = pending
	case len(named) > 0 || sweep.OpenEnded:
		sweep.Pending.Add(named...)
	case job.Simulated():
		sweep.Pending.Add(session.SpotsAt(exampleDistances...)...)
	default:
		sweep.Pending.Add(bench.Spot{})
	}

	if err := a.check(job); err != nil {
		return err
	}
	if stop, err := a.announceSweep(job, sweep); stop || err != nil {
		return err
	}
	return a.measure(ctx, job, sweep)
}

// newSweep returns a sweep without spots, which talks to the terminal.
func (a *app) newSweep(job *session.Job) *session.Sweep {
	sweep := &session.Sweep{Confirm: options.Confirm.Get(a.options)}
	if a.attended {
		guide := terminalGuide{term: a.term, simulated: job.Simulated()}
		sweep.Guide = guide
		sweep.AskDistance = guide.askDistance
	}

	sweep.OnProgress = func(spot bench.Spot, now bench.Setting, packets int, left time.Duration) {
		a.term.Progress(shareDone(left, job.Run.Plan.Duration(nil)), func() message.Message {
			return message.New("At %v: %v, packet %d of %d; %v left here", statusPlace(spot), phrase.Setting(now.Mode, &now.Power), packets, job.Run.Plan.Count, phrase.Wait(left))
		})
	}
	sweep.OnConfirming = func(spot bench.Spot, purpose string, now bench.Setting) {
		a.term.Status(func() message.Message {
			return message.New("At %v: %v, in %v", statusPlace(spot), message.Released(purpose), phrase.Setting(now.Mode, &now.Power))
		})
	}
	return sweep
}

func shareDone(left, total time.Duration) float64 { return 1 - left.Seconds()/total.Seconds() }

// statusPlace leaves out the spot's name, since the status line is short.
func statusPlace(spot bench.Spot) predict.Place {
	spot.Name = ""
	return spot.Place()
}

func (a *app) announceSweep(job *session.Job, sweep *session.Sweep) (stop bool, err error) {
	plan := job.Run.Plan
	spots := sweep.Pending.Len()
	expected := sweep.Pending.Duration(plan)
	span := message.New("Expected time: about %v for %v.", phrase.Wait(expected), countSpots(spots))
	if job.Simulated() {
		span = message.New("Expected time: about %v for %v, on real modules.", phrase.Wait(expected), countSpots(spots))
	}
	if spots == 0 && sweep.OpenEnded {
		expected = plan.Duration(nil)
		span = message.New("Expected time: about %v for each spot.", phrase.Wait(expected))
		if job.Simulated() {
			span = message.New("Expected time: about %v for each spot, on real modules.", phrase.Wait(expected))
		}
	}

	if !a.attended && !job.Simulated() && spots > 1 && !options.DryRun.Get(a.options) {
		a.term.Sayf("Warning: with --yes or without a terminal there is no pause to move between the spots.")
	}
	return a.announce(job, expected, "Plan: %v at %v, %d packets of %d bytes each way, channel %d.\n%v",
		countModes(len(plan.Modes)), phrase.Count(len(plan.Powers), "%d power", "%d powers"), plan.Count, plan.Payload, plan.Channel, span)
}
