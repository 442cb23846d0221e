package radio

import (
	"time"

	"lra1bench/internal/message"
)

const (
	// MaxPayload is the most bytes that one frame carries.
	MaxPayload = 242
	// BusyWait is how long the module waits for a busy channel before it gives up.
	BusyWait = 500 * time.Millisecond

	headerBytes = 10
)

// Timing is what the band rules make of one frame.
type Timing struct {
	Sense   time.Duration // listening before the frame, on a free channel
	Airtime time.Duration
	Pause   time.Duration // before the same module may send again
}

// Total is the shortest period at which one module can repeat the frame.
func (t Timing) Total() time.Duration { return t.Sense + t.Airtime + t.Pause }

// Timing returns the timing of a frame with the given payload length.
func (m Mode) Timing(c Channel, payload int) Timing {
	air := m.Airtime(c, payload)
	if c.LowBand(m) {
		return Timing{Sense: 8 * time.Millisecond, Airtime: air, Pause: 50 * time.Millisecond}
	}
	return Timing{Sense: time.Millisecond, Airtime: air, Pause: 10*air + 2*time.Millisecond}
}

// Airtime returns how long a frame is in the air, rounded up to a millisecond
// as the firmware does. It is 0 for the zero Mode.
func (m Mode) Airtime(c Channel, payload int) time.Duration {
	if !m.Known() {
		return 0
	}
	size := headerBytes + payload
	if m.fsk {
		const framing = 5 + 3 + 1 + 2 // preamble, sync, length, CRC
		return time.Duration(ceilDiv((size+framing)*8, 50)) * time.Millisecond
	}
	sf := m.SF()
	bits := 8*size - 4*sf + 28 + 16
	if sf == 6 { // implicit header, so every frame has the full length
		bits = 8*(headerBytes+m.frameCapacity(c)) - 4*sf + 28 + 16 - 20
	}
	perBlock := 4 * sf
	if sf >= 11 && m.bw <= BW125 || sf == 12 && m.bw == BW250 { // low-data-rate optimisation
		perBlock -= 8
	}
	const preambleQuarters = 4*8 + 17
	quarterSymbols := preambleQuarters + 4*(8+ceilDiv(bits, perBlock)*m.CR())
	return time.Duration(ceilDiv(quarterSymbols<<sf*250, int(m.bw))) * time.Millisecond
}

func (m Mode) frameCapacity(c Channel) int {
	if m.sf == 6 && m.bw == BW62 && !c.LowBand(m) {
		return 120
	}
	return MaxPayload
}

// Fits says why the module cannot send the payload length in mode m on channel
// c, or returns nil.
func (m Mode) Fits(c Channel, payload int) error {
	if err := c.Allows(m); err != nil {
		return err
	}
	if most := m.frameCapacity(c); payload > most {
		return message.Errorf("a frame holds at most %d bytes", most)
	}
	limit := 400 * time.Millisecond
	if c.LowBand(m) {
		limit = 4 * time.Second
	}
	if m.Airtime(c, payload) >= limit {
		return message.Errorf("%d bytes take too long for the %d ms airtime limit of channel %d", payload, limit.Milliseconds(), c)
	}
	return nil
}

// Usable says why the payload length must not be sent in mode m on channel c, or
// returns nil. It is Fits and Complies together: ask it before sending, and
// Advisable before recommending.
func (m Mode) Usable(c Channel, payload int) error {
	if err := c.Complies(m); err != nil {
		return err
	}
	return m.Fits(c, payload)
}

// bondedLimits is the longest frame on bonded channels of the high band.
var bondedLimits = map[Bandwidth]time.Duration{BW250: 200 * time.Millisecond, BW500: 100 * time.Millisecond}

// Advisable says why mode m must not be recommended for the payload length on
// channel c, or returns nil. It is Usable, and a limit on bonded channels that the
// firmware lacks. That limit is known only at second hand, so it stops no measurement.
func (m Mode) Advisable(c Channel, payload int) error {
	if err := m.Usable(c, payload); err != nil {
		return err
	}
	limit, bonded := bondedLimits[m.bw]
	if bonded && !c.LowBand(m) && m.Airtime(c, payload) > limit {
		return message.Errorf("%d bytes take over %d ms, the limit for %v kHz on channel %d according to Silicon Labs' notes on ARIB STD-T108", payload, limit.Milliseconds(), m.bw, c)
	}
	return nil
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }
