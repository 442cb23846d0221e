package siteplan

import (
	"math"

	"lra1bench/bench"
	"lra1bench/driver/radio"
	"lra1bench/internal/network"
)

// nextBase picks a spot that is served directly and has not been tried against every spot that lacks a link.
// The nearest to one of those is best or, without positions, the farthest out, since the base is too far for them.
func (p *Plan) nextBase() (name string) {
	bestScore := math.Inf(-1)
	for _, relay := range p.Nodes {
		if !relay.Served || relay.Via != "" {
			continue
		}
		for _, spot := range p.Nodes {
			if !lacksRoute(spot) || p.between(relay.Name, spot.Name) != nil {
				continue
			}
			if score := p.promise(relay, spot); score > bestScore {
				name, bestScore = relay.Name, score
			}
		}
	}
	return name
}

func lacksRoute(n network.Node) bool { return !n.Served && !n.Crowded && n.UnusedRelay == "" }

func (p *Plan) promise(relay, spot network.Node) float64 {
	from, to := p.between(p.Base, relay.Name), p.between(p.Base, spot.Name)
	switch {
	case to != nil && from.Position != nil && to.Position != nil:
		return -from.Position.MetersTo(*to.Position)
	case to != nil && from.Distance != nil && to.Distance != nil: // as if both lay one way
		return -math.Abs(float64(*from.Distance - *to.Distance))
	case relay.Margin != nil:
		return -float64(radio.MaxDistance) - float64(*relay.Margin)
	}
	return -2 * float64(radio.MaxDistance)
}

// between returns the latest spot that holds the link of two places, or nil.
func (p *Plan) between(a, b string) *bench.Spot { return p.spots[pairOf(a, b)] }

func pairOf(a, b string) [2]string { return [2]string{min(a, b), max(a, b)} }

// Untried returns the spots that are not served, and have not been measured against NextBase.
func (p *Plan) Untried() (names []string) {
	for _, n := range p.Nodes {
		if lacksRoute(n) && p.NextBase != "" && p.between(p.NextBase, n.Name) == nil {
			names = append(names, n.Name)
		}
	}
	return names
}
