package bench_test

import (
	"encoding/json"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"lra1bench/bench"
	"lra1bench/driver/radio"
	"lra1bench/driver/sim"
	"lra1bench/internal/rig"
	"lra1bench/predict"
)

func tuner(r *rig.Rig) bench.Tune {
	return bench.Tune{
		Link: r.Link(), Recorder: &rig.Log{}, Air: r.Air, Modes: radio.Modes(), Power: 13, Payload: 10,
		Criteria: predict.DefaultCriteria(), TimeLimit: 5 * time.Minute,
	}
}

// siteAt returns a rig whose weaker direction has the given mean level.
func siteAt(t testing.TB, scene sim.Scene, level radio.DBm, home radio.Mode) *rig.Rig {
	flat := rig.New(t, scene, sim.Firmware{}, sim.Firmware{})
	scene.ExcessLoss += min(flat.MeanLevel(sim.Near, 13), flat.MeanLevel(sim.Far, 13)).Over(level)
	flat.Close()
	return newRig(t, scene, home)
}

// Each site's truth comes from its scene, with none of the code under test.
func TestTuneAgainstTheTruth(t *testing.T) {
	const usual, slowest = 60 * time.Second, 150 * time.Second // median, 90th percentile
	fullSweep := time.Duration(0)
	for _, m := range radio.Modes() {
		fullSweep += 40 * m.Airtime(36, 10)
	}
	for name, home := range map[string]radio.Mode{"wired": all, "responder": sf12} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			right, hopeless, unconfirmed, times := 0, 0, 0, []time.Duration{}
			for seed := range uint64(200) {
				random, scene := rand.New(rand.NewPCG(seed, 3)), sim.Field(seed)
				level := radio.DBm(-85 - 60*random.Float64())
				scene.Fading, scene.Asymmetry = radio.DB(1+4*random.Float64()), radio.DB(8*random.Float64()-4)
				if seed%10 == 0 {
					scene.RandomLoss = 0.15 + 0.15*random.Float64()
				}
				meets := func(m radio.Mode) bool {
					margin := float64(level.Over(m.Sensitivity()))
					return margin >= 10 && (1-scene.RandomLoss)*math.Erfc(-margin/math.Hypot(float64(scene.Fading), 1)/math.Sqrt2)/2 >= 0.95
				}
				best := time.Hour
				for _, m := range radio.Modes() {
					if meets(m) {
						best = min(best, m.Airtime(36, 10))
					}
				}
				r := siteAt(t, scene, level, home)
				start := r.Now()
				advice, err := tuner(r).Run(t.Context(), bench.Where{})
				if times = append(times, r.Now().Sub(start)); err != nil && !errors.Is(err, bench.ErrNoAnswer) {
					t.Fatalf("seed %d: %v", seed, err)
				}
				r.Close()
				if err == nil && advice.Finding == bench.Unconfirmed {
					unconfirmed++
				}
				if testing.Verbose() && times[seed] > slowest && level > -125 {
					t.Logf("seed %d took %v: %.2f dBm, fading %.1f dB: %s", seed, times[seed].Round(time.Second), level, scene.Fading, describe(advice))
				}
				if best == time.Hour {
					hopeless++
				}
				if holds := err == nil && (advice.Finding == bench.Holds || advice.Finding == bench.Unconfirmed); !holds && best == time.Hour ||
					holds && meets(advice.Mode) && float64(advice.Mode.Airtime(36, 10)) <= 1.2*float64(best) {
					right++
				} else {
					t.Logf("seed %d: %.2f dBm, fading %.1f dB, best %v: %s, %v", seed, level, scene.Fading, best, describe(advice), err)
				}
			}
			slices.Sort(times)
			t.Logf("%d of 200 right (%d hopeless, %d unconfirmed); median %v, 90th percentile %v, longest %v; full sweep %v",
				right, hopeless, unconfirmed, times[100].Round(time.Second), times[180].Round(time.Second), times[199].Round(time.Second), fullSweep)
			if right < 190 || times[100] > usual || times[180] > slowest { // virtual time
				t.Error("below target")
			}
		})
	}
}

func TestTuneExplainsItself(t *testing.T) {
	scene := sim.Field(1)
	scene.Fading = 1
	tune := tuner(siteAt(t, scene, -103, sf12))
	tune.VerifyMargin = true
	a, err := tune.Run(t.Context(), bench.Where{})
	if err != nil || a.Mode.String() != "SF7BW250CR4/5" || *a.LowestPower != a.Proof.HeldAt+10 || a.DeliveryConfidence < 0.95 {
		t.Fatalf("%s, %v", describe(a), err)
	}
	if p := a.Proof; p.DroppedAt == nil || p.HeldAt > 3 || p.HeldAt < -1 { // the edge is 16 dB down
		t.Errorf("proof %+v", p)
	}
	a, err = tuner(siteAt(t, scene, -136, all)).Run(t.Context(), bench.Where{})
	if err != nil || a.Finding != bench.TooWeak || math.Abs(float64(*a.Missing)-5.8) > 1.5 {
		t.Errorf("%s, %v", describe(a), err)
	}
}

func describe(a *bench.Advice) []byte {
	text, _ := json.Marshal(a)
	return text
}
