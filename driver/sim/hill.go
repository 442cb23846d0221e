package sim

import (
	"math"

	"lra1bench/driver/radio"
)

// PlainElevation is the height above sea level of all ground but the hill.
const PlainElevation radio.Meters = 10

// Hill is a round hill on the plain. The zero value is none.
type Hill struct {
	// East and North place its top, from the near end.
	East, North radio.Meters
	// Radius reaches from its top to its foot.
	Height, Radius radio.Meters
}

// Rise returns the height of the ground above the plain.
func (h Hill) Rise(east, north radio.Meters) radio.Meters {
	x, y := float64(east-h.East), float64(north-h.North)
	fromTop := math.Sqrt(x*x + y*y)
	if fromTop >= float64(h.Radius) {
		return 0
	}
	return h.Height * radio.Meters(1+math.Cos(math.Pi*fromTop/float64(h.Radius))) / 2
}
