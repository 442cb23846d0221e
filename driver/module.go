package driver

import (
	"cmp"
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"strings"
	"time"

	"lra1bench/internal/message"
)

// Info is what a module said of itself when it was taken over.
type Info struct {
	Serial   int
	Firmware string
	// Auto is the command line that runs at power-on, less any key in it.
	Auto string
	// JustStarted is true if the module had only just been reset or powered on, as
	// some boards are by opening their port. Its Auto line, if any, was kept from
	// starting, and its settings were the saved ones.
	JustStarted bool
	// ProgramSize is the bytes of the program that was in RAM, or 0.
	ProgramSize int
	// Simulated is true for a module of package sim, however it is reached.
	Simulated bool
	HasSNR    bool
	// Settings are the ones found, which Close puts back.
	Settings Settings
}

const (
	watchdog = 8 * time.Second
)

// Module is an LRA1 that has been taken over.
type Module struct {
	console
	options Options
	info    Info

	// What Close puts back.
	met          bool
	found        Registers
	foundOffGrid int32 // Frq, if it is not the channel's
	foundRelay   *Relaying
	key          string // hex
	hasKey       bool   // the firmware has AesKey
	hasBreakChar bool
	hasFrq       bool

	savedKey      string // in flash, for writing it again after a power cut
	lastSize      int    // of the program in RAM, as last seen
	passKeyHeader string // see watchPassKey

	stoppedProgram bool // on first contact

	handshakes  int32
	inStep      bool
	settings    *Settings // nil until Configure
	listening   bool
	padding     []byte // what the module's send buffer holds past the part that a line can carry
	pausedUntil time.Time

	listeningSince time.Time
	staged         []byte // the payload that the last line left in the send buffer
}

// New takes over the module on port, stopping any program that it runs. The
// Module owns the port from then on, and closes it if New fails.
func New(ctx context.Context, port Port, options Options) (*Module, error) {
	options.Name, options.Baud = cmp.Or(options.Name, "module"), cmp.Or(options.Baud, DefaultBaud)
	if options.Clock == nil {
		options.Clock = WallClock{}
	}
	if options.Notify == nil {
		options.Notify = func(string) {}
	}
	m := &Module{options: options, console: console{
		clock: options.Clock, byteTime: 10 * time.Second / time.Duration(options.Baud),
		trace: trace{out: options.Trace, name: options.Name},
	}}
	if err := m.attach(port); err != nil {
		return nil, m.named(err)
	}
	if err := m.survey(ctx); err != nil {
		m.options.Redial = nil
		if m.met {
			_ = m.handBack(context.WithoutCancel(ctx), "", prompt) // the first error is the one to tell
		}
		return nil, errors.Join(err, m.closePort())
	}
	const longestPause = 4002 * time.Millisecond // a stopped program may have just sent
	m.pausedUntil = m.clock.Now().Add(longestPause)
	return m, nil
}

// Info returns what the module said of itself.
func (m *Module) Info() Info { return m.info }

// Clock returns the clock that the module runs on.
func (m *Module) Clock() Clock { return m.clock }

// survey notes everything that a measurement changes, and what the firmware lacks.
func (m *Module) survey(ctx context.Context) error {
	if err := m.noteUptime(ctx); err != nil {
		return err
	}
	wan, _, err := m.optional(ctx, "Wan_Mode")
	if err != nil {
		return err
	}
	if wan == 0 {
		// Taken out of LoRaWAN mode without a reset, the radio is deaf, and this hangs
		// until the watchdog gives it one.
		_, err = m.ask(ctx, request{do: "Recv 10", takes: watchdog + time.Second})
	}
	if wan != 0 || errors.Is(err, ErrRefused) {
		return m.named(message.Errorf("%w: %v", ErrLoRaWAN, leaveLoRaWAN))
	} else if err != nil {
		return err
	}
	if !m.hasBreakChar { // or else the handshake has noted it, and replaced it
		if m.found.BrkCh, m.hasBreakChar, err = m.optional(ctx, "BrkCh"); err != nil {
			return err
		}
	}
	m.inStep = m.inStep && (m.found.BrkCh == 3 || !m.hasBreakChar) // so that ready makes Ctrl-C work
	if _, m.info.HasSNR, err = m.optional(ctx, "Snr"); err != nil {
		return err
	}
	if _, m.hasFrq, err = m.optional(ctx, "Frq"); err != nil {
		return err
	}
	live, err := m.readState(ctx, request{})
	if err != nil {
		return err
	}
	live.Echo, live.BrkCh = m.found.Echo, m.found.BrkCh
	m.found, m.foundOffGrid = live.Registers, live.offGrid
	if m.foundRelay, err = m.readRelaying(ctx, request{}); err != nil {
		return err
	}
	if m.info.ProgramSize, err = m.programSize(ctx); err != nil {
		return err
	}
	key, err := m.askText(ctx, request{do: "?AesKey", secret: true})
	if m.hasKey = err == nil; err != nil && !errors.Is(err, ErrRefused) {
		return err
	}
	if m.key, err = checkedKey(key); err != nil {
		return m.named(err)
	}
	m.info.Settings = m.found.settings(m.key != "")
	return m.identify(ctx)
}

func (m *Module) identify(ctx context.Context) error {
	banner, err := m.askText(ctx, request{do: "Ver"})
	if err != nil && !errors.Is(err, ErrRefused) {
		return err
	}
	m.info.Firmware = printable(strings.Join(banner, " "))
	chip, err := m.askText(ctx, request{do: "?MpuId"})
	if err != nil && !errors.Is(err, ErrRefused) {
		return err
	}
	m.info.Simulated = strings.HasPrefix(strings.Join(chip, ""), hex.EncodeToString([]byte("lra1bench:")))
	auto, err := m.readAuto(ctx, "")
	if m.info.Auto = printable(redact(string(auto))); errors.Is(err, ErrRefused) {
		return nil
	}
	return err
}

func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if r < ' ' || r > '~' {
			return '?'
		}
		return r
	}, text)
}

// valueRequest reads a value once, since it may change, and allows for Sens, the slowest.
func valueRequest(name string) request {
	return request{do: "Y=" + name, values: []string{"Y"}, takes: 200 * time.Millisecond}
}

// optional reads a value that older firmware may not have.
func (m *Module) optional(ctx context.Context, name string) (value int32, has bool, err error) {
	a, err := m.ask(ctx, valueRequest(name))
	if errors.Is(err, ErrRefused) {
		return 0, false, nil
	} else if err != nil {
		return 0, false, err
	}
	return a.values[0], true, nil
}

// Supply returns the supply voltage in millivolts, if the firmware can tell.
func (m *Module) Supply(ctx context.Context) (millivolts int, known bool, err error) {
	v, known, err := m.optional(ctx, "Adc(27)")
	return int(v), known, err
}

// Close puts back the settings that New found and closes the port. It does so
// even if ctx has ended, which may take until a frame in the air has left.
// A maintenance value that is lost gives ErrMaintenance; the rest is put back.
func (m *Module) Close(ctx context.Context) error { return m.release(ctx, "", prompt) }

// CloseAndRun is Close, but leaves the stored program running. It fails unless
// the program prints greeting.
func (m *Module) CloseAndRun(ctx context.Context, greeting string) error {
	return m.release(ctx, "Pload:Run", greeting)
}

func (m *Module) release(ctx context.Context, last, ending string) error {
	ctx = context.WithoutCancel(ctx)
	m.options.Redial, m.settings = nil, nil
	lost, err := m.putBack(ctx)
	if err == nil && m.foundRelay != nil {
		_, err = m.ask(ctx, request{do: m.foundRelay.line()})
	}
	if err == nil && last == "" {
		err = m.tellOfLostProgram(ctx)
	}
	if err == nil {
		err = m.handBack(ctx, last, ending)
	}
	if err != nil {
		err = message.Errorf("could not put the settings back (a reset restores the saved ones): %w", err)
	} else if len(lost) > 0 {
		err = m.named(message.Errorf("%w: %s could not be put back, and a reset will not restore it: set it again in maintenance mode",
			ErrMaintenance, listValues(lost)))
	}
	return errors.Join(err, m.closePort())
}

func (m *Module) tellOfLostProgram(ctx context.Context) error {
	if m.lastSize == 0 {
		return nil
	}
	size, err := m.programSize(ctx)
	if err == nil && size == 0 {
		m.options.Notify(fmt.Sprintf("%s has restarted, so the program that was in its RAM is gone", m.options.Name))
	}
	return err
}

// handBack restores the console's own settings. They come last because the
// driver cannot work without them.
func (m *Module) handBack(ctx context.Context, last, ending string) error {
	line := m.found.consoleLine(m.hasBreakChar) + ":"
	for range attempts {
		if err := m.ready(ctx); err != nil {
			return m.named(err)
		}
		output, err := m.run(ctx, line+cmp.Or(last, "?Z"), m.wire(128), ending)
		if _, checked := parseAnswer(output, 0, mark); err == nil && (checked || last != "") {
			return nil
		}
		m.inStep = false
	}
	return m.named(errNoisy)
}

func (m *Module) closePort() error {
	m.trace.flush()
	m.inStep = false
	if m.port == nil {
		return nil
	}
	port := m.port
	m.port = nil
	return m.named(port.Close())
}
