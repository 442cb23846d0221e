package sim

import (
	"iter"
	"slices"
	"time"

	"lra1bench/driver/radio"
	"lra1bench/driver/sim/internal/basic"
)

// End is the end of the link that a module stands at.
type End int

// The ends of a link.
const (
	Near End = iota
	Far
)

// Firmware describes a build. The zero value is 1.28.a.
type Firmware struct {
	// everyRound runs an idle loop in full, for the test that skipping it changes nothing.
	everyRound bool

	// Banner replaces the two lines that Ver prints.
	Banner string
	// Lacks lists keywords, spelled as List prints them, that give a syntax error.
	// "Psave &" takes away that form of Psave and of Pload.
	Lacks []string
	// RefusesSF6 follows the manual instead of the source.
	RefusesSF6 bool
	// StrictChannels refuses wide bandwidths on channels 32 and 33 too.
	StrictChannels bool
	// StatusPrefix replaces the "*" of messages such as "*timeout".
	StatusPrefix string
	// Protected hides and locks the stored program.
	Protected bool
	// ResetsOnOpen is a board whose reset pin follows DTR, so that Connect restarts it.
	ResetsOnOpen bool
	// StatementTime is what each BASIC statement takes. The default, 100 µs, is a guess.
	StatementTime time.Duration
	// PromptGap is how long after a prompt a first character is dropped, as the
	// older firmware is said to do.
	PromptGap time.Duration
}

// Legacy returns a pessimistic guess at the vendor's older firmware, whose
// source is not public.
func Legacy() Firmware {
	return Firmware{
		Banner: "LRA1 BASIC\r\nVer 1.07.b", RefusesSF6: true, StrictChannels: true, StatusPrefix: ">>",
		Lacks: []string{"Snr", "Sens", "TxLen", "Catch", "Error", "AesKey", "MpuId", "LChr", "MChr", "Rxdm", "Txdm", "Hop", "FwdConf", basic.Export},
	}
}

// Module is one simulated LRA1.
type Module struct {
	world    *World
	end      End
	serial   int32
	firmware Firmware
	port     *Port
	ownNoise radio.DBm

	// What survives a reset.
	saved       Settings
	program     basic.Program
	flashWrites int

	// The firmware runs as a coroutine, which the world resumes at wake.
	wake    time.Duration
	advance func() (struct{}, bool)
	halt    func()
	yield   func(struct{}) bool

	volatile
}

// volatile is what a reset discards.
type volatile struct {
	basic     *basic.Machine
	settings  Settings
	tickZero  time.Duration
	passLevel int32
	uart
	transceiver
	relay
}

// powerLost and restart unwind the firmware's coroutine.
type (
	powerLost struct{}
	restart   struct{}
)

// AddModule adds a factory-fresh module and switches it on.
func (w *World) AddModule(end End, firmware Firmware) *Module {
	if firmware.StatementTime == 0 {
		firmware.StatementTime = 100 * time.Microsecond
	}
	m := &Module{world: w, end: end, firmware: firmware, saved: factory, serial: int32(100001 + len(w.modules))}
	w.modules = append(w.modules, m)
	m.Reboot()
	return m
}

// PowerOff cuts the power. A flash write in progress is left torn.
func (m *Module) PowerOff() {
	if m.halt != nil {
		m.halt()
	}
	m.cutOutput()
	m.halt, m.wake, m.volatile = nil, never, volatile{}
	for _, f := range m.world.flights {
		f.Drop = f.Drop || f.From == m && f.end > m.world.now
	}
}

// Reboot cycles the power, or restores it.
func (m *Module) Reboot() {
	m.PowerOff()
	m.advance, m.halt = iter.Pull(func(yield func(struct{}) bool) {
		m.yield = yield
		for m.runUntilReset() {
		}
	})
	m.resume()
}

// opened is the board's answer to its port being opened.
func (m *Module) opened() {
	if m.firmware.ResetsOnOpen && m.halt != nil {
		m.Reboot()
	}
}

// Maintain saves settings as the vendor's maintenance mode can, with no check
// of their range (Pwr over 13, Bw under 6, any Frq), and restarts the module.
// Unless change sets Frq, it follows the channel.
func (m *Module) Maintain(change func(*Settings)) {
	before := m.saved
	change(&m.saved)

	if m.saved.Frq == before.Frq && m.saved.gridFrequency() != before.gridFrequency() {
		m.saved.Frq = m.saved.gridFrequency()
	}
	m.Reboot()
}

func (m *Module) runUntilReset() (again bool) {
	defer func() {
		switch r := recover().(type) {
		case restart:
			again = true
		case powerLost:
		default:
			panic(r)
		}
	}()
	m.boot()
	return false
}

func (m *Module) resume() { m.advance() }

// suspend gives up control until t, or until something pokes the module.
func (m *Module) suspend(t time.Duration) {
	if w := m.world; t < w.quietUntil(m) { // which spares a switch of coroutines
		w.now = max(w.now, t)
		return
	}
	m.wake = t
	if !m.yield(struct{}{}) {
		panic(powerLost{})
	}
}

func (m *Module) poke(at time.Duration) {
	if m.halt != nil {
		m.wake = min(m.wake, at)
	}
}

// busy passes d without a look at the console.
func (m *Module) busy(d time.Duration) {
	for until := m.world.now + d; m.world.now < until; {
		m.suspend(until)
	}
}

// await waits until done or the deadline, and raises Break if the user asks for it.
func (m *Module) await(deadline time.Duration, done func() bool) {
	for m.attend(); m.world.now < deadline && (done == nil || !done()); m.attend() {
		m.suspend(min(deadline, m.nextInput(), m.nextRelay()))
	}
}

// attend is what the firmware does between statements and while it waits.
func (m *Module) attend() {
	m.serveRelay()
	m.checkBreak()
}

// Settings returns the settings in RAM.
func (m *Module) Settings() Settings { return m.settings }

// Flash returns the saved settings, the saved program's listing, and how often
// either has been written.
func (m *Module) Flash() (settings Settings, program []string, writes int) {
	return m.saved, m.program.Listing(), m.flashWrites
}

// Programs returns the programs in RAM and in flash, as the firmware stores
// them. Unlike listings, these are equal only if the programs are.
func (m *Module) Programs() (ram, flash []byte) {
	if m.basic != nil {
		ram = m.basic.Program().Bytes()
	}
	return ram, m.program.Bytes()
}

// host is the Module as the interpreter sees it.
type host struct{ *Module }

func (h host) Knows(word string) bool     { return !slices.Contains(h.firmware.Lacks, word) }
func (h host) Write(p []byte)             { h.print(string(p)) }
func (h host) Protected() bool            { return h.firmware.Protected || h.settings.Protect }
func (h host) Protect()                   { h.settings.Protect = true }
func (h host) ReadLine() string           { return h.readLine() }
func (h host) DeviceID() [8]byte          { return h.deviceID() }
func (h host) Keys() basic.Keys           { return basic.Keys{AES: h.settings.AesKey, Pass: h.settings.PassKey} }
func (h host) LoadProgram() basic.Program { return h.program }

func (h host) Step() {
	h.busy(h.firmware.StatementTime)
	h.attend()
}

func (h host) SaveProgram(p basic.Program) {
	h.program = nil
	h.flashWrites++
	h.busy(20 * time.Millisecond)
	h.program = p.Torn() // row by row
	h.busy(80 * time.Millisecond)
	h.program = p
}

func (h host) Crash() {
	const watchdog = 8 * time.Second
	h.busy(watchdog)
	panic(restart{})
}
