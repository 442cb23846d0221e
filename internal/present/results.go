package present

import (
	"cmp"
	"slices"

	"lra1bench/bench/analysis"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
	"lra1bench/internal/phrase"
)

// The turns at which the columns of results give way.
const (
	dropSpread = iota + 1
	dropModel
	dropDifference
	dropAdvice
	dropLevel
	dropBound
	dropSent
	dropMargin
)

func resultColumns(first message.Message) []Column {
	return []Column{
		{Head: first},
		{Head: message.New("result")},
		{Head: message.New("margin\n(dB)"), Right: true, Drop: dropMargin},
		{Head: message.New("sent"), Right: true, Drop: dropSent},
		{Head: message.New("lost\nout"), Right: true},
		{Head: message.New("lost\nback"), Right: true},
		{Head: message.New("loss\nunder"), Right: true, Drop: dropBound, Means: message.New(
			"Loss under: what the verdict rests on, at 95%% confidence. With + it counts the other settings at the spot, or a walk's whole reach.")},
		{Head: message.New("dBm\nout"), Right: true, Drop: dropLevel},
		{Head: message.New("dBm\nback"), Right: true, Drop: dropLevel},
		{Head: message.New("spread\nout"), Right: true, Drop: dropSpread, Means: message.New("Spread: the level's standard deviation, in dB.")},
		{Head: message.New("spread\nback"), Right: true, Drop: dropSpread},
		{Head: message.New("model\n(dBm)"), Right: true, Drop: dropModel},
		{Head: message.New("over\nmodel"), Right: true, Drop: dropDifference},
		{Head: message.New("vendor's\nadvice"), Drop: dropAdvice, Means: message.New(
			"Vendor's advice: inside is under 1/100 of the calculated range, in band up to 1/10, and beyond over that.")},
	}
}

// Results has a row for each place and setting, with both directions. If those
// are more than most, it keeps only each place's best setting.
func Results(c *analysis.Comparison, most int) *Table {
	var rows []analysis.Row
	for _, place := range c.Places {
		rows = append(rows, place.Rows...)
	}
	if len(rows) == 0 {
		return nil
	}

	places := c.Places
	if len(rows) > most {
		places = slices.Clone(places[:min(len(places), most)])
		for i, place := range places {
			if best := c.Best(place); best != nil {
				places[i].Rows = []analysis.Row{*best}
			}
		}
	}

	r := results{table: &Table{Columns: resultColumns(message.New("mode"))}}
	if c.Run.Moving {
		r.table.Columns[0].Head = message.New("band (m)")
		r.addBands(places, settingsOf(rows))
	} else {
		for _, place := range places {
			r.addSpot(place)
		}
	}

	t := r.table
	t.Legend = append(r.key.sentences(), message.New("Out is from the near end to the far one."))
	if len(t.Rows) < len(rows) {
		t.Legend = append(t.Legend, message.New("Only each place's best setting is listed; %d rows are left out for room.", len(rows)-len(t.Rows)))
	}
	return t.withoutEmptyColumns()
}

type results struct {
	table *Table
	key   legend
}

// addSpot has a group for each power.
func (r *results) addSpot(place analysis.Place) {
	rows := slices.Clone(place.Rows)
	slices.SortStableFunc(rows, func(a, b analysis.Row) int {
		return cmp.Or(cmp.Compare(settingOf(b).power, settingOf(a).power),
			cmp.Compare(a.Mode.BW(), b.Mode.BW()), cmp.Compare(a.Mode.SF(), b.Mode.SF()), cmp.Compare(a.Mode.CR(), b.Mode.CR()))
	})
	for i, row := range rows {
		var title message.Message
		if i == 0 || !sameValue(row.Power, rows[i-1].Power) {
			title = spotTitle(place, row)
		}
		r.add(title, phrase.Mode(row.Mode), &row, nil)
	}
}

func spotTitle(place analysis.Place, r analysis.Row) message.Message {
	where := phrase.Of(place.Where())
	if r.Power != nil {
		where = message.List(where, message.Textf("%d dBm", *r.Power))
	}
	switch {
	case r.TwoRay != nil:
		return message.New("At %v: two-ray model %.1f dBm, free space %.1f dBm", where, *r.TwoRay, *r.FreeSpace)
	case r.Expected != nil:
		return message.New("At %v: expected %.1f dBm", where, *r.Expected)
	}
	return message.New("At %v", where)
}

// addBands has a group for each setting of a walk.
func (r *results) addBands(places []analysis.Place, settings []setting) {
	for _, s := range settings {
		title := message.New("By distance, for %v:", s.name())
		for _, place := range places {
			row := s.in(place)
			if row == nil {
				continue
			}
			name := message.New("no position")
			if b := place.Band; b != nil {
				name = message.Textf("%.0f-%.0f", float64(b[0]), float64(b[1]))
			}
			r.add(title, name, row, row.Expected)
			title = message.Message{}
		}
	}
}

func (r *results) add(title, name message.Message, row *analysis.Row, model *radio.DBm) {
	r.key.note(row)
	out, back := row.Out.Levels, row.Back.Levels
	line := cells(
		name, phrase.Status(row.Judged.Status), marginCell(row), message.Textf("%d", max(row.Out.Sent(), row.Back.Sent())),
		shareCell(row, row.Out), shareCell(row, row.Back), boundCell(row),
		ifKnown(out.Mean()), ifKnown(back.Mean()), ifKnown(out.Spread()), ifKnown(back.Spread()),
		ifKnown(model), ifKnown(row.Difference), phrase.Zone(row.Zone),
	)
	line[1].Status = row.Judged.Status
	r.table.Rows = append(r.table.Rows, Row{title, line})
}

func ifKnown[T ~float64](v *T) message.Message {
	if v == nil {
		return message.Message{}
	}
	return phrase.Decimal(v)
}

// boundCell is empty where the loss is too high, or not known.
func boundCell(r *analysis.Row) message.Message {
	if !r.Judged.Status.Good() && r.Status != analysis.Marginal && r.Status != analysis.Delivers {
		return message.Message{}
	}
	b := r.Judged.Basis()
	if b.Pooled {
		return message.Text(phrase.Bound(b.LossUnder).String() + "+")
	}
	return phrase.Bound(b.LossUnder)
}
