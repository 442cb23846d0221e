package network

import (
	"maps"
	"math/bits"
	"slices"
	"time"

	"lra1bench/predict"
)

// graph is the site's links in one setting.
type graph struct {
	*Request
	names   []string
	setting predict.Setting
	airtime time.Duration
	// hops[a][b] leads out from a to b. It is missing where nothing is known.
	hops []map[int]*predict.Hop
	// neighbours are the places that a place's hops carry to, in order.
	neighbours [][]int
}

func newGraph(r *Request, names []string, index map[string]int, s predict.Setting) *graph {
	g := &graph{Request: r, names: names, setting: s, airtime: s.Mode.Airtime(r.Channel, r.Payload)}
	for range names {
		g.hops = append(g.hops, map[int]*predict.Hop{})
	}
	for _, l := range r.Links {
		hop := l.Hop(s)
		if hop.Status == predict.Unknown {
			continue
		}
		back := hop
		slices.Reverse(back.Level[:])
		slices.Reverse(back.Loss[:])
		from, to := index[l.From], index[l.To]
		g.hops[from][to], g.hops[to][from] = &hop, &back
	}

	for _, hops := range g.hops {
		others := slices.Sorted(maps.Keys(hops))
		g.neighbours = append(g.neighbours, slices.DeleteFunc(others, func(other int) bool { return !hops[other].Carries() }))
	}
	return g
}

// star is a graph seen from one base.
type star struct {
	*graph
	base   int
	direct places
	// behind lists, for each place that could be a relay, the places that only a relay reaches.
	behind map[int]places
	// senders are all that any route reaches. They make the load, whichever are served in the end.
	senders places
	load    map[[2]int]float64
}

func (g *graph) around(base int) *star {
	s := &star{graph: g, base: base, direct: newPlaces(len(g.names)), behind: map[int]places{}, load: map[[2]int]float64{}}
	for _, place := range g.neighbours[base] {
		s.direct.add(place)
	}
	s.senders = s.direct
	if g.MaxRelays == 0 {
		return s
	}

	for _, relay := range g.neighbours[base] {
		reached := newPlaces(len(g.names))
		for _, place := range g.neighbours[relay] {
			if place != base && !s.direct.has(place) {
				reached.add(place)
			}
		}
		if reached.count() > 0 {
			s.behind[relay] = reached
			s.senders = s.senders.union(reached)
		}
	}
	return s
}

// closerThan picks the star that best explains a site where nothing is served.
func (s *star) closerThan(other *star) bool {
	if s.direct.count() != other.direct.count() {
		return s.direct.count() > other.direct.count()
	}
	return s.direct.count() == 0 && s.setting.Mode.Sensitivity() < other.setting.Mode.Sensitivity()
}

// places is a set, with a bit for each.
type places []uint64

func newPlaces(size int) places { return make(places, size/64+1) }

func (p places) add(place int)      { p[place/64] |= 1 << (place % 64) }
func (p places) has(place int) bool { return p[place/64]&(1<<(place%64)) != 0 }

func (p places) count() (n int) {
	for _, word := range p {
		n += bits.OnesCount64(word)
	}
	return n
}

func (p places) union(other places) places {
	both := slices.Clone(p)
	for i, word := range other {
		both[i] |= word
	}
	return both
}
