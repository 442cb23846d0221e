package predict

import (
	"maps"
	"math"
	"slices"

	"lra1bench/driver/radio"
)

const (
	sectors = 8
	// anySector holds the packets without a bearing, and those too near for one.
	anySector = sectors
)

// track is one setting's packets on the move, by distance and bearing.
type track struct {
	settingID
	cells [sectors + 1]map[int]*ring
}

// ring is the packets at about one distance.
type ring struct {
	index             int
	nearest, farthest radio.Meters
	legs              [2]leg
}

func (r *ring) merge(other *ring) {
	if r.nearest == 0 || other.nearest < r.nearest {
		r.nearest = other.nearest
	}
	r.farthest = max(r.farthest, other.farthest)
	r.legs[0].merge(&other.legs[0])
	r.legs[1].merge(&other.legs[1])
}

func (e *Evidence) track(setting settingID) *track {
	for _, t := range e.tracks {
		if t.settingID == setting {
			return t
		}
	}
	t := &track{settingID: setting}
	for sector := range t.cells {
		t.cells[sector] = map[int]*ring{}
	}
	e.tracks = append(e.tracks, t)
	return t
}

func (t *track) add(s *Sample) {
	if s.Fate == HeldBack {
		return
	}
	d, sector := *s.Distance, anySector
	if s.Bearing != nil && d >= bearingFrom {
		sector = int(math.Round(float64(*s.Bearing)/360*sectors+sectors)) % sectors
	}

	index := int(math.Floor(math.Log(float64(d)) / ringDepth))
	r := t.cells[sector][index]
	if r == nil {
		r = &ring{index: index, nearest: d}
		t.cells[sector][index] = r
	}
	r.nearest, r.farthest = min(r.nearest, d), max(r.farthest, d)
	r.legs[s.way()].add(s)
}

// rings sums the given sectors, nearest first. Each ring is depth rings deep.
func (t *track) rings(depth int, of ...int) []*ring {
	merged := map[int]*ring{}
	for _, sector := range of {
		cells := t.cells[sector]
		for _, fine := range slices.Sorted(maps.Keys(cells)) {
			index := int(math.Floor(float64(fine) / float64(depth)))
			if merged[index] == nil {
				merged[index] = &ring{index: index}
			}
			merged[index].merge(cells[fine])
		}
	}
	return slices.SortedFunc(maps.Values(merged), func(a, b *ring) int { return a.index - b.index })
}

func (t *track) allRings() []*ring {
	all := make([]int, len(t.cells))
	for sector := range all {
		all[sector] = sector
	}
	return t.rings(1, all...)
}

func sumRings(rings []*ring) *ring {
	sum := &ring{}
	for _, r := range rings {
		sum.merge(r)
	}
	return sum
}

// missed counts a direction's packets that were not seen to arrive, and all that flew.
func (r *ring) missed(way int) (missed, sent float64) {
	l := &r.legs[way]
	return float64(l.Lost + l.Unknown), float64(l.Sent())
}

// delivery returns the worse direction's loss, and the confidence that both deliver.
func (r *ring) delivery(c Criteria) (loss, confidence float64) {
	confidence = 1
	for way := range r.legs {
		if missed, sent := r.missed(way); sent > 0 {
			loss = max(loss, missed/sent)
			confidence = min(confidence, confidenceUnder(missed, sent, allowedLoss(c)))
		}
	}
	return loss, confidence
}

// count returns the packets of the direction that is least sure to deliver.
func (r *ring) count(c Criteria) (worst lossCount) {
	for way := range r.legs {
		missed, sent := r.missed(way)
		this := lossCount{sent: int(sent), lost: int(missed), pooled: true, worthSent: sent, worthLost: missed}
		if sent > 0 && (worst.sent == 0 || this.confidence(allowedLoss(c)) < worst.confidence(allowedLoss(c))) {
			worst = this
		}
	}
	return worst
}
