package coverage

import (
	"math"
	"slices"
)

// Candidate is a point at which one could measure.
type Candidate struct {
	At Point
	// Doubt is how much is still to be learnt there, in any unit.
	Doubt float64
}

// MostTelling picks up to count candidates, each the one that settles most of
// the doubt around it that those before it have left. They lie at least apart metres from each other.
func (m *Model) MostTelling(candidates []Candidate, count int, apart float64) []Point {
	left := slices.DeleteFunc(slices.Clone(candidates), func(c Candidate) bool { return c.Doubt <= 0 })
	reach := math.Max(float64(m.Support()), apart/2)

	var picked []Point
	for len(picked) < count && len(left) > 0 {
		best, most := left[0].At, 0.0
		for _, c := range left {
			settled := 0.0
			for _, other := range left {
				settled += other.Doubt * decay(c.At.metersTo(other.At)/reach)
			}
			if settled*c.Doubt > most {
				best, most = c.At, settled*c.Doubt
			}
		}

		picked = append(picked, best)
		left = slices.DeleteFunc(left, func(c Candidate) bool { return c.At.metersTo(best) <= apart })
	}
	return picked
}
