package terrain

import (
	"math"

	"lra1bench/bench"
	"lra1bench/driver/gps"
	"lra1bench/driver/radio"
	"lra1bench/driver/sim"
)

// OfRuns returns the ground that simulated walks were made on. It returns false
// if any run is real, or if the walks differ in their ground.
func OfRuns(runs ...bench.Run) (Source, bool) {
	hills := map[bench.SimulatedHill]bool{}
	var hill bench.SimulatedHill
	for _, run := range runs {
		if !run.Simulated {
			return nil, false
		}
		if run.Moving || run.Plan.SimulatedHill.Radius > 0 { // simulated spots lie on the plain, whatever the hill
			hill = run.Plan.SimulatedHill
			hills[hill] = true
		}
	}

	if len(hills) != 1 || !plausible(hill) {
		return nil, false
	}
	return simulatedGround{hill}, true
}

// plausible is false for no hill, and for nonsense from an imported file.
func plausible(hill bench.SimulatedHill) bool {
	top := gps.Position{Latitude: hill.Latitude, Longitude: hill.Longitude}
	return top.Valid() && hill.Height >= 0 && hill.Height <= 1000 && hill.Radius >= 1 && hill.Radius <= radio.MaxDistance
}

// simulatedGround is the simulator's plain, with its hill.
type simulatedGround struct{ hill bench.SimulatedHill }

func (g simulatedGround) Elevation(p gps.Position) (radio.Meters, bool) {
	if !p.Valid() {
		return 0, false
	}

	const metersPerDegree = equatorLength / 360
	north := (p.Latitude - g.hill.Latitude) * metersPerDegree
	east := (p.Longitude - g.hill.Longitude) * metersPerDegree * math.Cos(g.hill.Latitude*radiansPerDegree)
	shape := sim.Hill{Height: g.hill.Height, Radius: g.hill.Radius}
	return sim.PlainElevation + shape.Rise(radio.Meters(east), radio.Meters(north)), true
}

func (g simulatedGround) Resolution(gps.Position) radio.Meters { return g.hill.Radius / 20 }

func (simulatedGround) Credit() string { return "Elevation: simulated, not the real ground here" }

func (simulatedGround) Simulated() bool { return true }

func (simulatedGround) Err() error { return nil }
