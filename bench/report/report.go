// Package report writes runs as one HTML page to hand to a customer, and draws
// the vendor's model on its own.
//
// The page needs no network and no script, prints, and fits a phone. The verdict
// comes first. Colours are Okabe and Ito's, and never the only cue. Its size does
// not grow with the number of packets.
package report

import (
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"slices"
	"strings"

	"lra1bench/bench"
	"lra1bench/bench/analysis"
	"lra1bench/bench/store"
	"lra1bench/driver/radio"
)

// MaxRuns is how many runs one page lays side by side.
const MaxRuns = 6

// Budgets for a whole page, shared among its runs.
const (
	markBudget = 1500
	cellBudget = 3000
	rowBudget  = 1200
)

var (
	//go:embed page.html
	pageSource string
	//go:embed page.css
	styleSheet string

	pageTemplate = template.Must(template.New("").Funcs(template.FuncMap{
		"title": analysis.Title, "percent": analysis.Percent, "line": analysis.LineText, "zone": analysis.ZoneText,
		"dB": analysis.Decimal[radio.DB], "dBm": analysis.Decimal[radio.DBm],
		"split": strings.Split, "odd": func(i int) bool { return i%2 == 1 },
	}).Parse(pageSource))
)

type page struct {
	Style     template.CSS
	Version   string
	Simulated bool
	Runs      []*section
	Overlay   *figure
}

// section is all that the page shows of one run.
type section struct {
	*analysis.Comparison
	Fit                  *analysis.Fit
	Level, Delivery, Map *figure
	OverTime             *figure
	Grid                 grid
	Details              details
	Setup                []fact

	marks *marks
}

// Write writes the page. Each run is fitted on its own. version is the tool's.
func Write(w io.Writer, db *store.Store, runs []bench.Run, o analysis.FitOptions, version string) error {
	if len(runs) > MaxRuns {
		return fmt.Errorf("a report lays at most %d runs side by side", MaxRuns)
	}
	p := page{Style: template.CSS(styleSheet), Version: version}
	for _, run := range runs {
		s, err := gather(db, run, o, len(runs))
		if err != nil {
			return err
		}
		p.Runs, p.Simulated = append(p.Runs, s), p.Simulated || run.Simulated
	}
	if err := p.draw(); err != nil {
		return err
	}
	return pageTemplate.Execute(w, p)
}

// gather compares on a second connection while it fits: each reads every packet.
func gather(db *store.Store, run bench.Run, o analysis.FitOptions, runs int) (*section, error) {
	second, err := db.Reopen()
	if err != nil {
		return nil, err
	}
	defer second.Close()
	s := &section{marks: newMarks(run, markBudget/runs)}
	compared := make(chan error)
	go func() {
		var err error
		s.Comparison, err = analysis.Compare(second, run)
		compared <- err
	}()
	if o.Each = s.marks.add; o.Reliability == 0 {
		o.Reliability = run.Criteria.Reliability
	}
	s.Fit, err = analysis.FitRuns(db, []bench.Run{run}, o)
	if compareErr := <-compared; compareErr != nil {
		return nil, compareErr
	} else if err != nil {
		return nil, err
	}
	s.Grid, s.Details, s.Setup = newGrid(s.Comparison, cellBudget/runs), newDetails(s.Comparison, rowBudget/runs), setup(s.Comparison)
	return s, nil
}

// draw gives all runs the same axes, so that they can be compared by eye.
func (p *page) draw() (err error) {
	var measured []*section
	for _, s := range p.Runs {
		if s.Map, err = s.drawMap(); err != nil {
			return err
		}
		if s.OverTime, err = s.drawTimeline(); err != nil {
			return err
		}
		if s.Fit.Places > 0 {
			measured = append(measured, s)
		}
	}
	view := newView(measured)
	for _, s := range measured {
		if s.Level, err = s.drawLevels(view); err != nil {
			return err
		}
		if s.Delivery, err = s.drawDelivery(view); err != nil {
			return err
		}
	}
	if len(measured) > 1 {
		p.Overlay, err = drawOverlay(measured, view)
	}
	return err
}

// Charted, Mapped and Timed tell the template which parts to show.
func (p page) Charted() bool {
	return slices.ContainsFunc(p.Runs, func(s *section) bool { return s.Level != nil })
}

func (p page) Mapped() bool {
	return slices.ContainsFunc(p.Runs, func(s *section) bool { return s.Map != nil })
}

func (p page) Timed() bool {
	return slices.ContainsFunc(p.Runs, func(s *section) bool { return s.OverTime != nil })
}
