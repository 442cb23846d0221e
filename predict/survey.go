package predict

import (
	"maps"
	"math"
	"slices"

	"lra1bench/driver/radio"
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
}

// Survey gathers observations for Fit, in memory that does not grow with their
// number. The zero value is ready to use.
type Survey struct {
	places            map[placeKey]*place
	received, lost    int
	nearest, farthest radio.Meters
}

// A place is 5% deep and 30° wide: close enough to share obstacles.
type placeKey struct{ ring, sector int }

type place struct {
	key   placeKey
	cells map[thresholdKey]*cell
	// margins counts levels by their threshold and height, in half dB.
	margins map[marginKey]float64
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
		s.places, s.nearest = map[placeKey]*place{}, o.Distance
	}
	s.nearest, s.farthest = min(s.nearest, o.Distance), max(s.farthest, o.Distance)
	x, y := math.Log10(float64(o.Distance)), float64(o.Level)
	const ringWidth = 0.021189 // log10(1.05)
	key := placeKey{int(math.Floor(x / ringWidth)), int(math.Round(o.Bearing/30+12)) % 12}
	p := s.places[key]
	if p == nil {
		p = &place{key: key, cells: map[thresholdKey]*cell{}, margins: map[marginKey]float64{}}
		s.places[key] = p
	}
	threshold := unknownThreshold
	if !math.IsNaN(float64(o.Threshold)) {
		threshold = thresholdKey(math.Round(float64(o.Threshold) * 10))
	}
	c := p.cells[threshold]
	if c == nil {
		c = &cell{threshold: float64(o.Threshold)}
		p.cells[threshold] = c
	}
	if !o.Received {
		s.lost++
		c.add(cell{lost: 1, lostX: x}, 1)
		return
	}
	s.received++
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
