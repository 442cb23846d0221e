package sitefit

import (
	"math"
	"slices"

	"lra1bench/driver/radio"
	"lra1bench/predict/internal/finding"
	"lra1bench/predict/internal/stats"
)

// mostLikely fits levels and losses together. Unlike the censored fit, it
// learns where the receiver's edge is and how soft, and whether some packets are
// lost at any level.
func mostLikely(blocks []block, start model) (model, freedom, float64) {
	start.sigma, start.edge = max(start.sigma, 2), typicalEdge
	for _, b := range blocks {
		if len(b.margins) > 0 { // packets that arrived below the stated threshold disprove it
			start.shift = min(start.shift, b.margins[0].margin+2*typicalEdge)
		}
	}

	best, likelihood := maximise(blocks, start, withEdge)
	if all := total(blocks); all.lost > 0 {
		const worthIt = 3 // in log-likelihood: chance gives less 99 times in 100
		start.floor = 0.5 * all.lost / all.packets()
		if m, l := maximise(blocks, start, withFloor); l > likelihood+worthIt {
			return m, withFloor, l
		}
	}
	return best, withEdge, likelihood
}

func (s *Site) fitDelivery(blocks []block) {
	best, free, _ := mostLikely(blocks, leastSquares(blocks))
	r := resample(blocks, calibrate(blocks, best, free), func(rest []block) curve {
		m, _ := maximise(rest, best, free)
		return calibrate(rest, m, free)
	})
	slope := r.interval(2, func(c curve) float64 { return c.exponent })
	steady := len(r.refits) > 3 && !slices.ContainsFunc(r.refits, func(c curve) bool { return c.exponent < r.full.exponent/2 || c.exponent < 1 })
	if !(slope.Low > 0) && !steady {
		s.limit(finding.Finding{Code: CodeNoSlope, Count: s.Places})
		return
	}

	// On a walk, the calibration rests on the few blocks where the link gives out.
	r.uneven = slices.ContainsFunc(blocks, func(b block) bool { return b.places > 1 })
	s.delivery = r
	s.Background = r.full.floor
	s.hardest, s.easiest = math.Inf(1), math.Inf(1)
	for _, b := range blocks {
		for _, c := range b.cells {
			x := (c.x + c.heardX + c.lostX) / c.packets()
			s.hardest = min(s.hardest, r.full.score(x, c.threshold))
			s.easiest = min(s.easiest, x)
		}
	}

	if !(slope.Low > 0) {
		s.limit(finding.Finding{Code: CodeFewPlaces, Count: s.Places})
	}
	s.lossless = total(blocks).lost == 0
	if s.lossless {
		s.limit(finding.Finding{Code: CodeNothingLost, To: new(s.Farthest), Lost: new(s.Lost)})
	}
}

func (s *Site) limit(f finding.Finding) {
	f.Role = finding.Caveat
	s.LimitFindings = append(s.LimitFindings, f)
}

// leftOut reports whether d lies among the places that the fit could not explain.
func (s *Site) leftOut(d radio.Meters) bool { return s.shape == farOnly && d < s.link.Breakpoint() }

// Chance is the probability that a packet arrives, at a place picked at random.
type Chance struct {
	Probability float64
	Interval    stats.Interval
	// Extrapolated marks a distance outside those measured.
	Extrapolated bool
}

// Delivery returns the chance at distance d for a receiver with the given
// threshold, or nil if the data cannot tell.
func (s *Site) Delivery(d radio.Meters, threshold radio.DBm) *Chance {
	x, t := s.Abscissa(d), float64(threshold)
	if s.delivery == nil || math.IsNaN(t) || s.leftOut(d) || s.lossless && s.delivery.full.score(x, t) < s.hardest-0.01 {
		return nil
	}
	const tail = 1.645 // 5% and 95%
	score := s.scoreInterval(x, t, min(max(s.delivery.full.effective(x, t), -tail), tail))
	unseen := stats.Wilson(0, s.Received).High // loss too rare to have shown
	return &Chance{
		Probability:  stats.Below(s.delivery.full.effective(x, t)),
		Interval:     stats.Interval{Low: (1 - unseen) * stats.Below(score.Low), High: stats.Below(score.High)},
		Extrapolated: s.outside(d),
	}
}

// scoreInterval measures each refit's distance from an anchor score in dB, not in
// its own spreads. Otherwise doubt about the spread would grow without limit, and
// allow delivery far beyond where every packet was lost.
func (s *Site) scoreInterval(x, threshold, anchor float64) stats.Interval {
	return s.delivery.interval(3, func(c curve) float64 {
		return anchor + (c.effective(x, threshold)-anchor)*c.spread()/s.delivery.full.spread()
	})
}

func (s *Site) outside(d radio.Meters) bool { return d < s.Nearest || d > s.Farthest }

// Reach is the distance at which delivery falls to a given share.
type Reach struct {
	Distance radio.Meters
	// Low is 0, and High is +Inf, where the data set no bound.
	Low, High    radio.Meters
	Extrapolated bool
}

// Reach returns how far a receiver with the given threshold gets the share of
// packets, averaged over places. It returns nil if the data cannot tell, or if
// background loss exceeds the allowance even at the nearest place.
func (s *Site) Reach(threshold radio.DBm, reliability float64) *Reach {
	t, needed := float64(threshold), stats.Quantile(reliability)
	if s.delivery == nil || s.lossless || math.IsNaN(t) {
		return nil
	}
	full := s.delivery.full
	if 1-full.background(full.score(s.easiest, t)) < reliability {
		return nil
	}
	nearest, farthest := -1.0, math.Log10(float64(radio.MaxDistance))
	x := lastHolding(nearest, farthest, func(x float64) bool { return full.effective(x, t) >= needed })
	if x == nearest || x > farthest {
		return nil
	}
	// The bounds are where the interval of delivery leaves the reliability.
	low := lastHolding(x, nearest, func(x float64) bool { return s.scoreInterval(x, t, needed).Low <= needed })
	high := lastHolding(x, farthest, func(x float64) bool { return s.scoreInterval(x, t, needed).High >= needed })
	d := s.distance(x)
	if d == 0 || s.leftOut(d) {
		return nil
	}
	return &Reach{Distance: d, Low: s.distance(low), High: s.distance(high), Extrapolated: s.outside(d)}
}

// lastHolding finds where holds ends on the way from one point to another. If it
// does not, the result is infinite in that direction.
func lastHolding(from, to float64, holds func(float64) bool) float64 {
	if holds(to) {
		return math.Copysign(math.Inf(1), to-from)
	}
	for math.Abs(to-from) > 1e-4 {
		if middle := (from + to) / 2; holds(middle) {
			from = middle
		} else {
			to = middle
		}
	}
	return from
}
