package report

import (
	"math"

	"gonum.org/v1/plot/plotter"

	"lra1bench/bench/wording"
	"lra1bench/driver/radio"
)

func (s *section) drawDelivery(v view) (*figure, error) {
	if s.LossUnseen {
		return nil, nil
	}
	f := s.Fit
	b := bounds{v.nearest / 1.5, v.farthest * 2, -4, 104}
	c := s.newChart(b, s.Run.Simulated).overDistance(s.Tf("packets delivered (%%)"), 20)
	c.level(c.Tf("required: %s", wording.Percent(f.Reliability)), 100*f.Reliability, grey, dashed)
	shown := min(len(f.Modes), len(seriesColors))
	for i := range shown {
		m := f.Modes[i*(len(f.Modes)-1)/max(shown-1, 1)] // evenly from the least sensitive to the most
		chance := func(d radio.Meters) float64 {
			if c := f.Delivery(d, m.Threshold); c != nil {
				return 100 * c.Probability
			}
			return math.NaN()
		}
		from, to := float64(f.Nearest), float64(f.Farthest)
		c.line("", curve(from, to, 80, chance), seriesColors[i], 1.5, solid)
		c.line("", curve(to, b.right, 30, chance), seriesColors[i], 1.2, dotted)
		name := m.Mode.String()
		if !m.Mode.Known() {
			name = c.Tf("as measured")
		}
		c.points(name, s.observedDelivery(m.Mode), seriesColors[i], 3, seriesShapes[i])
	}
	caption := c.Tf("Marks are measured, both directions together. Lines are the site fit, averaged over places, and dotted where extrapolated.")
	if s.Directional() {
		caption += c.Tf(" They average directions that disagree, and are true of none of them.")
	}
	if shown < len(f.Modes) {
		caption += c.Tf(" %d of the %d modes are shown.", shown, len(f.Modes))
	}
	return c.figure(caption)
}

func (s *section) observedDelivery(mode radio.Mode) (xys plotter.XYs) {
	for _, p := range s.Places {
		for _, r := range p.Rows {
			received, lost := r.Out.Received+r.Back.Received, r.Out.Lost+r.Back.Lost
			atPower := r.Power == nil || *r.Power == *s.Fit.Power
			if r.Mode == mode && atPower && r.Distance != nil && received+lost > 0 {
				xys = append(xys, plotter.XY{X: float64(*r.Distance), Y: 100 * float64(received) / float64(received+lost)})
			}
		}
	}
	return xys
}
