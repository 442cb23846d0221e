package sim

import (
	"encoding/hex"
	"time"

	"lra1bench/driver/sim/internal/basic"
)

// chipID stands where a real module has its processor's unique number, so that
// results can be labelled as simulated even through a pseudo-terminal.
const chipID = "lra1bench:simul."

var fieldWidths = map[string]int{"Txd": 1, "Txdw": 2, "Txdm": 3, "Txdl": 4, "Rxd": 1, "Rxdw": 2, "Rxdm": 3, "Rxdl": 4}

func (h host) Statement(word string) bool {
	m, b := h.Module, h.basic
	switch word {
	case "Send":
		m.send()
	case "Recv":
		m.recv()
	case "Comm":
		m.comm()
	case "RxStop":
		m.requireP2P()
		b.End()
		m.stat, m.listening = 0, false
	case "Stat":
		if b.Assigned() == 0 {
			m.stat, m.holding = 0, false
		}
	case "Txd", "Txdw", "Txdm", "Txdl":
		m.assignTxd(word)
	case "Pass":
		m.assignPass()
	case "Tick":
		m.tickZero = m.world.now - millis(b.Assigned())
	case "Delay":
		m.delay(millis(b.Count()))
	case "Sleep": // for seconds, or until a pin that is not simulated
		if m.asleepUntil = never; !b.AtEnd() {
			m.asleepUntil = m.world.now + 1000*millis(min(b.Count(), 1e6))
		}
		m.listening = false
		m.busy(m.asleepUntil - m.world.now)
	case "Sens": // as a command it is for maintenance only
		panic(basic.ErrPermission)
	case "Ver", "#?", "Sload", "Ssave", "Reset", "Default":
		b.End()
		m.housekeep(word)
	default:
		return m.assign(word)
	}
	return true
}

func (m *Module) housekeep(word string) {
	switch word {
	case "Ver":
		m.printBanner()
	case "#?":
		m.printStatus()
	case "Sload": // the UART keeps its rate and break character until a reset
		m.settings = m.saved
	case "Ssave":
		m.saved = Settings{}
		m.flashWrites++
		m.busy(15 * time.Millisecond)
		m.saved = m.settings
	case "Default":
		m.restoreDefaults()
	case "Reset":
		panic(restart{})
	}
}

func (m *Module) assignTxd(word string) {
	if word == "Txd" && m.basic.Accept('=') {
		m.load(m.basic.Text())
		return
	}
	width := fieldWidths[word]
	at := m.basic.Index(frameSize - width)
	v := m.txd.get(at, width)
	m.basic.Update(&v)
	m.txd.put(at, width, v)
}

func (h host) Value(word string) (int32, bool) {
	if field, _, _ := h.settings.number(word); field != nil {
		return *field, true
	}
	if width := fieldWidths[word]; width > 0 {
		return h.buffer(word).get(h.basic.Index(frameSize-width), width), true
	}
	switch word {
	case "Stat":
		return h.stat, true
	case "Rssi":
		return h.rssi, true
	case "Snr":
		return h.snr, true
	case "Sn":
		return h.serial, true
	case "Sens":
		return h.sense(), true
	case "TxLen":
		return h.longestPayload(), true
	case "Frq":
		return h.settings.Frq, true
	case "Tick":
		return int32((h.world.now - h.tickZero).Milliseconds()), true
	case "Ver":
		if h.basic.Accept('.') { // with the letter
			return 12800, true
		}
		return 128, true
	case "Pass":
		if h.Protected() {
			return -1, true
		}
		return h.passLevel, true
	case "DevId":
		return h.serial ^ deviceIDMask, true
	case "MpuId": // the kind of processor, which is a stand-in here
		return 0, true
	case "Auto":
		return int32(len(h.settings.Auto)), true
	case "AesKey":
		return int32(min(len(h.settings.keyText()), 1)), true
	case "Adc":
		basic.Require(h.basic.Argument() == 27, basic.ErrParameter) // only the supply is wired
		return 3300, true
	}
	return 0, false
}

func (h host) Text(word string) ([]byte, bool) {
	switch word {
	case "Rxd", "Txd":
		return h.buffer(word).payload(), !h.basic.Indexed()
	case "Auto":
		return []byte(h.settings.Auto), true
	case "AesKey":
		return []byte(h.settings.keyText()), true
	case "DevId":
		id := h.deviceID()
		return hex.AppendEncode(nil, id[:]), true
	case "MpuId":
		return hex.AppendEncode(nil, []byte(chipID)), true
	}
	return nil, false
}

func (m *Module) buffer(word string) *frameBuffer {
	if word[0] == 'T' {
		return &m.txd
	}
	return &m.rxd
}

func millis(n int32) time.Duration { return time.Duration(n) * time.Millisecond }
