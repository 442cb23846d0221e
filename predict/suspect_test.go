package predict_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"lra1bench/driver/radio"
	"lra1bench/predict"
)

// spotAt is a spot with 20 packets at a level, or with 20 lost if that is below the sensitivity.
func spotAt(number int, typed radio.Meters, level radio.DBm) *predict.PlaceJudgement {
	mode, _ := radio.ParseMode("SF12BW125")
	a := &predict.Assessment{Mode: mode, Power: new(radio.MaxPower)}
	for range 20 {
		if level < mode.Sensitivity() {
			a.Out.Lost++
		} else {
			a.Out.Received++
			a.Out.Levels.Add(level)
		}
	}
	return &predict.PlaceJudgement{Place: predict.Place{Spot: number, Distance: &typed}, Settings: []*predict.Assessment{a}}
}

func TestSuspectDistances(t *testing.T) {
	type spot struct{ typed, actual radio.Meters }
	link := predict.VendorLink()
	for name, c := range map[string]struct {
		spots  []spot
		excess radio.DB
		code   predict.Code
		spot   int
	}{
		"all right":        {[]spot{{50, 50}, {200, 200}, {500, 500}, {3000, 3000}}, 30, "", 0},
		"2000 for 200":     {[]spot{{50, 50}, {2000, 200}, {500, 500}}, 30, predict.CodeSuspectDistance, 2},
		"200 for 2000":     {[]spot{{100, 100}, {500, 500}, {200, 2000}}, 10, predict.CodeSuspectDistance, 3},
		"and out of reach": {[]spot{{100, 100}, {200, 2000}}, 35, predict.CodeSuspectSilence, 2},
		"one other spot":   {[]spot{{100, 100}, {2000, 200}}, 30, predict.CodeSuspectPair, 2},
		"the first of two": {[]spot{{1000, 100}, {200, 200}}, 30, predict.CodeSuspectPair, 2},
		"alone":            {[]spot{{2000, 100}}, 0, predict.CodeAboveFreeSpace, 1},
		"alone, possible":  {[]spot{{2000, 200}}, 30, "", 0},
	} {
		var places []*predict.PlaceJudgement
		for i, s := range c.spots {
			places = append(places, spotAt(i+1, s.typed, link.TwoRay(s.actual, radio.MaxPower).Plus(-c.excess)))
		}
		got := predict.SuspectDistances(link, places)
		if c.code == "" && len(got) > 0 || c.code != "" && (len(got) != 1 || got[0].Code != c.code || got[0].Spot != c.spot) {
			t.Errorf("%s: %+v", name, got)
		}
	}
}

func TestNullsAreNotSuspect(t *testing.T) {
	for _, height := range []radio.Meters{1.5, 3, 6, 10} {
		link := predict.VendorLink()
		link.Height = [2]radio.Meters{height, height}
		actual := link
		actual.Height[0] *= 1.05

		for d := link.LastNull() / 8; d < 3*link.LastNull(); d *= 1.002 {
			var places []*predict.PlaceJudgement
			for i, at := range []radio.Meters{d, 2 * link.LastNull(), 5 * link.LastNull()} {
				places = append(places, spotAt(i+1, at, actual.TwoRay(at, radio.MaxPower).Plus(-10)))
			}
			if got := predict.SuspectDistances(link, places); len(got) > 0 {
				t.Fatalf("antennas at %v, spot at %v: %+v", height, d, got)
			}
		}
	}
}

// suspectRates surveys seeded sites, with all distances right and then with one ten times too long or too short.
func suspectRates(spots int, shadowing float64) (falseAlarms, tooLong, tooShort float64) {
	const sites = 2000
	random := rand.New(rand.NewPCG(uint64(spots), uint64(shadowing)))
	link := predict.VendorLink()

	for range sites {
		exponent := 2.7 + 1.6*random.Float64()
		at100m := link.TwoRay(100, radio.MaxPower).Plus(radio.DB(-10 - 20*random.Float64()))
		var places []*predict.PlaceJudgement
		for i := range spots {
			d := 50 * math.Pow(20, (float64(i)+random.Float64())/float64(spots))
			level := at100m.Plus(radio.DB(shadowing*random.NormFloat64() - 10*exponent*math.Log10(d/100)))
			places = append(places, spotAt(i+1, radio.Meters(d), level))
		}
		if len(predict.SuspectDistances(link, places)) > 0 {
			falseAlarms++
		}

		wrong := places[random.IntN(spots)]
		actual := *wrong.Distance
		caught := func(typed radio.Meters) bool {
			wrong.Distance = &typed
			return slices.ContainsFunc(predict.SuspectDistances(link, places), func(f predict.Finding) bool {
				return f.Spot == wrong.Spot || f.To == wrong.Distance
			})
		}
		if caught(actual * 10) {
			tooLong++
		}
		if caught(actual / 10) {
			tooShort++
		}
	}
	return falseAlarms / sites, tooLong / sites, tooShort / sites
}

func TestSuspectRates(t *testing.T) {
	for _, shadowing := range []float64{3, 6, 8} {
		for _, spots := range []int{2, 3, 5, 8} {
			falseAlarms, tooLong, tooShort := suspectRates(spots, shadowing)
			t.Logf("%g dB, %d spots: false alarms %.1f%%, caught %.0f%% too long, %.0f%% too short", shadowing, spots, 100*falseAlarms, 100*tooLong, 100*tooShort)
			if shadowing <= 6 && falseAlarms > 0.04 || spots >= 5 && tooLong < 0.6 {
				t.Error("that is too poor")
			}
		}
	}
}
