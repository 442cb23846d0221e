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

	// Watched is the time covered by packets, and Unwatched that in between, when none were sent.
	Watched, Unwatched time.Duration
	// Availability is the share that got through in the worse direction, of the packets of known fate.
	Availability float64
	// LongestOutage is of the radio path. In Unexplained, a responder may have been off instead.
	LongestOutage, Unexplained Outage
	// NeededMargin is the one, counted from the mean level, with which the weakest window would deliver.
	NeededMargin *radio.DB
	// Worst is the hour, or the third of a short time, that lost most or, if none lost any, was weakest.
	Worst Window
	// Steps cover the time in order, at most 512 of them.
	Steps []Window
	// Threshold is the level at which the margin is 0.
	Threshold *radio.DBm

	// An outage or a window that no chance explains denies that the link holds.
	outageDenies, windowDenies bool
	// inDoubt marks an Unexplained silence that would deny it, if it was an outage.
	inDoubt bool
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
	h := &t.history
	wanted := v.evidence.Interval > 0
	if v.evidence.Blind() || !h.timed() || !wanted && (h.span() < shortestWindowed || max(t.legs[0].Sent(), t.legs[1].Sent()) < fewestWindowed) {
		return nil
	}

	silent := worse(h.silences[0], h.silences[1])
	line := &Timeline{
		Place: v.Place, Mode: t.mode, Power: t.knownPower(), LongestOutage: silent.outage, Unexplained: silent.unexplained,
		Watched: max(h.span()-silent.unwatched, 0), Unwatched: silent.unwatched, Availability: 1,
	}
	for _, l := range t.legs {
		line.Availability = min(line.Availability, 1-float64(l.Lost)/float64(max(l.known(), 1)))
	}
	line.Worst, line.windowDenies = v.worstWindow(t)

	// No hour may be down for more than its share, and a few losses in a row are no outage.
	allowed := time.Duration(allowedLoss(v.criteria) * float64(time.Hour))
	tooLong := func(o Outage) bool { return o.Lost >= shortestOutage && o.Length > allowed }
	line.outageDenies, line.inDoubt = tooLong(silent.outage), tooLong(silent.unexplained)
	if !wanted && h.span() < timelineFrom && !line.denies() && !line.inDoubt {
		return nil
	}
	line.NeededMargin = v.neededMargin(t)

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

// neededMargin adds the slow change of the level to the fading from packet to packet.
func (v *placeView) neededMargin(t *trial) *radio.DB {
	var needed *radio.DB
	windows := t.history.windows()
	for way := range directions {
		r, usual := v.reception(t, way), t.legs[way].Levels.Mean()
		for _, w := range windows {
			part := w.legs[way]
			if part.levels.N < fewestLevels {
				continue
			}
			// In an outage the losses say nothing of the level, so only what arrived counts here.
			then, _ := EstimateSignal([]Trial{r.censored(t, part.levels, min(part.lost, part.levels.N/4))})
			usable, _ := then.Usable(Criteria{Reliability: v.criteria.Reliability})
			if margin := usual.Over(usable.Plus(radio.DB(t.power))); needed == nil || margin > *needed {
				needed = &margin
			}
		}
	}
	return needed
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

	tried := windowOverlap * math.Ceil(float64(t.history.span())/float64(t.history.window()))
	lossy = chanceOfLosing(float64(lossiest.Lost), float64(lossiest.Sent), allowedLoss(v.criteria)) < (1-sureEnough)/tried
	if weakest.Level == nil || lossiest.Lost > 0 {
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

// findings say how the link fared over time.
func (t *Timeline) findings(c Criteria) []Finding {
	var findings []Finding
	add := func(code Code, role Role) *Finding {
		findings = append(findings, Finding{Code: code, Role: role, Place: t.Place, Mode: t.Mode, Power: t.Power, Reliability: &c.Reliability})
		return &findings[len(findings)-1]
	}
	silence := func(code Code, role Role, o Outage) {
		f := add(code, role)
		f.Start, f.Duration, f.Lost = o.Start, seconds(o.Length), &o.Lost
	}

	f := add(CodeAvailability, Conclusion)
	f.Duration, f.Loss = seconds(t.Watched), new(1-t.Availability)

	if t.LongestOutage.Lost > 1 {
		silence(CodeOutage, Conclusion, t.LongestOutage)
	} else {
		add(CodeNoOutage, Conclusion)
	}

	f = add(CodeWorstWindow, Conclusion)
	f.Start, f.Duration = t.Worst.Start, seconds(t.Worst.Length)
	f.Sent, f.Lost, f.Loss = &t.Worst.Sent, &t.Worst.Lost, new(t.Worst.Loss())
	f.Level, f.Margin = t.Worst.Level, t.Worst.Margin

	if t.NeededMargin != nil {
		code := CodeNeededMargin
		if t.denies() {
			code = CodeNeededMarginAtLeast
		}
		add(code, Conclusion).Margin = t.NeededMargin
	}
	if t.Unexplained.Lost > 1 {
		silence(CodeUnexplainedSilence, Caveat, t.Unexplained)
	}
	if t.Unwatched > 0 {
		add(CodeUnwatched, Caveat).Duration = seconds(t.Unwatched)
	}
	return findings
}
