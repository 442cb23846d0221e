package predict

import (
	"math"
	"time"

	"lra1bench/driver/radio"
)

// Timeline is one setting at one spot, over time.
type Timeline struct {
	Place
	Mode  radio.Mode
	Power *radio.Power

	LongestOutage Outage
	// Worst is the hour, or the third of a shorter time, that lost most or else was weakest.
	Worst Window
	// Steps cover the time in order, at most 512 of them.
	Steps []Window
	// Threshold is the level at which the margin is 0.
	Threshold *radio.DBm

	// An outage or a window that no chance explains denies that the link holds.
	outageDenies, windowDenies bool
}

// Window is some time of a Timeline, with the figures of the worse direction.
type Window struct {
	Start      time.Time
	Length     time.Duration
	Sent, Lost int
	Level      *radio.DBm
	Margin     *radio.DB
}

// Loss is the share of the window's packets that did not get through.
func (w Window) Loss() float64 { return float64(w.Lost) / float64(max(w.Sent, 1)) }

func (t *Timeline) denies() bool { return t != nil && (t.outageDenies || t.windowDenies) }

// timeline returns nil for a trial that was too brief to need one.
func (v *placeView) timeline(t *trial) *Timeline {
	const long, fewest = 10 * time.Minute, 30
	h := &t.history
	if h.span() < briefest || max(t.legs[0].Sent(), t.legs[1].Sent()) < fewest {
		return nil
	}

	line := &Timeline{Place: v.Place, Mode: t.mode, Power: t.knownPower(), LongestOutage: h.longest}
	line.Worst, line.windowDenies = v.worstWindow(t)

	// No hour may be down for more than its share, and a few losses in a row are no outage.
	const run = 5
	allowed := time.Duration(v.criteria.allowed() * float64(time.Hour))
	line.outageDenies = h.longest.Lost >= run && h.longest.Length > allowed
	if h.span() < long && !line.denies() {
		return nil
	}

	for _, s := range h.inOrder() {
		step := v.window(t, s)
		step.Length = max(step.Length, h.step)
		line.Steps = append(line.Steps, step)
	}
	if r := v.reserve(t); r != nil {
		line.Threshold = new(r.level.Plus(-r.margin))
	}
	return line
}

// worstWindow also reports whether that window lost significantly more than is allowed.
func (v *placeView) worstWindow(t *trial) (worst Window, lossy bool) {
	windows := t.history.windows()
	lossiest := v.window(t, &windows[0])
	weakest := lossiest
	for i := range windows {
		w := v.window(t, &windows[i])
		if w.Loss() >= lossiest.Loss() {
			lossiest = w
		}
		if w.Level != nil && (weakest.Level == nil || *w.Level < *weakest.Level) {
			weakest = w
		}
	}

	const overlap = 3 // sliding tries about so many windows for each one that fits
	tried := overlap * math.Ceil(float64(t.history.span())/float64(t.history.window()))
	lossy = chanceOfLosing(float64(lossiest.Lost), float64(lossiest.Sent), v.criteria.allowed()) < (1-sureEnough)/tried
	if m := lossiest.Margin; m != nil && *m < v.criteria.Margin/2 && lossiest.Lost > 2 { // then it is no chance
		lossy = lossy || lossiest.Loss() > v.criteria.allowed()
	}
	if weakest.Level == nil || lossiest.Loss() > v.criteria.allowed() {
		return lossiest, lossy
	}
	return weakest, lossy
}

func (v *placeView) window(t *trial, s *stretch) Window {
	w := Window{Start: s.start, Length: s.end.Sub(s.start)}
	for way, part := range s.legs {
		if part.sent > 0 && (w.Sent == 0 || part.lost*w.Sent > w.Lost*part.sent) {
			w.Sent, w.Lost = part.sent, part.lost
		}

		level := part.levels.Mean()
		if level == nil {
			continue
		}
		if w.Level == nil || *level < *w.Level {
			w.Level = level
		}
		if r := v.reception(t, way); r != nil && t.mode.Known() {
			usual, _ := r.margin(t.settingID)
			if margin := usual + level.Over(r.level(t.settingID)); w.Margin == nil || margin < *w.Margin {
				w.Margin = &margin
			}
		}
	}
	return w
}

// findings name the longest outage and the worst window.
func (t *Timeline) findings(c Criteria) []Finding {
	about := Finding{Role: Conclusion, Place: t.Place, Mode: t.Mode, Power: t.Power}

	outage := about
	outage.Code = CodeNoOutage
	if t.LongestOutage.Lost > 1 {
		outage.Code = CodeOutage
		outage.Start = t.LongestOutage.Start
		outage.Duration = seconds(t.LongestOutage.Length)
		outage.Lost = &t.LongestOutage.Lost
	}

	window := about
	window.Code = CodeWorstWindow
	window.Start = t.Worst.Start
	window.Duration = seconds(t.Worst.Length)
	window.Sent, window.Lost, window.Loss = &t.Worst.Sent, &t.Worst.Lost, new(t.Worst.Loss())
	window.Level, window.Margin = t.Worst.Level, t.Worst.Margin
	window.Reliability = &c.Reliability
	return []Finding{outage, window}
}
