package bench

import (
	"context"
	"errors"
	"time"

	"lra1bench/bench/internal/sequence"
	"lra1bench/driver"
	"lra1bench/driver/radio"
)

// Listen is a walk on which the far module runs its user's own sending program.
// It sends nothing, and infers loss from a counter in the payload or, failing that,
// from the interval. Without ForSender it follows only the first sender that it hears.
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
	// OnEvidence, if set, is told at the start how loss shows, and whenever that changes.
	OnEvidence func(LossEvidence) error
	// ForSender, if set, is asked once for each sender, when that is first heard. It returns
	// how to follow that sender, of which Module and ForSender are not used, or nil to ignore it.
	ForSender func(driver.Address) (*Listen, error)
}

// listening is what is known of one sender.
type listening struct {
	Listen
	evidence LossEvidence
	pace     sequence.Pace
	finder   sequence.Finder
	field    sequence.Field
	counter  *sequence.Counter // of field; nil while none is known
	previous sequence.Payload
	// uncounted are the gaps from before there was any way to count.
	uncounted []gap

	last   time.Time // of the last packet; zero if we have not listened throughout
	missed []*Packet // inferred since, by the clock
	track  []Packet  // where we were since, once a second
}

// gap is the time between two packets that were heard.
type gap struct {
	from, to      time.Time
	before, after sequence.Payload
	track         []Packet
}

// Run listens until ctx ends, which is no error. It reports whether it had a way
// to infer the first sender's loss.
func (l Listen) Run(ctx context.Context) (inferring bool, err error) {
	const poll = 100 * time.Millisecond
	s := &senders{choose: l.ForSender, byAddress: map[driver.Address]*listening{}}
	s.first, err = l.begin()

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
			s.interrupted()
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
	return s.first.evidence != LossUnseen, err
}

func (l Listen) begin() (*listening, error) {
	s := &listening{Listen: l, pace: sequence.Pace{Interval: l.Interval}}
	if l.Interval > 0 {
		return s, s.show(LossByInterval)
	}
	return s, s.show(LossUnseen)
}

func (s *listening) show(evidence LossEvidence) error {
	changed := evidence != s.evidence
	s.evidence = evidence
	if !changed || s.OnEvidence == nil {
		return nil
	}
	return s.OnEvidence(evidence)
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
	period := s.pace.Period()
	due := s.last.Add(time.Duration(len(s.missed)+1) * period)
	if period == 0 || now.Before(due.Add(period/2)) {
		return nil
	}
	s.missed = append(s.missed, s.lostAt(due, s.track))
	return s.Recorder.Record(s.missed[len(s.missed)-1:])
}

func (s *listening) lostAt(t time.Time, track []Packet) *Packet {
	p := s.packet(t, Lost)
	for i := len(track) - 1; i >= 0 && !track[i].Time.Before(t); i-- {
		p.Where = track[i].Where
	}
	return &p
}

// lostIn spreads a gap's losses over it, and returns those after the first few, which are known.
func (s *listening) lostIn(g gap, periods, known int) (lost []*Packet) {
	period := g.to.Sub(g.from) / time.Duration(periods)
	for i := known + 1; i < periods; i++ {
		lost = append(lost, s.lostAt(g.from.Add(period*time.Duration(i)), g.track))
	}
	return lost
}

// heard corrects the losses since the last packet, now that the gap is known.
func (s *listening) heard(now time.Time, got *driver.Packet) error {
	const mostUncounted = 1000

	g := gap{from: s.last, to: now, before: s.previous, after: sequence.Parse(string(got.Payload)), track: s.track}
	steps, duplicate := s.count(g)
	if duplicate {
		return nil
	}

	var changes []*Packet
	if !s.last.IsZero() {
		airtime := s.Mode.Airtime(radio.DefaultChannel, len(got.Payload))
		elapsed := now.Sub(s.last)
		// A counter that outruns the clock has been reset, or is no counter.
		if steps > 0 && time.Duration(steps)*max(airtime, s.pace.Period()/3) <= elapsed+time.Second {
			s.pace.Learn(elapsed, steps)
			changes = s.countEarlierGaps()
			if err := s.show(LossByCounter); err != nil {
				return err
			}
		} else {
			steps = s.pace.Periods(elapsed, airtime)
		}
		if s.evidence == LossUnseen && len(s.uncounted) < mostUncounted {
			s.uncounted = append(s.uncounted, g)
		}

		changes = append(changes, s.lostIn(g, steps, len(s.missed))...)
		for _, p := range s.missed[min(steps-1, len(s.missed)):] {
			p.Outcome = Void
			changes = append(changes, p)
		}
	}

	p := s.packet(now, Received)
	p.RSSI, p.SNR = &got.RSSI, got.SNR
	s.last, s.previous = now, g.after
	s.missed, s.track = nil, nil
	return s.Recorder.Record(append(changes, &p))
}

// count returns how far the counter moved over a gap, or 0 if that is not known.
func (s *listening) count(g gap) (steps int, duplicate bool) {
	s.finder.Add(g.after)
	field, step := s.finder.Best()
	if step != 1 {
		s.counter = nil
		return 0, false
	}
	if s.counter == nil || field != s.field {
		s.field = field
		s.counter = s.counterBefore(g)
	}
	return s.advance(s.counter, g)
}

// counterBefore returns a counter that stands where the gap begins.
func (s *listening) counterBefore(g gap) *sequence.Counter {
	counter := s.field.Counter()
	counter.Live = true
	if value, ok := s.field.In(g.before); ok {
		counter.Advance(value, g.from, nil)
	}
	return &counter
}

func (s *listening) advance(counter *sequence.Counter, g gap) (steps int, duplicate bool) {
	value, ok := s.field.In(g.after)
	if !ok {
		return 0, false
	}
	missing, move := counter.Advance(value, g.to, nil)
	if _, adjacent := s.field.In(g.before); adjacent && (move == sequence.Forward || move == sequence.Wrapped) {
		return missing + 1, false
	}
	return 0, move == sequence.Duplicate
}

// countEarlierGaps returns the losses from before the counter was recognised.
func (s *listening) countEarlierGaps() (lost []*Packet) {
	for _, g := range s.uncounted {
		steps, _ := s.advance(s.counterBefore(g), g)
		if byClock := s.pace.Periods(g.to.Sub(g.from), 0); steps == 0 || steps > 3*byClock {
			steps = byClock
		}
		lost = append(lost, s.lostIn(g, steps, 0)...)
	}
	s.uncounted = nil
	return lost
}
