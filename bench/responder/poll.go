package responder

import (
	"context"
	"errors"
	"slices"
	"time"

	"lra1bench/bench"
	"lra1bench/driver"
	"lra1bench/driver/radio"
)

// Poll is a bench.Link to several responders, which it probes in turn. The packets
// of the first are those of spot 1, and so on.
type Poll struct {
	links []*link
	turn  int
}

// NewPoll takes at least one node. relays says that some responder of the group repeats frames.
func NewPoll(near *driver.Module, air bench.Air, nodes []Node, relays bool) *Poll {
	p := &Poll{}
	shared := &occupancy{}
	for i, n := range nodes {
		l := newLink(near, air, n, relays)
		l.occupancy, l.acceptsRelayed, l.polled = shared, relays, true
		l.lastID += driver.Address(i * sessionIDs / len(nodes)) // so that one's late answer is not taken in for another
		p.links = append(p.links, l)
	}
	return p
}

// Turn is the time to allow each responder, so that one that is silent delays no other.
func Turn(air bench.Air, s bench.Setting, relays bool) time.Duration {
	c := caller{air: air, relays: relays}
	call := func(m radio.Mode) time.Duration {
		t := air.Timing(m)
		return consoleLine + c.window(m, t) + max(t.Sense+t.Airtime, t.Pause)
	}
	if s == (bench.Setting{Mode: air.Home, Power: radio.MaxPower}) {
		return call(s.Mode)
	}
	return 2*call(s.Mode) + call(air.Home) // it may have to be found first
}

// Intruder returns the serial number of another module that answers at the address of node i, or 0.
// The right module keeps quiet, so a weaker one is heard too.
func (p *Poll) Intruder(ctx context.Context, i int) (serial int, err error) {
	const tries = 3
	l := p.links[i]
	for range tries {
		l.requests++
		r := request{kind: kindRollCall, number: l.requests % numberLimit, serial: l.node.Serial}
		c, err := l.call(ctx, l.lastID%sessionIDs, l.home(), r, FrameLength, nil)
		switch {
		case errors.Is(err, driver.ErrBlocked), errors.Is(err, driver.ErrGlitch), c.disturbed:
		case c.answer != nil:
			return c.answer.serial, nil
		default:
			return 0, err
		}
	}
	return 0, nil
}

// Exchange stays with a responder until it has had its probe.
func (p *Poll) Exchange(ctx context.Context, probe bench.Probe) ([]*bench.Packet, error) {
	probe.Where = bench.Where{Spot: p.turn + 1}
	packets, err := p.links[p.turn].Exchange(ctx, probe)
	isProbe := func(packet *bench.Packet) bool {
		return packet.ID == 0 && packet.Direction == bench.Out && !packet.Inferred
	}
	if slices.ContainsFunc(packets, isProbe) {
		p.turn = (p.turn + 1) % len(p.links)
	}
	return packets, err
}

// Settle takes a step with the first responder that has packets in doubt.
func (p *Poll) Settle(ctx context.Context) (packets []*bench.Packet, settled bool, err error) {
	if i := slices.IndexFunc(p.links, (*link).inDoubt); i >= 0 {
		packets, _, err = p.links[i].Settle(ctx)
	}
	return packets, !slices.ContainsFunc(p.links, (*link).inDoubt), err
}

// Leave lets each responder go.
func (p *Poll) Leave(ctx context.Context) (packets []*bench.Packet, err error) {
	for _, l := range p.links {
		last, err := l.Leave(ctx)
		if packets = append(packets, last...); err != nil {
			return packets, err
		}
	}
	return packets, nil
}

// Check implements bench.Link.
func (p *Poll) Check(ctx context.Context, m radio.Mode) error { return p.links[0].Check(ctx, m) }

// Noise implements bench.Link.
func (p *Poll) Noise(ctx context.Context) ([2]*radio.DBm, error) { return p.links[0].Noise(ctx) }

// Answering implements bench.Link.
func (p *Poll) Answering() bool { return true }

// FarSerial is 0, since there is no one far module.
func (p *Poll) FarSerial() int { return 0 }

// Clock implements bench.Link.
func (p *Poll) Clock() driver.Clock { return p.links[0].Clock() }
