package bench_test

import (
	"errors"
	"math"
	"slices"
	"testing"
	"time"

	"lra1bench/bench"
	"lra1bench/driver/radio"
	"lra1bench/driver/sim"
	"lra1bench/internal/rig"
	"lra1bench/predict"
)

// surveyed measures one spot, and returns its evidence as a stored survey would give it.
func surveyed(t *testing.T, r *rig.Rig, spot bench.Spot) (tune bench.Tune, evidence *bench.Evidence, took time.Duration) {
	tune = tuner(r)
	log := &rig.Log{}
	tune.Recorder = log

	started := r.Now()
	var err error
	spot.Noise, err = tune.Link.Noise(t.Context())
	r.Must(err)
	tune.Noise = spot.Noise
	r.Must(tune.Survey(t.Context(), spot.Where))

	run := bench.Run{Kind: bench.KindSurvey, FarEnd: bench.FarWired, Plan: bench.Plan{Air: r.Air, Modes: tune.Modes, Powers: []radio.Power{13}}}
	run.Link = predict.VendorLink()
	if tune.Link.Answering() {
		run.FarEnd = bench.FarResponder
	}
	evidence = bench.NewEvidence(run, []bench.Spot{spot})
	for i := range log.Packets {
		evidence.Take(&log.Packets[i])
	}
	return tune, evidence, r.Now().Sub(started)
}

func TestSurveyIsQuickAndFindsTheLevel(t *testing.T) {
	var times []time.Duration
	for i := range 25 {
		level := radio.DBm(-80 - 2*i)
		_, evidence, took := surveyed(t, siteAt(t, sim.Field(uint64(i+1)), level, sf12), bench.Spot{})
		times = append(times, took)

		sent := 0
		judged := predict.JudgeSpot(evidence.Evidence, 0, predict.DefaultCriteria())
		for _, a := range judged.Settings {
			sent += a.Back.Sent()
		}
		t.Logf("%v dBm: %v, %d answers, %v", level, took.Round(time.Second), sent, judged.Best.Mode)
		if got := *judged.Best.Level; math.Abs(float64(got-level)) > 1.5 || level > -125 && sent < 58 {
			t.Errorf("at %v dBm: level %.1f from %d answers", level, got, sent)
		}
	}

	slices.Sort(times)
	median := times[len(times)/2]
	t.Logf("median %v, longest %v", median.Round(time.Second), times[len(times)-1].Round(time.Second))
	if median > 45*time.Second {
		t.Errorf("the median is %v of virtual time", median)
	}
}

func TestSurveyOutOfReach(t *testing.T) {
	for _, home := range []radio.Mode{sf12, all} {
		err := tuner(siteAt(t, sim.Field(1), -160, home)).Survey(t.Context(), bench.Where{})
		if !errors.Is(err, bench.ErrNoAnswer) {
			t.Errorf("home %v: %v", home, err)
		}
	}
}

func TestConfirmSetting(t *testing.T) {
	for loss, holds := range map[float64]bool{0: true, 0.15: false} {
		scene := sim.Field(2)
		scene.RandomLoss = loss
		tune, evidence, _ := surveyed(t, siteAt(t, scene, -100, sf12), bench.Spot{})
		setting := bench.Setting{Mode: sf12, Power: 13}
		if err := tune.ConfirmSetting(t.Context(), evidence, bench.Where{}, setting); err != nil {
			t.Fatal(err)
		}
		a := evidence.Outlook(0, tune.Criteria).Assess(predict.Setting(setting))
		if (a.Status == predict.Holds) != holds || a.Out.Sent() == 0 {
			t.Errorf("with a loss of %v: %v after %d packets", loss, a.Status, a.Out.Sent())
		}
	}
}

func TestNoHeightsAreAdvisedIndoors(t *testing.T) {
	for _, floor := range []*int{nil, new(2)} {
		spot := bench.Spot{Where: bench.Where{Distance: new(radio.Meters(800))}, Floor: floor}
		_, evidence, _ := surveyed(t, siteAt(t, sim.Field(1), -133, all), spot)
		verdict := predict.Judge(evidence.Evidence, predict.DefaultCriteria()).Findings[0]
		if verdict.Code != predict.CodeTooWeak || (verdict.Heights == nil) != (floor != nil) {
			t.Errorf("indoors %v: %v, heights %v", floor != nil, verdict.Code, verdict.Heights)
		}
	}
}
