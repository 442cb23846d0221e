package network

import (
	"slices"

	"lra1bench/predict"
)

// layout is a star with a set of relays, and the route of each place.
type layout struct {
	*star
	relays []int
	// repeats is how many frames each relay repeats in an interval.
	repeats map[int]float64
	nodes   []Node
	served  int
}

func (s *star) lay(relays []int) *layout {
	l := &layout{star: s, relays: relays, repeats: map[int]float64{}}
	for _, relay := range relays {
		l.repeats[relay] = s.framesHeardBy(relay)
	}
	for place := range s.names {
		if place == s.base {
			continue
		}
		n := l.bestRoute(place)
		n.Name, n.Relay = s.names[place], slices.Contains(relays, place)
		l.nodes = append(l.nodes, n)
		if n.Served {
			l.served++
		}
	}
	return l
}

// bestRoute prefers the direct route, and then the one that loses least.
func (l *layout) bestRoute(place int) Node {
	best := Node{Status: predict.Unknown, Loss: 1, Uplink: 1}
	if hop := l.hops[place][l.base]; hop != nil {
		best = l.judge([]predict.Hop{*hop}, [2]float64{l.collisions(place, l.base)})
	}
	if l.direct.has(place) {
		return best
	}

	for _, relay := range l.relays {
		first := l.hops[place][relay]
		if first == nil || !first.Carries() {
			continue
		}
		n := l.judge([]predict.Hop{*first, *l.hops[relay][l.base]}, l.relayedCollisions(place, relay))
		n.Via = l.names[relay]
		if best.Via == "" || n.Loss < best.Loss {
			best = n
		}
	}
	return best
}

// relayFor returns a place that both the base and the given one reach, or "".
func (l *layout) relayFor(place int) string {
	if i := slices.IndexFunc(l.neighbours[place], l.direct.has); i >= 0 {
		return l.names[l.neighbours[place][i]]
	}
	return ""
}

// judge takes hops that lead to the base.
func (l *layout) judge(hops []predict.Hop, collisions [2]float64) Node {
	carries := func(s predict.Status) bool { return (&predict.Hop{Status: s}).Carries() }
	status, loss := predict.JudgeRoute(hops, collisions, l.Criteria)
	n := Node{
		Served: carries(status), Status: status,
		Loss: max(loss[0], loss[1]), Uplink: loss[0], Collisions: max(collisions[0], collisions[1]),
	}
	if !n.Served && n.Collisions > 0 {
		alone, _ := predict.JudgeRoute(hops, [2]float64{}, l.Criteria)
		n.Crowded = carries(alone)
	}

	n.Margin, n.Missing = hops[0].Margin, hops[0].Missing
	if last := hops[len(hops)-1]; last.Margin == nil || n.Margin != nil && *last.Margin < *n.Margin {
		n.Margin = last.Margin
	}
	return n
}

func (l *layout) plan() *Plan {
	p := &Plan{Base: l.names[l.base], Judged: l.setting, Nodes: l.nodes, RelaysSpent: len(l.relays) >= l.MaxRelays}
	for i, n := range p.Nodes {
		if !n.Served && !n.Crowded && n.Via == "" {
			p.Nodes[i].UnusedRelay = l.relayFor(slices.Index(l.names, n.Name))
		}
	}
	if l.served == 0 {
		return p
	}

	p.Setting = &p.Judged
	p.Confirmed = !slices.ContainsFunc(l.nodes, func(n Node) bool { return n.Served && n.Status != predict.Holds })
	if l.Interval > 0 {
		p.MostNodes = l.mostNodes()
	}
	return p
}
