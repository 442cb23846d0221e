package present

import (
	"fmt"
	"slices"
	"strings"

	"lra1bench/bench"
	"lra1bench/bench/analysis"
	"lra1bench/bench/wording"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
	"lra1bench/internal/phrase"
	"lra1bench/predict"
	"lra1bench/predict/sitefit"
)

// mostModes is how many a fit's summary lists, unless they were asked for.
const mostModes = 6

// FitRequest is what was asked of a fit.
type FitRequest struct {
	Depth     Depth
	Distances []radio.Meters
	// AllModes is set where the user named the modes.
	AllModes bool
}

// Fit adds how far each mode reaches at a site.
func (p *Page) Fit(f *analysis.Fit, request FitRequest) {
	p.Label(f.Simulated)
	p.Add(Title, message.New("Site fit of %v: %d packets at %v, %d of them lost", runList(f.Runs), f.Received+f.Lost,
		phrase.Count(f.Places, "%d place", "%d places"), f.Lost))
	if f.Censored != nil {
		p.Add(Statement, antennas(f))
	}
	p.Add(Answer, farthestReach(f))

	modes := modesOf(f)
	if request.Depth == Summary && !request.AllModes {
		modes = spread(modes, mostModes)
	}
	if request.Depth == Summary && len(modes) <= mostModes && len(request.Distances) == 0 {
		p.Screen = usualScreen
	}

	ofGround := func(found predict.Finding) bool {
		return found.Code == sitefit.CodeFollowsTwoRay || found.Code == sitefit.CodeStraightLine
	}
	p.Add(Warning, warnings(slices.DeleteFunc(slices.Clone(f.Findings), ofGround))...)
	p.Table(reachTable(f, modes))
	p.Table(deliveryTable(f, modes, request.Distances))

	p.Gap()
	p.Add(Note, FittedLines(f, request.Depth)...)
	for _, found := range f.Findings {
		if ofGround(found) {
			p.Add(Note, phrase.Of(found))
		}
	}
}

func modesOf(f *analysis.Fit) (modes []*analysis.ModeFit) {
	for i := range f.Modes {
		modes = append(modes, &f.Modes[i])
	}
	return modes
}

// FittedLines say how the level falls with distance.
func FittedLines(f *analysis.Fit, depth Depth) (lines []message.Message) {
	if f.Excess != nil {
		lines = append(lines, message.New("Loss in excess of the two-ray model: %.1f dB, over the packets that arrived.", *f.Excess))
	}
	if f.Censored == nil {
		return lines
	}
	lines = append(lines, message.New("Straight line from %v to %v: %v.", f.Nearest, f.Farthest, phrase.Line(f.Censored)))
	if depth == Details && f.Lost > 0 {
		lines = append(lines, message.New("The same without the lost packets, by least squares: %v.", phrase.Line(f.LeastSquares)))
	}
	return lines
}

// forbidden goes by the latest run's channel and payload. A log may name no channel.
func forbidden(f *analysis.Fit, mode radio.Mode) bool {
	plan := f.Latest().Plan
	return plan.Channel != 0 && mode.Advisable(plan.Channel, plan.Payload) != nil
}

func farthestReach(f *analysis.Fit) message.Message {
	anyAdvisable := slices.ContainsFunc(f.Modes, func(m analysis.ModeFit) bool { return !forbidden(f, m.Mode) })
	for _, m := range slices.Backward(f.Modes) {
		if anyAdvisable && forbidden(f, m.Mode) {
			continue
		}
		if phrase.Bounded(m.Reach) {
			return message.New("Averaged over places, %v delivers %s to about %v. That has no margin in it.",
				phrase.Setting(m.Mode, f.Power), wording.Percent(f.Reliability), phrase.Rough(m.Reach.Distance))
		}
	}
	return message.New("These packets do not show how far the link reaches.")
}

// Reaches returns the table of all of a fit's modes, or nil if it has nothing to say.
func Reaches(f *analysis.Fit) *Table { return reachTable(f, modesOf(f)) }

func reachTable(f *analysis.Fit, modes []*analysis.ModeFit) *Table {
	if !slices.ContainsFunc(modes, func(m *analysis.ModeFit) bool { return m.Reach != nil }) {
		return nil
	}
	t := &Table{Columns: []Column{
		{Head: message.New("mode")},
		{Head: message.New("delivers\n%s to", wording.Percent(f.Reliability)), Right: true},
		{Head: message.New("95%%\ninterval"), Right: true},
		{Head: message.New("calculated\nrange"), Right: true, Drop: 4},
		{Head: message.New("fraction\nof it"), Right: true, Drop: 2},
		{Head: message.New("vendor's\nadvice"), Right: true, Drop: 3},
		{Marks: true, Drop: 1},
	}}
	for _, m := range modes {
		reach, interval := phrase.Reach(m.Reach)
		calculated, band, fraction := phrase.Calculated(m.Calculated, m.Reach)
		var remark message.Message
		if phrase.Bounded(m.Reach) && m.Reach.Extrapolated {
			remark = message.New("extrapolated")
		}
		if forbidden(f, m.Mode) {
			remark = message.New("forbidden")
		}
		t.Add(phrase.Mode(m.Mode), reach, interval, calculated, fraction, band, remark)
	}
	if len(modes) < len(f.Modes) {
		t.Legend = append(t.Legend, message.New("Shown: %d of %d modes.", len(modes), len(f.Modes)))
	}
	return t.withoutEmptyColumns()
}

func deliveryTable(f *analysis.Fit, modes []*analysis.ModeFit, distances []radio.Meters) *Table {
	if len(distances) == 0 || len(modes) == 0 {
		return nil
	}
	t := &Table{Columns: []Column{{Head: message.New("mode")}, {Head: message.New("delivery (95%% interval)")}}}
	for _, d := range distances {
		title := message.New("Chance of delivery at %v:", d)
		for _, m := range modes {
			t.Rows = append(t.Rows, Row{title, cells(phrase.Mode(m.Mode), phrase.Chance(f.Delivery(d, m.Threshold)))})
			title = message.Message{}
		}
	}
	return t
}

func antennas(f *analysis.Fit) message.Message {
	if f.Link != f.Latest().Link {
		return message.New("As asked for: %v", phrase.Link(f.Link))
	}
	return message.New("As in run %d: %v", f.Latest().ID, phrase.Link(f.Link))
}

func runList(runs []bench.Run) message.Message {
	var ids []bench.RunID
	for _, r := range runs {
		ids = append(ids, r.ID)
	}
	if len(ids) == 1 {
		return message.New("run %d", ids[0])
	}
	return message.New("runs %s", numbers(ids))
}

func numbers(ids []bench.RunID) string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(ids), "[]"), " ", ", ")
}
