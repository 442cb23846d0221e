package coverage

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// kernelFit is how well one kernel predicts each node from those before it.
type kernelFit struct {
	kernel kernel
	cost   float64
	trend  trend
	each   []kriged
}

// fitKernel conditions each node on a few earlier ones, which is Vecchia's approximation.
func fitKernel(k kernel, nodes []*node) kernelFit {
	fit := kernelFit{kernel: k, trend: newTrend(), each: make([]kriged, len(nodes))}
	inParallel(len(nodes), func(i int) { fit.each[i] = k.krige(&nodes[i].place, nodes[i].earlier) })

	for i, n := range nodes { // in order, so that the sums repeat exactly
		from := &fit.each[i]
		from.variance += n.reading.variance
		fit.trend.add(from.unexplained, n.reading.mean-from.level, from.variance)
	}
	fit.cost = fit.trend.solve() + k.penalty()
	return fit
}

// learnKernel takes some steps of Fisher scoring, in the logarithms of the parameters.
func (f *field) learnKernel(steps int) {
	// The first nodes show the far correlations, and the others the near ones.
	const mostNodes = 1200
	first := min(len(f.nodes), mostNodes/4)
	nodes := slices.Concat(f.nodes[:first], sample(f.nodes[first:], mostNodes-first))

	best := fitKernel(f.kernel, nodes)
	for range steps {
		step := best.newtonStep(nodes)
		next := fitKernel(best.kernel.moved(step), nodes)
		if !(next.cost < best.cost) {
			floats.Scale(0.25, step)
			next = fitKernel(best.kernel.moved(step), nodes)
		}

		const settled = 0.2 // in log-likelihood
		gain := best.cost - next.cost
		if gain > 0 {
			best = next
		}
		if !(gain > settled) {
			break
		}
	}
	f.kernel = best.kernel
	f.trend = fitKernel(f.kernel, f.nodes).trend
}

func (k kernel) moved(step []float64) kernel {
	for i, parameter := range k.parameters() {
		*parameter *= math.Exp(step[i])
	}
	return k
}

func (fit kernelFit) newtonStep(nodes []*node) []float64 {
	const nudge, longest = 1e-3, 1.5
	count := len(fit.kernel.parameters())
	step := make([]float64, count)
	information := make(triangle, count*(count+1)/2)

	// slopes hold, for each parameter, how each node's mean and variance follow it.
	slopes := make([][]float64, count)
	for i := range count {
		direction := make([]float64, count)
		direction[i] = nudge
		nudged := fitKernel(fit.kernel.moved(direction), nodes)
		step[i] = (fit.cost - nudged.cost) / nudge

		for j, was := range fit.each {
			now := nudged.each[j]
			ofMean := (fit.trend.complete(now).mean - fit.trend.complete(was).mean) / math.Sqrt(was.variance)
			ofVariance := (now.variance/was.variance - 1) / math.Sqrt2
			slopes[i] = append(slopes[i], ofMean/nudge, ofVariance/nudge)
		}
		row := information.row(i)
		for j := range row {
			row[j] = dot(slopes[i], slopes[j])
		}
		row[i] += 1 / square(kernelPrior)
	}

	information.factor(count)
	information.forward(step)
	information.backward(step)
	floats.Scale(min(longest/floats.Norm(step, math.Inf(1)), 1), step)
	return step
}
