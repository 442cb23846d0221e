// Package network plans one base and its spots: the setting, the relays and the load.
// It does no I/O, and leaves each route's verdict to the judge.
//
// The firmware has no routing, no acknowledgement and no back-off, so a route has at
// most one relay, and senders collide as in unslotted ALOHA. A link that was not
// measured carries nothing, but is taken to carry interference.
package network

import (
	"cmp"
	"context"
	"slices"
	"time"

	"lra1bench/driver/radio"
	"lra1bench/predict"
)

// Link is a path that was measured between two places. Its "out" goes from From to To.
type Link struct {
	From, To string
	Hop      func(predict.Setting) predict.Hop
}

// Request says what to plan for.
type Request struct {
	// Of two links between the same places, the later counts where it can judge the setting.
	Links []Link
	// Bases are the places to choose the base from.
	Bases    []string
	Modes    []radio.Mode
	Power    radio.Power
	Channel  radio.Channel
	Payload  int
	Criteria predict.Criteria
	// Interval is the time between a node's packets, or 0 to leave the load out.
	Interval  time.Duration
	MaxRelays int
}

// Plan serves the most spots, with the fewest relays, in the fastest setting.
type Plan struct {
	Base string
	// Setting is nil if no spot is served.
	Setting *predict.Setting
	// Judged is the setting that the nodes are judged in, which is Setting if there is one.
	Judged    predict.Setting
	Confirmed bool
	// Nodes are in the order in which the links name them.
	Nodes []Node
	// MostNodes is how many nodes like the worst served one the channel carries, or 0 if the load is left out.
	MostNodes int
	// RelaysSpent means that the request allows no further relay.
	RelaysSpent bool
}

// Node is a spot and its route or, if it is not served, the route that came closest.
type Node struct {
	Name          string
	Served, Relay bool
	// Via is the relay, or "".
	Via    string
	Status predict.Status
	// Margin is that of the weaker hop, and Missing what that lacks.
	Margin, Missing *radio.DB
	// Loss is what is expected in the worse direction, and Uplink towards the base. Both include Collisions.
	Loss, Uplink, Collisions float64
	// Crowded marks a route that only collisions keep from being served.
	Crowded bool
	// UnusedRelay is a place that reaches a spot which is not served, and that the plan does not make a relay.
	UnusedRelay string
}

// Served counts the nodes that are.
func (p *Plan) Served() (count int) {
	for _, n := range p.Nodes {
		if n.Served {
			count++
		}
	}
	return count
}

// Relays returns the names of the nodes that are.
func (p *Plan) Relays() (names []string) {
	for _, n := range p.Nodes {
		if n.Relay {
			names = append(names, n.Name)
		}
	}
	return names
}

// New plans for a request that has at least one link, base and mode.
func New(ctx context.Context, r Request) (*Plan, error) {
	names, index := placesOf(r.Links)
	modes := slices.SortedStableFunc(slices.Values(r.Modes), func(a, b radio.Mode) int {
		return cmp.Or(cmp.Compare(a.Airtime(r.Channel, r.Payload), b.Airtime(r.Channel, r.Payload)), cmp.Compare(a.Sensitivity(), b.Sensitivity()))
	})

	// Faster modes come first, so a later layout must be strictly better.
	var best, closest *layout
	for _, mode := range modes {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		g := newGraph(&r, names, index, predict.Setting{Mode: mode, Power: r.Power})
		for _, base := range r.Bases {
			s := g.around(index[base])
			best = s.improve(best)
			if best == nil && (closest == nil || s.closerThan(closest.star)) {
				closest = s.lay(nil)
			}
		}
		if best != nil && best.served == len(names)-1 && len(best.relays) == 0 {
			break
		}
	}
	return cmp.Or(best, closest).plan(), nil
}

func placesOf(links []Link) (names []string, index map[string]int) {
	index = map[string]int{}
	for _, l := range links {
		for _, name := range []string{l.From, l.To} {
			if _, known := index[name]; !known {
				index[name] = len(names)
				names = append(names, name)
			}
		}
	}
	return names, index
}
