// Package simulation sets up what --sim and the sim command run on: a simulated
// world with a module at each end, prepared as a user would prepare real ones.
package simulation

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"time"

	"lra1bench/bench/responder"
	"lra1bench/driver"
	"lra1bench/driver/gps"
	"lra1bench/driver/radio"
	"lra1bench/driver/sim"
)

// Origin is open ground by the Arakawa in Saitama.
var Origin = gps.Position{Latitude: 35.8530, Longitude: 139.5800}

// Spec describes a Simulation.
type Spec struct {
	Scene    sim.Scene
	Firmware sim.Firmware
	// Latency is that of the USB adapters, or 0 for the least.
	Latency time.Duration
}

// Simulation is a simulated world with a module at each end.
type Simulation struct {
	*sim.World
	Modules [2]*sim.Module

	firmware sim.Firmware
	scene    sim.Scene
}

// New builds the world. Close ends it.
func New(spec Spec) *Simulation {
	start := time.Now().Truncate(time.Second) // so that a seed repeats exactly
	world := sim.NewWorld(spec.Scene, start)
	world.Latency = spec.Latency
	near := world.AddModule(sim.Near, spec.Firmware)
	far := world.AddModule(sim.Far, spec.Firmware)
	return &Simulation{World: world, Modules: [2]*sim.Module{near, far}, scene: spec.Scene, firmware: spec.Firmware}
}

// InstallResponder makes the far module a running responder.
func (s *Simulation) InstallResponder(ctx context.Context, home responder.Home) error {
	scratch, err := os.MkdirTemp("", "lra1bench")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(scratch) }()

	far, err := driver.New(ctx, s.Modules[sim.Far].Connect(), driver.Options{Name: "sim-far", Clock: s})
	if err != nil {
		return err
	}

	_, err = responder.Install(ctx, far, home, filepath.Join(scratch, "backup.json"), nil) // fresh, so nothing is asked
	if err != nil {
		closeErr := far.Close(ctx)
		return errors.Join(err, closeErr)
	}
	return responder.Start(ctx, far)
}

// StartSender has the far module run a typical program of a user's own.
func (s *Simulation) StartSender(ctx context.Context, mode radio.Mode, channel radio.Channel, power radio.Power) error {
	return s.startProgram(ctx, mode, channel, power, "Do:A++:Send A:Delay 5000:Loop")
}

func (s *Simulation) startProgram(ctx context.Context, mode radio.Mode, channel radio.Channel, power radio.Power, program string) error {
	port := s.Modules[sim.Far].Connect()
	if err := s.Sleep(ctx, time.Second); err != nil { // it boots
		return err
	}

	line := driver.CommandLine(mode, channel, power) + ":Dst=1:" + program + "\r"
	_, writeErr := port.Write([]byte(line))
	closeErr := port.Close()
	return errors.Join(writeErr, closeErr)
}
