package bench

import (
	"context"
	"errors"
	"time"

	"lra1bench/driver"
	"lra1bench/internal/message"
)

const (
	// MaxAbsence is the longest that a responder stays away from its home mode
	// after the last frame that it heard.
	MaxAbsence = 25 * time.Second

	callsAfterAbsence = 3
	mostFaults        = 50 // in a row
)

// session runs a Link's steps, records what they yield, and rides out faults.
type session struct {
	link     Link
	recorder Recorder
	// onSilence is called when the far end has not answered three times in a row.
	onSilence func()

	faults      int
	silences    int
	silentSince time.Time
	lateCalls   int
}

// absorb records a step's packets, and returns the error if it is to end the work.
func (s *session) absorb(packets []*Packet, err error) error {
	if len(packets) > 0 {
		if err := s.recorder.Record(packets); err != nil {
			return err
		}
	}
	switch {
	case errors.Is(err, ErrNoAnswer):
		return s.keepCalling(err)
	case errors.Is(err, driver.ErrGlitch), errors.Is(err, ErrDisturbed):
		if s.faults++; s.faults == mostFaults {
			return message.Errorf("giving up after %d spoiled exchanges in a row: %w", mostFaults, err)
		}
		return nil
	case err == nil:
		s.faults, s.silences, s.lateCalls = 0, 0, 0
	}
	return err
}

// keepCalling keeps calling until the responder must have been home for a while.
func (s *session) keepCalling(err error) error {
	now := s.link.Clock().Now()
	s.faults = 0
	if s.silences++; s.silences == 1 {
		s.silentSince = now
	} else if s.silences == 3 && s.onSilence != nil {
		s.onSilence()
	}
	if now.Sub(s.silentSince) > MaxAbsence+MaxAbsence/10 {
		s.lateCalls++
	}
	if s.lateCalls < callsAfterAbsence {
		return nil
	}
	s.silences, s.lateCalls = 0, 0
	return err
}

// Progress counts the packets of one setting that need no repeating.
type Progress struct{ Out, Back int }

// measure brings one setting from have to want packets each way, and calls tick
// after each step.
func (s *session) measure(ctx context.Context, probe Probe, have Progress, want int, tick func(Progress)) error {
	mine := map[*Packet]bool{} // those that may yet be taken back
	count := func(packets []*Packet) {
		for _, p := range packets {
			switch {
			case p.Outcome == Void && mine[p]:
				have.Out--
			case p.ID != 0:
			case p.Direction == Back:
				have.Back++
			default:
				have.Out++
			}
			if p.ID == 0 && p.Outcome == Unknown {
				mine[p] = true
			}
		}
	}
	for {
		var packets []*Packet
		var err error
		settled := false
		probe.Direction, probe.Left = Out, want-have.Out
		if !s.link.Answering() && have.Back < min(have.Out, want) {
			probe.Direction, probe.Left = Back, want-have.Back
		}
		if probe.Left > 0 {
			packets, err = s.link.Exchange(ctx, probe)
		} else {
			packets, settled, err = s.link.Settle(ctx)
		}
		count(packets)
		if err := s.absorb(packets, err); err != nil {
			return err
		}
		if tick(have); settled && have.Out >= want {
			return nil
		}
	}
}
