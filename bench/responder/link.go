package responder

import (
	"context"
	"errors"
	"time"

	"lra1bench/bench"
	"lra1bench/driver"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
)

// sessionIDs are clear of our other addresses, and of broadcast.
const sessionIDs = 0x8000

// session is one stay of the responder in one setting. Its id is our own
// address, so the firmware filters out late answers from other sessions.
type session struct {
	id      driver.Address
	setting bench.Setting
	// lease is how long the responder stays after a command or probe. It is 0 at home.
	lease time.Duration
	// confirmed is false until the responder has acknowledged the command.
	confirmed bool
	// The responder is surely there until safeUntil, and surely home after awayUntil.
	safeUntil, awayUntil time.Time
	probes               int
	// moving means that its probes cannot be repeated.
	moving bool
	// forgotten means that the responder has said that it is in another session.
	forgotten bool
	openProbes
}

// renew notes that the responder heard a frame at t or later. Its clock is an RC
// oscillator, so a tenth is allowed either way.
func (s *session) renew(t time.Time) { s.safeUntil = t.Add(s.lease - s.lease/10) }

// mayRenew notes that it may have heard one until t.
func (s *session) mayRenew(t time.Time) { s.awayUntil = t.Add(s.lease + s.lease/10) }

func (s *session) listensAt(t time.Time) bool {
	return s.confirmed && (s.lease == 0 || t.Before(s.safeUntil))
}

// link is a bench.Link whose far end runs the responder.
type link struct {
	caller
	// current is the latest session, and previous the one where the responder may
	// still be while current is not confirmed.
	current, previous *session
	lastID            driver.Address
	requests          int
	serial            int
	silence           silence
	// polled means that the next call is to another responder.
	polled bool
}

// NewLink returns the Link from a module to the responder that waits in
// air.Home. air.Payload must be at least FrameLength.
func NewLink(near *driver.Module, air bench.Air) bench.Link { return newLink(near, air, Node{}, false) }

// NewNodeLink is NewLink to a named responder, whose answers must come directly.
// relays says that some responder of the group repeats frames.
func NewNodeLink(near *driver.Module, air bench.Air, n Node, relays bool) bench.Link {
	return newLink(near, air, n, relays)
}

func newLink(near *driver.Module, air bench.Air, n Node, relays bool) *link {
	air.Payload = max(air.Payload, FrameLength)
	c := caller{near: near, air: air, node: n, relays: relays, occupancy: &occupancy{}}
	return &link{caller: c, lastID: driver.Address(near.Clock().Now().Nanosecond() / 1000)}
}

func (l *link) FarSerial() int      { return l.serial }
func (l *link) Answering() bool     { return true }
func (l *link) Clock() driver.Clock { return l.near.Clock() }

func (l *link) Check(ctx context.Context, mode radio.Mode) error {
	return l.configure(ctx, 1, bench.Setting{Mode: mode, Power: radio.MaxPower})
}

func (l *link) Noise(ctx context.Context) (noise [2]*radio.DBm, err error) {
	noise[0], err = bench.ReadNoise(ctx, l.near, l.air.Channel)
	return noise, err
}

func (l *link) home() bench.Setting { return bench.Setting{Mode: l.air.Home, Power: radio.MaxPower} }

func (l *link) Exchange(ctx context.Context, probe bench.Probe) ([]*bench.Packet, error) {
	if l.spoiled { // recovery takes time, so it comes before the look at the lease
		if err := l.Check(ctx, probe.Mode); err != nil {
			return nil, err
		}
		l.spoiled = false
	}
	s := l.current
	if s != nil && s.setting == probe.Setting && s.probes < numberLimit && s.listensAt(l.latestArrival(probe.Mode)) {
		return l.probe(ctx, probe)
	}

	started := l.now()
	packets, err := l.alignResponder(ctx, probe)
	if probe.Moving && errors.Is(err, bench.ErrNoAnswer) {
		packets = append(packets, l.silence.add(probe, started, err))
	}
	return packets, err
}

// alignResponder takes one step towards having the responder listen for the probe.
func (l *link) alignResponder(ctx context.Context, probe bench.Probe) ([]*bench.Packet, error) {
	if l.inDoubt() { // the next command wipes the account
		packets, _, err := l.Settle(ctx)
		return packets, err
	}

	if err := l.command(ctx, probe); err != nil {
		return nil, err
	}
	return l.silence.endUnexplained(l.now()), nil
}

// inDoubt reports whether there are packets that a query could resolve.
func (l *link) inDoubt() bool {
	s := l.current
	if s == nil {
		return false
	}
	contacted := s.confirmed || l.previous != nil
	return !s.settled() || contacted && len(l.silence) > 0
}

// restarted gives up what a responder that has lost its session cannot tell.
// What can be measured again is taken back. The rest stays unknown.
func (l *link) restarted() []*bench.Packet {
	s := l.current
	l.current, l.previous, l.silence = nil, nil, nil
	if s.moving {
		return nil
	}
	return s.abandon()
}

func (l *link) probe(ctx context.Context, probe bench.Probe) ([]*bench.Packet, error) {
	s := l.current
	r := request{kind: kindProbe, number: s.probes, argument: s.page()}
	s.probes++
	var next []byte
	if probe.Left > 1 && len(s.open) == 0 && !l.relays && !l.polled { // if this one is answered too
		next = request{kind: kindProbe, number: s.probes}.encode(l.air.Payload)
	}

	c, err := l.call(ctx, s.id, s.setting, r, l.air.Payload, next)
	s.mayRenew(l.now())
	out := probe.Packet(c.started, bench.Out, bench.Unknown)
	switch {
	case errors.Is(err, driver.ErrBlocked):
		out.Outcome = bench.Blocked
		return []*bench.Packet{out}, nil
	case err != nil:
		s.open = append(s.open, openProbe{number: r.number}) // it may have flown, and been counted
		return nil, err
	case c.answer == nil:
		s.open = append(s.open, openProbe{number: r.number, packet: out, late: !s.listensAt(c.arrivedBy), deaf: c.disturbed})
		return []*bench.Packet{out}, nil
	case c.answer.kind == kindNoSession:
		return l.restarted(), nil
	}
	s.renew(c.started)
	s.heard++
	if c.answer.hops > 0 && !l.acceptsRelayed { // the direct path is being measured, and only a relay's copy arrived
		out.Outcome = bench.Lost
		return append(s.reconcile(c.answer), out), nil
	}
	out.Outcome, out.RSSI = bench.Received, &c.answer.rssi
	if probe.Mode != radio.GFSK {
		out.SNR = c.answer.snr
	}
	back := probe.Packet(l.now(), bench.Back, bench.Received)
	back.RSSI, back.SNR = &c.answer.packet.RSSI, c.answer.packet.SNR
	out.Hops, back.Hops = c.answer.hops, c.answer.packet.Hops
	keepOneRoute(out, back)
	return append(s.reconcile(c.answer), out, back), nil
}

func (l *link) Settle(ctx context.Context) (packets []*bench.Packet, settled bool, err error) {
	if !l.inDoubt() {
		return nil, true, nil
	}

	// After an unanswered command the responder has either session. To have one
	// of them shows that it has not restarted.
	s := l.current
	if !s.confirmed && !l.previous.forgotten {
		s = l.previous
	}
	c, err := l.reach(ctx, s.id, request{kind: kindQuery, argument: s.page()})
	switch {
	case err != nil:
		return nil, false, err
	case c.answer.kind == kindNoSession && s == l.previous:
		s.forgotten = true
		return nil, false, nil
	case c.answer.kind == kindNoSession:
		return l.restarted(), true, nil
	}

	packets = append(s.reconcile(c.answer), l.silence.inferLosses()...)
	return packets, s.settled(), nil
}

// command makes one round of tries at moving the responder to the probe's setting.
func (l *link) command(ctx context.Context, probe bench.Probe) error {
	if s := l.current; s == nil || s.confirmed || s.setting != probe.Setting {
		l.lastID = (l.lastID + 1) % sessionIDs
		l.previous, l.current = s, &session{id: l.lastID, setting: probe.Setting, lease: l.leaseFor(probe), moving: probe.Moving}
	}
	s := l.current
	c, err := l.reach(ctx, s.id, request{kind: kindCommand, argument: byte(s.lease / time.Second), setting: s.setting})
	s.mayRenew(l.now())
	if err != nil {
		return err
	}
	if c.answer.kind == kindCommand && l.node.Serial != 0 && c.answer.serial != l.node.Serial { // another module has its address
		return &unansweredRound{flown: []bench.Setting{s.setting}, hindered: true}
	}
	if c.answer.kind == kindRefused {
		l.current, l.previous = l.previous, nil
		return message.Errorf("%v at the responder: %w", probe.Mode, driver.ErrRefused)
	}
	s.confirmed, l.previous, l.serial = true, nil, c.answer.serial
	if c.answer.total != 0 { // an earlier process had this id, and its account stands: take another
		s.probes = numberLimit
	}
	s.renew(c.started.Add(2 * c.airtime)) // its time starts when the acknowledgement has left
	const retune = 20 * time.Millisecond
	return l.Clock().Sleep(ctx, retune)
}

// leaseFor covers the probes to come even if none is heard, so that a dead mode
// is measured in one stay and the responder is home soon after.
func (l *link) leaseFor(probe bench.Probe) time.Duration {
	if probe.Setting == l.home() {
		return 0
	}
	const longestPause = 4 * time.Second
	lease := time.Duration(min(max(probe.Left, 4), 1000)+1) * l.unanswered(probe.Mode)
	if !l.air.Channel.LowBand(probe.Mode) || !l.air.Channel.LowBand(l.air.Home) {
		lease += longestPause // after the acknowledgement
	}
	return min(lease+lease/8+time.Second, bench.MaxAbsence).Truncate(time.Second)
}

// reach sends a request once to each setting in which the responder may be.
func (l *link) reach(ctx context.Context, id driver.Address, r request) (callResult, error) {
	var settings []bench.Setting
	surelyAway := false
	for _, s := range []*session{l.previous, l.current} {
		if s != nil && s.lease > 0 && l.now().Before(s.awayUntil) {
			settings = append(settings, s.setting)
			surelyAway = s.listensAt(l.now().Add(l.unanswered(s.setting.Mode)))
		}
	}
	if s := l.current; !s.confirmed && !s.awayUntil.IsZero() { // an unanswered command may have moved it on
		surelyAway = false
	}
	if !surelyAway {
		settings = append(settings, l.home())
	}

	round := &unansweredRound{}
	for _, setting := range settings {
		l.requests++
		r.number = l.requests % numberLimit
		c, err := l.call(ctx, id, setting, r, FrameLength, nil)
		if c.answer != nil || err != nil && !errors.Is(err, driver.ErrBlocked) {
			return c, err
		}
		if err != nil && len(settings) == 1 && !surelyAway {
			return c, message.Errorf("%w: the channel is too busy to call it", bench.ErrNoAnswer)
		}
		if err == nil {
			round.flown = append(round.flown, setting)
		}
		round.hindered = round.hindered || err != nil || c.disturbed
	}
	return callResult{}, round
}

// settleLast is the last try at settling. A walk has no other chance, so it fetches
// every page, and bears a few lost calls to a responder that was there just now.
func (l *link) settleLast(ctx context.Context) (packets []*bench.Packet, err error) {
	const mostMisses = 3
	persist := l.current != nil && l.current.moving
	nearby := l.now().Sub(l.lastAnswer) < bench.MaxAbsence

	for misses := 0; ; {
		resolved, settled, err := l.Settle(ctx)
		packets = append(packets, resolved...)
		if errors.Is(err, bench.ErrNoAnswer) && persist && nearby && misses < mostMisses {
			misses++
			continue
		}
		if settled || err != nil || !persist {
			return packets, err
		}
		nearby = true
	}
}

func (l *link) Leave(ctx context.Context) ([]*bench.Packet, error) {
	packets, err := l.settleLast(ctx)
	if s := l.current; s != nil && s.lease > 0 && l.now().Before(s.awayUntil) && (err == nil || errors.Is(err, bench.ErrNoAnswer)) {
		// If this is lost too, the lease runs out.
		err = l.tell(ctx, s.id, s.setting, request{kind: kindCommand, setting: l.home()})
	}
	l.current, l.silence = nil, nil
	if errors.Is(err, bench.ErrNoAnswer) || errors.Is(err, driver.ErrGlitch) || errors.Is(err, driver.ErrBlocked) {
		err = nil
	}
	return packets, err
}
