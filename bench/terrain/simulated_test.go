package terrain

import (
	"strings"
	"testing"

	"lra1bench/bench"
	"lra1bench/driver/gps"
)

func TestOfRuns(t *testing.T) {
	hill := bench.SimulatedHill{Latitude: 35, Longitude: 139, Height: 25, Radius: 100}
	walk := bench.Run{Simulated: true, Moving: true, Plan: bench.Plan{SimulatedHill: hill}}
	sweep := bench.Run{Simulated: true}

	ground, ok := OfRuns(sweep, walk, walk)
	if !ok || !ground.Simulated() || !strings.Contains(ground.Credit(), "simulated") || strings.Contains(ground.Credit(), "GSI") {
		t.Fatalf("got %v, want ground that is labelled as simulated", ground)
	}
	wantElevation(t, ground, gps.Position{Latitude: 35, Longitude: 139}, 35)
	wantElevation(t, ground, gps.Position{Latitude: 35 + 50/111_319.5, Longitude: 139}, 22.5)
	wantElevation(t, ground, gps.Position{Latitude: 35, Longitude: 139.002}, 10)

	higher := walk
	higher.Plan.SimulatedHill.Height++
	for name, runs := range map[string][]bench.Run{
		"no run": nil, "no walk": {sweep}, "a real run": {walk, {}}, "two hills": {walk, higher},
		"a walk that kept no hill": {walk, {Simulated: true, Moving: true}},
	} {
		if _, ok := OfRuns(runs...); ok {
			t.Errorf("%s: got ground, want none", name)
		}
	}
}
