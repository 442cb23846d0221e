package report

import (
	"cmp"
	"fmt"
	"slices"

	"lra1bench/bench"
	"lra1bench/bench/analysis"
	"lra1bench/bench/wording"
	"lra1bench/driver/radio"
	"lra1bench/predict"
)

// grid has a row for each setting and a column for each place, or the other way
// round if that makes a wide one narrower.
type grid struct {
	Columns []string
	Rows    []gridRow
	// Omitted counts the settings left out for room.
	Omitted int
}

type gridRow struct {
	Name  string
	Cells []gridCell
	first analysis.Row
}

type gridCell struct {
	Status       analysis.Status
	Loss, Margin string
	// Noisy means that noise, not the sensitivity, limits the margin.
	Noisy bool
}

func newGrid(c *analysis.Comparison, budget int) (g grid) {
	index := map[string]int{}
	for column, p := range c.Places {
		g.Columns = append(g.Columns, p.String())
		for _, r := range p.Rows {
			name := r.Setting()
			if _, seen := index[name]; !seen {
				index[name], g.Rows = len(g.Rows), append(g.Rows, gridRow{name, make([]gridCell, len(c.Places)), r})
			}
			cell := gridCell{Status: r.Status, Noisy: r.LimitedBy == predict.ByNoise}
			if loss, _ := r.Loss(); r.Status == analysis.Lossy {
				cell.Loss = wording.Tf("%.0f%% lost", 100*loss)
			} else if r.Margin != nil && r.Status != analysis.Dead && r.Status != analysis.Unknown {
				cell.Margin = fmt.Sprintf("%.1f dB", *r.Margin)
			}
			g.Rows[index[name]].Cells[column] = cell
		}
	}
	power := func(r gridRow) radio.Power { return *cmp.Or(r.first.Power, new(radio.MaxPower)) }
	slices.SortStableFunc(g.Rows, func(a, b gridRow) int {
		return cmp.Or(cmp.Compare(power(b), power(a)), cmp.Compare(b.first.Mode.Sensitivity(), a.first.Mode.Sensitivity()))
	})
	if room := max(budget/max(len(c.Places), 1), 1); len(g.Rows) > room {
		g.Rows, g.Omitted = g.Rows[:room], len(g.Rows)-room
	}
	const wide = 10
	if len(g.Columns) > max(wide, len(g.Rows)) {
		return g.transposed()
	}
	return g
}

func (g grid) transposed() grid {
	t := grid{Omitted: g.Omitted}
	for _, row := range g.Rows {
		t.Columns = append(t.Columns, row.Name)
	}
	for i, name := range g.Columns {
		t.Rows = append(t.Rows, gridRow{Name: name})
		for _, row := range g.Rows {
			t.Rows[i].Cells = append(t.Rows[i].Cells, row.Cells[i])
		}
	}
	return t
}

// details has a row for each place and setting, with both directions.
type details struct {
	Rows    []detailRow
	Omitted int
}

type detailRow struct {
	analysis.Row
	Place      string
	First      bool // of its place
	Directions [2]analysis.DirectionText
}

// newDetails keeps only each place's best setting if there are too many.
func newDetails(c *analysis.Comparison, budget int) (d details) {
	for _, p := range c.Places {
		d.Omitted += len(p.Rows)
	}
	all := d.Omitted <= budget
	for _, p := range c.Places {
		rows := p.Rows
		if !all && len(rows) > 0 {
			rows = []analysis.Row{*c.Best(p)}
		}
		for i, r := range rows[:min(len(rows), budget-len(d.Rows))] {
			d.Rows = append(d.Rows, detailRow{r, p.String(), i == 0, [2]analysis.DirectionText{r.Text(bench.Out), r.Text(bench.Back)}})
		}
	}
	d.Omitted -= len(d.Rows)
	return d
}

type fact struct{ Name, Value string }

func setup(c *analysis.Comparison) (facts []fact) {
	r := c.Run
	add := func(when bool, name, format string, args ...any) {
		if when {
			facts = append(facts, fact{name, wording.Tf(format, args...)})
		}
	}
	add(r.Simulated, wording.T("Data"), "simulated: no radio was involved")
	add(r.Source != "", wording.T("Imported from"), "%s", r.Source)
	add(true, wording.T("Started"), "%s", r.Started.Format("2006-01-02 15:04 -07:00"))
	add(true, wording.T("Link (near, far)"), "%s", analysis.LinkText(r.Link))
	add(r.Plan.Channel != 0, wording.T("Channel"), "%d", r.Plan.Channel)
	add(r.Plan.Payload != 0, wording.T("Payload"), "%d bytes", r.Plan.Payload)
	add(r.Kind == bench.KindSweep, wording.T("Packets"), "%d each way, for each setting and spot", r.Plan.Count)
	add(r.Near.Firmware != "", wording.T("Near module"), "serial %d, %s", r.Near.Serial, r.Near.Firmware)
	add(r.Far.Firmware != "", wording.T("Far module"), "serial %d, %s", r.Far.Serial, r.Far.Firmware)
	add(r.FarEnd == bench.FarResponder, wording.T("Far module"), "stand-alone responder, waiting in %v", r.Plan.Home)
	add(r.FarEnd == bench.FarResponder && r.Far.Serial != 0, wording.T("Its serial"), "%d", r.Far.Serial)
	for end, peak := range c.PeakNoise() {
		if peak != nil {
			add(true, [...]string{wording.T("Noise, near"), wording.T("Noise, far")}[end], "at most %.0f dBm", *peak)
		}
	}
	add(true, wording.T("A link holds with"), "%g dB of margin and %s delivery, in each direction", r.Criteria.Margin, analysis.Percent(r.Criteria.Reliability))
	add(true, wording.T("Recorded by"), "lra1bench %s", r.ToolVersion)
	for _, edit := range r.Edits {
		for _, sentence := range analysis.EditSentences(r.ID, c.Spots, edit) {
			add(true, wording.Tf("Edited %s", edit.Time.Format("2006-01-02 15:04")), "%s", sentence)
		}
	}
	return facts
}
