package coverage

import (
	"math"

	"gonum.org/v1/gonum/optimize"
)

const z95 = 1.959964

type normal struct{ mean, variance float64 }

func square(x float64) float64 { return x * x }

func below(z float64) float64 { return math.Erfc(-z/math.Sqrt2) / 2 }

// penalty is the cost of a positive value under a prior that is normal in its logarithm.
func penalty(value, typical, logSpread float64) float64 {
	return square(math.Log(value/typical)/logSpread) / 2
}

// minimise returns the best point that so many evaluations find.
func minimise(cost func([]float64) float64, start []float64, evaluations int) []float64 {
	finite := func(v []float64) float64 {
		if c := cost(v); c < math.MaxFloat64 {
			return c
		}
		return math.MaxFloat64
	}
	settings := &optimize.Settings{
		FuncEvaluations: evaluations,
		Converger:       &optimize.FunctionConverge{Absolute: 0.05, Iterations: 5 * len(start)},
	}
	// Whatever stopped the search, its best point is what is wanted.
	result, _ := optimize.Minimize(optimize.Problem{Func: finite}, start, settings, &optimize.NelderMead{SimplexSize: 0.6})
	if result == nil || len(result.X) != len(start) {
		return start
	}
	return result.X
}

// triangle is the lower half of a symmetric matrix, row after row. The systems
// here are so small and so many that a general matrix would cost most of the time.
type triangle []float64

func (t triangle) row(i int) []float64 { return t[i*(i+1)/2:][:i+1] }

// factor replaces the first n rows by their Cholesky factor.
func (t triangle) factor(n int) {
	for i := range n {
		row := t.row(i)
		t.forward(row[:i])
		row[i] = math.Sqrt(max(row[i]-dot(row[:i], row), 1e-9))
	}
}

// forward divides v by the factor.
func (t triangle) forward(v []float64) {
	for i := range v {
		row := t.row(i)
		v[i] = (v[i] - dot(row[:i], v)) / row[i]
	}
}

// backward divides v by the factor's transpose.
func (t triangle) backward(v []float64) {
	for i := len(v) - 1; i >= 0; i-- {
		row := t.row(i)
		v[i] /= row[i]
		for j, factor := range row[:i] {
			v[j] -= factor * v[i]
		}
	}
}

func dot(a, b []float64) (sum float64) {
	b = b[:len(a)]
	for i, x := range a {
		sum += x * b[i]
	}
	return sum
}

const (
	decaySteps = 64
	decayEnd   = 16
)

var decayTable = func() (table [decaySteps*decayEnd + 1]float64) {
	for i := range table {
		table[i] = math.Exp(-float64(i) / decaySteps)
	}
	return table
}()

// decay is exp(-x) for x ≥ 0, by table.
func decay(x float64) float64 {
	if !(x < decayEnd) {
		return 0
	}
	step := int(x * decaySteps)
	rest := x - float64(step)/decaySteps
	return decayTable[step] * (1 - rest + rest*rest/2)
}

// sample returns at most so many items, evenly spread.
func sample[T any](all []T, most int) []T {
	if len(all) <= most {
		return all
	}
	some := make([]T, most)
	for i := range some {
		some[i] = all[i*len(all)/most]
	}
	return some
}
