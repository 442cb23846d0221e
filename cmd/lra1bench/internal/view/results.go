package view

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"lra1bench/bench"
	"lra1bench/bench/analysis"
	"lra1bench/bench/wording"
	"lra1bench/cmd/lra1bench/internal/terminal"
	"lra1bench/predict"
)

// The turns at which the columns of results give way.
const (
	dropSpread = iota + 1
	dropModel
	dropDifference
	dropAdvice
	dropInterval
	dropLevel
	dropSent
	mergeDirections
)

// resultTable is the rows under one title. A blank line parts its blocks.
type resultTable struct {
	title  string
	blocks [][][]string
}

// resultColumns are as wide as their widest cells can be, so that all tables line up.
func resultColumns(byDistance bool) []column {
	direction := []column{
		{right: true, least: len("100%"), drop: mergeDirections},
		{right: true, least: len("96-100"), drop: dropInterval},
		{right: true, least: len("-100.0"), drop: dropLevel},
		{right: true, least: len("9.9"), drop: dropSpread},
	}
	longestStatus := max(terminal.Width(analysis.Unconfirmed.Text()), terminal.Width(analysis.Marginal.Text()))
	columns := headed(wording.Tf("mode|sent|OUT|95%%|dBm|sd|BACK|95%%|dBm|sd|loss|model|diff|margin|advice|result"), slices.Concat(
		[]column{{least: len("SF12BW62.5CR4/5")}, {right: true, drop: dropSent}},
		direction, direction,
		[]column{
			{right: true, standsIn: mergeDirections},
			{right: true, drop: dropModel},
			{right: true, least: len("-10.0"), drop: dropDifference},
			{right: true},
			{least: terminal.Width(analysis.ZoneText(predict.InBand)), drop: dropAdvice},
			{least: longestStatus},
		},
	))

	if byDistance {
		columns[0] = column{head: wording.T("band (m)")}
		return columns
	}
	return slices.DeleteFunc(columns, func(c column) bool { return c.drop == dropModel })
}

func resultCells(name string, r analysis.Row, byDistance bool) []string {
	out, back := r.Text(bench.Out), r.Text(bench.Back)
	cells := []string{
		name, fmt.Sprint(max(r.Out.Sent(), r.Back.Sent())),
		out.Loss, out.Interval, out.Level, out.Spread,
		back.Loss, back.Interval, back.Level, back.Spread,
		r.Text(lossier(r)).Loss,
	}
	if byDistance {
		cells = append(cells, analysis.Decimal(r.Expected))
	}
	return append(cells, analysis.Decimal(r.Difference), marginCell(r), analysis.ZoneText(r.Zone), r.Status.Text())
}

// lossier returns the direction that lost the greater share.
func lossier(r analysis.Row) bench.Direction {
	if r.Out.Sent() == 0 || r.Back.Lost*r.Out.Sent() > r.Out.Lost*r.Back.Sent() {
		return bench.Back
	}
	return bench.Out
}

// marginCell marks a margin that noise limits.
func marginCell(r analysis.Row) string {
	if r.Margin != nil && r.LimitedBy == predict.ByNoise {
		return analysis.Decimal(r.Margin) + star
	}
	return analysis.Decimal(r.Margin)
}

// results adds tables that all have the same columns, so that one legend serves.
func (p *Page) results(tables []resultTable, byDistance bool) layout {
	var all [][]string
	for _, t := range tables {
		all = append(all, slices.Concat(t.blocks...)...)
	}
	l := newLayout(resultColumns(byDistance), all, terminal.Columns())

	for _, t := range tables {
		p.Gap()
		p.Linef("%s", t.title)
		for i, block := range t.blocks {
			if i > 0 {
				p.Gap()
			}
			p.rows(l, block)
		}
	}
	return l
}

// legend explains the columns that are shown.
func (p *Page) legend(l layout, criteria predict.Criteria) {
	var parts []string
	switch {
	case l.turn < dropSpread:
		parts = append(parts, wording.Tf("OUT, BACK: packets lost each way, with the 95%% interval, the mean level and its spread."))
	case l.turn < dropInterval:
		parts = append(parts, wording.Tf("OUT, BACK: packets lost each way, with the 95%% interval and the mean level."))
	case l.turn < dropLevel:
		parts = append(parts, wording.T("OUT, BACK: packets lost each way, with the mean level."))
	case l.turn < mergeDirections:
		parts = append(parts, wording.T("OUT, BACK: packets lost each way."))
	default:
		parts = append(parts, wording.T("loss: packets lost in the worse direction."))
	}

	if l.turn < dropDifference {
		parts = append(parts, wording.T("diff: dB over the model."))
	}
	parts = append(parts, wording.T("margin: dB over the sensitivity or, with *, over the noise."))
	if l.turn < dropAdvice {
		parts = append(parts, wording.T("advice: the distance against the vendor's band, 1/100 to 1/10 of the calculated range."))
	}
	parts = append(parts, wording.Tf("To hold takes %g dB and %s delivery, shown at 95%% confidence.", criteria.Margin, analysis.Percent(criteria.Reliability)))

	p.Gap()
	p.Linef("%s", strings.ReplaceAll(strings.Join(parts, " "), "。 ", "。"))
	p.mentionHiddenColumns(l)
}

// Place adds one spot's table for each power.
func (p *Page) Place(place analysis.Place) { p.results(placeTables(place), false) }

func placeTables(place analysis.Place) []resultTable {
	const long = 16 // rows, beyond which a table is split by bandwidth
	var tables []resultTable
	rest := slices.Clone(place.Rows)
	for len(rest) > 0 {
		first := rest[0]
		other := func(r analysis.Row) bool { return power(r) != power(first) }
		rows := slices.DeleteFunc(slices.Clone(rest), other)
		rest = slices.DeleteFunc(rest, func(r analysis.Row) bool { return !other(r) })
		slices.SortStableFunc(rows, func(a, b analysis.Row) int {
			return cmp.Or(cmp.Compare(a.Mode.BW(), b.Mode.BW()), cmp.Compare(a.Mode.SF(), b.Mode.SF()), cmp.Compare(a.Mode.CR(), b.Mode.CR()))
		})

		table := resultTable{title: placeTitle(place, first)}
		var block [][]string
		for i, r := range rows {
			if len(rows) > long && i > 1 && r.Mode.BW() != rows[i-1].Mode.BW() {
				table.blocks = append(table.blocks, block)
				block = nil
			}
			block = append(block, resultCells(modeName(r.Mode), r, false))
		}
		table.blocks = append(table.blocks, block)
		tables = append(tables, table)
	}
	return tables
}

func power(r analysis.Row) string {
	if r.Power == nil {
		return ""
	}
	return fmt.Sprintf(", %d dBm", *r.Power)
}

func placeTitle(place analysis.Place, r analysis.Row) string {
	where := place.String() + power(r)
	switch {
	case r.TwoRay != nil:
		return wording.Tf("At %v: two-ray model %.1f dBm, free space %.1f dBm", where, *r.TwoRay, *r.FreeSpace)
	case r.Expected != nil:
		return wording.Tf("At %v: expected %.1f dBm", where, *r.Expected)
	}
	return wording.Tf("At %v", where)
}

// bandTables has one for each setting of a walk.
func bandTables(c *analysis.Comparison) []resultTable {
	var settings []string
	rows := map[string][][]string{}
	for _, place := range c.Places {
		name := wording.T("no position")
		if b := place.Band; b != nil {
			name = fmt.Sprintf("%.0f-%.0f", float64(b[0]), float64(b[1]))
		}
		for _, r := range place.Rows {
			if rows[r.Setting()] == nil {
				settings = append(settings, r.Setting())
			}
			rows[r.Setting()] = append(rows[r.Setting()], resultCells(name, r, true))
		}
	}

	var tables []resultTable
	for _, setting := range settings {
		tables = append(tables, resultTable{wording.Tf("By distance, for %s:", setting), [][][]string{rows[setting]}})
	}
	return tables
}
