package report

import (
	"math"
	"slices"

	"gonum.org/v1/plot/plotter"

	"lra1bench/bench/analysis"
	"lra1bench/bench/wording"
	"lra1bench/driver/radio"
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
	c := newChart(b, simulated)
	c.overDistance(c.levelLabel(power), 10)
	for i, s := range runs {
		name := analysis.Title(s.Run)
		if s.Run.Simulated {
			name = c.Tf("%s (simulated)", name)
		}
		c.line("", means[i], seriesColors[i], 1, solid)
		c.points(name, means[i], seriesColors[i], 3.5, seriesShapes[i])
	}
	return c.figure(c.T("Mean level of the packets that arrived, both directions together."))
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

// Differences compares each run with the first, at the places that they share.
func (p page) Differences() (lines []string) {
	first := p.Runs[0]
	for _, s := range p.Runs[1:] {
		var gaps predict.Levels
		for _, place := range s.Places {
			i := slices.IndexFunc(first.Places, func(other analysis.Place) bool { return other.String() == place.String() })
			if i < 0 || place.Distance == nil {
				continue
			}
			if ours, theirs := meanLevel(place, first.Fit.Power), meanLevel(first.Places[i], first.Fit.Power); ours != nil && theirs != nil {
				gaps.Add(*ours - *theirs)
			}
		}
		if gaps.N > 0 {
			lines = append(lines, wording.Tf("Run %d against run %d: %+.1f dB, as a mean over the distances that both have (%d).",
				s.Run.ID, first.Run.ID, *gaps.Mean(), gaps.N))
		}
	}
	return lines
}
