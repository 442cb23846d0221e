package view

import (
	"cmp"
	"fmt"

	"lra1bench/bench/analysis"
	"lra1bench/bench/export"
	"lra1bench/bench/wording"
)

// Runs adds the list of a database's runs.
func (p *Page) Runs(runs []export.RunJSON) {
	var rows [][]string
	for _, r := range runs {
		data := wording.T("real")
		if r.Simulated {
			data = wording.T("SIMULATED")
		}
		state := wording.T("finished")
		if !r.Finished {
			state = wording.T("incomplete")
		}

		note := Clip(*cmp.Or(r.Note, r.Source, new("")), 34)
		rows = append(rows, []string{fmt.Sprint(r.Run), r.Started.Format("2006-01-02 15:04"), analysis.KindText(r.Kind), data, fmt.Sprint(r.Packets), state, note})
	}
	p.table(headed(wording.T("run|started|kind|data|packets|state|note"), []column{
		{right: true}, {drop: 3}, {}, {}, {right: true, drop: 1}, {drop: 4}, {clips: true, drop: 2},
	}), rows)
}

// Ports adds a row for each serial port: its name, USB id, chip and serial number.
func (p *Page) Ports(rows [][]string) {
	p.table(headed(wording.T("port|USB id|chip|serial"), []column{{}, {drop: 1}, {drop: 2}, {}}), rows)
}
