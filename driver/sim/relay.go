package sim

import "time"

// relayMode is the two bits of Ctrl that say which copies of a frame count.
type relayMode int32

const (
	directOnly relayMode = iota
	firstCopy
	relayedOnly
	everyCopy

	relayModeShift = 18
)

const (
	shortestRelayWait = 60 * time.Millisecond
	relayWaitSteps    = 64 // of a millisecond
	relayRetry        = time.Second
	relayPatience     = 6 * time.Second
)

// relay is the state of the firmware's forwarding.
type relay struct {
	seen    duplicateFilter
	pending *pendingFrame
	// stalled lasts until a reset. A Recv that waits makes the firmware forget a
	// pending frame without freeing its place.
	stalled bool
}

type pendingFrame struct {
	frame       frameBuffer
	due, giveUp time.Duration
}

func (m *Module) relayMode() relayMode {
	mode := relayMode(m.settings.Ctrl >> relayModeShift & 3)
	if mode != directOnly && !(host{m}).Knows("Hop") {
		return directOnly
	}
	return mode
}

// screen reports whether a received frame is for this module, and keeps it for
// relaying if it is for others.
func (m *Module) screen(frame *frameBuffer) (accepted bool) {
	s, mode := &m.settings, m.relayMode()
	unwanted := directOnly
	if frame.hops() == 0 {
		unwanted = relayedOnly
	}
	if mode == unwanted || frame.get(groupAt, 2) != s.Gid {
		return false
	}

	to := frame.get(destinationAt, 2)
	shared := to == broadcast || s.Own == broadcast
	accepted = shared || to == s.Own
	if mode == directOnly {
		return accepted
	}

	onward := (shared || to != s.Own) && frame.hops() < s.Hop
	if !accepted && !onward || !m.isNew(frame) {
		return false
	}
	if onward {
		m.keepForRelay(*frame)
	}
	return accepted
}

func (m *Module) isNew(frame *frameBuffer) bool {
	return m.relayMode() == everyCopy || m.seen.admit(*frame, m.world.now)
}

// rememberSent keeps a module from accepting its own frame back from a relay.
// Other frames of its own are not remembered, so it may relay those.
func (m *Module) rememberSent(frame *frameBuffer) {
	from, to := frame.get(sourceAt, 2), frame.get(destinationAt, 2)
	if to == from || to == broadcast || from == broadcast {
		m.isNew(frame)
	}
}

func (m *Module) keepForRelay(frame frameBuffer) {
	if m.pending != nil || m.stalled {
		return
	}

	w := m.world
	frame.setHops(frame.hops() + 1)
	wait := shortestRelayWait + millis(w.random.Int32N(relayWaitSteps))
	m.pending = &pendingFrame{frame: frame, due: w.now + wait, giveUp: w.now + relayPatience}
	m.poke(m.pending.due)
}

func (m *Module) stallRelayIfPending() {
	if m.pending != nil {
		m.pending, m.stalled = nil, true
	}
}

func (m *Module) nextRelay() time.Duration {
	if m.pending == nil {
		return never
	}
	return m.pending.due
}

// serveRelay runs between statements and while the firmware waits. Nothing else
// runs while it sends.
func (m *Module) serveRelay() {
	p := m.pending
	if p == nil {
		return
	}
	if !m.listening || m.settings.Hop == 0 || m.relayMode() == directOnly {
		m.pending = nil
		return
	}
	if m.world.now < p.due {
		return
	}

	channelBusy := m.sendOnward(&p.frame) == statBusy
	p.due += relayRetry
	if !channelBusy || m.world.now >= p.giveUp {
		m.pending = nil
	}

	holding := m.holding
	m.listen()
	m.holding = holding
}

func (m *Module) sendOnward(frame *frameBuffer) (stat int32) {
	m.listening = false
	s := m.relaySettings()
	if s.Modem == 1 && s.Bw == 9 && s.Sf < 10 { // no module can be set to receive this
		return 0
	}

	t := s.tuning()
	if !t.carries(frame) {
		return statTooLong
	}
	return m.radiate(t, frame)
}

// relaySettings applies FwdConf, unless any of its four bytes is out of range.
func (m *Module) relaySettings() Settings {
	s := m.settings
	for i, word := range [...]string{"Sf", "Bw", "Cr", "Ch"} {
		field, lowest, highest := s.number(word)
		*field = s.FwdConf >> (8 * i) & 0xff
		if *field < lowest || *field > highest {
			return m.settings
		}
	}

	if m.firmware.fitsChannel(s) {
		s.Frq = s.gridFrequency()
	}
	return s
}
