package report

import (
	"errors"
	"time"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"

	"lra1bench/bench/wording"
	"lra1bench/internal/phrase"
	"lra1bench/predict"
)

// timeAxis runs in seconds from the first packet.
type timeAxis struct {
	translator
	start time.Time
	span  time.Duration
}

func newTimeAxis(v translator, steps []predict.Window) timeAxis {
	start, last := steps[0].Start, steps[len(steps)-1]
	return timeAxis{translator: v, start: start.Local(), span: max(last.Start.Add(last.Length).Sub(start), time.Second)}
}

func (a timeAxis) x(t time.Time) float64 { return t.Sub(a.start).Seconds() }

// Ticks marks round times of the local clock, which the verdict uses too.
func (a timeAxis) Ticks(_, _ float64) (ticks []plot.Tick) {
	const mostTicks, day = 6, 24 * time.Hour
	step := (a.span/mostTicks + day).Truncate(day)
	for _, minutes := range []time.Duration{1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720} {
		if minutes*time.Minute*mostTicks >= a.span {
			step = minutes * time.Minute
			break
		}
	}

	year, month, date := a.start.Date()
	for at := time.Duration(0); ; at += step {
		t := time.Date(year, month, date, 0, int(at.Minutes()), 0, 0, time.Local)
		if t.Sub(a.start) > a.span {
			return ticks
		}
		layout := "15:04"
		if at%day == 0 {
			layout = "01-02"
		}
		if !t.Before(a.start) {
			ticks = append(ticks, plot.Tick{Value: a.x(t), Label: t.Format(layout)})
		}
	}
}

// panel starts one of the timeline's charts.
func (a timeAxis) panel(bottom, top float64, yLabel string, simulated bool) *chart {
	c := a.newChart(bounds{0, a.span.Seconds(), bottom, top}, simulated)
	c.X.Tick.Marker = a
	c.withGrid(yLabel, max(roundDown((top-bottom)/2.5), 1))
	return c
}

// stretch outlines some time, wide enough to be seen however short it is.
func (a timeAxis) stretch(start time.Time, length time.Duration, bottom, top float64) plotter.XYs {
	width := max(length, a.span/300).Seconds()
	from := min(a.x(start), a.span.Seconds()-width)
	return plotter.XYs{{X: from, Y: bottom}, {X: from + width, Y: bottom}, {X: from + width, Y: top}, {X: from, Y: top}}
}

// drawTimeline returns nil for a run that has none.
func (s *section) drawTimeline() (*figure, error) {
	t := s.Timeline
	if t == nil || len(t.Steps) == 0 {
		return nil, nil
	}

	axis := newTimeAxis(s.translator, t.Steps)
	levels := s.levelsOverTime(axis)
	loss := s.lossOverTime(axis, s.Run.Simulated && levels == nil)
	loss.X.Label.Text = axis.Tf("time, from %s", axis.start.Format("2006-01-02 15:04 -07:00"))

	caption := axis.Tf("At %v, with %v. Level and loss are those of the worse direction. A mark may stand for several packets.",
		t.Place, phrase.Setting(t.Mode, t.Power))
	if levels == nil {
		return loss.figure(caption)
	}
	return stack(levels, loss, caption)
}

// levelsOverTime returns nil if no packet has a level.
func (s *section) levelsOverTime(axis timeAxis) *chart {
	t := s.Timeline
	var xys plotter.XYs
	for _, step := range t.Steps {
		if step.Level != nil {
			xys = append(xys, plotter.XY{X: axis.x(step.Start.Add(step.Length / 2)), Y: float64(*step.Level)})
		}
	}
	if len(xys) == 0 {
		return nil
	}

	_, _, bottom, top := plotter.XYRange(xys)
	if t.Threshold != nil {
		bottom = min(bottom, float64(*t.Threshold))
		top = max(top, float64(t.Threshold.Plus(s.Run.Criteria.Margin)))
	}
	c := axis.panel(bottom-3, top+3, axis.Tf("level (dBm)"), s.Run.Simulated)
	c.markTrouble(axis, t)
	c.legend = nil // the lower panel names those

	c.points(axis.Tf("level of the packets that arrived"), xys, faint(blue, 190), 1.3, draw.CircleGlyph{})
	if t.Threshold != nil {
		required := t.Threshold.Plus(s.Run.Criteria.Margin)
		c.level(axis.Tf("required for %g dB of margin: %.1f dBm", s.Run.Criteria.Margin, required), float64(required), green, dashed)
		c.level(axis.Tf("threshold, with no margin left: %.1f dBm", *t.Threshold), float64(*t.Threshold), purple, solid)
	}
	return c
}

func (s *section) lossOverTime(axis timeAxis, labelSimulated bool) *chart {
	allowed := 1 - s.Run.Criteria.Reliability
	bars := pool(s.Timeline.Steps, axis.span)
	highest := 2 * allowed
	for _, bar := range bars {
		highest = max(highest, bar.Loss())
	}

	top := 100 * min(max(highest, 0.05), 1)
	c := axis.panel(-0.04*top, 1.08*top, axis.Tf("lost (%%)"), labelSimulated)
	c.markTrouble(axis, s.Timeline)

	name := axis.Tf("packets lost")
	for _, bar := range bars {
		// A bar reaches just under zero, so that no loss looks different from no packets.
		c.area(name, axis.stretch(bar.Start, bar.Length, -0.02*top, 100*bar.Loss()), vermilion)
		name = ""
	}
	c.level(axis.Tf("loss allowed: %s", wording.Percent(allowed)), 100*allowed, black, dotted)
	return c
}

// pool joins steps into bars that have enough packets for a share to mean something.
// No bar spans a time in which nothing was sent.
func pool(steps []predict.Window, span time.Duration) (bars []predict.Window) {
	const mostBars, fewestPackets = 72, 20
	for _, step := range steps {
		if len(bars) == 0 {
			bars = append(bars, step)
			continue
		}

		bar := &bars[len(bars)-1]
		pause := step.Start.Sub(bar.Start.Add(bar.Length))
		if pause > span/20 {
			bars = append(bars, step)
			continue
		}

		bar.Length = step.Start.Sub(bar.Start)
		if bar.Length >= span/mostBars && bar.Sent >= fewestPackets {
			bars = append(bars, step)
			continue
		}
		bar.Length += step.Length
		bar.Sent += step.Sent
		bar.Lost += step.Lost
	}
	return bars
}

// markTrouble shades the worst window, and the longest outage.
func (c *chart) markTrouble(axis timeAxis, t *predict.Timeline) {
	b := c.bounds
	if worst := t.Worst; worst.Sent > 0 {
		name := axis.Tf("worst part: %s lost", wording.WholePercent(worst.Loss()))
		if worst.Margin != nil {
			name = axis.Tf("worst part: %s lost, %v dB of margin", wording.WholePercent(worst.Loss()), phrase.Margin(worst.Margin))
		}
		c.area(name, axis.stretch(worst.Start, worst.Length, b.bottom, b.top), faint(orange, 60))
	}

	if outage := t.LongestOutage; outage.Lost > 1 {
		outline := axis.stretch(outage.Start, outage.Length, b.bottom, b.top)
		c.area(axis.Tf("longest outage: %d packets in a row", outage.Lost), outline, faint(black, 80))
	}
}

// stack draws two charts over one horizontal axis, the lower one smaller.
func stack(upper, lower *chart, caption string) (*figure, error) {
	const height, lowerHeight, gap = 370, 140, 8
	upper.fix()
	lower.fix()

	f := &figure{Caption: caption, Legend: append(upper.keys(), lower.keys()...)}
	f.Picture = upper.svg(canvasWidth, height, func(whole draw.Canvas) {
		aligned := plot.Align([][]*plot.Plot{{upper.Plot}, {lower.Plot}}, draw.Tiles{Rows: 2, Cols: 1}, whole)
		above, below := aligned[0][0], aligned[1][0]
		above.Min.Y, above.Max.Y = lowerHeight+gap, height
		below.Min.Y, below.Max.Y = 0, lowerHeight
		upper.Draw(above)
		lower.Draw(below)
	})
	return f, errors.Join(upper.err, lower.err)
}
