package report

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"lra1bench/bench"
	"lra1bench/driver/gps"
	"lra1bench/driver/radio"
)

// marks thins a run's packets to what a picture can show.
type marks struct {
	out, back, lost pointGrid // log10 of distance, and level
	track           pointGrid // metres east and north
	origin          *gps.Position
}

func newMarks(run bench.Run, budget int) *marks {
	levels := func(limit int) pointGrid { return pointGrid{limit: limit, step: [2]float64{0.004, 0.5}} }
	return &marks{
		out: levels(budget / 2), back: levels(budget / 2), lost: levels(budget / 8),
		track: pointGrid{limit: budget / 4, step: [2]float64{2, 2}}, origin: run.Origin,
	}
}

func (m *marks) add(p *bench.Packet, offset radio.DB) {
	if p.Position != nil && p.Outcome != bench.Blocked {
		if m.origin == nil {
			m.origin = new(*p.Position)
		}
		const metersPerDegree = 111_195
		east := math.Remainder(p.Position.Longitude-m.origin.Longitude, 360) * metersPerDegree * math.Cos(m.origin.Latitude*math.Pi/180)
		m.track.add(east, (p.Position.Latitude-m.origin.Latitude)*metersPerDegree, p.Outcome)
	}
	if p.Distance == nil {
		return
	}
	switch x := math.Log10(float64(*p.Distance)); {
	case p.Outcome == bench.Lost:
		m.lost.add(x, 0, p.Outcome)
	case p.RSSI == nil:
	case p.Direction == bench.Back:
		m.back.add(x, float64(p.RSSI.Plus(offset)), p.Outcome)
	default:
		m.out.add(x, float64(p.RSSI.Plus(offset)), p.Outcome)
	}
}

// pointGrid merges points on a grid, which it coarsens to stay within its limit.
type pointGrid struct {
	limit int
	step  [2]float64
	cells map[[2]int]*pointCell
}

type pointCell struct {
	sumX, sumY     float64
	n              int
	received, lost int
}

func (b pointCell) at() (x, y float64) { return b.sumX / float64(b.n), b.sumY / float64(b.n) }

func (c *pointGrid) add(x, y float64, o bench.Outcome) {
	b := pointCell{sumX: x, sumY: y, n: 1}
	switch o {
	case bench.Received:
		b.received = 1
	case bench.Lost:
		b.lost = 1
	}
	for c.merge(b); len(c.cells) > c.limit; {
		finer := c.blobs()
		c.cells, c.step = nil, [2]float64{c.step[0] * 1.3, c.step[1] * 1.3}
		for _, b := range finer {
			c.merge(b)
		}
	}
}

func (c *pointGrid) merge(b pointCell) {
	if c.cells == nil {
		c.cells = map[[2]int]*pointCell{}
	}
	x, y := b.at()
	key := [2]int{int(math.Floor(x / c.step[0])), int(math.Floor(y / c.step[1]))}
	into := c.cells[key]
	if into == nil {
		into = &pointCell{}
		c.cells[key] = into
	}
	*into = pointCell{into.sumX + b.sumX, into.sumY + b.sumY, into.n + b.n, into.received + b.received, into.lost + b.lost}
}

func (c *pointGrid) blobs() (all []pointCell) {
	for _, key := range slices.SortedFunc(maps.Keys(c.cells), func(a, b [2]int) int { return cmp.Or(a[0]-b[0], a[1]-b[1]) }) {
		all = append(all, *c.cells[key])
	}
	return all
}
