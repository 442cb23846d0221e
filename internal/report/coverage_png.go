package report

import (
	"io"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"

	"lra1bench/bench/covermap"
	"lra1bench/bench/wording"
)

// PlotCoverage writes the map as a PNG that stands alone, with its legend and notes.
func PlotCoverage(w io.Writer, m *covermap.Map, language wording.Language) error {
	const (
		margin, mapWidth, legendWidth = 16, 520, 250
		width                         = mapWidth + legendWidth + 3*margin
		titleHeight, lineHeight       = 24, 14
		leastHeight                   = 280 // for the legend
	)
	v := PNG.translator(language)
	m = m.In(v.language)
	body := lettering(10.5, black, text.XLeft)
	var notes []string
	for _, note := range append(m.Sentences(), v.footnotes()...) {
		notes = append(notes, wrap(body, PNG.drawable(note), width-2*margin)...)
	}

	_, mapHeight := mapSize(m, mapWidth-2, mapWidth)
	mapHeight += mapHead + mapFoot
	notesHeight := lineHeight * vg.Length(len(notes))
	height := 2*margin + titleHeight + max(mapHeight, leastHeight) + notesHeight
	picture := vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(144))
	c := draw.New(picture)
	c.Canvas = rasterCanvas{picture}

	top := height - margin - titleHeight
	c.FillText(lettering(15, black, text.XLeft), vg.Point{X: margin, Y: top + titleHeight*2/3}, m.Title)
	paintCoverage(part(c, margin, top, mapWidth, mapHeight), m)
	for i, line := range notes {
		c.FillText(body, vg.Point{X: margin, Y: margin + notesHeight - lineHeight*(vg.Length(i)+0.5)}, line)
	}

	const left, swatchWidth = mapWidth + 2*margin, 26
	y := top - mapHead
	for _, e := range coverageLegend(m) {
		e.thumbs[0].Thumbnail(new(part(c, left, y, swatchWidth, lineHeight)))
		for _, line := range wrap(body, e.name, legendWidth-swatchWidth-8) {
			c.FillText(body, vg.Point{X: left + swatchWidth + 8, Y: y - lineHeight/2}, line)
			y -= lineHeight
		}
		y -= lineHeight / 2
	}

	_, err := vgimg.PngCanvas{Canvas: picture}.WriteTo(w)
	return err
}

func part(c draw.Canvas, left, top, width, height vg.Length) draw.Canvas {
	c.Rectangle = vg.Rectangle{Min: vg.Point{X: left, Y: top - height}, Max: vg.Point{X: left + width, Y: top}}
	return c
}
