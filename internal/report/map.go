package report

import (
	"math"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"

	"lra1bench/bench/wording"
	"lra1bench/driver/radio"
)

// drawMap returns nil for a run without a track.
func (s *section) drawMap() (*figure, error) {
	blobs := s.marks.track.blobs()
	if len(blobs) < 2 {
		return nil, nil
	}
	var good, partial, dead, unknown plotter.XYs
	var b bounds // holds the origin
	for _, pointCell := range blobs {
		x, y := pointCell.at()
		b.include(bounds{x, x, y, y})
		kind := &partial
		switch {
		case pointCell.received+pointCell.lost == 0:
			kind = &unknown
		case pointCell.received == 0:
			kind = &dead
		case float64(pointCell.received) >= s.Run.Criteria.Reliability*float64(pointCell.n):
			kind = &good
		}
		*kind = append(*kind, plotter.XY{X: x, Y: y})
	}
	perPoint := 1.35 * max((b.right-b.left)/canvasWidth, (b.top-b.bottom)/canvasHeight) // metres
	x, y := (b.left+b.right)/2, (b.bottom+b.top)/2
	width, height := perPoint*canvasWidth, perPoint*canvasHeight
	b = bounds{x - width/2, x + width/2, y - height/2, y + height/2}

	// With no title, axes or padding the data fill the canvas, which keeps the scale equal both ways.
	c := s.newChart(b, false)
	c.HideAxes()
	c.X.Padding, c.Y.Padding = 0, 0
	c.line("", plotter.XYs{{X: b.left, Y: b.bottom}, {X: b.right, Y: b.bottom}, {X: b.right, Y: b.top}, {X: b.left, Y: b.top}, {X: b.left, Y: b.bottom}}, grey, 0.5, solid)
	goodName := c.Tf("%s or more delivered", wording.Percent(s.Run.Criteria.Reliability))
	if s.LossUnseen {
		goodName = c.Tf("heard; loss is not known")
	}
	c.points(goodName, good, blue, 2.4, draw.CircleGlyph{})
	c.points(c.Tf("some lost"), partial, orange, 3, draw.PyramidGlyph{})
	c.points(c.Tf("all lost"), dead, vermilion, 3, cross{})
	c.points(c.Tf("no answer, cause unknown"), unknown, grey, 2.4, draw.SquareGlyph{})
	if s.Run.Origin != nil {
		c.points(c.Tf("fixed module, at %v", s.Run.Origin), plotter.XYs{{}}, black, 4.5, draw.BoxGlyph{})
	}
	bar, left, low := roundDown(width/4), b.left+0.05*width, b.bottom+0.04*height
	c.line("", plotter.XYs{{X: left, Y: low + 4*perPoint}, {X: left, Y: low}, {X: left + bar, Y: low}, {X: left + bar, Y: low + 4*perPoint}}, black, 1.5, solid)
	c.label(left+bar/2, low, radio.Meters(bar).String())
	if s.Run.Simulated {
		c.label(x, b.top-20*perPoint, c.Tf("SIMULATED"))
	}
	return c.figure(c.Tf("North is up. Each mark sums the packets nearby, both directions together."))
}

// roundDown returns the nearest 1, 2 or 5 times a power of ten.
func roundDown(v float64) float64 {
	decade := math.Pow(10, math.Floor(math.Log10(v)))
	for _, n := range []float64{5, 2} {
		if n*decade <= v {
			return n * decade
		}
	}
	return decade
}
