// Package report writes runs as one HTML page to hand to a customer, and draws
// the vendor's model on its own.
//
// The page needs no network and no script, prints, and fits a phone. The verdict
// comes first. Colours are Okabe and Ito's, and never the only cue. Its size does
// not grow with the number of packets.
package report

import (
	_ "embed"
	"errors"
	"fmt"
	"html/template"
	"io"
	"math"
	"slices"
	"strings"

	"lra1bench/bench"
	"lra1bench/bench/analysis"
	"lra1bench/bench/covermap"
	"lra1bench/bench/store"
	"lra1bench/bench/terrain"
	"lra1bench/bench/wording"
	"lra1bench/driver/radio"
	"lra1bench/predict"
	"lra1bench/predict/coverage"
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
		"t": wording.Tf, "markup": markup, "language": wording.Current,
		"where": func(p predict.Place) string { return wording.Current().Where(p) },
		"split": strings.Split, "odd": func(i int) bool { return i%2 == 1 },
	}).Parse(pageSource))
)

// markup translates a format of the template's that has tags in it. Its arguments stay text.
func markup(format string, args ...any) template.HTML {
	escaped := make([]any, len(args))
	for i, arg := range args {
		escaped[i] = template.HTMLEscaper(arg)
	}
	return template.HTML(wording.Tf(format, escaped...))
}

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
	Verdict              verdict

	// Coverage is nil for a run that has too little for one.
	Coverage       *covermap.Map
	CoverageFigure *figure

	marks *marks
}

// Write writes the page. Each run is fitted on its own. version is the tool's.
func Write(w io.Writer, db *store.Store, runs []bench.Run, o analysis.FitOptions, version string) error {
	return WriteOverTerrain(w, db, runs, o, nil, version)
}

// WriteOverTerrain is Write with the ground for the coverage maps, which may be nil.
func WriteOverTerrain(w io.Writer, db *store.Store, runs []bench.Run, o analysis.FitOptions, ground terrain.Source, version string) error {
	if len(runs) > MaxRuns {
		return fmt.Errorf("a report lays at most %d runs side by side", MaxRuns)
	}
	p := page{Style: template.CSS(styleSheet), Version: version}
	for _, run := range runs {
		s, err := gather(db, run, o, ground, len(runs))
		if err != nil {
			return err
		}
		p.Runs, p.Simulated = append(p.Runs, s), p.Simulated || run.Simulated
	}
	if err := p.draw(); err != nil {
		return err
	}

	for _, s := range p.Runs {
		s.Verdict = s.newVerdict()
	}
	if len(p.Runs) == 1 {
		p.Runs[0].fitFirstPage()
	}
	return pageTemplate.Execute(w, p)
}

// gather compares on a second connection while it fits: each reads every packet.
func gather(db *store.Store, run bench.Run, o analysis.FitOptions, ground terrain.Source, runs int) (*section, error) {
	second, err := db.Reopen()
	if err != nil {
		return nil, err
	}
	defer second.Close()
	s := &section{}
	compared := make(chan error)
	go func() {
		var err error
		s.Comparison, err = analysis.Compare(second, run)
		compared <- err
	}()
	if o.Reliability == 0 {
		o.Reliability = run.Criteria.Reliability
	}
	err = s.learn(db, run, o, ground, runs)
	if compareErr := <-compared; compareErr != nil {
		return nil, compareErr
	} else if err != nil {
		return nil, err
	}
	s.Grid, s.Details, s.Setup = newGrid(s.Comparison, cellBudget/runs), newDetails(s.Comparison, rowBudget/runs), setup(s.Comparison)
	return s, nil
}

// learn takes the fit from the coverage where there is one, which spares a pass over the packets.
func (s *section) learn(db *store.Store, run bench.Run, o analysis.FitOptions, ground terrain.Source, runs int) error {
	startMarks := func() {
		s.marks = newMarks(run, markBudget/runs)
		o.Each = s.marks.add
	}
	fitAlone := func() (err error) {
		startMarks()
		s.Fit, err = analysis.FitRuns(db, []bench.Run{run}, o)
		return err
	}

	placed, err := db.HasPositions(run.ID)
	if err != nil {
		return err
	}
	if !placed {
		return fitAlone()
	}

	startMarks()
	site, err := covermap.Learn(db, []bench.Run{run}, o, ground)
	switch {
	case errors.Is(err, analysis.ErrNoPositions) || errors.Is(err, coverage.ErrNoLevels):
		return fitAlone()
	case err != nil:
		return err
	}

	s.Fit = site.Fit
	if len(site.Packets) > 1 {
		cells := int(covermap.DefaultCells / math.Sqrt(float64(runs)))
		s.Coverage = site.Map(covermap.Options{Cells: cells, Marks: covermap.DefaultMarks / runs}).In(wording.Current())
	}
	return nil
}

// draw gives all runs the same axes, so that they can be compared by eye.
func (p *page) draw() (err error) {
	var measured []*section
	for _, s := range p.Runs {
		if s.Coverage != nil {
			s.CoverageFigure, err = coverageFigure(s.Coverage)
		} else {
			s.Map, err = s.drawMap()
		}
		if err != nil {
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

// Charted, Covered, Mapped and Timed tell the template which parts to show.
func (p page) Charted() bool {
	return slices.ContainsFunc(p.Runs, func(s *section) bool { return s.Level != nil })
}

func (p page) Covered() bool {
	return slices.ContainsFunc(p.Runs, func(s *section) bool { return s.Coverage != nil })
}

func (p page) Mapped() bool {
	return slices.ContainsFunc(p.Runs, func(s *section) bool { return s.Map != nil })
}

func (p page) Timed() bool {
	return slices.ContainsFunc(p.Runs, func(s *section) bool { return s.OverTime != nil })
}
