package report

import (
	"image/color"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"lra1bench/bench/covermap"
	"lra1bench/driver/gps"
	"lra1bench/driver/radio"
)

// Room above the map for north and the label, and below it for the scale.
const mapHead, mapFoot = 22, 24

// areaAlpha lets the relief show through.
const areaAlpha = 140

// coverageFigure is the map for the page.
func coverageFigure(m *covermap.Map) (*figure, error) {
	c := &chart{legend: coverageLegend(m)}
	_, height := mapSize(m, canvasWidth-2, canvasWidth)
	picture := c.svg(canvasWidth, height+mapHead+mapFoot, func(canvas draw.Canvas) { paintCoverage(canvas, m) })
	caption := strings.TrimSpace(m.Language().Sprintf("%s. %s %s", m.Title, m.Basis, m.Credit))
	keys := c.keys()
	return &figure{Picture: picture, Legend: keys, Caption: caption}, c.err
}

// mapSize fits the map into a box, at one scale both ways.
func mapSize(m *covermap.Map, widest, highest vg.Length) (width, height vg.Length) {
	across, up := m.Size()
	perMeter := min(widest/vg.Length(across), highest/vg.Length(up))
	return perMeter * vg.Length(across), perMeter * vg.Length(up)
}

// mapCanvas is the part of a canvas that the map's frame fills.
type mapCanvas struct {
	draw.Canvas
	frame covermap.Frame
}

func (c mapCanvas) point(column, row float64) vg.Point {
	size := c.Size()
	return c.Min.Add(vg.Point{X: size.X * vg.Length(column/float64(c.frame.Columns)), Y: size.Y * vg.Length(row/float64(c.frame.Rows))})
}

func (c mapCanvas) place(p gps.Position) vg.Point { return c.point(c.frame.Locate(p)) }

func paintCoverage(canvas draw.Canvas, m *covermap.Map) {
	room := canvas.Size()
	width, _ := mapSize(m, room.X-2, room.Y-mapHead-mapFoot)
	side := (room.X - width) / 2
	c := mapCanvas{draw.Crop(canvas, side, -side, mapFoot, -mapHead), m.Frame}

	if m.Relief != nil && m.Relief.Picture != nil {
		c.DrawImage(c.Rectangle, m.Relief.Picture)
	}
	if m.Basemap != nil {
		c.DrawImage(c.Rectangle, m.Basemap)
	}
	for _, area := range m.Areas {
		c.paintArea(area)
	}
	stroke(c.Canvas, c.Path(), grey, 0.7)

	for _, layer := range m.Layers {
		for _, mark := range layer.Marks {
			paintMark(&c.Canvas, layer.Kind, c.place(mark.Position), mark.Number)
		}
	}

	c.paintScale()
	const leastHead = 145 // a long, thin map is narrower than the words above it
	overhang := max(leastHead-width, 0) / 2
	paintNorth(c.Canvas, c.Max.Add(vg.Point{X: overhang}))
	if m.Simulated {
		c.FillText(lettering(13, vermilion, text.XLeft), vg.Point{X: c.Min.X - overhang, Y: c.Max.Y + mapHead/2}, m.Language().Sprintf("SIMULATED"))
	}
}

func stroke(c draw.Canvas, path vg.Path, colour color.Color, width vg.Length) {
	if len(path) > 0 {
		c.SetLineStyle(draw.LineStyle{Color: colour, Width: width})
		c.Stroke(path)
	}
}

func areaColor(kind covermap.Kind) color.NRGBA {
	if kind == covermap.NotKnown {
		return faint(kind.Color(), areaAlpha/3)
	}
	return faint(kind.Color(), areaAlpha)
}

// paintArea gives each verdict a pattern too: plain, hatched or question marks.
func (c mapCanvas) paintArea(area covermap.Area) {
	var outline vg.Path
	for _, polygon := range area.Polygons {
		for _, ring := range polygon {
			outline.Move(c.point(float64(ring[0].X), float64(ring[0].Y)))
			for _, corner := range ring[1 : len(ring)-1] {
				outline.Line(c.point(float64(corner.X), float64(corner.Y)))
			}
			outline.Close()
		}
	}
	if len(outline) == 0 {
		return
	}
	c.SetColor(areaColor(area.Kind))
	c.Fill(outline)

	switch area.Kind {
	case covermap.Holds:
		stroke(c.Canvas, outline, blue, 0.8)
	case covermap.Fails:
		stroke(c.Canvas, c.hatching(area), hatchColor, 0.5)
	default:
		c.paintQuestions(area)
	}
}

var hatchColor = color.NRGBA{140, 85, 0, 255}

// hatching follows diagonals of cells, since a canvas cannot clip.
func (c mapCanvas) hatching(area covermap.Area) (lines vg.Path) {
	spacing := max(max(c.frame.Columns, c.frame.Rows)/60, 1)
	for first := -c.frame.Rows; first < c.frame.Columns; first += spacing {
		for row := 0; row <= c.frame.Rows; row++ {
			column := first + row
			switch inside, before := area.Has(column, row), area.Has(column-1, row-1); {
			case inside && !before:
				lines.Move(c.point(float64(column), float64(row)))
			case before && !inside:
				lines.Line(c.point(float64(column), float64(row)))
			}
		}
	}
	return lines
}

func (c mapCanvas) paintQuestions(area covermap.Area) {
	const spacing = 30
	size := c.Size()
	has := func(x, y vg.Length) bool {
		return area.Has(int(x/size.X*vg.Length(c.frame.Columns)), int(y/size.Y*vg.Length(c.frame.Rows)))
	}

	for y := vg.Length(spacing / 2); y < size.Y; y += spacing {
		for x := vg.Length(spacing / 2); x < size.X; x += spacing {
			if has(x, y) && has(x-3, y-4) && has(x+3, y-4) && has(x-3, y+4) && has(x+3, y+4) {
				c.FillText(lettering(10, grey, text.XCenter), c.Min.Add(vg.Point{X: x, Y: y}), "?")
			}
		}
	}
}

func paintMark(c *draw.Canvas, kind covermap.Kind, at vg.Point, number int) {
	glyph := func(shape draw.GlyphDrawer, colour color.Color, radius vg.Length) {
		shape.DrawGlyph(c, draw.GlyphStyle{Color: colour, Radius: radius}, at)
	}
	fill := func(shape draw.GlyphDrawer, colour color.Color, radius vg.Length) {
		c.SetColor(colour)
		glyph(shape, colour, radius)
	}

	switch kind {
	case covermap.Delivered:
		fill(draw.CircleGlyph{}, kind.Color(), 1.7)
	case covermap.SomeLost:
		fill(draw.PyramidGlyph{}, kind.Color(), 3)
		glyph(draw.TriangleGlyph{}, black, 3)
	case covermap.AllLost:
		glyph(cross{}, kind.Color(), 2.8)
	case covermap.Asked:
		diamond := func(r vg.Length) []vg.Point {
			return []vg.Point{at.Add(vg.Point{X: r}), at.Add(vg.Point{Y: r}), at.Add(vg.Point{X: -r}), at.Add(vg.Point{Y: -r})}
		}
		c.FillPolygon(black, diamond(5.5))
		c.FillPolygon(kind.Color(), diamond(4))
	case covermap.FixedEnd:
		fill(draw.BoxGlyph{}, color.White, 6.5)
		fill(draw.BoxGlyph{}, kind.Color(), 4.8)
	default:
		radius := min(8, max(c.Size().Y/2, 5))
		fill(draw.CircleGlyph{}, black, radius)
		fill(draw.CircleGlyph{}, color.White, radius-1.1)
		c.FillText(lettering(1.4*radius, black, text.XCenter), at.Add(vg.Point{Y: radius / 8}), strconv.Itoa(number))
	}
}

func (c mapCanvas) paintScale() {
	width, height := c.frame.Size()
	meters := radio.Meters(roundDown(float64(max(width, height)) / 4))
	left := c.Min.X
	right := left + c.Size().X*vg.Length(meters/width)
	y := c.Min.Y - mapFoot/2 - 3

	c.StrokeLine2(draw.LineStyle{Color: black, Width: 1.5}, left, y, right, y)
	for _, x := range []vg.Length{left, right} {
		c.StrokeLine2(draw.LineStyle{Color: black, Width: 1}, x, y-0.75, x, y+6)
	}
	c.FillText(lettering(12, black, text.XLeft), vg.Point{X: right + 5, Y: y + 4}, meters.String())
}

func paintNorth(c draw.Canvas, corner vg.Point) {
	x, y := corner.X-6, corner.Y+3
	c.FillPolygon(black, []vg.Point{{X: x, Y: y + 17}, {X: x - 5, Y: y}, {X: x, Y: y + 4}, {X: x + 5, Y: y}})
	c.FillText(lettering(12, black, text.XRight), vg.Point{X: x - 8, Y: y + 8}, "N")
}

// swatch paints an entry of a legend.
type swatch func(*draw.Canvas)

func (s swatch) Thumbnail(c *draw.Canvas) { s(c) }

func coverageLegend(m *covermap.Map) (legend []entry) {
	add := func(name string, paint swatch) { legend = append(legend, entry{name, []plot.Thumbnailer{paint}}) }
	for _, area := range m.Areas {
		add(area.Name, func(c *draw.Canvas) { paintAreaSwatch(c, area.Kind) })
	}
	for _, layer := range m.Layers {
		add(layer.Name, func(c *draw.Canvas) { paintMark(c, layer.Kind, c.Center(), 1) })
	}
	if m.Relief == nil || m.Relief.Picture == nil || m.Basemap != nil && m.Basemap.Opaque() {
		return legend
	}

	v := translator{language: m.Language()}
	r := m.Relief
	add(v.Tf("%.0f m contours (ground %.0f to %.0f m)", r.Interval, r.Lowest, r.Highest), func(c *draw.Canvas) {
		c.StrokeLine2(draw.LineStyle{Color: grey, Width: 1}, c.Min.X, c.Center().Y, c.Max.X, c.Center().Y)
	})
	if r.Missing > 0 {
		add(v.Tf("elevation missing"), paintChequers)
	}
	return legend
}

func paintChequers(c *draw.Canvas) {
	const columns, rows = 4, 2
	width, height := c.Size().X/columns, c.Size().Y/rows
	c.SetColor(color.Gray{Y: 205})
	for column := range columns {
		c.Fill(part(*c, c.Min.X+width*vg.Length(column), c.Max.Y-height*vg.Length(column%rows), width, height).Path())
	}
}

func paintAreaSwatch(c *draw.Canvas, kind covermap.Kind) {
	c.SetColor(areaColor(kind))
	c.Fill(c.Path())
	stroke(*c, c.Path(), grey, 0.5)

	switch height := c.Size().Y; kind {
	case covermap.Fails:
		for x := c.Min.X - height; x < c.Max.X; x += 5 {
			diagonal := []vg.Point{{X: x, Y: c.Min.Y}, {X: x + height, Y: c.Max.Y}}
			c.StrokeLines(draw.LineStyle{Color: hatchColor, Width: 0.5}, c.ClipLinesX(diagonal)...)
		}
	case covermap.NotKnown:
		c.FillText(lettering(min(10, height), grey, text.XCenter), c.Center().Add(vg.Point{Y: 1}), "?")
	}
}
