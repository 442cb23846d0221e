package sim

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"lra1bench/driver/radio"
	"lra1bench/driver/sim/internal/basic"
)

// Values of Stat.
const (
	statBusy     = 4
	statTooLong  = 5
	statTimeout  = 8
	statCRC      = 9
	statReceived = 10
)

var statNames = map[int32]string{statBusy: "no_free_ch", statTooLong: "invalid_data_length", statTimeout: "timeout", statCRC: "crc_error"}

// receiverStart is a guess at the time to set the radio up over SPI.
const receiverStart = time.Millisecond

// transceiver is the state of the radio and of the firmware's layer above it.
type transceiver struct {
	txd, rxd        frameBuffer
	stat, rssi, snr int32
	pausedUntil     time.Duration
	sequence        byte // of the next frame, in three bits

	// unready is the radio after a boot in LoRaWAN mode, whatever Wan_Mode is since.
	unready   bool
	listening bool
	holding   bool // a result awaits collection, so further frames are dropped
	tunedTo   tuning
	since     time.Duration
}

func (m *Module) requireP2P() { basic.Require(m.settings.WanMode == 0, basic.ErrMode) }

func (m *Module) printStat() {
	if name, ok := statNames[m.stat]; ok {
		m.print(cmp.Or(m.firmware.StatusPrefix, "*") + name + "\r\n")
	}
}

func (m *Module) stampHeader() {
	m.txd[sequenceAt] = m.sequence
	m.txd.put(groupAt, 2, m.settings.Gid)
	m.txd.put(sourceAt, 2, m.settings.Own)
	m.txd.put(destinationAt, 2, m.settings.Dst)
}

func (m *Module) load(payload []byte) {
	basic.Require(len(payload) <= radio.MaxPayload, basic.ErrParameter)
	m.txd[lengthAt] = byte(copy(m.txd[payloadAt:], payload))
	m.stampHeader()
}

// send is the Send command.
func (m *Module) send() {
	m.requireP2P()
	quiet := m.basic.Accept('*')
	if !m.basic.AtEnd() {
		m.load(m.basic.Text())
	}
	if m.stat = m.transmit(); !quiet {
		m.printStat()
	}
}

// transmit cannot be interrupted from the console.
func (m *Module) transmit() (stat int32) {
	t := m.settings.tuning()
	m.txd[sequenceAt] = m.sequence
	m.listening = false
	if m.unready {
		host{m}.Crash()
	}
	if !t.carries(&m.txd) {
		return statTooLong
	}

	m.txd.crypt(m.settings.AesKey) // in place, as in the firmware
	if stat = m.radiate(t, &m.txd); stat == 0 {
		m.sequence = (m.sequence + 1) % 8
		m.rememberSent(&m.txd)
	}
	return stat
}

// radiate waits out the pause, senses the carrier and sends a frame as it is.
func (m *Module) radiate(t tuning, frame *frameBuffer) (stat int32) {
	w := m.world
	timing := t.mode.Timing(t.channel, len(frame.payload()))
	m.busy(m.pausedUntil - w.now)
	for giveUp := w.now + radio.BusyWait; ; {
		m.busy(timing.Sense)
		if w.peak(m, t.channel, w.now-timing.Sense) < busyLevel {
			break
		}
		if w.now >= giveUp {
			return statBusy
		}
	}
	f := &Flight{
		From: m, Mode: t.mode, Power: radio.Power(m.settings.Pwr), Payload: slices.Clone(frame.payload()),
		tuning: t, frame: *frame,
	}
	if w.OnLaunch != nil {
		w.OnLaunch(f)
	}
	w.startFlight(f, timing.Airtime)
	m.busy(timing.Airtime)
	m.pausedUntil = w.now + timing.Pause
	return 0
}

func (m *Module) listen() {
	m.listening = false
	m.busy(receiverStart)
	m.listening, m.holding, m.tunedTo, m.since = !m.unready, false, m.settings.tuning(), m.world.now
}

func (m *Module) hears(f *Flight) bool {
	return m.listening && m.since <= f.start && m.tunedTo.decodes(f.tuning)
}

func (m *Module) deliver(frame frameBuffer, rssi, snr int32) Fate {
	accepted := m.screen(&frame) // relaying goes on while a packet is held
	if m.holding {
		return Missed
	}
	if !accepted {
		return Filtered
	}

	frame.crypt(m.settings.AesKey)
	copy(m.rxd[:], frame.bytes()) // older bytes stay behind a short frame
	m.rssi, m.snr = rssi, snr
	m.hold(statReceived)
	return Delivered
}

func (m *Module) corrupt() {
	if m.settings.Ctrl&ctrlCRCErrors != 0 {
		m.hold(statCRC)
	}
}

func (m *Module) hold(stat int32) {
	m.stat, m.holding = stat, true
	m.poke(m.world.now)
}

// recv is the Recv command: a positive time waits silently, 0 listens in the
// background, a negative time prints one packet, and none prints them all.
func (m *Module) recv() {
	m.requireP2P()
	wait, encoding := int32(-1), m.basic.Encoding()
	if encoding == 0 && !m.basic.AtEnd() {
		if wait = m.basic.Expr(); m.basic.Accept(',') {
			encoding = m.basic.Encoding()
		}
	}
	quiet := encoding == 0 || m.basic.Accept(encoding) || wait > 0
	basic.Require(m.basic.AtEnd(), basic.ErrParameter)
	m.stat = 0
	m.listen()
	if wait == 0 {
		return
	}
	m.stallRelayIfPending()
	defer func() { m.listening = false }()
	deadline := never
	if wait != -1 {
		if m.unready {
			host{m}.Crash()
		}
		const tick = 10 * time.Millisecond // at which the sleeping firmware looks at its timers
		deadline = (m.world.now + max(millis(wait), -millis(wait)) + tick - 1).Truncate(tick)
	}
	for {
		if m.await(deadline, func() bool { return m.holding }); !m.holding {
			m.stat = statTimeout
		}
		m.holding = false
		if m.stat == statReceived && wait < 0 {
			m.printPacket(encoding)
		} else if !quiet {
			m.printStat()
		}
		if wait != -1 {
			return
		}
	}
}

func (m *Module) printPacket(encoding byte) {
	if encoding == '*' {
		return
	}
	var head string
	if m.settings.Ctrl&ctrlNoAt == 0 {
		head = "@"
	}
	if m.settings.Ctrl&ctrlNoRSSI == 0 {
		head += fmt.Sprintf("%d,", m.rssi)
	}
	if m.settings.Ctrl&ctrlNoSource == 0 {
		head += fmt.Sprintf("%d,", m.rxd.get(sourceAt, 2))
	}
	m.print(head + string(basic.Encode(m.rxd.payload(), encoding)) + "\r\n")
}

// comm is the Comm command: typed lines are sent, and only a BREAK condition ends it.
func (m *Module) comm() {
	m.requireP2P()
	basic.Require(m.basic.AtEnd(), basic.ErrParameter)
	m.breakChar = 0
	defer func() { m.breakChar, m.listening = m.settings.BrkCh, false }()
	var line []byte
	for m.listen(); ; {
		if m.await(never, func() bool { return m.holding || len(m.queue) > 0 }); m.holding {
			m.holding = false
			m.printPacket(0)
			continue
		}
		switch c := m.readByte(); {
		case c >= ' ' && len(line) < radio.MaxPayload:
			line = append(line, c)
			m.echo(string(c))
		case c == '\r':
			if m.echo("\r\n"); len(line) == 0 {
				continue
			}
			m.load(line)
			if m.stat, line = m.transmit(), nil; m.stat == 0 {
				m.print("*ok\r\n")
			}
			m.printStat()
			m.listen()
		}
	}
}

// sense is the value of Sens.
func (m *Module) sense() int32 {
	m.requireP2P()
	m.stat, m.listening = 0, false
	start := m.world.now
	m.await(start+200*time.Millisecond, nil)
	peak := m.world.peak(m, m.settings.tuning().channel, start)
	return int32(peak) + 2 + m.world.random.Int32N(3) // a peak stands above the mean
}

// longestPayload is the value of TxLen.
func (m *Module) longestPayload() int32 {
	t, n := m.settings.tuning(), radio.MaxPayload
	for n > 0 && t.mode.Fits(t.channel, n) != nil {
		n--
	}
	return int32(n)
}
