package main

import (
	"context"
	"errors"
	"io"
	"os"
	"os/signal"
	"syscall"
	"time"

	"lra1bench/bench/responder"
	"lra1bench/cmd/lra1bench/internal/options"
	"lra1bench/driver"
	"lra1bench/driver/sim"
)

// unattendedPatience is how long an unplugged port is waited for if nobody is there.
const unattendedPatience = 10 * time.Second

// desk is the modules that a command has taken over, real or simulated.
type desk struct {
	app   *app
	site  *site // nil with real ports
	baud  int
	trace io.WriteCloser
	held  []*module
}

type module struct {
	*driver.Module
	port string
	// responder is the home of the one that it was running, which is restarted afterwards.
	responder *responder.Home
}

func baudRate(o *options.Options, name string) int {
	return options.Number(o, name, "", 300, 4_000_000)
}

// newDesk takes over nothing yet. It owns the site, which may be nil.
func (a *app) newDesk(s *site) (*desk, error) {
	d := &desk{app: a, site: s, baud: baudRate(a.options, "baud")}
	if err := a.options.Err(); err != nil {
		return nil, err
	}
	if path := a.options.Text("trace"); path != "" {
		if err := a.guardDatabase(path); err != nil {
			return nil, err
		}
		f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o644)
		if err != nil {
			return nil, err
		}
		d.trace = f
	}
	signal.Ignore(syscall.SIGPIPE) // a closed pipe must not end us before the settings are back
	return d, nil
}

// checkPorts notes the mistakes that can be seen without opening anything.
func (a *app) checkPorts() {
	o := a.options
	names := map[string]string{}
	for _, flag := range []string{"port", "peer-port", "gps-port"} {
		if name := o.Text(flag); name != "" && names[name] != "" {
			o.Check(flag, errors.New("it is the same as --"+names[name]+": each device has its own port"))
		} else {
			names[name] = flag
		}
	}
	if o.Text("port") == "" {
		o.Check("", errors.New("--port is missing: `lra1bench ports` lists them. Without hardware, try `lra1bench sweep --sim`"))
	}
}

// open takes over the module at one end.
func (d *desk) open(ctx context.Context, end sim.End) (*module, error) {
	a := d.app
	settings := driver.Options{Trace: d.trace, Notify: func(message string) { a.term.Sayf("%s.", message) }}
	var port driver.Port
	var err error
	if d.site != nil {
		settings.Name, settings.Clock, port = [...]string{"sim-near", "sim-far"}[end], d.site, d.site.modules[end].Connect()
	} else {
		settings.Name, settings.Baud = a.options.Text([...]string{"port", "peer-port"}[end]), d.baud
		dialer := driver.NewDialer(settings.Name, d.baud)
		if settings.Redial = dialer.Redial; !a.attended {
			settings.Patience = unattendedPatience
		}
		if port, err = dialer.Dial(); err != nil {
			return nil, err
		}
	}
	m := &module{port: settings.Name}
	if m.Module, err = driver.New(ctx, port, settings); err != nil {
		return nil, err
	}
	d.held = append(d.held, m)
	m.responder, err = responder.Loaded(ctx, m.Module)
	return m, err
}

// close puts every module back. A failure is told but not returned: it must not
// hide a result, and a reset mends it.
func (d *desk) close(ctx context.Context) {
	for _, m := range d.held {
		var err error
		if m.responder != nil {
			err = responder.Start(ctx, m.Module)
		} else if err = m.Close(ctx); err == nil && m.Info().Auto != "" {
			d.app.term.Sayf("%s: its Auto line is stopped until the next reset.", m.port)
		}
		if err != nil {
			d.app.term.Sayf("Warning: %v", err)
		}
	}
	if d.held = nil; d.site != nil {
		d.site.Close()
	}
	if d.trace != nil {
		_ = d.trace.Close() // written unbuffered
	}
}
