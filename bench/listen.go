package bench

import (
	"context"
	"errors"
	"math"
	"time"

	"lra1bench/driver"
	"lra1bench/driver/radio"
)

// Listen is a walk on which the far module runs its user's own sending program.
// It sends nothing, follows the first sender that it hears, and infers loss from
// a counter in the payload or, failing that, from the interval.
type Listen struct {
	// Module must be configured to hear the sender.
	Module   *driver.Module
	Recorder Recorder
	Mode     radio.Mode
	// Power is the sender's, or nil if that is not known.
	Power *radio.Power
	// Interval is the sender's period or the delay in its loop, or 0 if not known.
	Interval time.Duration
	Locate   func() Where
}

// listening is the state of one Listen.Run.
type listening struct {
	Listen
	counter counter
	period  time.Duration // as observed, or else as given

	sender *driver.Address
	last   time.Time // of the last packet; zero if we have not listened throughout
	missed []*Packet // inferred since, by the clock
	track  []Packet  // where we were since, once a second
}

// Run listens until ctx ends, which is no error. It reports whether it had a way
// to infer loss.
func (l Listen) Run(ctx context.Context) (inferring bool, err error) {
	const poll = 100 * time.Millisecond
	s := &listening{Listen: l, period: l.Interval}
	clock := l.Module.Clock()
	for armed := false; err == nil; {
		if !armed {
			if err = l.Module.Listen(ctx); err != nil {
				break
			}
		}
		if err = clock.Sleep(ctx, poll); err != nil {
			break
		}
		got, pollErr := l.Module.Poll(ctx)
		switch armed = got == nil && pollErr == nil; {
		case errors.Is(pollErr, driver.ErrGlitch): // our own deafness is no loss
			s.last, s.missed, s.track = time.Time{}, nil, nil
		case pollErr != nil:
			err = pollErr
		case got == nil:
			err = s.waited(clock.Now())
		default:
			err = s.heard(clock.Now(), got)
		}
	}
	if ctx.Err() != nil && errors.Is(err, ctx.Err()) {
		err = nil
	}
	return s.period > 0, err
}

func (s *listening) packet(t time.Time, o Outcome) Packet {
	return Packet{Time: t, Where: s.Locate(), Mode: s.Mode, Power: s.Power, Direction: Back, Outcome: o, Inferred: o == Lost}
}

// waited records a loss once a packet is half a period overdue, so that the user
// sees it then, and a walk that ends out of coverage has it.
func (s *listening) waited(now time.Time) error {
	if s.last.IsZero() {
		return nil
	}
	if len(s.track) == 0 || now.Sub(s.track[len(s.track)-1].Time) >= time.Second {
		s.track = append(s.track, s.packet(now, Lost))
	}
	due := s.last.Add(time.Duration(len(s.missed)+1) * s.period)
	if s.period == 0 || now.Before(due.Add(s.period/2)) {
		return nil
	}
	s.missed = append(s.missed, s.lostAt(due))
	return s.Recorder.Record(s.missed[len(s.missed)-1:])
}

func (s *listening) lostAt(t time.Time) *Packet {
	p := s.packet(t, Lost)
	for i := len(s.track) - 1; i >= 0 && !s.track[i].Time.Before(t); i-- {
		p.Where = s.track[i].Where
	}
	return &p
}

// heard corrects the losses since the last packet, now that the gap is known.
func (s *listening) heard(now time.Time, got *driver.Packet) error {
	if s.sender == nil {
		s.sender = &got.Source
	}
	if got.Source != *s.sender {
		return nil
	}
	steps, duplicate := s.counter.advance(got.Payload)
	if duplicate {
		return nil
	}
	var changes []*Packet
	if !s.last.IsZero() {
		gap := now.Sub(s.last)
		steps = s.periodsIn(gap, steps, len(got.Payload))
		for i := len(s.missed) + 1; i < steps; i++ {
			changes = append(changes, s.lostAt(s.last.Add(gap*time.Duration(i)/time.Duration(steps))))
		}
		for _, p := range s.missed[min(steps-1, len(s.missed)):] {
			p.Outcome, changes = Void, append(changes, p)
		}
	}
	p := s.packet(now, Received)
	p.RSSI, p.SNR = &got.RSSI, got.SNR
	s.last, s.missed, s.track = now, nil, nil
	return s.Recorder.Record(append(changes, &p))
}

// periodsIn decides how many periods a gap spans, given the counter's steps or
// 0, and learns the period from it.
func (s *listening) periodsIn(gap time.Duration, steps, length int) int {
	airtime := s.Mode.Airtime(radio.DefaultChannel, length)
	// A counter that outruns the clock has been reset, or is no counter.
	if steps > 0 && time.Duration(steps)*max(airtime, s.period/3) <= gap+time.Second {
		s.period = gap / time.Duration(steps)
		return steps
	}
	if s.period == 0 {
		return 1
	}
	// A loop's period is its delay plus the time to send.
	if s.Interval > 0 && gap > s.Interval*9/10 && gap < min(s.Interval*5/4+airtime, 2*s.Interval*9/10+airtime/2) {
		s.period = (s.period + 3*gap) / 4
	}
	return max(int(math.Round(float64(gap)/float64(s.period))), 1)
}
