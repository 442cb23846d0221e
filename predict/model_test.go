package predict_test

import (
	"encoding/csv"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"strconv"
	"strings"
	"testing"

	"lra1bench/driver/radio"
	"lra1bench/predict"
)

func Example() {
	link, mode := predict.VendorLink(), radio.MustMode("SF10BW125CR4/6")
	calculated := link.Range(mode.Sensitivity(), 13)
	shortest, longest := calculated.Derated()
	fmt.Printf("range %v, install at %v to %v\n", radio.Meters(calculated), shortest, longest)
	fmt.Printf("at 500 m: %.1f dBm, %s\n", link.TwoRay(500, 13), calculated.Zone(500))
	// Output:
	// range 8.11 km, install at 81.1 m to 811 m
	// at 500 m: -83.6 dBm, in_band
}

func reference(t *testing.T, name string) [][]string {
	t.Helper()
	f, err := os.Open("../../shared/data/" + name)
	if err != nil {
		t.Skip("no reference data:", err)
	}
	defer f.Close()
	rows, err := csv.NewReader(f).ReadAll()
	if err != nil || len(rows) < 98 {
		t.Fatalf("%d rows, %v", len(rows), err)
	}
	return rows[1:]
}

func number(text string) float64 {
	v, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return math.NaN()
	}
	return v
}

func near[T ~float64](t *testing.T, what string, got, want, tolerance T) {
	t.Helper()
	if !(math.Abs(float64(got-want)) <= float64(tolerance)) {
		t.Errorf("%s is %.4f, want %.4f", what, float64(got), float64(want))
	}
}

func TestVendorRanges(t *testing.T) {
	for _, row := range reference(t, "vendor-table.csv") {
		near(t, row[0], float64(predict.VendorLink().Range(radio.MustMode(row[0]).Sensitivity(), 13)), number(row[2]), 1)
	}
}

func TestModelAndItsLimits(t *testing.T) {
	link, sf12 := predict.VendorLink(), radio.MustMode("SF12BW62.5")
	near(t, "free space at 1 km", link.FreeSpace(1000, 13), -74.44, 0.01)
	near(t, "last null", link.LastNull(), 13.87, 0.01)
	near(t, "horizon", link.Horizon(), 10092, 1)
	near(t, "full range, low antennas", link.FullRange(-132, 13), radio.Meters(link.Range(-132, 13)), 2)
	for d, want := range map[radio.Meters]string{13.9: "null at 13.9 m", 7: "null at 6.9 m", 10: "", 5000: "", 11000: "horizon"} {
		if got := strings.Join(link.DistanceWarnings(d), ""); !strings.Contains(got, want) || (want == "") != (got == "") {
			t.Errorf("at %v: %q", d, got)
		}
	}
	if got := fmt.Sprint(link.RangeWarnings([]radio.Mode{sf12}, 13)); !strings.Contains(got, "horizon") || strings.Contains(got, "far limit") {
		t.Errorf("low antennas: %s", got)
	}
	link.Height = [2]radio.Meters{100, 100}
	full := link.FullRange(radio.GFSK.Sensitivity(), 13)
	near(t, "level at the full range", link.TwoRay(full, 13), radio.GFSK.Sensitivity(), 0.02)
	if got := fmt.Sprint(link.RangeWarnings([]radio.Mode{radio.GFSK}, 13)); !strings.Contains(got, "far limit") {
		t.Errorf("high antennas: %s", got)
	}
}

func TestWilson(t *testing.T) {
	near(t, "0 of 20, high", predict.Wilson(0, 20).High, 0.1611, 1e-4)
	near(t, "0 of 20, low", predict.Wilson(0, 20).Low, 0, 0)
	near(t, "5 of 20, low", predict.Wilson(5, 20).Low, 0.1119, 1e-4)
}

func TestSignalAllowsForLoss(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for name, c := range map[string]struct{ sensitivity, interference float64 }{"at the edge": {-121, 0}, "interference": {-140, 0.2}} {
		trial := predict.Trial{Sensitivity: radio.DBm(c.sensitivity)}
		for range 4000 {
			if level := -120 + 3*random.NormFloat64(); level > c.sensitivity && random.Float64() >= c.interference {
				trial.Levels.Add(radio.DBm(level))
			} else {
				trial.Lost++
			}
		}
		signal, _ := predict.EstimateSignal([]predict.Trial{trial})
		near(t, name, signal.Mean, -120, 0.3)
		near(t, name, signal.Fading, 3, 0.2)
	}
}

func TestLadder(t *testing.T) {
	ladder := predict.NewLadder(radio.Modes(), 36, 10)
	for usable, want := range map[radio.DBm]string{-90: "GFSK", -110: "SF7BW250CR4/5", -119.19: "SF7BW250CR4/6", -140.1: "SF12BW62.5CR4/8"} {
		if rung, _ := ladder.Choose(usable, 0.05); ladder[rung].Mode.String() != want {
			t.Errorf("%v dBm: %v, want %s", usable, ladder[rung].Mode, want)
		}
	}
	if rung, sure := ladder.Choose(-145, 1); rung != len(ladder) || sure < 0.99 {
		t.Errorf("hopeless: rung %d, %v sure", rung, sure)
	}
}
