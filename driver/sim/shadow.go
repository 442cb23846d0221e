package sim

import (
	"math"
	"math/rand/v2"

	"lra1bench/driver/radio"
)

// Shadowing is drawn at the knots of a grid of rings and spokes about the near
// end. Its cells are square, and a tenth of their distance across.
const (
	ringRatio = 1.1
	spokes    = 64
)

// shadow is fixed for a place, alike for places nearby, and independent for
// places that are a fifth of their distance apart in any direction.
func (s Scene) shadow(distance, bearing float64) radio.DB {
	ring, outward := math.Modf(100 + math.Log(distance)/math.Log(ringRatio))
	spoke, clockwise := math.Modf(spokes * (1 + bearing/(2*math.Pi)))

	knot := func(ring, spoke float64) float64 {
		stream := uint64(spoke)%spokes<<32 | uint64(ring)
		return rand.New(rand.NewPCG(s.Seed, stream)).NormFloat64()
	}
	onSpoke := func(spoke float64) float64 { return blend(knot(ring, spoke), knot(ring+1, spoke), outward) }
	return s.Shadowing * radio.DB(blend(onSpoke(spoke), onSpoke(spoke+1), clockwise))
}

// blend passes from one independent value to another and keeps their spread.
func blend(from, to, share float64) float64 {
	sin, cos := math.Sincos(share * math.Pi / 2)
	return cos*from + sin*to
}
