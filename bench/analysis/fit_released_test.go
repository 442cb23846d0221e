package analysis_test

import (
	"math"
	"slices"
	"testing"

	"lra1bench/bench/wording"
	"lra1bench/driver/radio"
	"lra1bench/predict"
)

//nolint:staticcheck // the deprecated calls are what is tested
func TestReleasedSentencesAreTheCatalogues(t *testing.T) {
	seen := map[predict.Code]bool{}
	check := func(released []string, findings []predict.Finding) {
		t.Helper()
		if want := wording.English.Sentences(findings); !slices.Equal(released, want) {
			t.Errorf("got %q, want %q", released, want)
		}
		for _, f := range findings {
			seen[f.Code] = true
		}
	}

	high := predict.VendorLink()
	high.Height = [2]radio.Meters{100, 100}
	for _, d := range []radio.Meters{high.LastNull(), 200_000} {
		check(high.DistanceWarnings(d), high.DistanceFindings(d))
	}
	modes := []radio.Mode{radio.GFSK, radio.MustMode("SF12BW125")}
	check(high.RangeWarnings(modes, 13), high.RangeFindings(modes, 13))

	lost := radio.DBm(math.NaN())
	for _, levels := range []map[radio.Meters]radio.DBm{
		{},
		{100: lost},
		{100: -90},
		{100: -90, 110: -91, 120: -92},
		{100: -90, 200: -80, 400: -90},
		{100: -70, 200: -90, 400: -80, 800: -105, 1600: -100},
		{100: -70, 200: -92, 400: -82, 800: -105},
		{100: -70, 200: -70, 400: -95, 800: -95},
	} {
		var s predict.Survey
		for d, level := range levels {
			for i := range 20 {
				s.Add(predict.Observation{Distance: d, Threshold: -130, Received: !math.IsNaN(float64(level)), Level: level + radio.DBm(i%3)})
			}
		}
		site := s.Fit()
		check(site.Limits, site.LimitFindings)
	}

	if len(seen) != 11 {
		t.Errorf("the cases reach %d of the 11 codes: %v", len(seen), seen)
	}
}
