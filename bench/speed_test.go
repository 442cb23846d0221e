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
	"lra1bench/internal/scorecard"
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
func TestScorecardOfSweepTime(t *testing.T) {
	modes := []radio.Mode{sf7, radio.MustMode("SF8BW125"), sf9, radio.MustMode("SF10BW125")}
	var floor time.Duration
	for _, m := range modes {
		floor += 40 * (m.Timing(36, 10).Sense + m.Airtime(36, 10))
	}

	table := scorecard.New(t, "virtual time over the floor")
	for _, c := range []struct {
		name                  string
		home                  radio.Mode
		target, guard, slowed float64
	}{
		{"wired", all, 1.08, 1.08, 1.25},
		{"responder, SF7", sf7, 1.12, 1.13, 1.2},
		{"responder, SF12", sf12, 1.12, 1.22, 1.28},
	} {
		ratio := func(latency time.Duration) float64 {
			r := newRig(t, sim.Field(1), c.home)
			r.Latency = latency
			return sweepTime(t, r, bench.Plan{Air: r.Air, Modes: modes, Powers: []radio.Power{13}, Count: 20}).Seconds() / floor.Seconds()
		}
		table.Add(c.name, "%.3f", ratio(time.Millisecond), scorecard.AtMost(c.target), scorecard.Between(1, c.guard))
		if slowed := ratio(16 * time.Millisecond); slowed < 1 || slowed > c.slowed {
			t.Errorf("%s with USB latency: %.3f crosses the guard of 1 to %v", c.name, slowed, c.slowed)
		}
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
