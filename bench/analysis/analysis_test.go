package analysis_test

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"lra1bench/bench"
	"lra1bench/bench/analysis"
	"lra1bench/driver/radio"
	"lra1bench/internal/rig"
)

func Example() {
	db := rig.NewDatabase() // for a real one: store.Open
	defer db.Remove()
	run := rig.Run()
	c, _ := analysis.Compare(db.Store, db.Add(run, rig.Survey(run.Link, 13, 300, 3000)))
	fmt.Println(strings.Join(c.Verdict, "\n"))
	// Output:
	// At 300 m the link looks good, but is unconfirmed. The best setting is SF9BW125CR4/5 at 13 dBm, with a margin of 23.2 dB. That is too few packets to show 95% delivery.
	// At 3 km the link is dead: no packet arrived. Raise the antennas or shorten the path.
	// A packet of 10 bytes takes 186 ms, then 50 ms of pause: at most 14754 an hour.
	// The signal is 30 dB weaker than the two-ray model, on average.
}

func TestStatusAndVerdict(t *testing.T) {
	db := rig.NewDatabase()
	defer db.Remove()
	// A letter for each packet: strong, weak, lost, blocked or unknown.
	for _, c := range []struct {
		out, back string
		status    analysis.Status
		verdict   string
	}{
		{strings.Repeat("s", 92) + "l", strings.Repeat("s", 59) + "b", analysis.Holds, "the link holds"},
		{strings.Repeat("s", 59), strings.Repeat("s", 58), analysis.Unconfirmed, "too few packets"},
		{strings.Repeat("s", 19) + "l", "sss", analysis.Unconfirmed, "too few packets"},
		{strings.Repeat("sssb", 30), strings.Repeat("s", 90), analysis.Unconfirmed, "often busy"},
		{"s", "s", analysis.Unconfirmed, "too few packets"},
		{"ssss", "wwww", analysis.Marginal, "lacks 5.0 dB. By the model, antennas at 2.1 m"},
		{"ssss", "ssll", analysis.Lossy, "loses 50%"},
		{"ssss", "llll", analysis.Lossy, "loses 100%"},
		{"llll", "", analysis.Dead, "dead"},
		{"bbbb", "ssss", analysis.Blocked, "too busy"},
		{"ssuu", "ss", analysis.Unknown, "unknown"},
	} {
		var packets []*bench.Packet
		for direction, letters := range map[bench.Direction]string{bench.Out: c.out, bench.Back: c.back} {
			for _, letter := range letters {
				packets = append(packets, &bench.Packet{
					Where: bench.Where{Spot: 1, Distance: new(radio.Meters(100))}, Mode: radio.GFSK, Power: new(radio.MaxPower), Direction: direction,
					Outcome: map[rune]bench.Outcome{'s': bench.Received, 'w': bench.Received, 'l': bench.Lost, 'b': bench.Blocked, 'u': bench.Unknown}[letter],
					RSSI:    map[rune]*radio.DBm{'s': new(radio.DBm(-80)), 'w': new(radio.DBm(-100))}[letter],
				})
			}
		}
		got, err := analysis.Compare(db.Store, db.Add(rig.Run(), packets))
		if err != nil {
			t.Fatal(err)
		}
		if status := got.Places[0].Rows[0].Status; status != c.status || !strings.Contains(got.Verdict[0], c.verdict) || (got.Recommended() != nil) != (status == analysis.Holds || status == analysis.Unconfirmed) {
			t.Errorf("%s/%s: %s, %q", c.out, c.back, status, got.Verdict[0])
		}
		if b := got.Places[0].Rows[0].Judged.Basis(); (b.LossUnder <= 0.05) != (c.status == analysis.Holds || strings.Contains(c.verdict, "often busy")) {
			t.Errorf("%s/%s is %s on %+v", c.out, c.back, c.status, b)
		}
	}
}

func TestALogWithoutLossClaimsNoDelivery(t *testing.T) {
	db := rig.NewDatabase()
	defer db.Remove()
	measured := db.Add(rig.Run(), rig.Survey(rig.Run().Link, 13, 100, 300, 900, 1300))

	for _, evidence := range []bench.LossEvidence{bench.LossUnseen, ""} { // the latter as format 1 stored it
		for _, moving := range []bool{false, true} {
			run := rig.Run()
			run.Kind, run.Plan, run.LossEvidence, run.Moving = bench.KindImport, bench.Plan{}, evidence, moving
			run = db.Add(run, rig.Survey(run.Link, 13, 50, 50, 100, 100, 200, 400))

			c, err := analysis.Compare(db.Store, run)
			if err != nil || c.Recommended() != nil || c.Places[0].Rows[0].Status != analysis.Heard || !strings.Contains(c.Warnings[0], "cannot show loss") {
				t.Errorf("%q, %q, %v", c.Verdict, c.Warnings, err)
			}
			f, err := analysis.FitRuns(db.Store, []bench.Run{run}, analysis.FitOptions{})
			if err != nil || f.LeastSquares == nil || f.Delivery(100, -128) != nil || !strings.Contains(f.Limits[0], "cannot show loss") {
				t.Errorf("%q, %v", f.Limits, err)
			}
			if f, err = analysis.FitRuns(db.Store, []bench.Run{measured, run}, analysis.FitOptions{}); err != nil || len(f.Runs) != 1 {
				t.Errorf("pooled: %q, %v", f.Warnings, err)
			}
		}
	}
}

func TestWalkVerdict(t *testing.T) {
	db := rig.NewDatabase()
	defer db.Remove()
	run := rig.Run()
	run.Moving = true
	packets := rig.Survey(run.Link, 13, 10, 60, 310, 830, 1100, 3000)[30:]
	packets[0].Outcome, packets[0].RSSI = bench.Lost, nil // one of the ten in the first band
	for _, p := range packets {
		p.Spot = 0
	}
	c, err := analysis.Compare(db.Store, db.Add(run, packets))
	if err != nil || *c.Reach.Holds != 310 || *c.Reach.Delivers != 830 || !strings.Contains(strings.Join(c.Verdict, " "), "still arrive at 1.1 km") {
		t.Errorf("%q, %v", c.Verdict, err)
	}
}

func TestFitPoolsPowersAndAntennas(t *testing.T) {
	db := rig.NewDatabase()
	defer db.Remove()
	first, second := rig.Run(), rig.Run()
	second.Link.Gain, second.Simulated = [2]radio.DB{-2, 0}, false
	runs := []bench.Run{db.Add(first, rig.Survey(first.Link, 13, 100, 300, 900, 1300)), db.Add(second, rig.Survey(second.Link, 0, 150, 400, 550, 800))}
	o := analysis.FitOptions{Reliability: 0.5}
	if _, err := analysis.FitRuns(db.Store, runs, o); !errors.Is(err, analysis.ErrMixed) {
		t.Fatalf("pooled silently: %v", err)
	}
	o.AllowMixed = true
	f, err := analysis.FitRuns(db.Store, runs, o)
	if err != nil {
		t.Fatal(err)
	}
	// Half arrive where 30 dB under the model meets the sensitivity.
	m := f.Modes[0]
	if want := float64(*m.Calculated) / math.Pow(10, 30.0/40); math.Abs(float64(m.Reach.Distance)/want-1) > 0.05 {
		t.Errorf("reach %v, want %.0f m", m.Reach.Distance, want)
	}
	if math.Abs(f.Censored.Exponent-4) > 0.1 || math.Abs(float64(f.Censored.Sigma)-2) > 0.3 || math.Abs(float64(*f.Excess)-30) > 0.6 {
		t.Errorf("%s, excess %v", analysis.LineText(f.Censored), *f.Excess)
	}
}
