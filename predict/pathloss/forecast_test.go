package pathloss

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"lra1bench/driver/radio"
	"lra1bench/internal/scorecard"
	"lra1bench/predict/internal/budget"
	"lra1bench/predict/internal/finding"
	"lra1bench/predict/propagation"
)

func plainPlan() PathPlan {
	return PathPlan{Link: propagation.VendorLink(), Power: 13, Channel: radio.DefaultChannel, Payload: 10, Modes: radio.Modes(), Criteria: budget.DefaultCriteria()}
}

func forecasts(f *PathForecast, code finding.Code) bool {
	return slices.ContainsFunc(f.Findings, func(found finding.Finding) bool { return found.Code == code })
}

func heardPath(d radio.Meters, overModel float64) *MeasuredPath {
	path := &MeasuredPath{Distance: d}
	path.Heard(radio.DB(overModel))
	return path
}

func TestClearingHeightsJustClear(t *testing.T) {
	profile := propagation.Profile{{Ground: 10}, {Distance: 300, Ground: 12, Cover: 6}, {Distance: 1000, Ground: 5}}
	f := plainPlan().Forecast(profile)
	// The ray is at 10 m there, and the earth bulges by 12 mm.
	if f.Obstacle.Distance != 300 || math.Abs(float64(f.Obstacle.Gap)+8.012) > 0.001 || len(f.Clearings) != 3 {
		t.Fatalf("obstacle %+v, clearings %+v", f.Obstacle, f.Clearings)
	}

	for _, c := range f.Clearings {
		link := propagation.VendorLink()
		link.Height = c.Heights
		if got := worstObstacle(profile, link).Clearance(); got < 0.6 || got > 0.63 {
			t.Errorf("%+v leaves a clearance of %.3f", c, got)
		}
		if c.Practical != (c.Raise != RaiseFar) {
			t.Errorf("%+v", c)
		}
	}
}

func TestAnUncalibratedForecastKeepsTheVendorsCaution(t *testing.T) {
	plan := plainPlan()
	for _, d := range []radio.Meters{100, 500, 2000, 8000} {
		f := plan.Forecast(ridgeProfile(d, 0, 101))
		for _, m := range f.Modes {
			borderline := math.Abs(float64(m.FlatMargin-vendorReserve)) < 2.5
			if !borderline && (m.Prospect == Promising) != m.FlatZone.Advised() {
				t.Errorf("%v at %v: %v, but the vendor's zone is %v", m.Mode, d, m.Prospect, m.FlatZone)
			}
		}
		if !forecasts(f, CodePathUncalibrated) || f.LevelInterval != nil {
			t.Errorf("%v: %+v", d, f.Findings)
		}
	}
}

// Each site loses more with distance, and its weakest paths are silent.
func TestScorecardOfCalibration(t *testing.T) {
	random := rand.New(rand.NewPCG(scorecard.Size[uint64](1, scorecard.FirstSeed), 2))
	sites, table := scorecard.Size(150, 2000), scorecard.New(t, "simulated links inside interval")
	for _, count := range []int{2, 8, 20} {
		covered := 0
		for range sites {
			spread, slope := 4+6*random.Float64(), -15*random.Float64()
			draw := func(d radio.Meters) float64 {
				return -20 + slope*math.Log10(float64(d)/300) + spread*random.NormFloat64()
			}

			paths := []*MeasuredPath{heardPath(100, draw(100))}
			for len(paths) < count {
				d := radio.Meters(100 * math.Pow(10, random.Float64()))
				path := &MeasuredPath{Distance: d}
				if level := draw(d); level > -28 {
					path.Heard(radio.DB(level))
				} else {
					path.Lost(-28)
				}
				paths = append(paths, path)
			}

			c := Calibrate(paths)
			if math.Abs(draw(1500)-float64(c.Offset(1500))) < c.errorAt(1500).Quantile(0.975) {
				covered++
			}
		}
		table.Share(fmt.Sprint(count, " paths"), covered, sites, scorecard.Between(92, 98), scorecard.AtLeast(90))
	}
}

func TestSilentPathsLowerTheCalibration(t *testing.T) {
	silent := &MeasuredPath{Distance: 500}
	silent.Lost(-40)
	if Calibrate([]*MeasuredPath{silent}) != nil {
		t.Error("calibrated without a level")
	}

	c := Calibrate([]*MeasuredPath{heardPath(500, -10), heardPath(500, -12), silent})
	if c.Offset(500) > -20 || c.Silent != 1 {
		t.Errorf("offset %.1f dB, %+v", c.Offset(500), c)
	}
}

func TestNoCalibrationBeatsFreeSpace(t *testing.T) {
	plan := plainPlan()
	plan.Calibration = Calibrate([]*MeasuredPath{heardPath(1000, 25)})
	valley := propagation.Profile{{Ground: 200}, {Distance: 500}, {Distance: 1000, Ground: 200}}
	if f := plan.Forecast(valley); f.Level > plan.Link.FreeSpace(1000, 13) || !forecasts(f, CodePathFewPlaces) {
		t.Errorf("%+v", f)
	}

	plan.Calibration.AssumedFlat = true
	if f := plan.Forecast(ridgeProfile(1000, 50, 101)); f.Offset != 0 {
		t.Errorf("paths over unknown ground lent a gain of %v dB", f.Offset)
	}
}

func TestImpossibleProfilesAreRefused(t *testing.T) {
	for want, profile := range map[string]propagation.Profile{
		"two points": {{}},
		"start at 0": {{Distance: 5}, {Distance: 10}},
		"must rise":  {{}, {Distance: 10}, {Distance: 10}},
		"ground":     {{}, {Distance: 10, Ground: -9999}},
		"cover":      {{}, {Distance: 10, Cover: -1}},
	} {
		if err := profile.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v, want %q", profile, err, want)
		}
	}
}

// ridgeProfile returns level ground with a triangular ridge in the middle.
func ridgeProfile(length, height radio.Meters, points int) propagation.Profile {
	p := make(propagation.Profile, points)
	for i := range p {
		share := float64(i) / float64(points-1)
		rise := max(1-10*math.Abs(share-0.5), 0)
		p[i] = propagation.ProfilePoint{Distance: length * radio.Meters(share), Ground: 100 + height*radio.Meters(rise)}
	}
	return p
}
