package bench_test

import (
	"encoding/json"
	"math"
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
