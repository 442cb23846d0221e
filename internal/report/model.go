package report

import (
	"cmp"
	"io"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"lra1bench/bench/analysis"
	"lra1bench/bench/wording"
	"lra1bench/driver/radio"
	"lra1bench/internal/phrase"
	"lra1bench/predict/propagation"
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
func PlotModel(w io.Writer, format Format, l propagation.Link, p radio.Power, modes []radio.Mode, language wording.Language) error {
	var fits []analysis.ModeFit
	for _, m := range modes {
		fits = append(fits, analysis.ModeFit{Mode: m, Threshold: m.Sensitivity()})
	}
	slices.SortFunc(fits, func(a, b analysis.ModeFit) int { return cmp.Compare(b.Threshold, a.Threshold) })
	best := fits[len(fits)-1].Mode
	c := newChartIn(format.translator(language), modelBounds(l, p, best))
	c.overDistance(c.levelLabel(&p), 20)
	c.model(l, p, best)
	c.sensitivities(fits, 0)
	c.fix()
	if c.err != nil {
		return c.err
	}

	c.Title.Text = c.Tf("Calculated, not measured: %v", phrase.Link(l))
	c.Title.Padding = 8
	c.Legend.Top = true
	c.Legend.Padding = 4
	for _, e := range c.legend {
		c.Legend.Add(e.name, e.thumbs...)
	}

	return writePicture(w, format, 26*vg.Centimeter, 16*vg.Centimeter, func(canvas draw.Canvas) {
		page := newSheet(canvas)
		page.footnotes(c.footnotes())
		c.Draw(page.Canvas)
	})
}
