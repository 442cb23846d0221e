package propagation

import (
	"encoding/csv"
	"errors"
	"io/fs"
	"math"
	"os"
	"strconv"
	"testing"

	"lra1bench/driver/radio"
)

// terrainRows returns the rows of a file of terrain data, without the header.
func terrainRows(t *testing.T, name string) [][]string {
	t.Helper()
	file, err := os.Open("../../../shared/data/terrain/" + name)
	if errors.Is(err, fs.ErrNotExist) {
		t.Skip("the terrain data are not here")
	}
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = file.Close() }()

	rows, err := csv.NewReader(file).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return rows[1:]
}

func terrainCell[T ~float64](t *testing.T, cell string) T {
	t.Helper()
	value, err := strconv.ParseFloat(cell, 64)
	if err != nil {
		t.Fatal(err)
	}
	return T(value)
}

func TestDiffractionMatchesITUCases(t *testing.T) {
	cases := terrainRows(t, "itu/cases.csv")
	if len(cases) != 302 {
		t.Fatalf("read %d cases, want 302", len(cases))
	}

	profiles := map[string]Profile{}
	worst := 0.0
	for _, row := range cases {
		name := row[0]
		if profiles[name] == nil {
			for _, p := range terrainRows(t, "itu/"+name) {
				point := ProfilePoint{terrainCell[radio.Meters](t, p[0]), terrainCell[radio.Meters](t, p[1]), terrainCell[radio.Meters](t, p[2])}
				profiles[name] = append(profiles[name], point)
			}
		}
		link := Link{Height: [2]radio.Meters{terrainCell[radio.Meters](t, row[2]), terrainCell[radio.Meters](t, row[3])}}
		conditions := conditions{
			gigahertz:   terrainCell[float64](t, row[1]) / 1000,
			horizontal:  row[4] == "horizontal",
			seaShare:    terrainCell[float64](t, row[5]),
			earthRadius: terrainCell[float64](t, row[6]) * 1000,
		}

		got := conditions.deltaBullington(profiles[name], link)
		miss := math.Abs(float64(got - terrainCell[radio.DB](t, row[8])))
		if !(miss <= 0.01) {
			t.Errorf("%v: got %.4f dB", row, got)
		}
		worst = max(worst, miss)
	}
	t.Logf("largest difference in %d cases: %.1e dB", len(cases), worst)
}

// ridgeProfile returns level ground with a triangular ridge in the middle.
func ridgeProfile(length, height radio.Meters, points int) Profile {
	p := make(Profile, points)
	for i := range p {
		share := float64(i) / float64(points-1)
		rise := max(1-10*math.Abs(share-0.5), 0)
		p[i] = ProfilePoint{Distance: length * radio.Meters(share), Ground: 100 + height*radio.Meters(rise)}
	}
	return p
}

func TestFlatTerrainAgreesWithTheVendorsModel(t *testing.T) {
	link := VendorLink()
	for _, d := range []radio.Meters{100, 1000, 10_000} {
		for _, points := range []int{2, 101} {
			got := link.OverTerrain(ridgeProfile(d, 0, points), 13)
			if miss := got.Over(link.TwoRay(d, 13)); !(math.Abs(float64(miss)) < 2.5) {
				t.Errorf("%g m in %d points: %.1f dB from the two-ray level", d, points, miss)
			}
		}
	}
}

func BenchmarkDiffraction(b *testing.B) {
	profile := ridgeProfile(2000, 30, 200)
	for b.Loop() {
		profile.Diffraction(VendorLink())
	}
}
