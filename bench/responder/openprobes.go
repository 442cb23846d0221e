package responder

import (
	"slices"

	"lra1bench/bench"
)

// openProbe is a probe that went unanswered: either it or its answer was lost.
type openProbe struct {
	number int
	// packet is nil if a fault on our side kept the probe out of the record.
	packet *bench.Packet
	// late means that the responder may have gone home before it arrived.
	late bool
	// deaf means that we were not listening throughout for its answer.
	deaf bool
}

// openProbes reconciles a session's unanswered probes with the responder's account.
type openProbes struct {
	open  []openProbe // oldest first
	heard int         // probes known to have been heard
}

// page returns the page of the account that is wanted next.
func (l *openProbes) page() byte {
	if len(l.open) == 0 {
		return 0
	}
	return byte(l.open[0].number / pageSize)
}

// settled reports whether no recorded packet is in doubt.
func (l *openProbes) settled() bool {
	return !slices.ContainsFunc(l.open, func(p openProbe) bool { return p.packet != nil })
}

// reconcile resolves what an answer with the wanted page shows, and returns the
// changed and new packets.
func (l *openProbes) reconcile(a *answer) (packets []*bench.Packet) {
	for page := l.page(); len(l.open) > 0 && l.page() == page; l.open = l.open[1:] {
		bit := uint16(1) << (l.open[0].number % pageSize)
		if a.heard&bit != 0 {
			l.heard++
		}
		packets = append(packets, l.open[0].resolve(a.heard&bit != 0, a.blocked&bit != 0)...)
	}
	if a.total == l.heard { // none of the rest was heard, however long the gap
		for _, p := range l.open {
			packets = append(packets, p.resolve(false, false)...)
		}
		l.open = nil
	}
	return packets
}

func (p openProbe) resolve(heard, blocked bool) []*bench.Packet {
	if p.packet == nil {
		return nil
	}
	switch {
	case heard:
		p.packet.Outcome = bench.Received
	case p.late:
		p.packet.Outcome = bench.Void
	default:
		p.packet.Outcome = bench.Lost
	}
	if !heard || p.deaf && !blocked {
		return []*bench.Packet{p.packet}
	}
	back := *p.packet
	back.ID, back.Direction, back.Outcome = 0, bench.Back, bench.Lost
	if blocked {
		back.Outcome = bench.Blocked
	}
	return []*bench.Packet{p.packet, &back}
}

// abandon takes back all open probes: a responder that has restarted was deaf
// for a time, and has forgotten the rest.
func (l *openProbes) abandon() (packets []*bench.Packet) {
	for _, p := range l.open {
		p.late = true
		packets = append(packets, p.resolve(false, false)...)
	}
	l.open = nil
	return packets
}
