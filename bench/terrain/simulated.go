package terrain

import (
	"math"

	"lra1bench/bench"
	"lra1bench/driver/gps"
	"lra1bench/driver/radio"
	"lra1bench/driver/sim"
)

// OfRuns returns the ground that simulated walks were made on. It returns false
// unless all the runs are such walks, on the same ground.
func OfRuns(runs ...bench.Run) (Source, bool) {
	if len(runs) == 0 {
		return nil, false
	}

	hill := runs[0].Plan.SimulatedHill
	for _, run := range runs {
		if !run.Simulated || run.Plan.SimulatedHill != hill {
			return nil, false
		}
	}
	if hill.Radius <= 0 {
		return nil, false
	}
	return simulatedGround{hill}, true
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
