package main

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"lra1bench/bench"
	"lra1bench/bench/analysis"
	"lra1bench/bench/responder"
	"lra1bench/cmd/lra1bench/internal/view"
	"lra1bench/driver"
	"lra1bench/driver/radio"
	"lra1bench/driver/sim"
	"lra1bench/predict"
)

func (a *app) doctorCommand() *cobra.Command {
	return a.command(&cobra.Command{
		Use: "doctor", Short: "Identify and check the modules, and say what to fix",
		Example: "  lra1bench doctor --port COM3\n  lra1bench doctor --port COM3 --scan",
	}, a.doctor, portFlag, peerFlag, func(f *pflag.FlagSet) {
		f.Bool("scan", false, "read the noise on every channel, and suggest a quiet one")
		f.Bool("selftest", false, "try what lra1bench assumes of the console, and save a transcript")
	}, homeFlags, simFlags)
}

// checkup is a doctor's visit under way.
type checkup struct {
	*app
	view.Checkup
	air      bench.Air
	modules  []*module
	failures []error // of opening
}

func (a *app) doctor(ctx context.Context, _ []string) error {
	o, home := a.options, a.home()
	c := &checkup{app: a, air: bench.Air{Channel: home.Channel, Group: home.Group, Payload: responder.FrameLength, Home: home.Mode}}
	c.Channel = home.Channel
	wired, scan, selftest := a.farEnd(bench.KindSweep) == bench.FarWired, o.Bool("scan"), o.Bool("selftest")
	var simulated *site
	if o.Bool("sim") {
		simulated = a.siteSpec(predict.VendorLink()).build()
	} else {
		a.checkPorts()
	}
	d, err := a.newDesk(simulated)
	if err != nil {
		return err
	}
	if simulated != nil && !wired {
		err = simulated.installResponder(ctx, home)
	}
	if err == nil {
		err = c.examine(ctx, d, sim.Near)
	}
	if err == nil && wired {
		err = c.examine(ctx, d, sim.Far)
	}
	if err == nil && len(c.modules) > 0 {
		switch {
		case scan || selftest:
			err = c.probe(ctx, scan, selftest)
		case len(c.modules) == 2:
			err = c.tryPair(ctx)
		case !wired && c.modules[0].responder == nil:
			err = c.callResponder(ctx)
		}
	}
	if d.close(ctx); err != nil {
		return err
	}
	c.Modules, c.Notes, c.Problems = view.List(c.Modules), view.List(c.Notes), view.List(c.Problems)
	if len(c.modules) == 0 && !a.json {
		return errors.Join(c.failures...)
	}
	if err := a.show(c.Checkup, func(p *view.Page) { p.Checkup(c.Checkup) }); err != nil || len(c.Problems) == 0 {
		return err
	}
	return fmt.Errorf("%s to fix", plural(len(c.Problems), "problem"))
}

func (c *checkup) notef(format string, args ...any) {
	c.Notes = append(c.Notes, fmt.Sprintf(format, args...))
}

func (c *checkup) problemf(format string, args ...any) {
	c.Problems = append(c.Problems, fmt.Sprintf(format, args...))
}

// examine goes on to the other module if one cannot be opened.
func (c *checkup) examine(ctx context.Context, d *desk, end sim.End) error {
	m, err := d.open(ctx, end)
	if err != nil {
		c.failures = append(c.failures, err)
		c.problemf("%v", err)
		return ctx.Err()
	}
	info := m.Info()
	s := info.Settings
	report := view.Module{
		Port: m.port, Serial: info.Serial, Firmware: info.Firmware, Auto: info.Auto, HasSNR: info.HasSNR,
		Mode: s.Mode, Channel: s.Channel, Power: s.Power, Group: s.Group, Own: s.Own, Peer: s.Peer, Encrypted: s.Encrypted,
	}
	if report.Noise, err = bench.ReadNoise(ctx, m.Module, c.air.Channel); err != nil {
		return err
	}
	millivolts, known, err := m.Supply(ctx)
	if err != nil {
		return err
	}
	const lowSupply = 2400 // mV: two cells that are nearly spent
	if known {
		if report.Supply = &millivolts; millivolts < lowSupply {
			c.notef("%s has only %d mV: change the battery before you measure.", m.port, millivolts)
		}
	}
	if report.Noise != nil && *report.Noise > analysis.Noisy {
		c.notef("%s reads %.0f dBm on channel %d, which costs range: `lra1bench doctor --scan` finds a quiet channel.", m.port, *report.Noise, c.air.Channel)
	}
	if _, err := m.List(ctx); errors.Is(err, driver.ErrProtected) {
		c.notef("%v.", err)
	} else if err != nil {
		return err
	}
	if m.responder != nil {
		report.Responder = new(m.responder.String())
	}
	c.Simulated, c.Modules, c.modules = c.Simulated || info.Simulated, append(c.Modules, report), append(c.modules, m)
	return nil
}

// exchange takes a few steps over a link, and returns the levels heard each way.
func exchange(ctx context.Context, link bench.Link, s bench.Setting, directions ...bench.Direction) (map[bench.Direction]*radio.DBm, error) {
	heard := map[bench.Direction]*radio.DBm{}
	for _, d := range directions {
		packets, err := link.Exchange(ctx, bench.Probe{Setting: s, Direction: d, Left: 1})
		if err != nil && !errors.Is(err, bench.ErrNoAnswer) && !errors.Is(err, driver.ErrGlitch) && !errors.Is(err, bench.ErrDisturbed) {
			return nil, err
		}
		for _, p := range packets {
			if p.RSSI != nil {
				heard[p.Direction] = p.RSSI
			}
		}
		if len(heard) == 2 {
			break
		}
	}
	return heard, nil
}

func (c *checkup) tryPair(ctx context.Context) error {
	near, far := c.modules[0], c.modules[1]
	s := bench.Setting{Mode: radio.MustMode("SF9BW125"), Power: radio.MaxPower}
	heard, err := exchange(ctx, bench.NewWired(near.Module, far.Module, c.air), s, bench.Out, bench.Back, bench.Out, bench.Back, bench.Out, bench.Back)
	if c.Out, c.Back = heard[bench.Out], heard[bench.Back]; err == nil && len(heard) < 2 {
		c.problemf("The modules do not hear each other both ways in %v: check the antennas, and the channel with --scan.", s)
	}
	a, b := near.Info().Settings, far.Info().Settings
	addressed := func(from, to driver.Settings) bool {
		return from.Peer == to.Own || from.Peer == 0xFFFF || to.Own == 0xFFFF
	}
	if far.responder == nil && (a.Mode != b.Mode || a.Channel != b.Channel || a.Group != b.Group || !addressed(a, b) || !addressed(b, a)) {
		c.notef("With their own settings these two would not hear each other: they need the same mode, channel and Gid, and each " +
			"one's Dst must be the other's Own. Measuring is not affected, since lra1bench uses its own.")
	}
	return err
}

func (c *checkup) callResponder(ctx context.Context) error {
	c.term.Status(func() string { return "Calling a responder" })
	link := responder.NewLink(c.modules[0].Module, c.air)
	heard, err := exchange(ctx, link, bench.Setting{Mode: c.air.Home, Power: radio.MaxPower}, bench.Out, bench.Out)
	if c.Out, c.Back = heard[bench.Out], heard[bench.Back]; err == nil && len(heard) < 2 {
		c.notef("No responder answered in %v. To make one: `lra1bench responder install`.", homeOf(c.air))
	}
	return err
}

func (c *checkup) probe(ctx context.Context, scan, selftest bool) (err error) {
	var modules []*driver.Module
	for i, m := range c.modules {
		if modules = append(modules, m.Module); selftest {
			if err := c.selftest(ctx, m, &c.Modules[i]); err != nil {
				return err
			}
		}
	}
	if scan {
		c.Scan, err = bench.Scan(ctx, modules, func(channel radio.Channel) {
			c.term.Status(func() string { return fmt.Sprintf("Reading channel %d of %d", channel, radio.MaxChannel) })
		})
		if errors.Is(err, bench.ErrCannotSense) {
			c.problemf("%v.", err)
			return nil
		} else if err == nil {
			c.Suggested = new(bench.Quietest(c.Scan).Channel)
		}
	}
	return err
}

func (c *checkup) selftest(ctx context.Context, m *module, report *view.Module) error {
	c.term.Status(func() string { return "Trying the console of " + m.port })
	path := fmt.Sprintf("lra1-selftest-%d.txt", m.Info().Serial)
	var failure error
	err := c.writeFile(ctx, path, func(w io.Writer) error {
		_, err := fmt.Fprintf(w, "# lra1bench %s self-test. %s: %s\n", toolVersion(), m.name(), m.Info().Firmware)
		report.Selftest, failure = m.Selftest(ctx, c.air.Channel, w) // a transcript that stops short is the most useful kind
		return err
	})
	for _, f := range report.Selftest {
		if !f.Holds && !f.Optional {
			c.problemf("%s differs from what lra1bench assumes (%s): %s.", m.port, f.Assumption, f.Got)
		}
	}
	if report.Transcript = &path; failure != nil {
		c.problemf("%v.", failure)
	}
	return errors.Join(err, ctx.Err())
}
