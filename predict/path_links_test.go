package predict

import (
	"math"
	"slices"
	"strings"
	"testing"

	"lra1bench/driver/radio"
)

// measuredLink is a real link at 915 MHz, between isotropic antennas at 0 dBm.
type measuredLink struct {
	link    Link
	profile Profile
	level   radio.DBm
	path    *MeasuredPath
}

func readMeasuredLinks(t *testing.T) (links []measuredLink) {
	profiles := map[string]Profile{}
	for _, row := range terrainRows(t, "links/profiles.csv") {
		point := ProfilePoint{Distance: 1000 * terrainCell[radio.Meters](t, row[1]), Ground: terrainCell[radio.Meters](t, row[2])}
		profiles[row[0]] = append(profiles[row[0]], point)
	}

	for _, row := range terrainRows(t, "links/links.csv") {
		heights := [2]radio.Meters{terrainCell[radio.Meters](t, row[6]), terrainCell[radio.Meters](t, row[7])}
		m := measuredLink{link: Link{Height: heights, Frequency: 915}, profile: profiles[row[0]], level: -terrainCell[radio.DBm](t, row[8])}
		if err := m.profile.Validate(); err != nil {
			t.Fatal(row[0], err)
		}

		m.path = &MeasuredPath{Distance: m.profile.Length()}
		for loss := range strings.FieldsSeq(row[9]) {
			level := -terrainCell[radio.DBm](t, loss)
			m.path.Heard(level.Over(m.link.OverTerrain(m.profile, 0)))
		}
		links = append(links, m)
	}
	return links
}

func TestCalibrationOnMeasuredLinks(t *testing.T) {
	links := readMeasuredLinks(t)
	if len(links) != 30 {
		t.Fatalf("read %d links, want 30", len(links))
	}
	var paths []*MeasuredPath
	for _, m := range links {
		paths = append(paths, m.path)
	}

	var calibrated, uncalibrated float64
	covered := 0
	for i, m := range links {
		plan := plainPlan()
		plan.Link = m.link
		plan.Power = 0
		uncalibrated += math.Pow(float64(plan.Forecast(m.profile).Level-m.level), 2)

		plan.Calibration = Calibrate(slices.Delete(slices.Clone(paths), i, i+1))
		f := plan.Forecast(m.profile)
		calibrated += math.Pow(float64(f.Level-m.level), 2)
		if f.LevelInterval.Low <= float64(m.level) && float64(m.level) <= f.LevelInterval.High {
			covered++
		}
	}

	rms := math.Sqrt(calibrated / 30)
	t.Logf("RMS error %.2f dB leaving one out, %.2f dB uncalibrated; %d of 30 in their intervals", rms, math.Sqrt(uncalibrated/30), covered)
	if !(rms <= 6.6) || covered < 27 {
		t.Error("want at most 6.6 dB, and 27 or more in their intervals")
	}
}
