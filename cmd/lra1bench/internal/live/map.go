package live

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"lra1bench/bench"
	"lra1bench/bench/analysis"
	"lra1bench/bench/covermap"
	"lra1bench/bench/store"
	"lra1bench/predict/coverage"
)

// A phone needs fewer cells than a printed page, and a run that is still growing is not read without limit.
const (
	mapCells       = 64
	mapMarks       = 400
	mostMapPackets = 100_000
)

// drawing is a coverage map for the page. Without Areas, the Notes say why.
type drawing struct {
	SouthWest *place `json:"south_west"`
	NorthEast *place `json:"north_east"`
	Columns   int    `json:"columns"`
	Rows      int    `json:"rows"`
	// Areas are SVG paths through the corners of cells.
	Areas   map[covermap.Kind]string   `json:"areas"`
	Marks   map[covermap.Kind][]*place `json:"marks"`
	Caveats []string                   `json:"caveats"`
	Notes   []string                   `json:"notes"`
}

func (s *Server) drawMap(db *store.Store, run bench.Run) ([]byte, error) {
	count, err := db.Count(run.ID)
	if err != nil {
		return nil, err
	}
	if count > mostMapPackets && !run.Finished {
		return json.Marshal(drawing{Caveats: []string{s.config.Language.Sprintf("This run is too long to map while it is measured. Its report has the map.")}})
	}

	site, err := covermap.Learn(db, []bench.Run{run}, analysis.FitOptions{}, s.config.Ground)
	tooLittle := errors.Is(err, analysis.ErrNoPositions) || errors.Is(err, coverage.ErrNoLevels) || err == nil && len(site.Packets) < 2
	if tooLittle {
		return json.Marshal(drawing{Caveats: []string{s.config.Language.Sprintf("There are too few places for a coverage map yet.")}})
	} else if err != nil {
		return nil, err
	}

	m := site.Map(covermap.Options{Cells: mapCells, Marks: mapMarks})
	return json.Marshal(newDrawing(m.In(s.config.Language)))
}

func newDrawing(m *covermap.Map) drawing {
	d := drawing{
		SouthWest: placeOf(&m.SouthWest), NorthEast: placeOf(&m.NorthEast), Columns: m.Columns, Rows: m.Rows,
		Areas: map[covermap.Kind]string{}, Marks: map[covermap.Kind][]*place{},
		Caveats: m.Caveats, Notes: append([]string{m.Title, m.Basis}, m.Notes...),
	}
	if m.Credit != "" {
		d.Caveats = append(d.Caveats, m.Credit)
	}

	for _, area := range m.Areas {
		d.Areas[area.Kind] = pathOf(area)
	}
	for _, layer := range m.Layers {
		for _, mark := range layer.Marks {
			d.Marks[layer.Kind] = append(d.Marks[layer.Kind], placeOf(&mark.Position))
		}
	}
	return d
}

func pathOf(area covermap.Area) string {
	var path strings.Builder
	for _, polygon := range area.Polygons {
		for _, ring := range polygon {
			path.WriteString("M")
			for _, corner := range ring {
				fmt.Fprintf(&path, "%d,%d ", corner.X, corner.Y)
			}
		}
	}
	return path.String()
}
