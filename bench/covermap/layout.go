package covermap

import (
	"cmp"
	"context"
	"image"
	"slices"

	"lra1bench/bench/analysis"
	"lra1bench/bench/terrain"
	"lra1bench/bench/wording"
	"lra1bench/driver/gps"
	"lra1bench/internal/message"
	"lra1bench/internal/phrase"
	"lra1bench/predict"
)

// The defaults of Options.
const (
	DefaultCells = 200
	DefaultMarks = 900
)

const suggestions = 5

// Options say how to lay a map out.
type Options struct {
	// Cells is the number along the longer side.
	Cells int
	// Marks is the most marks that the packets are summed in.
	Marks int
	// Asked are places to show, as far as they lie on the map.
	Asked []Mark
}

// Map predicts the site's mode in every cell.
func (s *Site) Map(o Options) *Map {
	result, _ := s.MapContext(context.Background(), o) // only a context that ends makes it fail
	return result
}

// MapContext is Map, which stops with the error of ctx once that ends.
func (s *Site) MapContext(ctx context.Context, o Options) (*Map, error) {
	grid, err := s.VerdictsContext(ctx, s.Mode, cmp.Or(o.Cells, DefaultCells))
	if err != nil {
		return nil, err
	}
	m := &Map{
		Frame:     Frame{SouthWest: grid.SouthWest, NorthEast: grid.NorthEast, Columns: grid.Columns, Rows: grid.Rows},
		Simulated: s.Fit.Simulated, Mode: s.Mode, Power: s.Fit.Power,
		Next: s.NextPlaces(s.Mode, suggestions),
	}
	m.words = &words{
		title: phrase.CoverageTitle(s.Mode, s.Fit.Power), basis: phrase.CoverageBasis(s.Criteria), credit: message.Released(s.Credit()),
		notes: phrase.Findings(s.Findings, predict.Conclusion, predict.Remark), names: map[Kind]message.Message{},
	}

	m.addAreas(grid)
	m.addPackets(m.thin(s.Packets, cmp.Or(o.Marks, DefaultMarks)), s.Criteria.Reliability)
	m.addPlaces(s.Origin, o.Asked)
	if s.Ground != nil {
		m.Relief = newRelief(m.Frame, s.Ground)
		m.describeRelief()
	}
	if tiles, ok := s.Ground.(*terrain.Tiles); ok {
		m.addBasemap(tiles)
	}
	m.words.caveats = append(s.caveats(), m.words.caveats...)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return m.In(wording.English), nil
}

func (m *Map) addBasemap(tiles *terrain.Tiles) {
	if m.Basemap = tiles.Basemap(m.SouthWest, m.NorthEast); m.Basemap != nil {
		m.words.credit = message.New("Map and elevation: processed from GSI Tiles (出典: 国土地理院 地理院タイルを加工して作成), https://maps.gsi.go.jp/development/ichiran.html")
	}
}

func (m *Map) addAreas(grid *analysis.CoverageGrid) {
	kinds := make([]Kind, 0, len(grid.Points))
	for row := grid.Rows - 1; row >= 0; row-- {
		for _, p := range grid.Points[row*grid.Columns:][:grid.Columns] {
			kinds = append(kinds, Kind(p.Verdict))
		}
	}

	for _, kind := range []Kind{Holds, Fails, NotKnown} {
		m.Areas = append(m.Areas, newArea(kind, m.Frame, kinds))
		m.words.names[kind] = phrase.Area(predict.Verdict(kind))
	}
}

// thin sums the packets in squares large enough for their marks to be few, and to stand apart.
func (f Frame) thin(packets []analysis.PacketCell, limit int) []Mark {
	const marksAcross = 70
	for side := float64(max(f.Columns, f.Rows)) / marksAcross; ; side *= 1.2 {
		if marks := f.sumInSquares(packets, side); len(marks) <= limit {
			return marks
		}
	}
}

// sumInSquares puts each mark at a place that was measured: the busiest of its square.
func (f Frame) sumInSquares(packets []analysis.PacketCell, side float64) (marks []Mark) {
	indexOf := map[image.Point]int{}
	var busiest []int
	for _, cell := range packets {
		column, row := f.Locate(cell.Position)
		square := image.Pt(int(column/side), int(row/side))
		i, seen := indexOf[square]
		if !seen {
			i = len(marks)
			indexOf[square] = i
			marks = append(marks, Mark{})
			busiest = append(busiest, -1)
		}

		marks[i].Received += cell.Received
		marks[i].Lost += cell.Lost
		if count := cell.Received + cell.Lost; count > busiest[i] {
			busiest[i] = count
			marks[i].Position = cell.Position
		}
	}
	return marks
}

func (m *Map) addPackets(marks []Mark, reliability float64) {
	var delivered, someLost, allLost []Mark
	for _, mark := range marks {
		switch {
		case mark.Received == 0:
			allLost = append(allLost, mark)
		case float64(mark.Received) >= reliability*float64(mark.Received+mark.Lost):
			delivered = append(delivered, mark)
		default:
			someLost = append(someLost, mark)
		}
	}

	name := message.New("packets heard") // a log without loss may be unable to show it
	if slices.ContainsFunc(marks, func(mark Mark) bool { return mark.Lost > 0 }) {
		name = message.New("packets: %s or more delivered", wording.Percent(reliability))
	}
	m.addLayer(Delivered, name, delivered)
	m.addLayer(SomeLost, message.New("packets: some lost"), someLost)
	m.addLayer(AllLost, message.New("packets: all lost"), allLost)
}

func (m *Map) addPlaces(origin gps.Position, asked []Mark) {
	offMap := func(mark Mark) bool {
		column, row := m.Locate(mark.Position)
		return column < 0 || row < 0 || column > float64(m.Columns) || row > float64(m.Rows)
	}
	shown := slices.DeleteFunc(slices.Clone(asked), offMap)
	if len(shown) < len(asked) {
		m.words.caveats = append(m.words.caveats, message.New("Places asked about that lie beyond the map: %d of %d.", len(asked)-len(shown), len(asked)))
	}

	var next []Mark
	for i, p := range m.Next {
		next = append(next, Mark{Position: p.Position, Number: i + 1})
	}
	m.addLayer(Asked, message.New("place asked about"), shown)
	m.addLayer(Suggested, message.New("measure here next"), next)
	m.addLayer(FixedEnd, message.New("fixed end, at %v", origin), []Mark{{Position: origin}})
}

func (m *Map) addLayer(kind Kind, name message.Message, marks []Mark) {
	if len(marks) > 0 {
		m.Layers = append(m.Layers, Layer{Kind: kind, Marks: marks})
		m.words.names[kind] = name
	}
}

func (m *Map) describeRelief() {
	switch r := m.Relief; {
	case r.Picture == nil:
		m.words.caveats = append(m.words.caveats, message.New("The terrain has no elevation anywhere on this map: `lra1bench terrain fetch` gets the tiles of an area."))
	case r.Missing > 0:
		m.words.caveats = append(m.words.caveats, message.New("The elevation is missing for %s of the map, as it is for the sea.", wording.WholePercent(r.Missing)))
	}
}
