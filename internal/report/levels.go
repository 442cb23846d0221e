package report

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"

	"lra1bench/bench/analysis"
	"lra1bench/driver/radio"
	"lra1bench/predict/propagation"
)

// view is the axes that all runs of a page share.
type view struct {
	levels            bounds
	nearest, farthest float64
}

func newView(runs []*section) view {
	v := view{levels: bounds{math.Inf(1), 0, math.Inf(1), math.Inf(-1)}, nearest: math.Inf(1)}
	b := &v.levels
	for _, s := range runs {
		f := s.Fit
		v.nearest, v.farthest = min(v.nearest, float64(f.Nearest)), max(v.farthest, float64(f.Farthest))
		b.include(bounds{float64(f.Nearest) / 1.5, float64(f.Farthest) * 2, -110, -100})
		for _, pointCell := range slices.Concat(s.marks.out.blobs(), s.marks.back.blobs()) {
			_, y := pointCell.at()
			b.include(bounds{b.left, b.right, y - 12, y + 5})
		}
		for _, m := range f.Modes {
			b.include(bounds{b.left, b.right, float64(m.Threshold) - 12, b.top})
			if m.Calculated != nil {
				b.include(modelBounds(f.Link, *f.Power, m.Mode))
			}
		}
	}
	return v
}

func (b *bounds) include(o bounds) {
	*b = bounds{min(b.left, o.left), max(b.right, o.right), min(b.bottom, o.bottom), max(b.top, o.top)}
}

// modelBounds takes in the last few nulls, and the calculated range.
func modelBounds(l propagation.Link, p radio.Power, m radio.Mode) bounds {
	reach := float64(l.Range(m.Sensitivity(), p))
	left := min(float64(l.LastNull())/4.5, reach/200)
	return bounds{left, reach * 1.3, float64(m.Sensitivity()) - 12, float64(l.FreeSpace(radio.Meters(left), p)) + 10}
}

// model draws the vendor's curves, and its advice for one mode.
func (c *chart) model(l propagation.Link, p radio.Power, advised radio.Mode) {
	b := c.bounds
	if advised.Known() {
		shortest, longest := l.Range(advised.Sensitivity(), p).Derated()
		from, to := float64(shortest), float64(longest)
		c.area(c.Tf("vendor's advice for %v: %v to %v", advised, shortest, longest),
			plotter.XYs{{X: from, Y: b.bottom}, {X: to, Y: b.bottom}, {X: to, Y: b.top}, {X: from, Y: b.top}}, faint(sky, 45))
	}
	c.line(c.Tf("free space"), curve(b.left, b.right, 1, func(d radio.Meters) float64 { return float64(l.FreeSpace(d, p)) }), grey, 1.2, dashed)
	twoRay := curve(b.left, b.right, 600, func(d radio.Meters) float64 { return float64(l.TwoRay(d, p)) })
	for k := radio.Meters(1); k < 30 && float64(l.LastNull()/k) > b.left; k++ { // sampling alone would miss their depth
		null := l.LastNull() / k
		twoRay = append(twoRay, plotter.XY{X: float64(null), Y: float64(l.FreeSpace(null, p)) - 35})
	}
	slices.SortFunc(twoRay, func(a, b plotter.XY) int { return cmp.Compare(a.X, b.X) })
	c.line(c.Tf("two-ray model"), twoRay, black, 1.2, solid)
}

// sensitivities draws the first and the last of the modes.
func (c *chart) sensitivities(modes []analysis.ModeFit, noiseRise radio.DB) {
	for i, m := range modes {
		name := c.Tf("sensitivity of %v: %.1f dBm", m.Mode, m.Threshold)
		if !m.Mode.Known() {
			name = c.Tf("receiver's threshold: %.1f dBm", m.Threshold)
		} else if noiseRise > 0 {
			name = c.Tf("threshold of %v in the noise here: %.1f dBm", m.Mode, m.Threshold)
		}
		if i == len(modes)-1 {
			c.level(name, float64(m.Threshold), purple, solid)
		} else if i == 0 {
			c.level(name, float64(m.Threshold), purple, dotted)
		}
	}
}

func (v translator) levelLabel(p *radio.Power) string {
	if p == nil {
		return v.Tf("received level (dBm)")
	}
	return v.Tf("received level (dBm) at %d dBm sent", *p)
}

func (s *section) drawLevels(v view) (*figure, error) {
	f := s.Fit
	c := s.newChart(v.levels, s.Run.Simulated)
	c.overDistance(c.levelLabel(f.Power), 20)
	if f.Power != nil {
		var advised radio.Mode
		if r := s.Recommended(); r != nil {
			advised = r.Mode
		} else if len(f.Modes) > 0 {
			advised = f.Modes[len(f.Modes)-1].Mode
		}
		c.model(f.Link, *f.Power, advised)
	}
	c.sensitivities(f.Modes, f.NoiseRise)
	from, to := float64(f.Nearest), float64(f.Farthest)
	if upper := fitted(f, from, to, 1.96); len(upper) > 1 {
		lower := fitted(f, from, to, -1.96)
		slices.Reverse(lower)
		name := c.Tf("95%% of packets, by the site fit")
		if !f.Straight() {
			name = c.Tf("the scatter that reach and delivery allow for (95%%)")
		}
		c.area(name, append(upper, lower...), faint(green, 55))
	}
	c.points(c.Tf("packets out"), s.marks.out.levels(0.985), faint(blue, 170), 1.9, draw.CircleGlyph{})
	c.points(c.Tf("packets back"), s.marks.back.levels(1.015), faint(orange, 200), 2.2, draw.PyramidGlyph{})
	lost := s.marks.lost.levels(1)
	for i := range lost {
		lost[i].Y = v.levels.bottom + 3
	}
	c.points(c.Tf("lost packets (no level)"), lost, vermilion, 3, cross{})

	name := c.Tf("site fit")
	if f.FollowsTwoRay() && !f.Straight() {
		name = c.Tf("site fit, along the two-ray curve")
	}
	c.line(name, fitted(f, from, to, 0), green, 2, solid)
	c.line(c.Tf("site fit, extrapolated"), fitted(f, to, v.levels.right, 0), green, 1.2, dotted)
	return c.figure(c.Tf("One mark may stand for several packets. Those sent at other powers are shifted to this one."))
}

// fitted follows the level that reach and delivery rest on, so many scatters above it.
func fitted(f *analysis.Fit, from, to, scatters float64) plotter.XYs {
	samples := 300
	if f.Straight() {
		samples = 1
	}
	return curve(from, to, samples, func(d radio.Meters) float64 {
		mean, scatter, known := f.FittedLevel(d)
		if !known {
			return math.NaN()
		}
		return float64(mean) + scatters*float64(scatter)
	})
}

// levels nudges the marks sideways, so that the two directions do not hide each other.
func (c *pointGrid) levels(nudge float64) (xys plotter.XYs) {
	for _, b := range c.blobs() {
		x, y := b.at()
		xys = append(xys, plotter.XY{X: math.Pow(10, x) * nudge, Y: y})
	}
	return xys
}
