package session

import (
	"context"
	"io"
	"time"

	"lra1bench/bench/responder"
	"lra1bench/cmd/lra1bench/internal/simulation"
	"lra1bench/driver"
	"lra1bench/driver/sim"
	"lra1bench/internal/message"
)

// ErrNotPutBack means that a module was left with settings that are not its own.
var ErrNotPutBack = message.Errorf("a module could not be put back as it was found: reset it, or switch it off and on, before you use it")

// Connection says how the modules are reached.
type Connection struct {
	// Ports are those of the near module and the far one.
	Ports [2]string
	Baud  int
	// Patience limits the wait for an unplugged port. Zero is without limit.
	Patience time.Duration
	// Simulation, if set, takes the place of the ports.
	Simulation *simulation.Spec
	// Trace, if set, is a file to append the UART's transcript to.
	Trace string
}

// Module is one that has been taken over.
type Module struct {
	*driver.Module
	Port string
	// Responder is the home of the one that it was running, which is restarted afterwards.
	Responder *responder.Home
}

// Name is what to call the module at the start of a sentence.
func (m *Module) Name() message.Message {
	if m.Info().Simulated {
		return message.New("Simulated module %d", m.Info().Serial)
	}
	return message.New("Module %d", m.Info().Serial)
}

// Modules are those that a command has taken over, real or simulated.
type Modules struct {
	// Simulation is nil with real ports.
	Simulation *simulation.Simulation

	connection Connection
	user       User
	trace      io.WriteCloser
	held       []*Module
}

// NewModules takes over nothing yet. Close must follow.
func NewModules(c Connection, user User) (*Modules, error) {
	ms := &Modules{connection: c, user: user}
	if c.Trace != "" {
		f, err := openTrace(c.Trace)
		if err != nil {
			return nil, err
		}
		ms.trace = f
	}
	if c.Simulation != nil {
		ms.Simulation = simulation.New(*c.Simulation)
	}
	return ms, nil
}

// Open takes over the module at one end.
func (ms *Modules) Open(ctx context.Context, end sim.End) (*Module, error) {
	port, options, err := ms.dial(end)
	if err != nil {
		return nil, err
	}
	options.Trace = ms.trace
	options.Notify = func(notice string) { ms.user.Sayf("%v.", message.Released(notice)) }

	taken, err := driver.New(ctx, port, options)
	if err != nil {
		return nil, err
	}
	m := &Module{Module: taken, Port: options.Name}
	ms.held = append(ms.held, m)

	m.Responder, err = responder.Loaded(ctx, taken)
	return m, err
}

func (ms *Modules) dial(end sim.End) (driver.Port, driver.Options, error) {
	if ms.Simulation != nil {
		names := [...]string{sim.Near: "sim-near", sim.Far: "sim-far"}
		return ms.Simulation.Modules[end].Connect(), driver.Options{Name: names[end], Clock: ms.Simulation}, nil
	}

	c := ms.connection
	dialer := driver.NewDialer(c.Ports[end], c.Baud)
	port, err := dialer.Dial()
	return port, driver.Options{Name: c.Ports[end], Baud: c.Baud, Redial: dialer.Redial, Patience: c.Patience}, err
}

// Release leaves the closing of the open modules to the caller.
func (ms *Modules) Release() { ms.held = nil }

// Close puts every module back. It tells the user of each failure, since an
// earlier error may be the one that is reported, and then returns ErrNotPutBack.
func (ms *Modules) Close(ctx context.Context) error {
	var failure error
	for _, m := range ms.held {
		if err := ms.putBack(ctx, m); err != nil {
			ms.user.Sayf("Warning: %v", err)
			failure = ErrNotPutBack
		}
	}
	ms.held = nil

	if ms.Simulation != nil {
		ms.Simulation.Close()
	}
	if ms.trace != nil {
		_ = ms.trace.Close() // a failed trace does not fail the run
	}
	return failure
}

func (ms *Modules) putBack(ctx context.Context, m *Module) error {
	if m.Responder != nil {
		return responder.Start(ctx, m.Module)
	}

	if err := m.Close(ctx); err != nil {
		return err
	}
	switch info := m.Info(); {
	case info.Auto == "":
	case info.JustStarted:
		ms.user.Sayf("%s had just been reset, and its Auto line was kept from starting. It runs at the next reset.", m.Port)
	default:
		ms.user.Sayf("%s: its Auto line is stopped until the next reset.", m.Port)
	}
	return nil
}
