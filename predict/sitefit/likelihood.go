package sitefit

import (
	"math"

	"gonum.org/v1/gonum/optimize"

	"lra1bench/predict/internal/stats"
)

// block is the data of one or more places, ready for fitting.
type block struct {
	places  int
	cells   []cell
	margins []marginCount
}

type marginCount struct{ margin, count float64 }

func total(blocks []block) (sum cell) {
	for _, b := range blocks {
		for _, c := range b.cells {
			sum.add(c, 1)
		}
	}
	return sum
}

// model says that a packet's level is normal about a line in log distance, and
// that the packet arrives with probability (1-floor) Φ((level-threshold-shift)/edge).
// With shift, edge and floor at 0 that is the usual censored regression.
type model struct {
	intercept, exponent, sigma float64
	shift, edge, floor         float64
}

func (m model) level(x float64) float64 { return m.intercept - 10*m.exponent*x }

// spread is that of a packet's level about the threshold, the receiver's edge included.
func (m model) spread() float64 { return math.Hypot(m.sigma, m.edge) }

// score is how many spreads the mean level at x lies above the threshold.
func (m model) score(x, threshold float64) float64 {
	return (m.level(x) - threshold - m.shift) / m.spread()
}

const leastSigma = 0.05 // keeps noiseless data from an infinite likelihood

func leastSquares(blocks []block) model {
	s := total(blocks)
	sxx, sxy, syy := s.xx-s.x*s.x/s.n, s.xy-s.x*s.y/s.n, s.yy-s.y*s.y/s.n
	slope := sxy / sxx
	return model{intercept: (s.y - slope*s.x) / s.n, exponent: -slope / 10, sigma: math.Sqrt(max(syy-slope*sxy, 0) / s.n)}
}

// freedom is how many of the model's parameters a fit may move.
type freedom int

const (
	lineOnly  freedom = 3
	withEdge  freedom = 5
	withFloor freedom = 6
)

// logLikelihood returns the log-likelihood and, in the fields of a model, its gradient.
func (m model) logLikelihood(blocks []block, free freedom) (sum float64, g model) {
	spread := m.spread()
	tail := func(x, threshold, slope float64) { // spreads d/dz over the parameters
		z, step := m.score(x, threshold), slope/spread
		g.intercept, g.exponent, g.shift = g.intercept+step, g.exponent-10*x*step, g.shift-step
		g.sigma, g.edge = g.sigma-step*z*m.sigma/spread, g.edge-step*z*m.edge/spread
	}
	for _, b := range blocks {
		for _, c := range b.cells {
			if c.heard > 0 {
				x := c.heardX / c.heard
				value, slope := stats.LogBelow(m.score(x, c.threshold))
				sum += c.heard * value
				tail(x, c.threshold, c.heard*slope)
			}
			if c.lost == 0 {
				continue
			}
			x := c.lostX / c.lost
			z := m.score(x, c.threshold)
			value, slope := stats.LogBelow(-z)
			if free == withFloor {
				p := m.floor + (1-m.floor)*stats.Below(-z)
				value, slope = math.Log(p), (1-m.floor)*stats.Density(z)/p
				g.floor += c.lost * stats.Below(z) / p
			}
			sum += c.lost * value
			tail(x, c.threshold, -c.lost*slope)
		}
		for _, h := range b.margins {
			if z := (h.margin - m.shift) / m.edge; free >= withEdge && z < 8 {
				value, slope := stats.LogBelow(z)
				sum += h.count * value
				g.shift, g.edge = g.shift-h.count*slope/m.edge, g.edge-h.count*slope*z/m.edge
			}
		}
	}
	s, a, b, variance := total(blocks), m.intercept, -10*m.exponent, m.sigma*m.sigma
	residuals, residualsX := s.y-a*s.n-b*s.x, s.xy-a*s.x-b*s.xx
	squares := s.yy - a*s.y - b*s.xy - a*residuals - b*residualsX
	sum += -s.n*math.Log(m.sigma) - squares/(2*variance) + (s.n+s.heard)*math.Log1p(-m.floor)
	g.intercept += residuals / variance
	g.exponent -= 10 * residualsX / variance
	g.sigma += (squares/variance - s.n) / m.sigma
	g.floor -= (s.n + s.heard) / (1 - m.floor)
	return sum, g
}

// Weak priors hold the receiver's edge near the stated sensitivity where no
// packet came close enough to show it.
const (
	shiftPrior   = 4.0 // dB
	typicalEdge  = 1.0 // dB
	logEdgePrior = 0.7
)

// maximise returns the most likely model near start, and its log-likelihood.
func maximise(blocks []block, start model, free freedom) (model, float64) {
	// The optimiser gets the level at the data's centre, and unbounded parameters.
	s := total(blocks)
	centre, packets := s.x/s.n, s.packets()
	unpack := func(v []float64) model {
		m := model{intercept: v[0] + 10*v[1]*centre, exponent: v[1], sigma: leastSigma + math.Exp(v[2])}
		if free >= withEdge {
			m.shift, m.edge = v[3], typicalEdge*math.Exp(v[4])
		}
		if free == withFloor {
			m.floor = 1 / (1 + math.Exp(-v[5]))
		}
		return m
	}
	cost := func(v, gradient []float64) float64 {
		m := unpack(v)
		sum, g := m.logLikelihood(blocks, free)
		slopes := []float64{g.intercept, g.exponent + 10*centre*g.intercept, g.sigma * (m.sigma - leastSigma), 0, 0, g.floor * m.floor * (1 - m.floor)}
		if free >= withEdge {
			sum -= (v[3]*v[3]/(shiftPrior*shiftPrior) + v[4]*v[4]/(logEdgePrior*logEdgePrior)) / 2
			slopes[3], slopes[4] = g.shift-v[3]/(shiftPrior*shiftPrior), g.edge*m.edge-v[4]/(logEdgePrior*logEdgePrior)
		}
		for i := range gradient {
			gradient[i] = -slopes[i] / packets
		}
		if math.IsNaN(sum) {
			return math.Inf(1)
		}
		return -sum / packets
	}
	v := []float64{
		start.level(centre), start.exponent, math.Log(max(start.sigma-leastSigma, leastSigma)),
		start.shift, math.Log(start.edge / typicalEdge), math.Log(start.floor / (1 - start.floor)),
	}[:free]
	v = minimise(cost, v)
	return unpack(v), -cost(v, nil) * packets
}

// minimise takes a cost that also fills in its gradient, unless that is nil.
func minimise(cost func(v, gradient []float64) float64, start []float64) []float64 {
	// A line search that stalls at the limit of precision is reported as an
	// error, but the best point so far is what is wanted then too.
	result, _ := optimize.Minimize(optimize.Problem{
		Func: func(v []float64) float64 { return cost(v, nil) },
		Grad: func(gradient, v []float64) { cost(v, gradient) },
	}, start, &optimize.Settings{GradientThreshold: 1e-5, MajorIterations: 200}, &optimize.BFGS{})
	if result != nil && result.F < cost(start, nil) {
		return result.X
	}
	return start
}
