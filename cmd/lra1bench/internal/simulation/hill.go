package simulation

import (
	"math"

	"lra1bench/bench"
	"lra1bench/driver/gps"
)

// PlacedHill returns the scene's hill on the globe, to keep with a run. A nil origin is Origin.
func (s *Spec) PlacedHill(origin *gps.Position) bench.SimulatedHill {
	const metersPerDegree = 111_319.5 // as the simulated receiver has it
	if origin == nil {
		origin = &Origin
	}

	hill := s.Scene.Hill
	return bench.SimulatedHill{
		Latitude:  origin.Latitude + float64(hill.North)/metersPerDegree,
		Longitude: origin.Longitude + float64(hill.East)/metersPerDegree/math.Cos(origin.Latitude*math.Pi/180),
		Height:    hill.Height,
		Radius:    hill.Radius,
	}
}
