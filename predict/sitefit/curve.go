package sitefit

import (
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/diff/fd"

	"lra1bench/predict/internal/stats"
)

// curve gives delivery from a model's score. The model's floor applies up to a
// score of headroom, above which the signal outshouts what causes that loss.
type curve struct {
	model
	headroom float64
}

func (c curve) background(score float64) float64 { return c.floor * stats.Below(c.headroom-score) }

// effective returns delivery as a normal score, the scale on which its errors are even.
func (c curve) effective(x, threshold float64) float64 {
	score := c.score(x, threshold)
	if c.floor == 0 || score < -7 {
		return score
	}
	loss := stats.Below(-score) + stats.Below(score)*c.background(score)
	return -stats.Quantile(max(loss, 1e-300))
}

// fates counts packets by their score under a model, in twentieths.
type fates struct{ score, received, lost float64 }

func tallyFates(blocks []block, m model) (tally []fates) {
	bins := map[int]fates{}
	add := func(c cell, x, received, lost float64) {
		if n := received + lost; n > 0 {
			bin := int(math.Round(20 * m.score(x/n, c.threshold)))
			bins[bin] = fates{float64(bin) / 20, bins[bin].received + received, bins[bin].lost + lost}
		}
	}
	for _, b := range blocks {
		for _, c := range b.cells {
			add(c, c.x+c.heardX, c.n+c.heard, 0)
			add(c, c.lostX, 0, c.lost)
		}
	}
	for _, bin := range slices.Sorted(maps.Keys(bins)) {
		tally = append(tally, bins[bin])
	}
	return tally
}

// calibrate moves and stretches the delivery curve of m to match which packets
// arrived, whatever their levels, since real paths bend away from one line. Each
// place counts as one observation against m, so a long walk overrules the levels
// and a few spots hardly do.
func calibrate(blocks []block, m model, free freedom) curve {
	places, all := 0.0, total(blocks)
	for _, b := range blocks {
		places += float64(b.places)
	}
	// The line took two degrees of freedom out of the scatter between places.
	m.sigma *= math.Sqrt(places / max(places-2, 1))
	tally := tallyFates(blocks, m)

	// Each parameter is in standard deviations of its prior.
	unpack := func(v []float64) curve {
		c := curve{model: model{
			intercept: m.intercept, exponent: m.exponent,
			shift: m.shift + v[0]*m.spread(), sigma: m.spread() * math.Exp(v[1]/2),
		}}
		if free == withFloor {
			odds := m.floor / (1 - m.floor) * math.Exp(v[2])
			c.floor, c.headroom = odds/(1+odds), 4+5*v[3]
		}
		return c
	}
	cost := func(v []float64) float64 {
		c, stretch := unpack(v), math.Exp(v[1]/2)
		sum := -(v[2]*v[2] + v[3]*v[3]) / 2 // background loss strikes packets, not places
		for _, f := range tally {
			score := (f.score - v[0]) / stretch
			strong, _ := stats.LogBelow(score)
			weak, _ := stats.LogBelow(-score)
			if b := c.background(score); b > 0 {
				strong, weak = strong+math.Log1p(-b), math.Log(b+(1-b)*stats.Below(-score))
			}
			sum += f.received*strong + f.lost*weak
		}
		return (v[0]*v[0]+v[1]*v[1])/2 - sum*places/all.packets()
	}
	return unpack(minimise(func(v, gradient []float64) float64 {
		if gradient != nil {
			fd.Gradient(gradient, cost, v, &fd.Settings{Formula: fd.Central})
		}
		return cost(v)
	}, make([]float64, 4)))
}
