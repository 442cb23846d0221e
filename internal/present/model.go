package present

import (
	"cmp"
	"slices"
	"time"

	"lra1bench/driver/radio"
	"lra1bench/internal/message"
	"lra1bench/internal/phrase"
	"lra1bench/predict"
	"lra1bench/predict/propagation"
)

// Model is the vendor's model for some modes, and at some distances.
type Model struct {
	Link      propagation.Link
	Power     radio.Power
	Channel   radio.Channel
	Payload   int
	Modes     []ModelMode
	Distances []radio.Meters
	Findings  []predict.Finding
}

// ModelMode is one mode by the model.
type ModelMode struct {
	radio.Mode
	Range     propagation.Range
	FullRange radio.Meters
	Airtime   time.Duration
	// Allowed is false if the mode is not Advisable for the channel and payload.
	Allowed bool
}

// NewModel applies the model to the modes, and at the distances.
func NewModel(l propagation.Link, power radio.Power, channel radio.Channel, payload int, modes []radio.Mode, distances []radio.Meters) Model {
	m := Model{Link: l, Power: power, Channel: channel, Payload: payload, Distances: distances}
	for _, mode := range modes {
		s := mode.Sensitivity()
		m.Modes = append(m.Modes, ModelMode{mode, l.Range(s, power), l.FullRange(s, power), mode.Airtime(channel, payload), mode.Advisable(channel, payload) == nil})
	}
	m.Findings = append(l.RangeFindings(modes, power), l.GainFindings()...)
	for _, d := range distances {
		m.Findings = append(m.Findings, l.DistanceFindings(d)...)
	}
	return m
}

// Margin returns a mode's at a distance.
func (m Model) Margin(mode ModelMode, d radio.Meters) radio.DB {
	return m.Link.TwoRay(d, m.Power).Over(mode.Sensitivity())
}

// Model adds the model's table: once, or for each distance.
func (p *Page) Model(m Model) {
	p.Linef("The vendor's two-ray model at %d dBm: %v", m.Power, phrase.Link(m.Link))
	if len(m.Distances) == 0 {
		p.Table(m.ranges(nil))
	}
	for _, d := range m.Distances {
		t := m.ranges(&d)
		t.Rows[0].Title = message.New("At %v: two-ray model %.1f dBm, free space %.1f dBm", d, m.Link.TwoRay(d, m.Power), m.Link.FreeSpace(d, m.Power))
		p.Table(t)
		p.Add(Statement, m.advice(d))
	}
	p.Gap()
	p.Linef("A range is for comparing modes, not a promise: install at 1/100 to 1/10 of it, and check on site. The two rays "+
		"cancel at %v, and at a half, a third and so on of that. Airtime is for %d bytes on channel %d.", m.Link.LastNull(), m.Payload, m.Channel)
	p.List(message.New("Warnings"), phrase.Findings(m.Findings))
}

func (m Model) advice(d radio.Meters) message.Message {
	advised := slices.DeleteFunc(slices.Clone(m.Modes), func(mode ModelMode) bool { return !mode.Allowed || !mode.Range.Zone(d).Advised() })
	if len(advised) == 0 {
		return message.New("No mode is within the vendor's advice at %v.", d)
	}
	fastest := slices.MinFunc(advised, func(a, b ModelMode) int { return cmp.Compare(a.Airtime, b.Airtime) })
	return message.New("%d of %d modes are within the vendor's advice at %v. The fastest is %v.", len(advised), len(m.Modes), d, fastest.Mode)
}

// ranges has margins too, if there is a distance.
func (m Model) ranges(at *radio.Meters) *Table {
	install := Column{Head: message.New("install at\n(m)"), Right: true}
	if at != nil { // the advice then says the same of the distance asked about
		install.Drop = 6
	}
	t := &Table{Columns: []Column{
		{Head: message.New("mode")},
		{Head: message.New("sensitivity\n(dBm)"), Right: true, Drop: 2},
		{Head: message.New("range\n(m)"), Right: true, Drop: 5},
		{Head: message.New("by the full\nformula"), Right: true, Drop: 4},
		install,
		{Head: message.New("airtime"), Right: true, Drop: 3},
		{Head: message.New("margin\n(dB)"), Right: true},
		{Head: message.New("vendor's\nadvice"), Right: true},
		{Marks: true, Drop: 1},
	}}

	overstated := slices.ContainsFunc(m.Findings, func(f predict.Finding) bool { return f.Code == propagation.CodeRangeOverstated })
	for _, mode := range m.Modes {
		var full, margin, advice, remark message.Message
		if overstated {
			full = message.Textf("%.0f", float64(mode.FullRange))
		}
		if at != nil {
			margin, advice = phrase.Margin(new(m.Margin(mode, *at))), phrase.Zone(mode.Range.Zone(*at))
		}
		if !mode.Allowed {
			remark = message.New("forbidden")
		}
		shortest, longest := mode.Range.Derated()
		t.Add(phrase.Mode(mode.Mode), phrase.Decimal(new(mode.Sensitivity())), message.Textf("%.0f", float64(mode.Range)), full,
			message.Textf("%.0f-%.0f", float64(shortest), float64(longest)), message.Textf("%d ms", mode.Airtime.Milliseconds()), margin, advice, remark)
	}
	return t.withoutEmptyColumns()
}
