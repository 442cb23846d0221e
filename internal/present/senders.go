package present

import (
	"cmp"
	"slices"

	"lra1bench/bench/analysis"
	"lra1bench/driver"
	"lra1bench/internal/message"
	"lra1bench/internal/phrase"
	"lra1bench/predict"
)

// Sender is the run of one module that was overheard.
type Sender struct {
	Address driver.Address
	*analysis.Comparison
}

// Senders adds a row for each of several modules that were heard from one place.
func (p *Page) Senders(senders []Sender) {
	p.Label(senders[0].Run.Simulated)
	p.Add(Answer, message.New("%d senders were heard, and each has a run. One that was never heard is not listed.", len(senders)))

	t := &Table{Columns: []Column{
		{Head: message.New("sender"), Right: true},
		{Head: message.New("run"), Right: true},
		{Head: message.New("result")},
		{Head: message.New("packets\nheard"), Right: true, Drop: 1},
		{Head: message.New("share\nlost"), Right: true},
		{Head: message.New("longest outage"), Right: true},
		{Head: message.New("margin\n(dB)"), Right: true},
	}}
	var key legend
	unseen := false
	for _, s := range slices.SortedFunc(slices.Values(senders), byAddress) {
		if len(s.Places) == 0 {
			continue
		}
		r := s.Best(s.Places[0])
		key.note(r)
		unseen = unseen || s.LossUnseen
		row := cells(message.Textf("%d", s.Address), message.Textf("%d", s.Run.ID), phrase.Status(r.Judged.Status),
			message.Textf("%d", r.Back.Received), shareCell(r, r.Back), outageCell(s.Timeline), marginCell(r))
		row[2].Status = r.Judged.Status
		t.Rows = append(t.Rows, Row{Cells: row})
	}
	t.Legend = key.sentences()
	if unseen {
		t.Legend = append(t.Legend, message.New("?: no counter was found in the payload, so loss cannot be seen. Give --interval next time."))
	}
	p.Table(t)
	p.Gap()
	p.Linef("Only packets that came here directly count, and loss is inferred. `lra1bench compare RUN` shows one sender in full.")
}

func byAddress(a, b Sender) int { return cmp.Compare(a.Address, b.Address) }

func outageCell(t *predict.Timeline) message.Message {
	switch {
	case t == nil:
		return phrase.Unknown
	case t.LongestOutage.Lost <= 1:
		return message.New("none")
	}
	return phrase.Of(predict.Seconds(t.LongestOutage.Length.Seconds()))
}
