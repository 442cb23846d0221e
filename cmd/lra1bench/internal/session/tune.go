package session

import (
	"cmp"
	"context"
	"errors"
	"time"

	"lra1bench/bench"
	"lra1bench/driver/radio"
)

// Tune finds the fastest of the plan's modes that holds at one spot, at the plan's first power.
type Tune struct {
	Distance *radio.Meters
	// Payload is the user's own, which the plan's may exceed.
	Payload      int
	TimeLimit    time.Duration
	VerifyMargin bool

	// OnProgress, if set, is told what is being measured, and why.
	OnProgress func(elapsed time.Duration, purpose string, now bench.Setting)
	// OnDecided, if set, is told how long the search took.
	OnDecided func(elapsed time.Duration)
}

// Measure implements Measurement.
func (t Tune) Measure(ctx context.Context, s *Session) error {
	spot := bench.Spot{Where: bench.Where{Spot: 1, Distance: t.Distance}, State: bench.Planned}
	if err := s.Locate(ctx, &spot); err != nil {
		return err
	}
	if err := s.Arrive(ctx, &spot); err != nil {
		return err
	}

	started := s.Clock().Now()
	elapsed := func() time.Duration { return s.Clock().Now().Sub(started) }
	search := bench.Tune{
		Link:         s.Link,
		Recorder:     s,
		Air:          s.Run.Plan.Air,
		Modes:        s.Run.Plan.Modes,
		Power:        s.Run.Plan.Powers[0],
		Payload:      t.Payload,
		Criteria:     s.Run.Criteria,
		Noise:        spot.Noise,
		TimeLimit:    t.TimeLimit,
		VerifyMargin: t.VerifyMargin,
		OnSilence:    s.noteSilence,
	}
	if t.OnProgress != nil {
		search.OnProgress = func(purpose string, now bench.Setting) { t.OnProgress(elapsed(), purpose, now) }
	}
	advice, err := search.Run(ctx, spot.Where)
	s.Run.Advice = advice

	switch {
	case errors.Is(err, bench.ErrNoAnswer):
		spot.State = bench.Unreached
	case err == nil:
		spot.State = bench.Measured
		s.Run.Finished = true
		if t.OnDecided != nil {
			t.OnDecided(elapsed())
		}
	}
	saveErr := s.SaveSpot(spot)
	return cmp.Or(saveErr, err)
}
