package sim

import (
	"cmp"
	"math/bits"
	"strings"
	"time"
	"unicode/utf8"

	"lra1bench/driver/sim/internal/basic"
)

const lineLimit = 254

// boot is the firmware's main function. It ends only by a reset or a power cut.
func (m *Module) boot() {
	if m.saved == (Settings{}) { // an interrupted Ssave: the firmware starts afresh
		m.saved, m.program = factory, nil
	}
	m.volatile = volatile{
		basic: basic.New(host{m}, m.world.random), settings: m.saved, tickZero: m.world.now,
		uart: uart{baud: m.saved.Baud, breakChar: m.saved.BrkCh},
	}
	m.snr = 0x12 // the radio's version register, until a packet arrives
	m.unready = m.saved.WanMode != 0
	m.stampHeader()
	if m.settings.Ctrl&ctrlNoBanner == 0 {
		m.printBanner()
	}
	m.busy(500 * time.Millisecond)
	auto := m.settings.Auto != "" && m.basic.Await(m.countDown)
	m.print("OK\r\n")
	if auto {
		m.print(m.settings.Auto + "\r\n")
		m.enter(m.settings.Auto)
	}
	for {
		m.print(m.basic.Prompt())
		var line string
		if m.basic.Await(func() { line = m.readLine() }) {
			m.enter(line)
		} else {
			m.print("OK\r\n")
		}
	}
}

func (m *Module) enter(line string) {
	if m.basic.Enter(line) {
		m.print("OK\r\n")
	}
}

func (m *Module) printBanner() {
	m.print("\r\n" + cmp.Or(m.firmware.Banner, "LoRa-Basic / Shachi-lab\r\nVer 1.28.a+") + "\r\n")
}

func (m *Module) countDown() {
	for range 5 {
		m.print(".")
		m.await(m.world.now+time.Second, nil)
	}
}

func (m *Module) echo(text string) {
	if m.settings.Echo != 0 {
		m.print(text)
	}
}

// readLine is the line editor, without history and cursor keys.
func (m *Module) readLine() string {
	m.dropEarlyByte()

	var line []byte
	start, missing := 0, 0 // of the UTF-8 character being typed
	for {
		switch c := m.readByte(); {
		case c == '\r':
			m.echo("\r\n")
			return string(line)
		case c == 0x1b:
			m.skipEscape()
		case c == '\b' && len(line) > 0:
			_, size := utf8.DecodeLastRune(line)
			line = line[:len(line)-size]
			m.echo(strings.Repeat("\b", min(size, 2)) + "\x1b[J") // all but ASCII is taken to be wide
		case c == '\t' || c >= ' ' && c != 0x7f:
			if missing == 0 {
				length := characterLength(c)
				if length == 0 || len(line)+length > lineLimit {
					continue
				}
				start, missing = len(line), length
			}
			line = append(line, max(c, ' '))
			if missing--; missing == 0 {
				m.echo(string(line[min(start, len(line)):]))
			}
		}
	}
}

func characterLength(first byte) int {
	switch ones := bits.LeadingZeros8(^first); ones {
	case 0:
		return 1
	case 1:
		return 0
	default:
		return min(ones, 6)
	}
}

func (m *Module) skipEscape() {
	if m.readByte() != '[' {
		return
	}
	for c := byte('0'); c >= '0' && c <= '9'; {
		c = m.readByte()
	}
}
