package coverage

import (
	"maps"
	"math"
	"slices"
)

// receiver says what becomes of a packet: its level scatters by fading about the
// place's, and it arrives with probability (1-stray) Φ((level-threshold-shift)/edge).
type receiver struct{ fading, shift, edge, stray float64 }

// typicalReceiver starts the search, and is the centre of a weak prior.
var typicalReceiver = receiver{fading: 3, edge: 1, stray: 0.02}

// clears returns the chance that a packet is strong enough, at a place whose level is in doubt.
func (r receiver) clears(level normal, threshold float64) float64 {
	return below((level.mean - threshold - r.shift) / math.Sqrt(level.variance+square(r.fading)+square(r.edge)))
}

// update returns a cell's level given its packets, and their log-likelihood.
func (r receiver) update(prior normal, n *node) (normal, float64) {
	level, likelihood := prior, 0.0
	if count := n.levels.n; count > 0 {
		mean, noise := n.levels.mean(), square(r.fading)/count
		total := prior.variance + noise
		level = normal{prior.mean + (mean-prior.mean)*prior.variance/total, prior.variance * noise / total}
		likelihood -= (square(mean-prior.mean)/total + math.Log(total)) / 2
		likelihood -= (count-1)*math.Log(r.fading) + n.levels.scatter(mean)/(2*square(r.fading))
	}
	likelihood += n.arrived * math.Log1p(-r.stray)
	if n.levels.n == n.packets {
		return level, likelihood
	}

	level, ofFates := r.weighFates(level, n)
	return level, likelihood + ofFates
}

// weighFates takes in the packets that have no level, by summing over the levels that the cell may have.
func (r receiver) weighFates(prior normal, n *node) (normal, float64) {
	const points, span = 25, 5.0 // standard deviations each way
	const step = 2 * span / (points - 1)
	deviation, spread := math.Sqrt(prior.variance), math.Hypot(r.fading, r.edge)

	var logs [points]float64
	for i := range logs {
		z := float64(i)*step - span
		logs[i] = -z * z / 2
		for _, t := range n.tallies {
			if t.lost+t.heard == 0 {
				continue
			}
			faded := below((t.threshold + r.shift - prior.mean - z*deviation) / spread)
			logs[i] += t.lost * math.Log(r.stray+(1-r.stray)*faded)
			if t.heard > 0 {
				logs[i] += t.heard * math.Log(max(1-faded, 1e-12))
			}
		}
	}

	peak := slices.Max(logs[:])
	var m moments
	for i, value := range logs {
		z, weight := float64(i)*step-span, decay(peak-value)
		m.add(moments{weight, weight * z, weight * z * z})
	}
	variance := max(m.scatter(m.mean())/m.n, step*step/12)
	return normal{prior.mean + deviation*m.mean(), prior.variance * variance}, peak + math.Log(m.n*step/math.Sqrt(2*math.Pi))
}

// learn returns the receiver that best explains each cell's packets, given what its neighbours say.
func (r receiver) learn(nodes []*node) receiver {
	const (
		mostNodes   = 1500
		evaluations = 80
		leastFading = 0.3 // dB: levels come in whole numbers
		shiftPrior  = 4.0 // dB
	)
	nodes = sample(nodes, mostNodes)
	margins := map[int]float64{}
	for _, n := range nodes {
		for _, t := range n.tallies {
			for halfDB, count := range t.margins {
				margins[halfDB] += count
			}
		}
	}
	inOrder := slices.Sorted(maps.Keys(margins))

	unpack := func(v []float64) receiver {
		return receiver{max(math.Exp(v[0]), leastFading), shiftPrior * v[1], math.Exp(v[2]), 1 / (1 + math.Exp(-v[3]))}
	}
	cost := func(v []float64) float64 {
		r := unpack(v)
		sum := penalty(math.Exp(v[0]), typicalReceiver.fading, 0.7) + square(v[1])/2 +
			penalty(r.edge, typicalReceiver.edge, 0.7) + penalty(r.stray, typicalReceiver.stray, 2.5)
		for _, n := range nodes {
			_, likelihood := r.update(n.expected, n)
			sum -= likelihood
		}
		for _, halfDB := range inOrder {
			sum -= margins[halfDB] * math.Log(max(below((float64(halfDB)/2-r.shift)/r.edge), 1e-9))
		}
		return sum
	}
	start := []float64{math.Log(r.fading), r.shift / shiftPrior, math.Log(r.edge), math.Log(r.stray / (1 - r.stray))}
	return unpack(minimise(cost, start, evaluations))
}
