package report

import (
	"image/color"
	"slices"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// sheet is the room that is left for the chart as words are put above and below it.
type sheet struct {
	draw.Canvas
	style text.Style
}

const sheetMargin, sheetLineHeight vg.Length = 12, 15

func newSheet(canvas draw.Canvas) *sheet {
	return &sheet{draw.Crop(canvas, sheetMargin, -sheetMargin, sheetMargin, -sheetMargin), lettering(10, black, text.XLeft)}
}

func (s *sheet) write(words string, at vg.Point, size vg.Length, colour color.Color) {
	style := s.style
	style.Font = sans(size)
	style.Color = colour
	style.XAlign = text.XLeft
	style.YAlign = text.YBottom
	s.FillText(style, at, words)
}

func (s *sheet) heading(words string, colour color.Color) {
	const filled = 0.86 // an SVG's viewer may use a wider font
	for _, line := range wrap(s.style, words, filled*s.Size().X) {
		s.Max.Y -= sheetLineHeight
		s.write(line, vg.Point{X: s.Min.X, Y: s.Max.Y}, s.style.Font.Size, colour)
	}
}

func (s *sheet) footnotes(notes []string) {
	const size = 8
	for _, note := range notes {
		for _, line := range slices.Backward(wrap(lettering(size, grey, text.XLeft), note, s.Size().X)) {
			s.write(line, s.Min, size, grey)
			s.Min.Y += sheetLineHeight
		}
	}
}

func (s *sheet) legend(entries []entry) {
	const columns, swatch = 3, 20
	rows := (len(entries) + columns - 1) / columns
	for i, e := range entries {
		at := s.Min.Add(vg.Point{X: vg.Length(i/rows) * s.Size().X / columns, Y: vg.Length(rows-1-i%rows) * sheetLineHeight})
		key := draw.Canvas{Canvas: s.Canvas.Canvas, Rectangle: vg.Rectangle{Min: at, Max: at.Add(vg.Point{X: swatch, Y: 10})}}
		for _, thumb := range e.thumbs {
			thumb.Thumbnail(&key)
		}
		s.write(e.name, at.Add(vg.Point{X: swatch + 6}), s.style.Font.Size, black)
	}
	s.Min.Y += vg.Length(rows)*sheetLineHeight + 4
}
