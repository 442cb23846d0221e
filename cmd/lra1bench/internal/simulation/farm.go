package simulation

import (
	"lra1bench/bench"
	"lra1bench/driver/radio"
	"lra1bench/driver/sim"
)

// farmLink is a path of the example farm. An empty base is the site's.
type farmLink struct {
	base, name string
	distance   radio.Meters
	loss       radio.DB
	floor      *int
}

// farm has an orchard behind a rise, which only the water tank on top of it can reach.
var farm = []farmLink{
	{name: "gate", distance: 120, loss: 101},
	{name: "greenhouse", distance: 260, loss: 114},
	{name: "barn", distance: 180, loss: 124, floor: new(1)},
	{name: "pump", distance: 540, loss: 127},
	{name: "tank", distance: 610, loss: 119},
	{name: "orchard", distance: 1300, loss: 165},
	{base: "tank", name: "orchard", distance: 720, loss: 123},
}

// usualDistance is that of a spot of which nothing is known.
const usualDistance radio.Meters = 300

// FarmSpots returns the example farm's spots, in the order of its survey.
func FarmSpots() (spots []bench.Spot) {
	for _, l := range farm {
		spots = append(spots, bench.Spot{Name: l.name, Base: l.base, Floor: l.floor, Where: bench.Where{Distance: &l.distance}})
	}
	return spots
}

// Join puts the modules at two named places: on the farm's path between them, unless
// the distance is another. An empty base is the site's.
func (s *Simulation) Join(base, name string, distance *radio.Meters) {
	for _, l := range farm {
		samePair := l.base == base && l.name == name || l.base == name && l.name == base
		if samePair && (distance == nil || *distance == l.distance) {
			s.Attenuate(l.loss + s.scene.ExcessLoss - sim.Field(0).ExcessLoss)
			return
		}
	}

	if distance == nil {
		distance = new(usualDistance)
	}
	s.Place(*distance)
}
