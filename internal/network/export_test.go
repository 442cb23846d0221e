package network

import (
	"maps"
	"math/bits"
	"slices"

	"lra1bench/predict"
)

// MostServed tries every mode and every set of relays.
func MostServed(r Request) (most int) {
	names, index := placesOf(r.Links)
	for _, mode := range r.Modes {
		s := newGraph(&r, names, index, predict.Setting{Mode: mode, Power: r.Power}).around(index[r.Bases[0]])
		candidates := slices.Sorted(maps.Keys(s.behind))
		for set := range uint(1) << len(candidates) {
			if bits.OnesCount(set) > min(r.MaxRelays, s.senders.count()-s.direct.count()) { // each relay must serve a spot
				continue
			}
			var relays []int
			for i, relay := range candidates {
				if set&(1<<i) != 0 {
					relays = append(relays, relay)
				}
			}
			most = max(most, s.lay(relays).served)
		}
	}
	return most
}
