package sim

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"lra1bench/driver/radio"
)

func hillLoss(east, north radio.Meters) radio.DB {
	return FieldHill(25).diffraction([2]radio.Meters{1.5, 1.5}, east, north, 923)
}

func TestKnifeEdgeFollowsTheFresnelIntegral(t *testing.T) {
	for v, want := range map[float64]float64{-1: 0, -0.5: 1.86, 0: 6.02, 1: 13.86, 2: 19.09, 5: 26.94} {
		if got := knifeEdge(v); math.Abs(got-want) > 0.5 {
			t.Errorf("v = %g: %.2f dB, want %.2f", v, got, want)
		}
	}
}

func TestHillShadesOnlyWhatIsBehindIt(t *testing.T) {
	top := FieldHill(25)
	if loss := hillLoss(1.5*top.East, 1.5*top.North); loss < 17 || loss > 23 {
		t.Errorf("behind the top: %v dB, want about 20", loss)
	}
	for _, place := range [][2]radio.Meters{{top.East / 2, top.North / 2}, {-top.East, -top.North}, {0, 5000}, {2000, 0}, {0, 0}} {
		if loss := hillLoss(place[0], place[1]); loss != 0 {
			t.Errorf("at %v: %v dB, want none", place, loss)
		}
	}
}

func TestRoutesMeetTheHillsShadow(t *testing.T) {
	nearestShaded := func(route Route, total time.Duration) float64 {
		nearest := math.Inf(1)
		for elapsed := time.Duration(0); elapsed <= total; elapsed += time.Second {
			east, north := route(elapsed)
			if hillLoss(east, north) > 6 {
				nearest = min(nearest, math.Hypot(float64(east), float64(north)))
			}
		}
		return nearest
	}

	if d := nearestShaded(OutAndBack(2000)); d < 1300 || d > 1800 {
		t.Errorf("the loop is shaded from %.0f m, want only its far part", d)
	}
	if d := nearestShaded(Tour(1600)); d > 800 {
		t.Errorf("the tour is shaded from %.0f m, want from just behind the hill", d)
	}
}

func TestSpotsKeepTheirShadowing(t *testing.T) {
	for seed := range uint64(20) {
		for distance := 0.5; distance < 1e5; distance *= 1.37 {
			ring, within := math.Modf(100 + math.Log(distance)/math.Log(1.1))
			knot := func(i float64) float64 { return rand.New(rand.NewPCG(seed, uint64(i))).NormFloat64() }
			sin, cos := math.Sincos(within * math.Pi / 2)
			want := 3 * radio.DB(cos*knot(ring)+sin*knot(ring+1))

			if got := Field(seed).shadow(distance, 0); math.Abs(float64(got-want)) > 1e-12 {
				t.Fatalf("seed %d at %g m: %v, want %v", seed, distance, got, want)
			}
		}
	}
}

func TestShadowingIsCorrelatedInTwoDimensions(t *testing.T) {
	const seeds = 2000
	for _, c := range []struct {
		name                    string
		distance, bearing, want float64
	}{
		{"the same place", 1000, -0.01, 1},
		{"20 m farther", 1020, -0.01, 0.95},
		{"20 m aside, across north", 1000, 0.01, 0.95},
		{"250 m farther", 1250, -0.01, 0},
		{"250 m aside", 1000, 0.24, 0},
	} {
		var sum radio.DB
		for seed := range uint64(seeds) {
			sum += Field(seed).shadow(1000, -0.01) * Field(seed).shadow(c.distance, c.bearing)
		}
		if got := float64(sum) / seeds / 9; math.Abs(got-c.want) > 0.1 {
			t.Errorf("%s: correlation %.2f, want %.2f", c.name, got, c.want)
		}
	}
}
