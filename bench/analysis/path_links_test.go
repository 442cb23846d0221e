package analysis_test

import (
	"encoding/csv"
	"errors"
	"io/fs"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"lra1bench/bench"
	"lra1bench/bench/analysis"
	"lra1bench/driver/radio"
	"lra1bench/internal/rig"
	"lra1bench/internal/scorecard"
	"lra1bench/predict"
)

// measuredLink is a real link at 915 MHz, as if between isotropic antennas at 0 dBm.
type measuredLink struct {
	link    predict.Link
	profile predict.Profile
	mean    radio.DBm
	levels  []radio.DBm
}

// linksApart is how far north of each other the links are laid out, each running east.
const linksApart = 100

func linkRows(t *testing.T, name string) [][]string {
	t.Helper()
	text, err := os.ReadFile("../../../shared/data/terrain/links/" + name)
	if errors.Is(err, fs.ErrNotExist) {
		t.Skip("the measured links are not here")
	}
	if err != nil {
		t.Fatal(err)
	}

	rows, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return rows[1:]
}

func linkCell[T ~float64](t *testing.T, cell string) T {
	t.Helper()
	value, err := strconv.ParseFloat(cell, 64)
	if err != nil {
		t.Fatal(err)
	}
	return T(value)
}

func readMeasuredLinks(t *testing.T) (links []measuredLink) {
	profiles := map[string]predict.Profile{}
	for _, row := range linkRows(t, "profiles.csv") {
		point := predict.ProfilePoint{Distance: 1000 * linkCell[radio.Meters](t, row[1]), Ground: linkCell[radio.Meters](t, row[2])}
		profiles[row[0]] = append(profiles[row[0]], point)
	}

	for _, row := range linkRows(t, "links.csv") {
		heights := [2]radio.Meters{linkCell[radio.Meters](t, row[6]), linkCell[radio.Meters](t, row[7])}
		m := measuredLink{link: predict.Link{Height: heights, Frequency: 915}, profile: profiles[row[0]], mean: -linkCell[radio.DBm](t, row[8])}
		for loss := range strings.FieldsSeq(row[9]) {
			m.levels = append(m.levels, -linkCell[radio.DBm](t, loss))
		}
		links = append(links, m)
	}
	return links
}

func (m measuredLink) groundAt(d radio.Meters) float64 {
	i := 1
	for i < len(m.profile)-1 && m.profile[i].Distance < d {
		i++
	}
	from, to := m.profile[i-1], m.profile[i]
	return float64(from.Ground + (to.Ground-from.Ground)*(d-from.Distance)/(to.Distance-from.Distance))
}

// Each link is stored as a run, and forecast from the other 29 as path --run does it.
func TestScorecardOfRealLinks(t *testing.T) {
	links := readMeasuredLinks(t)
	if len(links) != 30 {
		t.Fatalf("read %d links, want 30", len(links))
	}
	ground := func(east, north float64) float64 {
		return links[int(math.Round(north/linksApart))].groundAt(radio.Meters(east))
	}

	db := rig.NewDatabase()
	defer db.Remove()
	var runs []bench.Run
	for i, m := range links {
		north := radio.Meters(i * linksApart)
		run := rig.Run()
		run.Link = m.link
		run.Origin = new(nearEquator(0, north))

		var packets []*bench.Packet
		for _, level := range m.levels {
			packets = append(packets, heardAt(nearEquator(m.profile.Length(), north), m.profile.Length(), 0, level))
		}
		runs = append(runs, db.Add(run, packets))
	}

	var calibrated, uncalibrated float64
	covered := 0
	for i, m := range links {
		o := pathEastwards(m.profile.Length(), ground)
		o.Profile = m.profile
		o.Plan.Link = m.link
		o.Plan.Power = 0
		o.Runs = slices.Delete(slices.Clone(runs), i, i+1)
		p, err := analysis.ForecastPath(db.Store, o)
		if err != nil || p.Plan.Calibration.Paths != 29 {
			t.Fatal(p, err)
		}

		calibrated += math.Pow(float64(p.Level-m.mean), 2)
		uncalibrated += math.Pow(float64(m.link.OverTerrain(m.profile, 0)-m.mean), 2)
		if p.LevelInterval.Low <= float64(m.mean) && float64(m.mean) <= p.LevelInterval.High {
			covered++
		}
	}

	table := scorecard.New(t, "real links")
	table.Add("RMS error, uncalibrated", "%.1f dB", math.Sqrt(uncalibrated/30), scorecard.None, scorecard.None)
	table.Add("calibrated", "%.2f dB", math.Sqrt(calibrated/30), scorecard.AtMost(6.6), scorecard.AtMost(6.6))
	table.Share("inside interval", covered, 30, scorecard.None, scorecard.AtLeast(90))
}
