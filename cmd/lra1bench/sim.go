package main

import (
	"cmp"
	"context"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"lra1bench/bench"
	"lra1bench/cmd/lra1bench/internal/options"
	"lra1bench/cmd/lra1bench/internal/simulation"
	"lra1bench/driver/radio"
	"lra1bench/driver/sim"
	"lra1bench/internal/message"
	"lra1bench/internal/present"
	"lra1bench/internal/suggest"
	"lra1bench/predict/propagation"
)

func (a *app) simCommand() *cobra.Command {
	return a.command(&cobra.Command{
		Use: "sim", Short: "Serve simulated modules on pseudo-terminals",
		Long: "Serve two simulated modules and a GPS receiver on pseudo-terminals, in real time, until Ctrl-C.\n" +
			"Type a distance to move the far module, or `reboot near` or `reboot far`.",
		Example: "  lra1bench sim --distance 300m --sim-far responder",
	}, a.sim, options.Set{
		options.Distance.Default("100m").Help("`DISTANCE` between the modules"),
		options.Walk,
		options.Origin.Help("`LAT,LON` of the near module"),
		options.GPSColdStart,
	}, sceneFlags, homeFlags, linkFlags)
}

type servedJSON struct {
	Simulated bool   `json:"simulated"`
	Near      string `json:"near"`
	Far       string `json:"far"`
	GPS       string `json:"gps"`
	Origin    string `json:"origin"`
}

func (a *app) sim(ctx context.Context, _ []string) error {
	o := a.options
	spec := a.simulationSpec(o.Link(propagation.VendorLink(), options.Config))
	home := a.home()
	distance := options.Distance.Get(o)
	walk := options.Walk.Get(o)
	far := options.SimFar.Get(o)
	coldStart := options.GPSColdStart.Get(o)
	origin := options.Origin.Get(o)
	origin = cmp.Or(origin, &simulation.Origin)
	if err := o.Err(); err != nil {
		return err
	}

	s := simulation.New(spec)
	defer s.Close()
	if far == bench.FarResponder {
		if err := s.InstallResponder(ctx, home); err != nil {
			return err
		}
	}
	var lines [3]*pseudoTerminal
	for i := range lines {
		var err error
		if lines[i], err = openPseudoTerminal(ctx); err != nil {
			return err
		}
	}
	s.Place(*distance)
	if walk {
		route, _ := sim.OutAndBack(*distance)
		s.Follow(route)
	}
	receiver := sim.Receiver{Latitude: origin.Latitude, Longitude: origin.Longitude, ColdStart: coldStart}
	s.StartReceiver(receiver, func(sentences []byte) { _, _ = lines[2].Write(sentences) })
	served := servedJSON{true, lines[0].name, lines[1].name, lines[2].name, origin.String()}
	err := a.show(served, func(p *present.Page) {
		row := func(name message.Message, value string) []message.Message {
			return []message.Message{name, message.Text(value)}
		}
		p.Values("ll", row(message.New("near"), served.Near), row(message.New("far"), served.Far), row(message.Text("gps"), served.GPS), row(message.New("origin"), served.Origin))
	})
	if err != nil {
		return err
	}
	tune := suggest.Command("tune").With("port", served.Near).With("peer-port", served.Far)
	if far == bench.FarResponder {
		tune = tuneCommandFor(served.Near, home)
	}
	a.term.Sayf("SIMULATED modules, %v apart, until Ctrl-C. In another terminal:\n  `%v`", *distance, tune)
	calls := make(chan func())
	go a.steer(s, calls)
	s.Serve(ctx, map[*sim.Module]io.ReadWriter{s.Modules[sim.Near]: lines[0], s.Modules[sim.Far]: lines[1]}, calls)
	return nil
}

// steer turns typed lines into changes to the world.
func (a *app) steer(s *simulation.Simulation, calls chan<- func()) {
	for line := range a.term.Lines() {
		switch distance, err := radio.ParseDistance(line); {
		case strings.EqualFold(line, "reboot near"):
			calls <- s.Modules[sim.Near].Reboot
		case strings.EqualFold(line, "reboot far"):
			calls <- s.Modules[sim.Far].Reboot
		case err == nil:
			calls <- func() { s.Place(distance) }
			a.term.Sayf("The far module is at %v.", distance)
		case line != "":
			a.term.Sayf("Type a distance such as 300m, `reboot near` or `reboot far`.")
		}
	}
}
