package present

import (
	"cmp"
	"math"
	"slices"
	"time"

	"lra1bench/bench"
	"lra1bench/bench/analysis"
	"lra1bench/bench/wording"
	"lra1bench/internal/message"
	"lra1bench/internal/phrase"
	"lra1bench/predict"
)

// mostSettings is how many a summary's table has.
const mostSettings = 6

// spot answers for a run of one spot, or of none.
func (v *verdict) spot() *Table {
	if len(v.Places) == 0 {
		v.page.Add(Answer, phrase.Findings(v.take(predict.CodeNothing))...)
		return nil
	}

	place := v.Places[0]
	best := v.Best(place)
	answer := phrase.Findings(v.take(place.Conclusion().Code))
	if best != nil && best.Status == analysis.Holds && len(place.Rows) > 1 {
		answer = append(answer, message.New("That is the fastest setting shown to hold."))
	}
	v.page.Add(Answer, message.Sentences(answer...))
	if best != nil && best.Judged.Status.Good() && v.Timeline == nil {
		v.page.Add(Statement, evidence(best.Judged.Basis(), best.Out.Sent() > 0 && best.Back.Sent() > 0))
	}
	v.page.Add(Statement, phrase.Findings(v.takeIf(func(f predict.Finding) bool {
		return f.Code == predict.CodeUntried || f.Code == predict.CodeProof && f.Mode == best.Mode
	}))...)

	switch {
	case v.Timeline != nil:
		v.take(predict.CodeAvailability, predict.CodeOutage, predict.CodeNoOutage, predict.CodeWorstWindow)
		return overTime(v.Timeline, best)
	case v.depth == Details:
		return nil
	}
	return settings(v.Comparison, place)
}

// evidence says which packets a verdict rests on.
func evidence(b predict.Basis, bothWays bool) message.Message {
	counted := message.New("%d of %d packets were lost", b.Lost, b.Sent)
	if bothWays {
		counted = message.New("%d of %d packets were lost in the worse direction", b.Lost, b.Sent)
	}
	if b.Pooled {
		return message.New("Counting the other settings there, %v. That puts the loss under %v.", counted, phrase.Bound(b.LossUnder))
	}
	return message.New("%v. That puts the loss under %v.", counted, phrase.Bound(b.LossUnder))
}

// Spot adds the result of one spot of a sweep, for someone who decides where to go next.
func (p *Page) Spot(c *analysis.Comparison, place analysis.Place) {
	p.Table(settings(c, place))
	if c.Run.Simulated {
		p.Linef("(Simulated) %v", place.Conclusion())
	} else {
		p.Add(Statement, phrase.Of(place.Conclusion()))
	}
}

// settings lists a spot's best setting, and those that were tried most at its highest power.
func settings(c *analysis.Comparison, place analysis.Place) *Table {
	best := c.Best(place)
	if best == nil {
		return nil
	}
	rows := slices.Clone(place.Rows)
	slices.SortStableFunc(rows, func(a, b analysis.Row) int {
		return cmp.Or(cmp.Compare(settingOf(b).power, settingOf(a).power), cmp.Compare(b.Out.Sent(), a.Out.Sent()))
	})
	if c.Run.Kind == bench.KindTune || c.Run.Kind == bench.KindSurvey { // lower powers were only its means
		rows = slices.DeleteFunc(rows, func(r analysis.Row) bool { return settingOf(r).power != settingOf(*best).power })
		rows = append(rows[:min(len(rows), mostSettings-1)], *best)
	}
	shown := spread(settingsOf(rows), mostSettings, settingOf(*best))

	t := &Table{Optional: true, Columns: []Column{
		{Head: message.New("setting")},
		{Head: message.New("result")},
		{Head: message.New("margin (dB)"), Right: true},
		{Head: message.New("lost out"), Right: true, Drop: 2},
		{Head: message.New("lost back"), Right: true, Drop: 2},
		{Head: message.New("level (dBm)"), Right: true, Drop: 1},
	}}
	var key legend
	for _, s := range shown {
		r := s.in(place)
		key.note(r)
		name := phrase.Mode(r.Mode)
		if !shareOnePower(shown) {
			name = s.name()
		}
		row := cells(name, phrase.Status(r.Judged.Status), marginCell(r), lostCell(r, r.Out), lostCell(r, r.Back), phrase.Decimal(r.Judged.Level))
		row[1].Status = r.Judged.Status
		t.Rows = append(t.Rows, Row{Cells: row})
	}
	t.Legend = key.sentences()
	return t.withoutEmptyColumns()
}

// overTime has a row for the whole time, its worst part and its longest outage.
func overTime(line *predict.Timeline, whole *analysis.Row) *Table {
	t := &Table{Columns: []Column{
		{},
		{Head: message.New("from"), Drop: 1},
		{Head: message.New("length"), Right: true},
		{Head: message.New("packets lost"), Right: true},
		{Head: message.New("margin (dB)"), Right: true},
	}}
	add := func(name message.Message, start time.Time, length time.Duration, lost, margin message.Message) {
		t.Add(name, phrase.Clock(start.Local()), phrase.Of(predict.Seconds(length.Seconds())), lost, margin)
	}

	worse := whole.Out
	if whole.Back.Lost*max(worse.Sent(), 1) > worse.Lost*whole.Back.Sent() || worse.Sent() == 0 {
		worse = whole.Back
	}
	add(message.New("whole time"), line.Steps[0].Start, line.Watched, lostOf(worse.Lost, worse.Lost+worse.Received), marginCell(whole))
	add(message.New("worst part"), line.Worst.Start, line.Worst.Length, lostOf(line.Worst.Lost, line.Worst.Sent), phrase.Margin(line.Worst.Margin))

	var key legend
	key.note(whole)
	t.Legend = append(key.sentences(), message.New("Availability: %s, in the worse direction.", availability(line.Availability)))
	if whole.Judged.Status.Good() {
		t.Legend = append(t.Legend, message.New("The loss is shown to be under %v.", phrase.Bound(whole.Judged.Basis().LossUnder)))
	}
	if o := line.LongestOutage; o.Lost > 1 {
		add(message.New("longest outage"), o.Start, o.Length, message.New("%d in a row", o.Lost), message.Message{})
	} else {
		t.Legend = append(t.Legend, message.New("There was no outage."))
	}
	return t
}

// availability is rounded down.
func availability(share float64) string { return wording.Percent(math.Floor(1e4*share+1e-6) / 1e4) }
