package sitefit

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"lra1bench/driver/radio"
	"lra1bench/predict/propagation"
)

// Observation is one packet of known fate. To pool powers and antennas, its
// levels are given as they would be on the Survey's reference link.
type Observation struct {
	Distance radio.Meters
	// Bearing from the near end, in degrees, tells places at one distance apart.
	Bearing float64
	// Threshold is the receiver's sensitivity, or NaN to estimate it from the data.
	Threshold radio.DBm
	Received  bool
	// Level is NaN for a lost packet, and for one whose level is not known.
	Level radio.DBm
	// Link gives the heights and frequency, where they are not the Survey's.
	Link *propagation.Link
}

// Survey gathers observations for Fit, in memory that does not grow with their
// number. The zero value is ready to use.
type Survey struct {
	// LossUnseen marks observations from a record that lists only what arrived. They give no delivery.
	LossUnseen bool
	// Link is the reference link. Set before Add, it lets the fit allow for the
	// ground's nulls and lobes.
	Link propagation.Link

	places            placeSet
	overGround        placeSet // the same, at their equivalent distances
	heightsDiffer     bool
	received, lost    int
	nearest, farthest radio.Meters
}

// A place is 5% deep and 30° wide: close enough to share obstacles.
type placeKey struct{ ring, sector int }

const placeDepth = 1.05

func ringAt(x float64) int {
	const width = 0.021189 // log10(placeDepth)
	return int(math.Floor(x / width))
}

type placeSet map[placeKey]*place

type place struct {
	key     placeKey
	nearest radio.Meters
	cells   map[cellKey]*cell
	// margins counts levels by their threshold and height, in half dB.
	margins map[marginKey]float64
}

// cellKey has a ring of its own, since near a null one place spans many equivalent distances.
type cellKey struct {
	ring      int
	threshold thresholdKey
}

// thresholdKey is a threshold in tenths of a dB.
type thresholdKey int32

const unknownThreshold thresholdKey = math.MaxInt32

// marginKey is a level over its threshold or, until that is known, the level itself.
type marginKey struct {
	halfDB   int32
	absolute bool
}

// cell sums the packets of one place and threshold; x is log10 of the distance
// and y the level.
type cell struct {
	threshold           float64
	n, x, xx, y, xy, yy float64 // received with a level
	heard, heardX       float64 // received without
	lost, lostX         float64
}

func (c *cell) packets() float64 { return c.n + c.heard + c.lost }

func (c *cell) add(o cell, weight float64) {
	c.n, c.x, c.xx = c.n+weight*o.n, c.x+weight*o.x, c.xx+weight*o.xx
	c.y, c.xy, c.yy = c.y+weight*o.y, c.xy+weight*o.xy, c.yy+weight*o.yy
	c.heard, c.heardX = c.heard+weight*o.heard, c.heardX+weight*o.heardX
	c.lost, c.lostX = c.lost+weight*o.lost, c.lostX+weight*o.lostX
}

// Add takes one observation.
func (s *Survey) Add(o Observation) {
	if s.places == nil {
		s.places, s.overGround = placeSet{}, placeSet{}
		s.nearest = o.Distance
	}
	s.nearest, s.farthest = min(s.nearest, o.Distance), max(s.farthest, o.Distance)
	if o.Received {
		s.received++
	} else {
		s.lost++
	}

	x := math.Log10(float64(o.Distance))
	key := placeKey{ringAt(x), int(math.Round(o.Bearing/30+12)) % 12}
	s.places.add(key, x, o)
	if s.Link == (propagation.Link{}) {
		return
	}

	link := cmp.Or(o.Link, &s.Link)
	s.heightsDiffer = s.heightsDiffer || link.Height != s.Link.Height
	s.overGround.add(key, math.Log10(float64(equivalent(s.Link, *link, o.Distance))), o)
}

func (ps placeSet) add(key placeKey, x float64, o Observation) {
	p := ps[key]
	if p == nil {
		p = &place{key: key, nearest: o.Distance, cells: map[cellKey]*cell{}, margins: map[marginKey]float64{}}
		ps[key] = p
	}
	p.nearest = min(p.nearest, o.Distance)

	threshold := unknownThreshold
	if !math.IsNaN(float64(o.Threshold)) {
		threshold = thresholdKey(math.Round(float64(o.Threshold) * 10))
	}
	at := cellKey{ringAt(x), threshold}
	c := p.cells[at]
	if c == nil {
		c = &cell{threshold: float64(o.Threshold)}
		p.cells[at] = c
	}

	y := float64(o.Level)
	if !o.Received {
		c.add(cell{lost: 1, lostX: x}, 1)
		return
	}
	if math.IsNaN(y) {
		c.add(cell{heard: 1, heardX: x}, 1)
		return
	}
	c.add(cell{n: 1, x: x, xx: x * x, y: y, xy: x * y, yy: y * y}, 1)
	if threshold == unknownThreshold {
		p.margins[marginKey{int32(math.Round(2 * y)), true}]++
	} else {
		const irrelevant = 60 // dB above which no receiver's edge reaches
		p.margins[marginKey{halfDB: int32(math.Round(2 * min(y-c.threshold, irrelevant)))}]++
	}
}

// sorted lists the places from near to far.
func (ps placeSet) sorted() []*place {
	return slices.SortedFunc(maps.Values(ps), func(a, b *place) int {
		return cmp.Or(cmp.Compare(a.key.ring, b.key.ring), cmp.Compare(a.key.sector, b.key.sector))
	})
}

func (ps placeSet) withLevels() (n int) {
	for _, p := range ps {
		if len(p.margins) > 0 {
			n++
		}
	}
	return n
}

// estimateThreshold takes the level under which 2% of the packets without a
// threshold arrived: the very weakest are flukes. It returns nil if there are none.
func (s *Survey) estimateThreshold() *radio.DBm {
	counts, all := map[int32]float64{}, 0.0
	for _, p := range s.places {
		for key, count := range p.margins {
			if key.absolute {
				counts[key.halfDB] += count
				all += count
			}
		}
	}
	under := 0.0
	for _, halfDB := range slices.Sorted(maps.Keys(counts)) {
		if under += counts[halfDB]; under >= 0.02*all {
			return new(radio.DBm(halfDB) / 2)
		}
	}
	return nil
}
