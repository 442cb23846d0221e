// Package covermap lays coverage out as a map: areas, packets, places and words.
// The picture, GeoJSON and KML all show one Map, so they cannot disagree.
package covermap

import (
	"image"
	"image/color"
	"math"
	"slices"

	"lra1bench/bench/analysis"
	"lra1bench/bench/internal/outline"
	"lra1bench/bench/wording"
	"lra1bench/driver/gps"
	"lra1bench/driver/radio"
	"lra1bench/predict"
)

// Kind is what an area or a mark stands for. It is also its name in files.
type Kind string

// The kinds of area, then those of mark.
const (
	Holds    = Kind(predict.VerdictHolds)
	Fails    = Kind(predict.VerdictFails)
	NotKnown = Kind(predict.VerdictNotKnown)

	Delivered Kind = "delivered"
	SomeLost  Kind = "some_lost"
	AllLost   Kind = "all_lost"
	FixedEnd  Kind = "fixed_end"
	Suggested Kind = "suggested"
	Asked     Kind = "asked"
)

// colours are Okabe and Ito's.
var colours = map[Kind]color.NRGBA{
	Holds: {86, 180, 233, 255}, Fails: {230, 159, 0, 255}, NotKnown: {190, 190, 190, 255},
	Delivered: {0, 70, 120, 255}, SomeLost: {204, 121, 167, 255}, AllLost: {160, 50, 0, 255},
	FixedEnd: {0, 0, 0, 255}, Suggested: {0, 158, 115, 255}, Asked: {240, 228, 66, 255},
}

// Color is the same in every format.
func (k Kind) Color() color.NRGBA { return colours[k] }

// Map is the coverage of one setting. Its size does not grow with the number of packets.
type Map struct {
	Frame
	Simulated bool
	Mode      radio.Mode
	Power     *radio.Power
	Title     string
	// Basis says what the colours mean, Notes how well the model did, and Caveats what to beware of.
	Basis          string
	Notes, Caveats []string
	// Credit names the source of the terrain, if any was used.
	Credit string
	Areas  []Area
	// Layers are in the order of drawing.
	Layers []Layer
	// Next are the places at which to measure next, best first.
	Next []analysis.CoveragePoint
	// Relief is nil without terrain.
	Relief *Relief
	// Basemap covers the frame. It is nil unless the terrain's folder has GSI's pale map.
	Basemap *image.Paletted

	language wording.Language
	words    *words
}

// Sentences returns all that must go wherever the map goes.
func (m *Map) Sentences() []string {
	sentences := slices.Concat([]string{m.Basis}, m.Notes, m.Caveats)
	if m.Credit != "" {
		sentences = append(sentences, m.Credit)
	}
	return sentences
}

// Area is all the cells of one verdict.
type Area struct {
	Kind Kind
	Name string
	// Share is its part of the map, from 0 to 1.
	Share float64
	// Polygons run through corners of cells, which Frame.Position places.
	Polygons []outline.Polygon

	cells []bool
	frame Frame
}

func newArea(kind Kind, frame Frame, kinds []Kind) Area {
	a := Area{Kind: kind, cells: make([]bool, len(kinds)), frame: frame}
	count := 0
	for i, k := range kinds {
		if k == kind {
			a.cells[i] = true
			count++
		}
	}

	a.Share = float64(count) / float64(len(kinds))
	a.Polygons = outline.Trace(frame.Columns, frame.Rows, a.Has)
	return a
}

// Has reports whether a cell belongs to the area.
func (a Area) Has(column, row int) bool {
	onMap := image.Pt(column, row).In(image.Rect(0, 0, a.frame.Columns, a.frame.Rows))
	return onMap && a.cells[row*a.frame.Columns+column]
}

// Layer is the marks of one kind.
type Layer struct {
	Kind  Kind
	Name  string
	Marks []Mark
}

// Mark is a place: one to measure next, one asked about, the fixed end, or that of some packets.
type Mark struct {
	Position gps.Position
	// Name is the user's, for a place that was asked about.
	Name string
	// Number counts suggested places from 1.
	Number         int
	Received, Lost int
}

// Frame is a grid over the ground. Columns count from the west, and rows from the south.
type Frame struct {
	SouthWest, NorthEast gps.Position
	Columns, Rows        int
}

// degreesWide allows for a frame across the 180th meridian.
func (f Frame) degreesWide() float64 {
	return math.Mod(f.NorthEast.Longitude-f.SouthWest.Longitude+360, 360)
}

func (f Frame) degreesHigh() float64 { return f.NorthEast.Latitude - f.SouthWest.Latitude }

// Position places a point of the grid. Its longitude may pass 180, so that no ring is torn.
func (f Frame) Position(column, row float64) gps.Position {
	return gps.Position{
		Latitude:  f.SouthWest.Latitude + f.degreesHigh()*row/float64(f.Rows),
		Longitude: f.SouthWest.Longitude + f.degreesWide()*column/float64(f.Columns),
	}
}

// Locate is the inverse of Position.
func (f Frame) Locate(p gps.Position) (column, row float64) {
	column = math.Remainder(p.Longitude-f.SouthWest.Longitude, 360) / f.degreesWide() * float64(f.Columns)
	row = (p.Latitude - f.SouthWest.Latitude) / f.degreesHigh() * float64(f.Rows)
	return column, row
}

// Size returns the width and the height through the middle.
func (f Frame) Size() (width, height radio.Meters) {
	columns, rows := float64(f.Columns), float64(f.Rows)
	width = radio.Meters(f.Position(0, rows/2).MetersTo(f.Position(columns, rows/2)))
	height = radio.Meters(f.Position(columns/2, 0).MetersTo(f.Position(columns/2, rows)))
	return width, height
}
