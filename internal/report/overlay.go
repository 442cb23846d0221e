package report

import (
	"math"
	"slices"

	"gonum.org/v1/plot/plotter"

	"lra1bench/bench/analysis"
	"lra1bench/driver/radio"
	"lra1bench/internal/phrase"
	"lra1bench/predict"
)

// drawOverlay shows each run's mean levels, for one antenna against another.
func drawOverlay(runs []*section, v view) (*figure, error) {
	power, simulated := runs[0].Fit.Power, slices.ContainsFunc(runs, func(s *section) bool { return s.Run.Simulated })
	b := bounds{v.nearest / 1.5, v.farthest * 1.5, math.Inf(1), math.Inf(-1)}
	means := make([]plotter.XYs, len(runs))
	for i, s := range runs {
		for _, p := range s.Places {
			if mean := meanLevel(p, power); mean != nil && p.Distance != nil {
				means[i] = append(means[i], plotter.XY{X: float64(*p.Distance), Y: float64(*mean)})
				b.include(bounds{b.left, b.right, float64(*mean) - 8, float64(*mean) + 8})
			}
		}
	}
	if b.top < b.bottom {
		return nil, nil
	}
	c := runs[0].newChart(b, simulated)
	c.overDistance(c.levelLabel(power), 10)
	for i, s := range runs {
		name := c.Tf("%v", phrase.Title(s.Run))
		if s.Run.Simulated {
			name = c.Tf("%v (simulated)", name)
		}
		c.line("", means[i], seriesColors[i], 1, solid)
		c.points(name, means[i], seriesColors[i], 3.5, seriesShapes[i])
	}
	return c.figure(c.Tf("Mean level of the packets that arrived, both directions together."))
}

func meanLevel(p analysis.Place, at *radio.Power) *radio.DBm {
	var all predict.Levels
	for _, r := range p.Rows {
		for _, l := range []predict.Levels{r.Out.Levels, r.Back.Levels} {
			if at != nil && r.Power != nil {
				l.Sum += float64(l.N) * float64(*at-*r.Power)
			}
			all.Merge(l)
		}
	}
	return all.Mean()
}
