package session

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"lra1bench/bench"
	"lra1bench/bench/analysis"
	"lra1bench/driver/radio"
	"lra1bench/predict"
)

// Guide is the person who carries the far end from spot to spot.
type Guide interface {
	// SetUp waits until the far end stands at a spot. False stops the sweep.
	SetUp(ctx context.Context, spot bench.Spot) (ready bool, err error)
	// NextSpots asks where to go on, and whether to ask again after that. No spots end the sweep.
	NextSpots(ctx context.Context, first, byGPS bool) (spots []bench.Spot, askAgain bool, err error)
	// AfterSpot follows each spot. deciding means that one of the questions above comes next.
	AfterSpot(ctx context.Context, s *Session, spot bench.Spot, deciding bool) error
}

// Sweep measures the whole plan at one spot after another.
type Sweep struct {
	Pending PendingSpots
	// Confirm adds the packets that settle whether each spot's best setting holds.
	Confirm bool
	// Guide is nil if nobody is there.
	Guide Guide
	// OpenEnded has the Guide asked for more when no spot is pending.
	OpenEnded bool
	// AskDistance returns the right distance of a spot whose level is out of line. Without it there is only a warning.
	AskDistance func(ctx context.Context, spot predict.Place) (radio.Meters, error)

	// OnProgress, if set, is called after each exchange of the plan.
	OnProgress func(spot bench.Spot, now bench.Setting, packets int, left time.Duration)
	// OnConfirming, if set, is told what Confirm is measuring, and why.
	OnConfirming func(spot bench.Spot, purpose string, now bench.Setting)

	queried []int // spots, by number
}

// Measure implements Measurement.
func (w *Sweep) Measure(ctx context.Context, s *Session) error {
	for _, spot := range w.Pending.spots { // first, so that Resume knows what was planned
		if err := s.SaveSpot(spot); err != nil {
			return err
		}
	}

	pause := w.Guide != nil
	for {
		if w.Pending.Len() == 0 {
			s.Run.Finished = true
			pause = false // whoever names a spot is there already
			if err := w.askForSpots(ctx, s); err != nil || w.Pending.Len() == 0 {
				return err
			}
		}
		s.Run.Finished = false
		spot := w.Pending.take()

		if pause {
			if ready, err := w.Guide.SetUp(ctx, spot); !ready || err != nil {
				return err
			}
		}
		if err := w.measureSpot(ctx, s, &spot); err != nil {
			return err
		}
		s.Run.Finished = w.Pending.Len() == 0 // in case the user stops at a question
		if err := w.checkDistances(ctx, s); err != nil {
			return err
		}
		if w.Guide != nil {
			deciding := pause && w.Pending.Len() > 0 || w.OpenEnded
			if err := w.Guide.AfterSpot(ctx, s, spot, deciding); err != nil {
				return err
			}
		}
	}
}

func (w *Sweep) askForSpots(ctx context.Context, s *Session) error {
	if w.Guide == nil || !w.OpenEnded {
		return nil
	}

	spots, askAgain, err := w.Guide.NextSpots(ctx, w.Pending.lastNumber == 0, s.locator.tracker != nil)
	w.Pending.Add(spots...)
	w.OpenEnded = askAgain
	return err
}

func (w *Sweep) measureSpot(ctx context.Context, s *Session, spot *bench.Spot) error {
	done, err := s.db.Resume(s.Run.ID, spot.Spot)
	if err != nil {
		return err
	}
	if len(done) == 0 {
		if err := s.Locate(ctx, spot); err != nil {
			return err
		}
	}

	spot.State = bench.Planned
	if err := s.db.SaveRun(&s.Run); err != nil {
		return err
	}
	if err := s.Arrive(ctx, spot); err != nil {
		return err
	}

	err = w.measurePlan(ctx, s, *spot, done)
	if err == nil && w.Confirm {
		err = w.confirm(ctx, s, *spot)
	}

	switch {
	case errors.Is(err, bench.ErrNoAnswer):
		spot.State = bench.Unreached
		if w.Guide != nil {
			s.user.Sayf("%v.", s.explainSilence(err))
		} else if !s.answered { // the other spots would fail the same way
			saveErr := s.SaveSpot(*spot)
			return cmp.Or(saveErr, err)
		}
	case err != nil:
		return err
	default:
		spot.State = bench.Measured
	}
	return s.SaveSpot(*spot)
}

func (w *Sweep) measurePlan(ctx context.Context, s *Session, spot bench.Spot, done map[bench.Setting]bench.Progress) error {
	sweep := bench.Sweep{Link: s.Link, Recorder: s, Plan: s.Run.Plan, OnSilence: s.noteSilence}
	sweep.OnSkip = func(skip bench.Skip) {
		s.skip(skip)
		modes := slices.Clone(s.Run.Plan.Modes) // the sweep is ranging over them
		s.Run.Plan.Modes = slices.DeleteFunc(modes, func(m radio.Mode) bool { return m == skip.Mode })
	}
	if w.OnProgress != nil {
		sweep.OnProgress = func(now bench.Setting, packets int, left time.Duration) { w.OnProgress(spot, now, packets, left) }
	}
	return sweep.Run(ctx, spot.Where, done)
}

func (w *Sweep) confirm(ctx context.Context, s *Session, spot bench.Spot) error {
	evidence, _, err := analysis.Gather(s.db, s.Run)
	if err != nil {
		return err
	}

	confirm := bench.Confirm{Link: s.Link, Recorder: s, Plan: s.Run.Plan, Evidence: evidence, Criteria: s.Run.Criteria, OnSilence: s.noteSilence}
	if w.OnConfirming != nil {
		confirm.OnProgress = func(purpose string, now bench.Setting) { w.OnConfirming(spot, purpose, now) }
	}
	return confirm.Run(ctx, spot.Where)
}
