package view

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"lra1bench/bench"
	"lra1bench/bench/analysis"
	"lra1bench/bench/wording"
	"lra1bench/predict"
)

const resultAlignment = "lrrrrrrrrrrrll"

func resultCells(name string, r analysis.Row) []string {
	out, back := r.Text(bench.Out), r.Text(bench.Back)
	return []string{
		name, fmt.Sprint(max(r.Out.Sent(), r.Back.Sent())), out.Loss, out.Interval, out.Level, out.Spread, back.Loss, back.Interval, back.Level, back.Spread,
		analysis.Decimal(r.Difference), marginCell(r), analysis.ZoneText(r.Zone), string(r.Status),
	}
}

// marginCell marks a margin that noise limits.
func marginCell(r analysis.Row) string {
	if r.Margin != nil && r.LimitedBy == predict.ByNoise {
		return analysis.Decimal(r.Margin) + "*"
	}
	return analysis.Decimal(r.Margin)
}

// header is padded to the widest cells, so that all tables line up.
func header(first string) []string {
	return append([]string{first}, strings.Split("sent| OUT|   95%|   dBm| sd|BACK|   95%|   dBm| sd| diff|margin|advice |result     ", "|")...)
}

// Comparison adds a run's results and verdict.
func (p *Page) Comparison(c *analysis.Comparison) {
	if c.Run.Simulated {
		p.Linef(SimulatedLabel)
	}
	p.Linef("%s", analysis.Title(c.Run))
	p.Linef("Link: %s", analysis.LinkText(c.Run.Link))
	if c.Run.Moving {
		p.bands(c)
	} else {
		for _, place := range c.Places {
			p.Place(place)
		}
	}
	if len(c.Places) > 0 {
		p.Gap()
		p.Linef("OUT, BACK: packets lost each way, with the 95%% interval, the mean level and its spread. diff: dB over the "+
			"model. margin: dB over the sensitivity or, with *, over the noise. advice: the distance against the vendor's band, 1/100 to 1/10 of the "+
			"calculated range. To hold takes %g dB and %s delivery, shown at 95%% confidence.", c.Run.Criteria.Margin, analysis.Percent(c.Run.Criteria.Reliability))
	}
	p.List("Notes", wording.English.Sentences(c.Findings, predict.Remark))
	p.Verdict(c)
}

// Verdict adds the answer, and what to type.
func (p *Page) Verdict(c *analysis.Comparison) {
	heading := "Verdict"
	if c.Run.Simulated {
		heading += " (simulated)"
	}
	p.List(heading, wording.English.Sentences(c.Findings, predict.Conclusion))
	p.List("Warnings", wording.English.Sentences(c.Findings, predict.Caveat))

	r := c.Recommended()
	if r == nil {
		return
	}
	p.Gap()
	if r.Confirmed {
		p.Linef("For %v (holds %s), type into each module, then Ssave:", r.Setting, r.Where)
		p.Linef("  %s", r.CommandLine)
		return
	}
	p.Linef("For %v (UNCONFIRMED %s), type into each module, then Ssave:", r.Setting, r.Where)
	p.Linef("  %s", r.CommandLine)
	p.Linef("Before you rely on it, confirm it there:")
	p.Command(r.Confirm)
}

// Place adds one spot's table for each power.
func (p *Page) Place(place analysis.Place) {
	const long = 16 // rows, beyond which a table is split by bandwidth
	rest := slices.Clone(place.Rows)
	for len(rest) > 0 {
		first := rest[0]
		other := func(r analysis.Row) bool { return power(r) != power(first) }
		rows := slices.DeleteFunc(slices.Clone(rest), other)
		rest = slices.DeleteFunc(rest, func(r analysis.Row) bool { return !other(r) })
		slices.SortStableFunc(rows, func(a, b analysis.Row) int {
			return cmp.Or(cmp.Compare(a.Mode.BW(), b.Mode.BW()), cmp.Compare(a.Mode.SF(), b.Mode.SF()), cmp.Compare(a.Mode.CR(), b.Mode.CR()))
		})
		p.Gap()
		p.Linef("At %v%s%s", place, power(first), model(first))
		table := [][]string{header("mode           ")}
		for i, r := range rows {
			if len(rows) > long && i > 1 && r.Mode.BW() != rows[i-1].Mode.BW() {
				table = append(table, nil, header("mode           "))
			}
			table = append(table, resultCells(r.Mode.String(), r))
		}
		p.Table(resultAlignment, table)
	}
}

func power(r analysis.Row) string {
	if r.Power == nil {
		return ""
	}
	return fmt.Sprintf(", %d dBm", *r.Power)
}

func model(r analysis.Row) string {
	switch {
	case r.TwoRay != nil:
		return fmt.Sprintf(": two-ray model %.1f dBm, free space %.1f dBm", *r.TwoRay, *r.FreeSpace)
	case r.Expected != nil:
		return fmt.Sprintf(": expected %.1f dBm", *r.Expected)
	}
	return ""
}

// bands adds a table for each setting of a walk.
func (p *Page) bands(c *analysis.Comparison) {
	var settings []string
	tables := map[string][][]string{}
	for _, place := range c.Places {
		name := "no position"
		if b := place.Band; b != nil {
			name = fmt.Sprintf("%.0f-%.0f", float64(b[0]), float64(b[1]))
		}
		for _, r := range place.Rows {
			if tables[r.Setting()] == nil {
				settings, tables[r.Setting()] = append(settings, r.Setting()), [][]string{slices.Insert(header("band (m)"), 10, "model")}
			}
			tables[r.Setting()] = append(tables[r.Setting()], slices.Insert(resultCells(name, r), 10, analysis.Decimal(r.Expected)))
		}
	}
	for _, setting := range settings {
		p.Gap()
		p.Linef("By distance, for %s:", setting)
		p.Table("lr"+resultAlignment[1:], tables[setting])
	}
}
