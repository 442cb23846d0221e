// Package doctor identifies and checks modules, and reports what to fix as data.
// It reads no flags and knows no terminal.
package doctor

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"lra1bench/bench"
	"lra1bench/bench/analysis"
	"lra1bench/bench/responder"
	"lra1bench/cmd/lra1bench/internal/installed"
	"lra1bench/cmd/lra1bench/internal/session"
	"lra1bench/driver"
	"lra1bench/driver/radio"
	"lra1bench/driver/sim"
	"lra1bench/internal/message"
	"lra1bench/internal/phrase"
)

// lowSupply is in millivolts: two cells that are nearly spent.
const lowSupply = 2400

// Options say what to examine. Scan and Selftest take the place of trying the link.
type Options struct {
	// Home is where a responder is called. Its channel and group serve a wired pair too.
	Home responder.Home
	// Installed is the responder that should answer, if one is known.
	Installed *installed.Responder
	// Wired means that the far module is on this computer too.
	Wired    bool
	Scan     bool
	Selftest bool
	// Consent is asked for a module whose settings cannot be typed back. Without it, that is only identified.
	Consent session.Consent

	// ToolVersion heads a self-test's transcript, and WriteFile saves that.
	ToolVersion string
	WriteFile   func(path string, content func(io.Writer) error) error
}

// ErrNoModule marks the error that comes with a Report in which no module could be opened.
var ErrNoModule = message.Errorf("no module could be opened")

// User is also shown how far a scan has come.
type User interface {
	session.User
	Progress(share float64, line func() message.Message)
}

type examination struct {
	options  Options
	user     User
	report   Report
	opened   []*session.Module
	failures []error // of opening
	// handsOff means that a module must keep its settings, which rules out the radio.
	handsOff bool
}

// Examine opens the modules and checks them. Closing them is left to the caller.
func Examine(ctx context.Context, modules *session.Modules, user User, options Options) (Report, error) {
	e := &examination{options: options, user: user}
	e.report = Report{Channel: options.Home.Channel, Modules: []Module{}, Notes: []message.Message{}, Problems: []message.Message{}}

	err := e.run(ctx, modules)
	return e.report, err
}

func (e *examination) run(ctx context.Context, modules *session.Modules) error {
	ends := []sim.End{sim.Near}
	if e.options.Wired {
		ends = append(ends, sim.Far)
	} else if modules.Simulation != nil {
		if err := modules.Simulation.InstallResponder(ctx, e.options.Home); err != nil {
			return err
		}
	}

	for _, end := range ends {
		if err := e.open(ctx, modules, end); err != nil {
			return err
		}
	}

	switch {
	case len(e.opened) == 0:
		failures := errors.Join(e.failures...)
		return message.Tagged(message.New("%v", failures), failures, ErrNoModule)
	case e.handsOff:
		return nil
	case e.options.Scan || e.options.Selftest:
		return e.runExtras(ctx)
	case len(e.opened) == 2:
		return e.tryPair(ctx)
	case !e.options.Wired && e.opened[0].Responder == nil:
		return e.callResponder(ctx, modules.Simulation != nil)
	}
	return nil
}

// open makes a module that cannot be opened a problem, so that the other is still examined.
func (e *examination) open(ctx context.Context, modules *session.Modules, end sim.End) error {
	m, err := modules.Open(ctx, end)
	if err != nil {
		e.failures = append(e.failures, err)
		e.report.problemf("%v", err)
		return ctx.Err()
	}

	found := describe(m)
	if obstacle := m.CheckLive(); obstacle != nil {
		e.report.problemf("%v.", obstacle)
	}

	if m.Authorize(ctx, e.options.Consent) != nil {
		e.handsOff = true
		found.Untouched = true
		e.report.notef("%s was only identified, since the other checks replace its settings. At a terminal, doctor offers to go on.", m.Port)
	} else if err := e.checkHealth(ctx, m, &found); err != nil {
		return err
	}

	e.opened = append(e.opened, m)
	e.report.Modules = append(e.report.Modules, found)
	e.report.Simulated = e.report.Simulated || m.Info().Simulated
	return ctx.Err()
}

func describe(m *session.Module) Module {
	info := m.Info()
	s := info.Settings
	found := Module{
		Port: m.Port, Serial: info.Serial, Firmware: info.Firmware, Auto: info.Auto, HasSNR: info.HasSNR,
		Mode: s.Mode, Channel: s.Channel, Power: s.Power, Group: s.Group, Own: s.Own, Peer: s.Peer, Encrypted: s.Encrypted,
	}
	if m.Responder != nil {
		found.Responder = new(phrase.Home(*m.Responder))
	}
	return found
}

func (e *examination) checkHealth(ctx context.Context, m *session.Module, found *Module) error {
	channel := e.options.Home.Channel
	noise, err := bench.ReadNoise(ctx, m.Module, channel)
	if err != nil {
		return err
	}
	found.Noise = noise

	millivolts, known, err := m.Supply(ctx)
	if err != nil {
		return err
	}
	if known {
		found.Supply = &millivolts
	}

	if known && millivolts < lowSupply {
		e.report.notef("%s has only %d mV: change the battery before you measure.", m.Port, millivolts)
	}
	if noise != nil && *noise > analysis.Noisy {
		e.report.notef("%s reads %.0f dBm on channel %d, which costs range: `lra1bench doctor --scan` finds a quiet channel.", m.Port, *noise, channel)
	}

	err = m.CheckProtection(ctx)
	if errors.Is(err, driver.ErrProtected) {
		e.report.notef("%v.", err)
		return nil
	}
	return err
}

func (e *examination) runExtras(ctx context.Context) error {
	if e.options.Selftest {
		for i, m := range e.opened {
			if err := e.selftest(ctx, m, &e.report.Modules[i]); err != nil {
				return err
			}
		}
	}
	if e.options.Scan {
		return e.scan(ctx)
	}
	return nil
}

func (e *examination) scan(ctx context.Context) error {
	var modules []*driver.Module
	for _, m := range e.opened {
		modules = append(modules, m.Module)
	}

	scan, err := bench.Scan(ctx, modules, func(channel radio.Channel) {
		share := float64(channel-radio.MinChannel) / float64(radio.MaxChannel-radio.MinChannel+1)
		e.user.Progress(share, func() message.Message { return message.New("Reading channel %d of %d", channel, radio.MaxChannel) })
	})
	if errors.Is(err, bench.ErrCannotSense) {
		e.report.problemf("%v.", err)
		return nil
	}
	if err != nil {
		return err
	}

	e.report.Scan = scan
	e.report.Suggested = new(bench.Quietest(scan).Channel)
	return nil
}

func (e *examination) selftest(ctx context.Context, m *session.Module, found *Module) error {
	e.user.Status(func() message.Message { return message.New("Trying the console of %s", m.Port) })

	path := fmt.Sprintf("lra1-selftest-%d.txt", m.Info().Serial)
	var failure error // kept apart, since a transcript that stops short is the most useful kind
	err := e.options.WriteFile(path, func(w io.Writer) error {
		_, err := fmt.Fprintf(w, "# lra1bench %s self-test. %v: %s\n", e.options.ToolVersion, m.Name(), m.Info().Firmware)
		found.Selftest, failure = m.Selftest(ctx, e.options.Home.Channel, w)
		return err
	})
	found.Transcript = &path

	var reasons []string
	for _, f := range found.Selftest {
		if f.Skipped != "" && !slices.Contains(reasons, f.Skipped) {
			reasons = append(reasons, f.Skipped)
			e.report.notef("Part of the self-test of %s was skipped: %v.", m.Port, message.Released(f.Skipped))
		}
		if !f.Holds && !f.Optional {
			e.report.problemf("%s differs from what lra1bench assumes (%v): %v.", m.Port, message.Released(f.Assumption), message.Released(f.Got))
		}
	}
	if failure != nil {
		e.report.problemf("%v.", failure)
	}
	return errors.Join(err, ctx.Err())
}
