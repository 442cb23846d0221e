package sim

import (
	"cmp"
	"errors"
	"math/rand/v2"
	"time"
)

var errUnplugged = errors.New("simulated port is closed or unplugged")

// Port is the computer's side of a module's UART. It behaves as a port of
// go.bug.st/serial does: a read that times out returns 0, nil.
type Port struct {
	// Baud is the computer's rate. If the module's differs, both sides read rubbish.
	Baud int32
	// Latency is the period at which the USB bridge passes bytes to the computer.
	Latency time.Duration
	// Drop and Garble are the chances that a byte, in either direction, is lost or altered.
	Drop, Garble float64
	// Split makes reads and writes short.
	Split bool

	module    *Module
	random    *rand.Rand
	timeout   time.Duration
	inbox     []timedByte
	sentUntil time.Duration
}

// Connect plugs a new cable into the module; any earlier Port goes dead.
func (m *Module) Connect() *Port {
	m.port = &Port{
		Baud: 115200, Latency: cmp.Or(m.world.Latency, time.Millisecond), timeout: time.Second, module: m,
		random: rand.New(rand.NewPCG(m.world.random.Uint64(), 2)),
	}
	m.opened()
	return m.port
}

// Close unplugs the cable. The module keeps its power.
func (p *Port) Close() error {
	if p.module.port == p {
		p.module.port = nil
	}
	return nil
}

// SetReadTimeout sets how much virtual time a Read waits for a first byte.
func (p *Port) SetReadTimeout(d time.Duration) error {
	p.timeout = d
	return nil
}

// carry appends a byte to a wire, subject to the line's faults.
func (p *Port) carry(wire []timedByte, value byte, at time.Duration) []timedByte {
	if p.Drop > 0 && p.random.Float64() < p.Drop {
		return wire
	}
	switch {
	case p.Baud != p.module.baud:
		value = byte(p.random.Uint32()) | 0x80
	case p.Garble > 0 && p.random.Float64() < p.Garble:
		bit := p.random.IntN(9) // the ninth is the stop bit
		return append(wire, timedByte{at: at, value: value ^ 1<<bit, lineBreak: bit == 8})
	}
	return append(wire, timedByte{at: at, value: value})
}

func (p *Port) shorten(b []byte) []byte {
	if p.Split && len(b) > 0 {
		return b[:1+p.random.IntN(min(len(b), 8))]
	}
	return b
}

// Write queues bytes, which reach the module at the baud rate.
func (p *Port) Write(b []byte) (int, error) {
	m := p.module
	if m.port != p {
		return 0, errUnplugged
	}
	b = p.shorten(b)
	for _, value := range b {
		p.sentUntil = max(p.sentUntil, m.world.now) + byteTime(p.Baud)
		if m.halt != nil {
			m.arriving = p.carry(m.arriving, value, p.sentUntil)
		}
	}
	m.poke(m.nextInput())
	return len(b), nil
}

// Break holds the line low for d.
func (p *Port) Break(d time.Duration) error {
	m := p.module
	if m.port != p {
		return errUnplugged
	}
	p.sentUntil = max(p.sentUntil, m.world.now) + byteTime(p.Baud)
	m.arriving = append(m.arriving, timedByte{at: p.sentUntil, lineBreak: true})
	m.poke(m.nextInput())
	m.world.runUntil(m.world.now + d)
	return nil
}

// readableAt returns when the bridge next has something for the computer.
func (p *Port) readableAt() time.Duration {
	if len(p.inbox) == 0 {
		return never
	}
	return (p.inbox[0].at + p.Latency - 1) / p.Latency * p.Latency
}

// Read runs the world until there are bytes or the timeout has passed.
func (p *Port) Read(b []byte) (int, error) {
	w := p.module.world
	for deadline, waiting := w.now+p.timeout, true; waiting && p.module.port == p; {
		waiting = w.step(min(deadline, p.readableAt()))
	}
	if p.module.port != p {
		return 0, errUnplugged
	}
	return p.take(p.shorten(b)), nil
}

func (p *Port) take(b []byte) (n int) {
	for ; n < len(b) && p.readableAt() <= p.module.world.now; n++ {
		b[n], p.inbox = p.inbox[0].value, p.inbox[1:]
	}
	return n
}
