package session

import (
	"context"
	"time"

	"lra1bench/bench"
	"lra1bench/bench/responder"
	"lra1bench/driver/radio"
)

// Soak watches the plan's one setting at one spot, until its time is up or its
// context ends, which is no error.
type Soak struct {
	Distance *radio.Meters
	Duration time.Duration

	// OnProgress, if set, is called after each exchange.
	OnProgress func(SoakState)
}

// SoakState is how a soak is going.
type SoakState struct {
	WalkState
	Left time.Duration
}

// Measure implements Measurement.
func (k *Soak) Measure(ctx context.Context, s *Session) error {
	plan := s.Run.Plan
	setting := plan.Settings()[0]
	if s.Run.FarEnd == bench.FarResponder && !responder.Covers(plan.Home, setting) {
		s.user.Sayf("Warning: the home mode %v does not reach as far as %v, so an outage may show only as a time that was not watched. "+
			"`lra1bench responder install --home-mode %v` avoids that.", plan.Home, setting.Mode, setting.Mode)
	}

	if poll, ok := s.Link.(*responder.Poll); ok {
		return k.measureEach(ctx, s, poll)
	}

	spot := bench.Spot{Where: bench.Where{Spot: 1, Distance: k.Distance}, State: bench.Measured}
	if err := s.Locate(ctx, &spot); err != nil {
		return err
	}
	if err := s.Arrive(ctx, &spot); err != nil {
		return err
	}

	return k.watch(ctx, s, spot.Where, plan.Interval.Duration())
}

// watch sends a probe every interval, until the time is up.
func (k *Soak) watch(ctx context.Context, s *Session, where bench.Where, interval time.Duration) error {
	if s.modules.Simulation == nil { // the time must also end a wait for an unplugged port
		var stop context.CancelFunc
		ctx, stop = context.WithTimeout(ctx, k.Duration)
		defer stop()
	}
	k.follow(s)
	err := bench.Soak{
		Link: s.Link, Recorder: s, Setting: s.Run.Plan.Settings()[0], Interval: interval, Duration: k.Duration,
		OnFault: func(fault error) {
			if fault == nil {
				s.user.Sayf("The equipment works again.")
			} else {
				s.user.Sayf("Equipment fault, which is not counted as loss: %v. Trying on.", fault)
			}
		},
	}.Run(ctx, where)
	s.Run.Finished = err == nil
	return err
}

func (k *Soak) follow(s *Session) {
	if k.OnProgress == nil {
		return
	}
	end := s.Clock().Now().Add(k.Duration)
	tally := newWalkTally(s.Run.FarEnd, nil)
	s.Observe(func(packets []*bench.Packet) {
		tally.add(packets)
		k.OnProgress(SoakState{tally.state(s.Run), max(end.Sub(s.Clock().Now()), 0)})
	})
}
