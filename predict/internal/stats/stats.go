// Package stats has the intervals and the normal distribution that package predict and its parts share.
package stats

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"lra1bench/driver/radio"
)

// Z95 is the half width of a normal 95% interval, in standard deviations.
const Z95 = 1.959964

// Interval is a 95% confidence interval.
type Interval struct{ Low, High float64 }

// Wilson returns the interval for a share of k in n.
func Wilson(k, n int) Interval {
	if n == 0 {
		return Interval{0, 1}
	}
	hits, total := float64(k), float64(n)
	centre := (hits + Z95*Z95/2) / (total + Z95*Z95)
	half := Z95 / (total + Z95*Z95) * math.Sqrt(hits*(total-hits)/total+Z95*Z95/4)
	i := Interval{centre - half, centre + half}
	// Rounding must not leave the observed share outside.
	return Interval{max(min(i.Low, hits/total), 0), min(max(i.High, hits/total), 1)}
}

// Confidence returns the probability that a link's true delivery is at least
// target, given its counts and Jeffreys' prior.
func Confidence(received, sent int, target float64) float64 {
	return distuv.Beta{Alpha: float64(received) + 0.5, Beta: float64(sent-received) + 0.5}.Survival(target)
}

// Exceeds returns the probability that a value is above 0, given its estimate.
func Exceeds(estimate, standardError radio.DB) float64 {
	return Below(float64(estimate / standardError))
}

// Levels sums received levels.
type Levels struct {
	N               int
	Sum, SumSquares float64
}

// Add takes one level.
func (l *Levels) Add(level radio.DBm) { l.Merge(Levels{1, float64(level), float64(level * level)}) }

// Merge takes all of other's levels.
func (l *Levels) Merge(other Levels) {
	l.N, l.Sum, l.SumSquares = l.N+other.N, l.Sum+other.Sum, l.SumSquares+other.SumSquares
}

// Mean returns nil if there are no levels.
func (l Levels) Mean() *radio.DBm {
	if l.N == 0 {
		return nil
	}
	return new(radio.DBm(l.Sum / float64(l.N)))
}

// Spread returns the standard deviation, or nil for fewer than two levels.
func (l Levels) Spread() *radio.DB {
	if l.N < 2 {
		return nil
	}
	return new(radio.DB(math.Sqrt(max(l.SumSquares-l.Sum*l.Sum/float64(l.N), 0) / float64(l.N-1))))
}

// Density is the standard normal one.
func Density(z float64) float64 { return math.Exp(-z*z/2) / math.Sqrt(2*math.Pi) }

// Below is the standard normal distribution function, Φ.
func Below(z float64) float64 { return math.Erfc(-z/math.Sqrt2) / 2 }

// Quantile is the inverse of Below.
func Quantile(p float64) float64 { return distuv.UnitNormal.Quantile(p) }

// LogBelow returns log Φ(z) and its slope, and stays finite far into the tail.
func LogBelow(z float64) (value, slope float64) {
	if z < -30 {
		return -z*z/2 - math.Log(-z*math.Sqrt(2*math.Pi)), -z - 1/z
	}
	p := Below(z)
	return math.Log(p), Density(z) / p
}
