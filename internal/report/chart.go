package report

import (
	"errors"
	"fmt"
	"html/template"
	"image/color"
	"math"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"

	"lra1bench/bench/wording"
	"lra1bench/driver/radio"
)

// Okabe and Ito's palette.
var (
	white     = color.NRGBA{255, 255, 255, 255}
	black     = color.NRGBA{0, 0, 0, 255}
	grey      = color.NRGBA{110, 110, 110, 255}
	orange    = color.NRGBA{230, 159, 0, 255}
	sky       = color.NRGBA{86, 180, 233, 255}
	green     = color.NRGBA{0, 158, 115, 255}
	blue      = color.NRGBA{0, 114, 178, 255}
	vermilion = color.NRGBA{213, 94, 0, 255}
	purple    = color.NRGBA{204, 121, 167, 255}

	seriesColors = []color.NRGBA{blue, vermilion, green, purple, orange, black}
	seriesShapes = []draw.GlyphDrawer{draw.CircleGlyph{}, draw.PyramidGlyph{}, draw.BoxGlyph{}, draw.RingGlyph{}, draw.TriangleGlyph{}, draw.SquareGlyph{}}

	solid  []vg.Length
	dashed = []vg.Length{5, 3}
	dotted = []vg.Length{1.5, 2.5}
)

func faint(c color.NRGBA, alpha uint8) color.NRGBA {
	c.A = alpha
	return c
}

// cross is draw.CrossGlyph with a stroke that shows in print.
type cross struct{}

func (cross) DrawGlyph(c *draw.Canvas, style draw.GlyphStyle, at vg.Point) {
	r, pen := style.Radius*0.75, draw.LineStyle{Color: style.Color, Width: 1.2}
	c.StrokeLines(pen, []vg.Point{{X: at.X - r, Y: at.Y - r}, {X: at.X + r, Y: at.Y + r}}, []vg.Point{{X: at.X - r, Y: at.Y + r}, {X: at.X + r, Y: at.Y - r}})
}

// chart is a plot with its legend kept apart, so that a page can wrap it.
type chart struct {
	*plot.Plot
	translator
	legend []entry
	bounds bounds
	err    error
}

type bounds struct{ left, right, bottom, top float64 }

type entry struct {
	name   string
	thumbs []plot.Thumbnailer
}

// newChart starts a chart for the page.
func (v translator) newChart(b bounds, simulated bool) *chart {
	c := newChartIn(v, b)
	if simulated {
		c.Title.Text = c.Tf("SIMULATED")
		c.Title.TextStyle.Color = vermilion
	}
	return c
}

func newChartIn(v translator, b bounds) *chart {
	c := &chart{Plot: plot.New(), translator: v, bounds: b}
	for _, style := range []*text.Style{
		&c.Title.TextStyle, &c.X.Label.TextStyle, &c.Y.Label.TextStyle, &c.X.Tick.Label, &c.Y.Tick.Label, &c.Legend.TextStyle,
	} {
		style.Font = sans(11.5)
		style.Handler = typesetter
	}

	if v.language == wording.Japanese { // its letters fill their line
		c.X.Label.Padding, c.Y.Label.Padding, c.Title.Padding = 3, 3, 3
	}
	return c
}

// overDistance gives the chart a logarithmic distance axis, and a grid.
func (c *chart) overDistance(yLabel string, yStep float64) *chart {
	c.X.Scale = plot.LogScale{}
	c.X.Label.Text = c.Tf("distance")
	c.X.Tick.Marker = plot.TickerFunc(distanceTicks)
	c.withGrid(yLabel, yStep)
	return c
}

func (c *chart) withGrid(yLabel string, yStep float64) {
	c.X.Padding, c.Y.Padding = 0, 0
	c.Y.Label.Text = yLabel
	c.Y.Tick.Marker = plot.TickerFunc(func(lowest, highest float64) (ticks []plot.Tick) {
		for v := math.Ceil(lowest/yStep) * yStep; v <= highest; v += yStep {
			ticks = append(ticks, plot.Tick{Value: v, Label: fmt.Sprint(int(math.Round(v)))})
		}
		return ticks
	})
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{225}, color.Gray{225}
	c.Add(grid)
}

func distanceTicks(lowest, highest float64) (ticks []plot.Tick) {
	for decade := math.Pow(10, math.Floor(math.Log10(lowest))); decade <= highest; decade *= 10 {
		for n := 1.0; n < 10; n++ {
			tick := plot.Tick{Value: n * decade}
			if n == 1 || (n == 2 || n == 5) && highest/lowest < 300 {
				tick.Label = radio.Meters(tick.Value).String()
			}
			if tick.Value >= lowest && tick.Value <= highest {
				ticks = append(ticks, tick)
			}
		}
	}
	return ticks
}

func (c *chart) name(name string, thumbs ...plot.Thumbnailer) {
	if name != "" {
		c.legend = append(c.legend, entry{name, thumbs})
	}
}

func (c *chart) line(name string, xys plotter.XYs, colour color.Color, width vg.Length, dashes []vg.Length) {
	l, err := plotter.NewLine(xys)
	if c.err = errors.Join(c.err, err); err == nil && len(xys) > 1 {
		l.LineStyle = draw.LineStyle{Color: colour, Width: width, Dashes: dashes}
		c.Add(l)
		c.name(name, l)
	}
}

func (c *chart) level(name string, y float64, colour color.Color, dashes []vg.Length) {
	c.line(name, plotter.XYs{{X: c.bounds.left, Y: y}, {X: c.bounds.right, Y: y}}, colour, 1.2, dashes)
}

func (c *chart) points(name string, xys plotter.XYs, colour color.Color, radius vg.Length, shape draw.GlyphDrawer) {
	s, err := plotter.NewScatter(xys)
	if c.err = errors.Join(c.err, err); err == nil && len(xys) > 0 {
		s.GlyphStyle = draw.GlyphStyle{Color: colour, Radius: radius, Shape: shape}
		c.Add(s)
		c.name(name, s)
	}
}

func (c *chart) area(name string, outline plotter.XYs, colour color.Color) {
	p, err := plotter.NewPolygon(outline)
	if c.err = errors.Join(c.err, err); err == nil {
		p.Color, p.LineStyle = colour, draw.LineStyle{Color: color.Transparent}
		c.Add(p)
		c.name(name, p)
	}
}

func (c *chart) label(x, y float64, words string) {
	l, err := plotter.NewLabels(plotter.XYLabels{XYs: plotter.XYs{{X: x, Y: y}}, Labels: []string{words}})
	if c.err = errors.Join(c.err, err); err == nil {
		l.TextStyle[0].Font, l.TextStyle[0].XAlign, l.Offset = sans(11.5), text.XCenter, vg.Point{Y: 5}
		l.TextStyle[0].Handler = typesetter
		c.Add(l)
	}
}

// curve samples f evenly in log distance, and leaves out where it is NaN.
func curve(from, to float64, samples int, f func(radio.Meters) float64) (xys plotter.XYs) {
	for i := 0; i <= samples && from < to; i++ {
		d := from * math.Pow(to/from, float64(i)/float64(samples))
		if y := f(radio.Meters(d)); !math.IsNaN(y) {
			xys = append(xys, plotter.XY{X: d, Y: y})
		}
	}
	return xys
}

// fix undoes the widening of the axes by what was added.
func (c *chart) fix() {
	c.X.Min, c.X.Max, c.Y.Min, c.Y.Max = c.bounds.left, c.bounds.right, c.bounds.bottom, c.bounds.top
}

// figure is a chart for the page.
type figure struct {
	Picture template.HTML
	Legend  []key
	Caption string
}

type key struct {
	Swatch template.HTML
	Name   string
}

// The canvas is small so that its lettering stays legible on a phone.
const canvasWidth, canvasHeight = 440, 310

func (c *chart) figure(caption string) (*figure, error) {
	c.fix()
	f := &figure{Caption: caption, Picture: c.svg(canvasWidth, canvasHeight, c.Draw), Legend: c.keys()}
	return f, c.err
}

func (c *chart) keys() (keys []key) {
	for _, e := range c.legend {
		keys = append(keys, key{c.svg(22, 10, func(canvas draw.Canvas) {
			for _, thumb := range e.thumbs {
				thumb.Thumbnail(&canvas)
			}
		}), e.name})
	}
	return keys
}

// svg can be trusted as HTML: a chart holds our own words and numbers only.
func (c *chart) svg(width, height vg.Length, paint func(draw.Canvas)) template.HTML {
	canvas := vgsvg.New(width, height)
	paint(draw.New(canvas))
	var out strings.Builder
	_, err := canvas.WriteTo(&out)
	c.err = errors.Join(c.err, err)
	_, element, _ := strings.Cut(out.String(), "<svg")
	return template.HTML("<svg" + element)
}
