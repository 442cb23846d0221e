package bench_test

import (
	"errors"
	"fmt"
	"testing"
	"time"

	"lra1bench/bench"
	"lra1bench/bench/responder"
	"lra1bench/driver"
	"lra1bench/driver/radio"
	"lra1bench/driver/sim"
	"lra1bench/internal/rig"
)

// sweepTime is the virtual time from taking the modules over to handing them back.
func sweepTime(t *testing.T, r *rig.Rig, plan bench.Plan) time.Duration {
	r.Wait(time.Second) // they boot
	start := r.Now()
	modules := []*driver.Module{r.Open(sim.Near)}
	link := responder.NewLink(modules[0], r.Air)
	if !r.Air.Home.Known() {
		modules = append(modules, r.Open(sim.Far))
		link = bench.NewWired(modules[0], modules[1], r.Air)
	}

	plan, _, err := plan.Accepted(t.Context(), link)
	r.Must(err)
	_, err = link.Noise(t.Context())
	r.Must(err)
	log := &rig.Log{}
	r.Must(bench.Sweep{Link: link, Recorder: log, Plan: plan}.Run(t.Context(), bench.Where{}, nil))
	_, err = link.Leave(t.Context())
	for _, m := range modules {
		err = errors.Join(err, m.Close(t.Context()))
	}
	r.Must(err)

	want := len(plan.Modes) * plan.Count
	if out, back := log.Tally(all, bench.Out), log.Tally(all, bench.Back); out.Received != want || back.Received != want {
		t.Errorf("out %+v, back %+v", out, back)
	}
	return r.Now().Sub(start)
}

// Virtual time is the same on every computer, so it can be held to a limit.
func TestSweepStaysNearTheFloor(t *testing.T) {
	modes := []radio.Mode{sf7, radio.MustMode("SF8BW125"), sf9, radio.MustMode("SF10BW125")}
	var floor time.Duration
	for _, m := range modes {
		floor += 40 * (m.Timing(36, 10).Sense + m.Airtime(36, 10))
	}

	for _, c := range []struct {
		home    radio.Mode
		latency time.Duration
		most    float64
	}{
		{all, time.Millisecond, 1.08},
		{all, 16 * time.Millisecond, 1.25},
		{sf7, time.Millisecond, 1.13},
		{sf7, 16 * time.Millisecond, 1.2},
		{sf12, time.Millisecond, 1.22},
		{sf12, 16 * time.Millisecond, 1.28},
	} {
		t.Run(fmt.Sprintf("home %v, latency %v", c.home, c.latency), func(t *testing.T) {
			r := newRig(t, sim.Field(1), c.home)
			r.Latency = c.latency
			took := sweepTime(t, r, bench.Plan{Air: r.Air, Modes: modes, Powers: []radio.Power{13}, Count: 20})

			ratio := took.Seconds() / floor.Seconds()
			t.Logf("%.2f s, %.3f x the floor of %v", took.Seconds(), ratio, floor)
			if ratio < 1 || ratio > c.most {
				t.Errorf("want 1 to %v x", c.most)
			}
		})
	}
}

func TestModulesThatDropAnEarlyCharacter(t *testing.T) {
	for _, gap := range []time.Duration{5 * time.Millisecond, 100 * time.Millisecond, 300 * time.Millisecond} {
		for _, home := range []radio.Mode{all, sf9} {
			t.Run(fmt.Sprintf("%v, home %v", gap, home), func(t *testing.T) {
				firmware := sim.Legacy()
				firmware.PromptGap = gap
				r := rig.New(t, sim.Field(1), firmware, firmware)
				r.Place(30)
				if home.Known() {
					r.Install(home)
				}
				sweepTime(t, r, bench.Plan{Air: r.Air, Modes: []radio.Mode{radio.GFSK, sf7}, Powers: []radio.Power{13}, Count: 40})
			})
		}
	}
}
