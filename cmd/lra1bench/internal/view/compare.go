package view

import (
	"lra1bench/bench/analysis"
	"lra1bench/bench/wording"
	"lra1bench/predict"
)

// Comparison adds a run's results and verdict.
func (p *Page) Comparison(c *analysis.Comparison) {
	if c.Run.Simulated {
		p.Linef(SimulatedLabel)
	}
	p.Linef("%s", analysis.Title(c.Run))
	p.Linef("Link: %s", analysis.LinkText(c.Run.Link))

	if len(c.Places) > 0 {
		shown := p.results(tablesOf(c), c.Run.Moving)
		p.legend(shown, c.Run.Criteria)
	}
	p.List(wording.T("Notes"), wording.Current().Sentences(c.Findings, predict.Remark))
	p.Verdict(c)
}

func tablesOf(c *analysis.Comparison) []resultTable {
	if c.Run.Moving {
		return bandTables(c)
	}

	var tables []resultTable
	for _, place := range c.Places {
		tables = append(tables, placeTables(place)...)
	}
	return tables
}

// Verdict adds the answer, and what to type.
func (p *Page) Verdict(c *analysis.Comparison) {
	language := wording.Current()
	heading := wording.T("Verdict")
	if c.Run.Simulated {
		heading = wording.T("Verdict (simulated)")
	}
	p.List(heading, language.Sentences(c.Findings, predict.Conclusion))
	p.List(wording.T("Warnings"), language.Sentences(c.Findings, predict.Caveat))

	r := c.Recommended()
	if r == nil {
		return
	}
	setting := language.Setting(r.Mode, &r.Power)
	p.Gap()
	if r.Confirmed {
		p.leadInf("For %v (holds %s), type into each module, then Ssave:", setting, language.Where(r.Place))
	} else {
		p.leadInf("For %v (UNCONFIRMED %s), type into each module, then Ssave:", setting, language.Where(r.Place))
	}

	p.Command(r.CommandLine)
	if r.SetsBandwidthTwice() {
		p.Linef("Bw is set twice on purpose: a module left at a wide bandwidth may refuse this channel.")
	}
	if !r.Confirmed {
		p.leadInf("Before you rely on it, confirm it there:")
		p.Command(r.Confirm)
	}
}
