package report

import (
	"image/color"
	"io"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"lra1bench/bench/analysis"
	"lra1bench/bench/wording"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
	"lra1bench/predict/propagation"
)

var (
	groundColor = color.NRGBA{214, 196, 160, 255}
	bulgeColor  = color.NRGBA{150, 150, 150, 255}
)

// PlotPath draws a link's profile, lifted by the earth's bulge, under the first Fresnel zone.
func PlotPath(w io.Writer, format Format, p *analysis.Path, language wording.Language) error {
	c := profileChart(format.translator(language), p)
	if c.err != nil {
		return c.err
	}

	return writePicture(w, format, 20*vg.Centimeter, 15*vg.Centimeter, func(canvas draw.Canvas) {
		page := newSheet(canvas)
		if p.Simulated {
			page.heading(c.Tf("SIMULATED"), vermilion)
		}
		for _, line := range pathHeadings(c.translator, p) {
			page.heading(line, black)
		}
		page.footnotes(append(c.footnotes(), format.drawable(c.Tf("%v", message.Released(p.Credit)))))
		page.legend(c.legend)
		c.Draw(draw.Crop(page.Canvas, 0, -sheetMargin, 0, -sheetMargin/2))
	})
}

func pathHeadings(v translator, p *analysis.Path) []string {
	level := v.Tf("Predicted, not measured: %.0f dBm. Uncalibrated: real links can be 20 dB or more weaker.", p.Level)
	if i := p.LevelInterval; i != nil {
		level = v.Tf("Predicted, not measured: %.0f dBm. Calibrated, with a 95%% interval of %.0f to %.0f dBm.", p.Level, i.Low, i.High)
	}

	link := p.Plan.Link
	return []string{
		v.Tf("%v at %.1f MHz, antennas %v and %v high: diffraction loss %.1f dB, clearance %.2f",
			p.Profile.Length(), link.Frequency, link.Height[0], link.Height[1], p.Diffraction, p.Obstacle.Clearance()),
		level,
		v.language.Sentence(p.Findings[0]),
	}
}

func profileChart(v translator, p *analysis.Path) *chart {
	link, profile := p.Plan.Link, p.Profile.Filled()
	trace := func(height func(propagation.ProfilePoint) radio.Meters) (xys plotter.XYs) {
		for _, point := range profile {
			xys = append(xys, plotter.XY{X: float64(point.Distance), Y: float64(height(point))})
		}
		return xys
	}
	ground := trace(func(at propagation.ProfilePoint) radio.Meters { return at.Ground + profile.Bulge(at.Distance) })
	cover := trace(func(at propagation.ProfilePoint) radio.Meters {
		return at.Ground + at.Cover + profile.Bulge(at.Distance)
	})
	zone := fresnelOutline(profile, link, 1)

	c := newChartIn(v, profileBounds(slices.Concat(ground, cover, zone)))
	c.withGrid(c.Tf("height (m), with the earth's bulge"), roundStep(c.bounds.top-c.bounds.bottom))
	c.X.Label.Text = c.Tf("distance from the near end")
	c.X.Tick.Marker = plot.TickerFunc(profileTicks)

	floor := plotter.XYs{{X: float64(profile.Length()), Y: c.bounds.bottom}, {X: 0, Y: c.bounds.bottom}}
	bulge := trace(func(at propagation.ProfilePoint) radio.Meters {
		return radio.Meters(c.bounds.bottom) + profile.Bulge(at.Distance)
	})
	if profile.Covered() {
		c.area(c.Tf("cover"), slices.Concat(cover, floor), faint(green, 150))
	}
	c.area(c.Tf("ground"), slices.Concat(ground, floor), groundColor)
	c.line("", ground, black, 0.7, solid)
	c.area(c.Tf("earth's bulge, up to %v", profile.Bulge(profile.Length()/2)), bulge, bulgeColor)
	c.area(c.Tf("first Fresnel zone"), zone, faint(sky, 90))
	c.line(c.Tf("60%% of it, to keep clear"), fresnelOutline(profile, link, 0.6)[:fresnelSteps+1], blue, 0.8, dashed)

	antennas := plotter.XYs{zone[0], zone[fresnelSteps]}
	c.line(c.Tf("line of sight"), antennas, blue, 1.4, solid)
	c.line("", plotter.XYs{ground[0], antennas[0]}, black, 2, solid)
	c.line("", plotter.XYs{ground[len(ground)-1], antennas[1]}, black, 2, solid)
	c.points(c.Tf("antennas"), antennas, black, 2.5, draw.CircleGlyph{})

	worst := plotter.XY{X: float64(p.Obstacle.Distance), Y: float64(profile.Ray(link, p.Obstacle.Distance) - p.Obstacle.Gap)}
	c.points(c.Tf("worst obstacle, at %v", p.Obstacle.Distance), plotter.XYs{worst}, vermilion, 4.5, draw.PyramidGlyph{})
	c.fix()
	return c
}

const fresnelSteps = 120

// fresnelOutline runs out along the underside of a share of the zone, and back along its top.
func fresnelOutline(profile propagation.Profile, link propagation.Link, share float64) (outline plotter.XYs) {
	for step := range 2*fresnelSteps + 1 {
		angle := math.Pi * float64(step) / fresnelSteps
		d := profile.Length() * radio.Meters(1-math.Cos(angle)) / 2
		below := math.Copysign(share*float64(profile.FresnelRadius(link, d)), math.Sin(angle))
		outline = append(outline, plotter.XY{X: float64(d), Y: float64(profile.Ray(link, d)) - below})
	}
	return outline
}

// profileBounds leaves room beside the masts, and below the ground for the bulge.
func profileBounds(all plotter.XYs) bounds {
	_, length, lowest, highest := plotter.XYRange(all)
	bulge := propagation.Profile{{}, {Distance: radio.Meters(length)}}.Bulge(radio.Meters(length / 2))
	room := max(0.08*(highest-lowest), 1)
	return bounds{left: -0.015 * length, right: 1.015 * length, bottom: lowest - max(room, float64(bulge)), top: highest + room}
}

// roundStep returns a whole 1, 2 or 5 times a power of ten that cuts the span into eight parts or fewer.
func roundStep(span float64) float64 {
	for decade := 1.0; ; decade *= 10 {
		for _, step := range []float64{decade, 2 * decade, 5 * decade} {
			if !(span/step > 8) {
				return step
			}
		}
	}
}

func profileTicks(_, highest float64) (ticks []plot.Tick) {
	for d := 0.0; d <= highest; d += roundStep(highest) {
		ticks = append(ticks, plot.Tick{Value: d, Label: radio.Meters(d).String()})
	}
	return ticks
}
