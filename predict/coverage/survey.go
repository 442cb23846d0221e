package coverage

import (
	"math"
	"slices"

	"lra1bench/driver/radio"
)

// Point is a place in metres east and north of the fixed end.
type Point struct{ East, North float64 }

func (p Point) metersTo(q Point) float64 { return math.Sqrt(p.squareTo(q)) }

func (p Point) squareTo(q Point) float64 {
	return square(p.East-q.East) + square(p.North-q.North)
}

// Distance returns how far p is from the fixed end, and at least 1 m.
func (p Point) Distance() radio.Meters { return radio.Meters(max(p.metersTo(Point{}), 1)) }

// Packet is one of known fate, with its levels as on one reference link.
type Packet struct {
	At Point
	// Back marks a packet that the fixed end was to receive.
	Back     bool
	Received bool
	// Level is NaN for a lost packet, and for one whose level is not known.
	Level     radio.DBm
	Threshold radio.DBm
}

const (
	finestCell = 4.0 // metres: about what a GPS fix is good for
	mostCells  = 2500
)

// Survey sums packets in cells, which grow as needed to bound their number. The zero value is ready to use.
type Survey struct {
	cells []*cell
	index map[cellKey]*cell
	// growth counts the times that the cells have grown, each time to twice the area.
	growth int
}

type cellKey struct{ growth, column, row int }

type cell struct {
	at      Point // the mean of its packets
	packets float64
	tallies []tally
}

// tally sums a cell's packets of one direction and threshold.
type tally struct {
	way       int
	threshold float64
	levels    moments
	// heard arrived without a level.
	heard, lost float64
	// margins counts the levels close to the threshold, by half dB above it.
	margins map[int]float64
}

type moments struct{ n, sum, squares float64 }

func (m *moments) add(o moments) {
	m.n += o.n
	m.sum += o.sum
	m.squares += o.squares
}

func (m moments) mean() float64 { return m.sum / m.n }

// scatter is the sum of squares about a value.
func (m moments) scatter(about float64) float64 {
	return max(m.squares-2*about*m.sum+m.n*about*about, 0)
}

func (m moments) shifted(by float64) moments {
	return moments{m.n, m.sum + m.n*by, m.scatter(-by)}
}

func (t *tally) arrived() float64 { return t.levels.n + t.heard }

// Add takes one packet.
func (s *Survey) Add(p Packet) {
	way := 0
	if p.Back {
		way = 1
	}
	threshold := math.Round(2*float64(p.Threshold)) / 2
	t := s.cellFor(p.At, 1).tally(way, threshold)

	switch level := float64(p.Level); {
	case !p.Received:
		t.lost++
	case math.IsNaN(level):
		t.heard++
	default:
		t.levels.add(moments{1, level, level * level})
		const irrelevant = 30 // dB above which no receiver's edge reaches
		if level-threshold < irrelevant {
			t.margins[int(math.Round(2*(level-threshold)))]++
		}
	}

	for len(s.cells) > mostCells {
		s.coarsen()
	}
}

func cellSide(growth int) float64 { return finestCell * math.Exp2(float64(growth)/2) }

// cellFor returns the cell that is to take some packets. Cells stay small near
// the fixed end, where the level changes fast.
func (s *Survey) cellFor(at Point, packets float64) *cell {
	const sidesAway = 8
	fitting := int(2 * math.Log2(float64(at.Distance())/sidesAway/finestCell))
	growth := max(min(s.growth, fitting), s.growth-12, 0)
	side := cellSide(growth)
	key := cellKey{growth, int(math.Floor(at.East / side)), int(math.Floor(at.North / side))}

	c := s.index[key]
	if c == nil {
		if s.index == nil {
			s.index = map[cellKey]*cell{}
		}
		c = &cell{}
		s.index[key] = c
		s.cells = append(s.cells, c)
	}

	c.packets += packets
	c.at.East += (at.East - c.at.East) * packets / c.packets
	c.at.North += (at.North - c.at.North) * packets / c.packets
	return c
}

func (c *cell) tally(way int, threshold float64) *tally {
	i := slices.IndexFunc(c.tallies, func(t tally) bool { return t.way == way && t.threshold == threshold })
	if i < 0 {
		i = len(c.tallies)
		c.tallies = append(c.tallies, tally{way: way, threshold: threshold, margins: map[int]float64{}})
	}
	return &c.tallies[i]
}

func (s *Survey) coarsen() {
	coarse := Survey{growth: s.growth + 1}
	for _, old := range s.cells {
		c := coarse.cellFor(old.at, old.packets)
		for _, from := range old.tallies {
			to := c.tally(from.way, from.threshold)
			to.levels.add(from.levels)
			to.heard += from.heard
			to.lost += from.lost
			for margin, count := range from.margins {
				to.margins[margin] += count
			}
		}
	}
	*s = coarse
}

// Cell is the packets of one small square.
type Cell struct {
	At             Point
	Received, Lost int
	// Level is the mean of those that arrived with one, or nil.
	Level *radio.DBm
}

// Cells returns a few thousand at most.
func (s *Survey) Cells() []Cell {
	cells := make([]Cell, len(s.cells))
	for i, c := range s.cells {
		cells[i].At = c.at
		var levels moments
		for _, t := range c.tallies {
			levels.add(t.levels)
			cells[i].Received += int(t.arrived())
			cells[i].Lost += int(t.lost)
		}
		if levels.n > 0 {
			cells[i].Level = new(radio.DBm(levels.mean()))
		}
	}
	return cells
}

// asymmetry returns by how much packets out are stronger than those back, where both were heard.
func (s *Survey) asymmetry() float64 {
	var sum, weights float64
	for _, c := range s.cells {
		var ways [2]moments
		for _, t := range c.tallies {
			ways[t.way].add(t.levels)
		}
		if ways[0].n > 0 && ways[1].n > 0 {
			weight := ways[0].n * ways[1].n / (ways[0].n + ways[1].n)
			sum += weight * (ways[0].mean() - ways[1].mean())
			weights += weight
		}
	}
	return sum / (weights + 1)
}
