package sim

import (
	"slices"
	"time"

	"lra1bench/driver/sim/internal/basic"
)

const queueSize = 127 // a 128-byte ring keeps one place free

// timedByte is a byte on a wire, and when its last bit arrives.
type timedByte struct {
	at        time.Duration
	value     byte
	lineBreak bool // a BREAK condition, or any framing error, instead of a byte
}

// uart is the module's side of the serial line. Arrivals are worked out when the
// firmware next looks, which is exact because only the firmware empties the queue.
type uart struct {
	baud        int32
	breakChar   int32 // negative disables the BREAK condition
	arriving    []timedByte
	queue       []byte
	breakAsked  bool
	sentUntil   time.Duration
	asleepUntil time.Duration // the UART is off till then
}

func byteTime(baud int32) time.Duration { return 10 * time.Second / time.Duration(baud) }

func (m *Module) nextInput() time.Duration {
	if len(m.arriving) == 0 {
		return never
	}
	return m.arriving[0].at
}

func (m *Module) admitInput() {
	for ; m.nextInput() <= m.world.now; m.arriving = m.arriving[1:] {
		b := m.arriving[0]
		if b.at < m.asleepUntil {
			continue
		}
		if b.lineBreak {
			m.breakAsked = m.breakAsked || m.breakChar >= 0
			continue
		}
		if len(m.queue) < queueSize {
			m.queue = append(m.queue, b.value)
		}
		m.breakAsked = m.breakAsked || b.value != 0 && int32(b.value) == max(m.breakChar, -m.breakChar)
	}
}

func (m *Module) checkBreak() {
	m.admitInput()
	if !m.breakAsked {
		return
	}
	// Noticing takes a moment, in which what follows the break is lost as well.
	m.busy(2 * byteTime(m.baud))
	m.admitInput()
	m.breakAsked, m.queue = false, nil
	m.cutOutput()
	panic(basic.Break)
}

// cutOutput discards what has not left the transmit queue yet.
func (m *Module) cutOutput() {
	m.sentUntil = m.world.now
	if m.port != nil {
		m.port.inbox = slices.DeleteFunc(m.port.inbox, func(b timedByte) bool { return b.at > m.world.now })
	}
}

func (m *Module) readByte() byte {
	m.await(never, func() bool { return len(m.queue) > 0 })
	b := m.queue[0]
	m.queue = m.queue[1:]
	return b
}

// dropEarlyByte loses one byte that was typed ahead of the prompt or too soon after it.
func (m *Module) dropEarlyByte() {
	if m.firmware.PromptGap == 0 {
		return
	}

	m.await(m.sentUntil+m.firmware.PromptGap, func() bool { return len(m.queue) > 0 })
	if len(m.queue) > 0 {
		m.queue = m.queue[1:]
	}
}

func (m *Module) print(text string) {
	each := byteTime(m.baud)
	for i := range len(text) {
		m.busy(m.sentUntil - m.world.now - queueSize*each)
		m.sentUntil = max(m.sentUntil, m.world.now) + each
		if m.port != nil {
			m.port.inbox = m.port.carry(m.port.inbox, text[i], m.sentUntil)
		}
	}
}
