// Package rig sets up simulated modules for the tests of bench and its sub-packages.
package rig

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"lra1bench/bench"
	"lra1bench/bench/responder"
	"lra1bench/driver"
	"lra1bench/driver/radio"
	"lra1bench/driver/sim"
)

// Rig is a world with a module at each end.
type Rig struct {
	*sim.World
	Modules [2]*sim.Module
	Ports   [2]*sim.Port
	Air     bench.Air
	// Wire, if set, adjusts each cable as it is plugged in.
	Wire func(*sim.Port)
	// Unplugged keeps an end from being dialled again.
	Unplugged [2]bool

	tb testing.TB
}

// New returns a rig for channel 36 and 10 bytes, which lasts as long as the test.
func New(tb testing.TB, scene sim.Scene, near, far sim.Firmware) *Rig {
	w := sim.NewWorld(scene, time.Unix(1_700_000_000+int64(scene.Seed), 0))
	tb.Cleanup(w.Close)
	return &Rig{
		World: w, Modules: [2]*sim.Module{w.AddModule(sim.Near, near), w.AddModule(sim.Far, far)},
		Air: bench.Air{Channel: 36, Group: bench.DefaultGroup, Payload: 10}, tb: tb,
	}
}

// Must ends the test on an error.
func (r *Rig) Must(err error) {
	r.tb.Helper()
	if err != nil {
		r.tb.Fatal(err)
	}
}

// Wait lets virtual time pass.
func (r *Rig) Wait(d time.Duration) { _ = r.Sleep(context.Background(), d) }

// Type enters lines at a module as a user would.
func (r *Rig) Type(m *sim.Module, lines ...string) {
	port := m.Connect()
	for _, line := range append([]string{""}, lines...) {
		fmt.Fprint(port, line+"\r")
		r.Wait(600 * time.Millisecond)
	}
	r.Must(port.Close())
}

// Dial takes over the module at one end.
func (r *Rig) Dial(end sim.End) (*driver.Module, error) {
	plug := func() (driver.Port, error) {
		if r.Unplugged[end] {
			return nil, errors.New("unplugged")
		}
		if r.Ports[end] = r.Modules[end].Connect(); r.Wire != nil {
			r.Wire(r.Ports[end])
		}
		return r.Ports[end], nil
	}
	port, err := plug()
	if err != nil {
		return nil, err
	}
	return driver.New(context.Background(), port, driver.Options{Clock: r.World, Redial: plug, Patience: 10 * time.Second})
}

// Open is Dial that must succeed.
func (r *Rig) Open(end sim.End) *driver.Module {
	r.tb.Helper()
	m, err := r.Dial(end)
	r.Must(err)
	return m
}

// Yes agrees to anything.
func Yes(string) (bool, error) { return true, nil }

// Install makes the far module a responder that waits in the given mode.
func (r *Rig) Install(home radio.Mode) {
	r.tb.Helper()
	r.Air.Home = home
	ctx, m := context.Background(), r.Open(sim.Far)
	h := responder.Home{Mode: home, Channel: r.Air.Channel, Group: r.Air.Group}
	_, err := responder.Install(ctx, m, h, filepath.Join(r.tb.TempDir(), "backup.json"), Yes)
	r.Must(errors.Join(err, responder.Start(ctx, m)))
}

// Link returns a link to the responder if one is installed, and else a wired one.
func (r *Rig) Link() bench.Link {
	r.tb.Helper()
	if r.Air.Home.Known() {
		return responder.NewLink(r.Open(sim.Near), r.Air)
	}
	return bench.NewWired(r.Open(sim.Near), r.Open(sim.Far), r.Air)
}

// AtHome reports whether the far module is tuned to the responder's home.
func (r *Rig) AtHome() bool {
	got, want := r.Modules[sim.Far].Settings(), driver.Settings{Mode: r.Air.Home}.Registers()
	return got.Sf == want.Sf && got.Bw == want.Bw && got.Modem == want.Modem && got.Pwr == 13 && got.Gid == int32(r.Air.Group)
}

// Log is a Recorder in memory.
type Log struct {
	Packets []bench.Packet
	lastID  int64
}

// Record implements bench.Recorder.
func (l *Log) Record(packets []*bench.Packet) error {
	for _, p := range packets {
		i, known := slices.BinarySearchFunc(l.Packets, p.ID, func(q bench.Packet, id int64) int { return int(q.ID - id) })
		switch {
		case !known:
			l.lastID++
			p.ID = l.lastID
			l.Packets = append(l.Packets, *p)
		case p.Outcome == bench.Void:
			l.Packets = slices.Delete(l.Packets, i, i+1)
		default:
			l.Packets[i].Outcome = p.Outcome
		}
	}
	return nil
}

// Tally sums one direction's packets of the given mode, or of all for the zero Mode.
func (l *Log) Tally(mode radio.Mode, d bench.Direction) (t bench.Tally) {
	for i, p := range l.Packets {
		if p.Direction == d && (p.Mode == mode || !mode.Known()) {
			t.Add(&l.Packets[i])
		}
	}
	return t
}
