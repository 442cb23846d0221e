package coverage

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// strayCount is of the packets that were strong enough to arrive, and of those among them that did not.
type strayCount struct{ lost, packets float64 }

func (c strayCount) share() float64 { return c.lost / max(c.packets, 1e-9) }

// strayModel lets one direction's stray loss vary from place to place. The
// site's share counts as so many packets, and each cell's by its distance.
type strayModel struct {
	site          strayCount
	worth, meters float64
}

func (m strayModel) at(p Point, near []*node, way int) strayCount {
	sum := strayCount{m.worth * m.site.share(), m.worth}
	for _, n := range near {
		weight := decay(p.metersTo(n.Point) / m.meters)
		sum.lost += weight * n.strays[way].lost
		sum.packets += weight * n.strays[way].packets
	}
	return sum
}

// countStrays shares a node's losses between a weak signal and other causes.
func (n *node) countStrays(r receiver, way int, stray float64) (c strayCount) {
	level, _ := r.update(n.expected, n)
	for _, t := range n.tallies {
		if t.way != way {
			continue
		}
		clears := r.clears(level, t.threshold)
		lost := t.lost * stray * clears / (stray*clears + 1 - clears)
		c.lost += lost
		c.packets += lost + t.arrived()
	}
	return c
}

// learnStrays chooses the model that best predicts each cell's stray loss from the others'.
func (f *field) learnStrays(way int) strayModel {
	var site strayCount
	for _, n := range f.nodes {
		n.strays[way] = n.countStrays(f.receiver, way, f.receiver.stray)
		site.lost += n.strays[way].lost
		site.packets += n.strays[way].packets
	}
	best := strayModel{site: site, worth: site.packets, meters: finestCell}
	if site.lost < 1 {
		return best
	}

	const mostNodes, worthIt = 600, 3 // the latter in log-likelihood
	nodes := sample(f.nodes, mostNodes)
	toBeat := best.likelihood(nodes, way) + worthIt
	for worth := 2.0; worth < site.packets; worth *= 3 {
		for meters := 2 * finestCell; meters < 1000; meters *= 3 {
			m := strayModel{site, worth, meters}
			if likelihood := m.likelihood(nodes, way); likelihood > toBeat {
				best, toBeat = m, likelihood
			}
		}
	}
	return best
}

// likelihood is beta-binomial.
func (m strayModel) likelihood(nodes []*node, way int) (sum float64) {
	const floor = 1e-3
	for _, n := range nodes {
		prior, own := m.at(n.Point, n.neighbours, way), n.strays[way]
		lost, arrived := prior.lost+floor, prior.packets-prior.lost+floor
		sum += mathext.Lbeta(lost+own.lost, arrived+math.Max(own.packets-own.lost, 0)) - mathext.Lbeta(lost, arrived)
	}
	return sum
}

// stray returns the stray loss at a point, in the direction that has more.
func (f *field) stray(p Point, near []*node) (worst strayCount) {
	for way, m := range f.strays {
		if m.site.packets == 0 {
			continue
		}
		if c := m.at(p, near, way); worst.packets == 0 || c.share() > worst.share() {
			worst = c
		}
	}
	return worst
}
