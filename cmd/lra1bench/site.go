package main

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"time"

	"lra1bench/bench/responder"
	"lra1bench/cmd/lra1bench/internal/options"
	"lra1bench/driver"
	"lra1bench/driver/gps"
	"lra1bench/driver/radio"
	"lra1bench/driver/sim"
	"lra1bench/predict"
)

// simulatedOrigin is open ground by the Arakawa in Saitama.
var simulatedOrigin = gps.Position{Latitude: 35.8530, Longitude: 139.5800}

// site is a simulated world with a module at each end.
type site struct {
	*sim.World
	modules [2]*sim.Module
}

// siteSpec is a site as the options describe it.
type siteSpec struct {
	scene    sim.Scene
	firmware sim.Firmware
}

func (a *app) siteSpec(link predict.Link) siteSpec {
	o := a.options
	s := siteSpec{scene: sim.Field(uint64(options.Number(o, "seed", "", 0, 1<<31-1)))}
	s.scene.Height = link.Height
	s.scene.Gain = [2]radio.DB{link.Gain[0] - link.CableLoss[0], link.Gain[1] - link.CableLoss[1]}
	s.scene.ExcessLoss = options.Number[radio.DB](o, "sim-excess-loss", "dB", -50, 200)
	s.scene.Shadowing = options.Number[radio.DB](o, "sim-shadowing", "dB", 0, 30)
	s.scene.Fading = options.Number[radio.DB](o, "sim-fading", "dB", 0, 30)
	s.scene.Edge = options.Number[radio.DB](o, "sim-edge", "dB", 0, 30)
	s.scene.Asymmetry = options.Number[radio.DB](o, "sim-asymmetry", "dB", -100, 100)
	s.scene.RandomLoss = o.Share("sim-random-loss")
	s.scene.LocalNoise = o.SimLevels("sim-noise")
	s.scene.Bursts = o.SimBursts()
	s.scene.Drift = options.Number[radio.DB](o, "sim-drift", "dB/h", -1000, 1000)
	s.scene.Outages = o.SimOutages()
	if o.Choice("sim-firmware", "current", "legacy") == "legacy" {
		s.firmware = sim.Legacy()
	}
	return s
}

func (s siteSpec) build() *site {
	w := sim.NewWorld(s.scene, time.Now().Truncate(time.Second)) // so that a seed repeats exactly
	return &site{w, [2]*sim.Module{w.AddModule(sim.Near, s.firmware), w.AddModule(sim.Far, s.firmware)}}
}

// installResponder does to the far module what a user would.
func (s *site) installResponder(ctx context.Context, home responder.Home) error {
	scratch, err := os.MkdirTemp("", "lra1bench")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	far, err := driver.New(ctx, s.modules[sim.Far].Connect(), driver.Options{Name: "sim-far", Clock: s})
	if err != nil {
		return err
	}
	if _, err = responder.Install(ctx, far, home, filepath.Join(scratch, "backup.json"), nil); err != nil { // fresh, so nothing is asked
		return errors.Join(err, far.Close(ctx))
	}
	return responder.Start(ctx, far)
}

// startSender has the far module run a typical program of a user's own.
func (s *site) startSender(ctx context.Context, mode radio.Mode, channel radio.Channel, power radio.Power) error {
	port := s.modules[sim.Far].Connect()
	if err := s.Sleep(ctx, time.Second); err != nil { // it boots
		return err
	}
	_, err := port.Write([]byte(driver.CommandLine(mode, channel, power) + ":Dst=1:Do:A++:Send A:Delay 5000:Loop\r"))
	return errors.Join(err, port.Close())
}
