package responder

import (
	"time"

	"lra1bench/bench"
	"lra1bench/driver/radio"
)

const (
	// holdStep is the unit in which a request tells a named responder to hold its answer back.
	holdStep = 80 * time.Millisecond
	// The firmware repeats a frame within relayDelay, and two relays differ by less than holdStep.
	relayDelay = 123 * time.Millisecond
	relaySlack = 40 * time.Millisecond
)

// hold is how long a relay may be repeating a frame after that has ended. An answer
// sent meanwhile would collide with the copy. Relays hear only their home mode.
func (c *caller) hold(m radio.Mode, t radio.Timing) time.Duration {
	if !c.relays || m.SF() != c.air.Home.SF() || m.BW() != c.air.Home.BW() {
		return 0
	}
	return (relayDelay + t.Sense + t.Airtime + relaySlack + holdStep).Truncate(holdStep)
}

// window allows for a relay's copy of the request and, after its pause, of the answer.
func (c *caller) window(m radio.Mode, t radio.Timing) time.Duration {
	hold := c.hold(m, t)
	if hold == 0 {
		return window(t)
	}
	return window(t) + 2*hold + holdStep + t.Pause
}

// keepOneRoute drops the levels of a leg that went directly if the other needed a
// relay, so that half of a link is not judged as the whole.
func keepOneRoute(out, back *bench.Packet) {
	for _, p := range []*bench.Packet{out, back} {
		if p.Hops == 0 && out.Hops+back.Hops > 0 {
			p.RSSI, p.SNR = nil, nil
		}
	}
}
