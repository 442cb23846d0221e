package coverage

import "math"

// trend is a Bayesian regression of the level on the terms.
type trend struct {
	weights terms
	// precision is that of the weights, as its Cholesky factor once solved.
	precision [10]float64
	// squares and logVariances are the sums behind the cost.
	squares, logVariances float64
}

// newTrend starts from weak priors: any level, an exponent of 3 ± 1.5, half of
// the calculated diffraction loss, give or take as much again, and no reflection.
func newTrend() trend {
	var t trend
	t.add(terms{1, 0, 0}, -40, square(200))
	t.add(terms{0, 1, 0}, -30, square(15))
	t.add(terms{0, 0, 1}, -0.5, square(0.5))
	t.add(terms{0, 0, 0, 1}, 0, square(30))
	return t
}

func (t *trend) add(x terms, y, variance float64) {
	for i := range x {
		t.weights[i] += x[i] * y / variance
		row := triangle(t.precision[:]).row(i)
		for j := range row {
			row[j] += x[i] * x[j] / variance
		}
	}
	t.squares += y * y / variance
	t.logVariances += math.Log(variance)
}

// solve ends the adding. It returns the negative log-likelihood, with the weights integrated out.
func (t *trend) solve() float64 {
	factor := triangle(t.precision[:])
	factor.factor(len(t.weights))
	factor.forward(t.weights[:])
	cost := (t.squares - dot(t.weights[:], t.weights[:]) + t.logVariances) / 2
	factor.backward(t.weights[:])

	for i := range t.weights {
		cost += math.Log(factor.row(i)[i])
	}
	return cost
}

// complete adds the trend, and the doubt about it, to what the neighbours say.
func (t *trend) complete(k kriged) normal {
	x := k.unexplained[:]
	mean := k.level + dot(x, t.weights[:])
	triangle(t.precision[:]).forward(x)
	return normal{mean, k.variance + dot(x, x)}
}
