package network

import (
	"cmp"
	"slices"

	"lra1bench/driver/radio"
)

// beamWidth is how many sets of relays of each size are extended. At sites of up to 20 spots that is nearly all that matter.
const beamWidth = 24

// patience is how many more relays are tried once they serve no more spots, because their copies collide.
const patience = 1

// cover is a set of relays, and the places that its routes reach before collisions are counted.
type cover struct {
	relays  []int
	reached places
	count   int
}

// improve returns the better of best, which may be nil, and the star's layouts.
func (s *star) improve(best *layout) *layout {
	most := s.senders.count()
	beam := []cover{{reached: s.direct, count: s.direct.count()}}
	mostServed, lastGain := 0, 0
	for size := 0; len(beam) > 0 && best.beatenBy(most, size) && size <= lastGain+patience; size++ {
		if !best.beatenBy(beam[0].count, size) { // too few relays to be worth judging
			lastGain = size
		}
		for _, c := range beam {
			if !best.beatenBy(c.count, size) {
				break
			}
			l := s.lay(c.relays)
			if l.served > mostServed {
				mostServed, lastGain = l.served, size
			}
			if best.beatenBy(l.served, size) {
				best = l
			}
		}
		if size == s.MaxRelays {
			break
		}
		beam = s.extend(beam)
	}
	return best
}

// beatenBy reports whether serving so many with so many relays would be better.
func (l *layout) beatenBy(served, relays int) bool {
	if l == nil {
		return served > 0
	}
	return served > l.served || served == l.served && relays < len(l.relays)
}

// extend adds to each set every relay that reaches a further place, and keeps those that reach most.
func (s *star) extend(beam []cover) (next []cover) {
	for _, c := range beam {
		for _, relay := range s.neighbours[s.base] {
			behind := s.behind[relay]
			if behind == nil {
				continue
			}
			reached := c.reached.union(behind)
			if count := reached.count(); count > c.count {
				relays := append(slices.Clone(c.relays), relay)
				slices.Sort(relays)
				next = append(next, cover{relays, reached, count})
			}
		}
	}

	slices.SortFunc(next, func(a, b cover) int {
		if a.count != b.count {
			return b.count - a.count
		}
		if len(a.relays) == 1 { // of equal relays, the one with the better link to the base
			if by := cmp.Compare(s.marginToBase(b.relays[0]), s.marginToBase(a.relays[0])); by != 0 {
				return by
			}
		}
		return slices.Compare(a.relays, b.relays)
	})
	next = slices.CompactFunc(next, func(a, b cover) bool { return slices.Equal(a.relays, b.relays) })
	return next[:min(len(next), beamWidth)]
}

func (s *star) marginToBase(place int) radio.DB {
	if margin := s.hops[place][s.base].Margin; margin != nil {
		return *margin
	}
	return 0
}
