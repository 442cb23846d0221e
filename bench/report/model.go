package report

import (
	"cmp"
	"io"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"lra1bench/bench/analysis"
	"lra1bench/driver/radio"
	"lra1bench/predict"
)

// Format is a picture's file format.
type Format string

// The formats of PlotModel.
const (
	SVG Format = "svg"
	PNG Format = "png"
)

// PlotModel draws the vendor's model alone, with the least and the most
// sensitive of the modes.
func PlotModel(w io.Writer, format Format, l predict.Link, p radio.Power, modes []radio.Mode) error {
	var fits []analysis.ModeFit
	for _, m := range modes {
		fits = append(fits, analysis.ModeFit{Mode: m, Threshold: m.Sensitivity()})
	}
	slices.SortFunc(fits, func(a, b analysis.ModeFit) int { return cmp.Compare(b.Threshold, a.Threshold) })
	best := fits[len(fits)-1].Mode
	c := newChart(modelBounds(l, p, best), false).overDistance(levelLabel(&p), 20)
	c.model(l, p, best)
	c.sensitivities(fits, 0)
	c.Title.Text, c.Title.Padding, c.Legend.Top = "Calculated, not measured: "+analysis.LinkText(l), 8, true
	c.Legend.Padding = 4
	for _, e := range c.legend {
		c.Legend.Add(e.name, e.thumbs...)
	}
	c.fix()
	picture, err := draw.NewFormattedCanvas(26*vg.Centimeter, 16*vg.Centimeter, string(format))
	if err != nil || c.err != nil {
		return cmp.Or(c.err, err)
	}
	const margin = 12
	canvas := draw.New(picture)
	canvas.SetColor(c.BackgroundColor)
	canvas.Fill(canvas.Path())
	c.Draw(draw.Crop(canvas, margin, -margin, margin, -margin))
	_, err = picture.WriteTo(w)
	return err
}
