package coverage

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"lra1bench/driver/radio"
)

// Reading is the level that a receiver would show. Near its threshold that lies
// above the place's mean, since the weaker packets do not arrive.
type Reading struct {
	Level radio.DBm
	// Low and High hold 95% of single packets. Low allows for those too weak to arrive.
	Low, High radio.DBm
}

// Reading returns the level of the packets that reach a receiver with the given
// threshold. Where hardly any do, it passes over into the place's mean, so that
// a dead place does not look as if it were at the threshold.
func (p Prediction) Reading(threshold radio.DBm) Reading {
	const (
		hardlyAny = 0.1
		tail      = 0.025
	)
	mean, spread := float64(p.Level), math.Hypot(float64(p.StandardError), float64(p.Fading))
	blurred := math.Hypot(spread, p.receiver.edge)
	z := max((mean-float64(threshold)-p.receiver.shift)/blurred, -8)
	arriving := below(z)
	weight := min(arriving/hardlyAny, 1)

	lift := square(spread) / blurred * distuv.UnitNormal.Prob(z) / arriving
	if p.heard != nil {
		// Two estimates that err differently: this one needs no model of loss, but is blind to it.
		lift = (lift + min(max(*p.heard-mean, -spread), lift+spread)) / 2
	}
	upper := z95 + weight*(-distuv.UnitNormal.Quantile(tail*arriving)-z95)
	return Reading{radio.DBm(mean + weight*lift), radio.DBm(mean - z95*spread), radio.DBm(mean + upper*spread)}
}
