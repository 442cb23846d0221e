package bench

import (
	"context"
	"errors"
	"time"

	"lra1bench/driver"
)

// Soak watches one setting at one spot for hours.
type Soak struct {
	Link     Link
	Recorder Recorder
	Setting  Setting
	// Interval is the least time from one probe to the next.
	Interval, Duration time.Duration
	// OnFault, if set, is told when the equipment stops working, and with nil when it works again.
	OnFault func(error)
}

// Run probes until the time is up or ctx ends, which is no error. Nothing is
// recorded while the equipment is at fault, so that is never taken for an outage.
func (s Soak) Run(ctx context.Context, where Where) error {
	const patience, pause = 3, time.Second // spoiled exchanges in a row; between tries after that
	clock := s.Link.Clock()
	end := clock.Now().Add(s.Duration)
	probe := Probe{Setting: s.Setting, Where: where, Direction: Out, Left: MaxCount, Moving: true}

	faults := 0
	for due := clock.Now(); ctx.Err() == nil && clock.Now().Before(end); {
		packets, fault := s.Link.Exchange(ctx, probe)
		probed := hasNew(packets, probe.Direction)
		if len(packets) > 0 {
			if err := s.Recorder.Record(packets); err != nil {
				return err
			}
		}

		switch {
		case ctx.Err() != nil:
			return nil
		case errors.Is(fault, driver.ErrRefused):
			return fault
		case fault != nil && !errors.Is(fault, ErrNoAnswer):
			faults++
			if faults == patience {
				s.tell(fault)
			}
			if faults >= patience {
				_ = clock.Sleep(ctx, pause) // the loop sees ctx end
			}
			continue
		case faults >= patience:
			s.tell(nil)
		}
		faults = 0

		switch {
		case !probed:
		case probe.Direction == Out && !s.Link.Answering():
			probe.Direction = Back
		default:
			probe.Direction = Out
			due = later(due.Add(s.Interval), clock.Now())
			_ = clock.Sleep(ctx, min(due.Sub(clock.Now()), end.Sub(clock.Now())))
		}
	}
	return nil
}

func (s Soak) tell(fault error) {
	if s.OnFault != nil {
		s.OnFault(fault)
	}
}

// hasNew tells a probe from the earlier packets that a step resolves.
func hasNew(packets []*Packet, d Direction) bool {
	for _, p := range packets {
		if p.ID == 0 && p.Direction == d && !p.Inferred {
			return true
		}
	}
	return false
}

func later(a, b time.Time) time.Time {
	if a.After(b) {
		return a
	}
	return b
}
