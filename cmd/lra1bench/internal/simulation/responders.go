package simulation

import (
	"context"
	"errors"
	"os"
	"path/filepath"

	"lra1bench/bench/responder"
	"lra1bench/cmd/lra1bench/internal/installed"
	"lra1bench/driver"
	"lra1bench/driver/radio"
	"lra1bench/driver/sim"
)

// namedSite has responders that hear the base, and one that hears only the relay.
// A loss of 0 is no path.
var namedSite = []struct {
	name                string
	relay               bool
	fromBase, fromRelay radio.DB
}{
	{name: "barn", relay: true, fromBase: 112},
	{name: "gate", fromBase: 105, fromRelay: 115},
	{name: "well", fromBase: 122, fromRelay: 150},
	{name: "orchard", fromRelay: 116},
}

// firstNamedSerial is the simulator's next, after the modules at the two ends.
const firstNamedSerial = 100_003

// Named lists the responders that InstallNamed sets up.
func Named(home responder.Home) (named []installed.Responder) {
	var taken []driver.Address
	for i, place := range namedSite {
		serial := firstNamedSerial + i
		taken = append(taken, responder.FreeAddress(serial, taken))
		named = append(named, installed.Responder{
			Serial: serial, Simulated: true, Mode: home.Mode, Channel: home.Channel, Group: home.Group,
			Name: place.name, Address: taken[i], Relay: place.relay,
		})
	}
	return named
}

// InstallNamed adds a running responder for each of Named, around the near module.
func (s *Simulation) InstallNamed(ctx context.Context, home responder.Home) error {
	scratch, err := os.MkdirTemp("", "lra1bench")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(scratch) }()

	var relay *sim.Module
	for i, r := range Named(home) {
		module := s.AddModule(sim.Far, s.firmware)
		if r.Relay {
			relay = module
		}
		if loss := namedSite[i].fromBase; loss > 0 {
			s.SetPath(s.Modules[sim.Near], module, loss)
		}
		if loss := namedSite[i].fromRelay; loss > 0 {
			s.SetPath(relay, module, loss)
		}
		if err := s.installNode(ctx, module, r, filepath.Join(scratch, r.Name)); err != nil {
			return err
		}
	}
	return nil
}

func (s *Simulation) installNode(ctx context.Context, module *sim.Module, r installed.Responder, backup string) error {
	m, err := driver.New(ctx, module.Connect(), driver.Options{Name: "sim-" + r.Name, Clock: s})
	if err != nil {
		return err
	}
	if _, err := responder.InstallNode(ctx, m, r.Home(), r.Node(), backup, nil); err != nil { // fresh, so nothing is asked
		return errors.Join(err, m.Close(ctx))
	}
	return responder.Start(ctx, m)
}
