package bench_test

import (
	"context"
	"testing"
	"time"

	"lra1bench/bench"
	"lra1bench/bench/internal/rig"
	"lra1bench/driver/radio"
	"lra1bench/driver/sim"
)

func TestWalkOutOfCoverageAndBack(t *testing.T) {
	for name, mode := range map[string]radio.Mode{"in the home mode": sf9, "in another": sf7} {
		r := newRig(t, sim.Field(2), sf9)
		route, total := sim.OutAndBack(2500)
		r.Follow(route)
		ctx, cancel := context.WithCancel(t.Context())
		r.After(total, cancel)
		heard := 0
		r.OnArrival = func(f *sim.Flight, _ *sim.Module, fate sim.Fate) {
			if f.From == r.Modules[sim.Near] && f.Payload[0] == 1 && fate == sim.Delivered {
				heard++
			}
		}
		log := &rig.Log{}
		walk := bench.Walk{Link: r.Link(), Recorder: log, Setting: bench.Setting{Mode: mode, Power: 13}, Interval: time.Second,
			Locate: func() bench.Where { return bench.Where{} }}
		r.Must(walk.Run(ctx))
		out, last := log.Tally(all, bench.Out), log.Packets[len(log.Packets)-1]
		if out.Received < heard-1 || out.Received > heard || out.Lost < 100 || last.Outcome != bench.Received || (out.Unknown == 0) != (mode == sf9) {
			t.Errorf("%s: %+v, of which truly heard %d; last %+v", name, out, heard, last)
		}
	}
}

func TestListenInfersLoss(t *testing.T) {
	for name, c := range map[string]struct {
		auto     string
		interval time.Duration
		lost     int
	}{
		"text counter":   {`Do:A++:Send "T=21,n="A",up="Tick:Delay 5000:Loop`, 0, 26},
		"binary counter": {`A=240:Do:A++:Send Chr(0)Chr(A):Delay 5000:Loop`, 0, 26},
		"interval":       {`DO:SEND 1234567890:DELAY 5000:LOOP`, 5 * time.Second, 26},
		"neither":        {`DO:SEND 1234567890:DELAY 5000:LOOP`, 0, 0},
	} {
		r := newRig(t, sim.Field(1), all)
		r.Type(r.Modules[sim.Near], `Own=0:AesKey=$"0102"`)
		near := r.Open(sim.Near)
		r.Type(r.Modules[sim.Far], `AesKey=$"0102"`, c.auto)
		ctx, cancel := context.WithCancel(t.Context())
		frames := 0
		r.OnLaunch = func(f *sim.Flight) {
			frames++
			f.Drop = frames == 7 || frames > 10 && frames <= 32 || frames > 40
			if frames == 43 {
				r.After(4*time.Second, cancel)
			}
		}
		r.Must(near.Configure(ctx, near.Info().Settings))
		log := &rig.Log{}
		inferring, err := bench.Listen{Module: near, Recorder: log, Mode: near.Info().Settings.Mode, Interval: c.interval,
			Locate: func() bench.Where { return bench.Where{} }}.Run(ctx)
		if got := log.Tally(all, bench.Back); err != nil || got.Received != 17 || got.Lost != c.lost || got.Inferred != c.lost || inferring != (c.lost > 0) {
			t.Errorf("%s: %+v, %v", name, got, err)
		}
	}
}
