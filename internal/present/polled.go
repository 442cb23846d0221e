package present

import (
	"math"
	"slices"

	"lra1bench/bench/analysis"
	"lra1bench/bench/wording"
	"lra1bench/internal/message"
	"lra1bench/internal/phrase"
	"lra1bench/predict"
)

// nodes answers for a soak that polled named responders. Its table stands for what the judge says of each.
func (v *verdict) nodes() *Table {
	v.take(ofOneSpot...)
	v.take(predict.CodeOutage, predict.CodeUnexplainedSilence, predict.CodeNeededMargin, predict.CodeNeededMarginAtLeast)
	v.take(predict.CodeAllows) // of one sender alone

	plan := v.Run.Plan
	good := v.nodesWith(analysis.Holds)
	answer := []message.Message{
		message.New("With %v the link holds to %d of %d responders.", phrase.Setting(plan.Modes[0], &plan.Powers[0]), len(good), len(v.Nodes)),
	}
	for _, group := range []struct {
		names    []message.Message
		sentence func(message.Message) message.Message
	}{
		{v.nodesWith(analysis.Delivers), func(names message.Message) message.Message {
			return message.New("It delivers to %v through a relay, with a margin that is not known.", names)
		}},
		{v.nodesWith(analysis.Unconfirmed), func(names message.Message) message.Message {
			return message.New("It looks good, but is unconfirmed, at %v.", names)
		}},
		{v.nodesWith(analysis.Marginal), func(names message.Message) message.Message {
			return message.New("It delivers to %v, but the direct path lacks margin.", names)
		}},
		{v.nodesWith(analysis.Lossy, analysis.Dead, analysis.Blocked), func(names message.Message) message.Message {
			return message.New("It fails at %v.", names)
		}},
		{v.nodesWith(analysis.Unknown), func(names message.Message) message.Message {
			return message.New("At %v the responder fell silent: it is out of reach, or off.", names)
		}},
	} {
		if len(group.names) > 0 {
			answer = append(answer, group.sentence(message.And(group.names...)))
		}
	}
	v.page.Add(Answer, message.Sentences(answer...))
	return polledTable(v.Nodes)
}

func (v *verdict) nodesWith(statuses ...analysis.Status) (names []message.Message) {
	for _, n := range v.Nodes {
		if slices.Contains(statuses, n.Status) {
			names = append(names, message.Text(n.Name))
		}
	}
	return names
}

func polledTable(nodes []analysis.Node) *Table {
	t := &Table{Columns: []Column{
		{Head: message.New("responder"), Clips: true},
		{Head: message.New("result")},
		{Head: message.New("answered"), Right: true, Drop: 2},
		{Head: message.New("avail-\nability"), Right: true},
		{Head: message.New("longest\noutage"), Right: true},
		{Head: message.New("silent"), Right: true, Means: message.New("Silent: the longest time in which it may have been off, or out of reach.")},
		{Head: message.New("margin\n(dB)"), Right: true},
		{Head: message.New("by\nrelay"), Right: true, Means: message.New(
			"Margin counts only packets that came directly: a relayed one has the level of its last hop.")},
		{Head: message.New("last hop\n(dBm)"), Right: true, Drop: 1},
	}}

	var key legend
	for _, n := range nodes {
		var availability, outage, silent, relayed message.Message
		if n.Judged != nil {
			key.note(&n.Row)
			availability, outage, silent = timelineCells(n.Judged)
		}
		if n.Relayed > 0 {
			relayed = phrase.Share(n.Relayed, n.Back.Received)
		}
		status := predict.Status(n.Status)
		line := cells(message.Text(n.Name), phrase.Status(status), message.Textf("%d/%d", n.Back.Received, n.Out.Sent()),
			availability, outage, silent, marginCell(&n.Row), relayed, ifKnown(n.LastHop))
		line[1].Status = status
		t.Rows = append(t.Rows, Row{Cells: line})
	}
	t.Legend = key.sentences()
	return t.withoutEmptyColumns()
}

// timelineCells gives no availability where unanswered probes could change it.
func timelineCells(a *predict.Assessment) (availability, outage, silent message.Message) {
	length := func(o predict.Outage) message.Message { return phrase.Of(predict.Seconds(o.Length.Seconds())) }
	availability, outage = phrase.Unknown, phrase.Unknown
	t := a.Timeline
	if t == nil {
		return availability, outage, silent
	}

	if t.Unexplained.Lost > 1 {
		silent = length(t.Unexplained)
	} else if a.Status != predict.Unknown {
		availability = message.Text(wording.Percent(math.Floor(t.Availability*1000+1e-6) / 1000))
		outage = message.New("none")
	}
	if t.LongestOutage.Lost > 1 {
		outage = length(t.LongestOutage)
	}
	return availability, outage, silent
}
