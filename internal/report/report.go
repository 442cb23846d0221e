// Package report lays runs out as one HTML page to hand to a customer, and draws pictures.
//
// The page needs no network and no script, prints, and fits a phone. The verdict
// comes first. Colours are Okabe and Ito's, and never the only cue. Its size does
// not grow with the number of packets.
package report

import (
	"context"
	"errors"
	"io"
	"math"
	"slices"

	"lra1bench/bench"
	"lra1bench/bench/analysis"
	"lra1bench/bench/covermap"
	"lra1bench/bench/store"
	"lra1bench/bench/terrain"
	"lra1bench/bench/wording"
	"lra1bench/internal/message"
	"lra1bench/internal/present"
	"lra1bench/internal/siteplan"
	"lra1bench/internal/suggest"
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

// Options say what goes with the runs.
type Options struct {
	Language wording.Language
	Fit      analysis.FitOptions
	// Ground is for the coverage maps, and may be nil.
	Ground terrain.Source
	// Version is the tool's.
	Version string
	// Site, Customer and Surveyor head the first page, if they are given.
	Site, Customer, Surveyor string
	// Database is the flag that names it in a suggested command, if that needs one.
	Database suggest.Words
	// Plan, if there is one, is the first page.
	Plan *siteplan.Plan
}

type page struct {
	Options
	Simulated bool
	Runs      []*section
	// Differences compare each later run with the first.
	Differences []present.Page
	Overlay     *figure
	Network     *networkSection
}

// section is all that the page shows of one run.
type section struct {
	*analysis.Comparison
	translator
	parts
	Fit                  *analysis.Fit
	Level, Delivery, Map *figure
	OverTime             *figure
	// Coverage is nil for a run that has too little for one.
	Coverage       *covermap.Map
	CoverageFigure *figure

	marks *marks
}

// Tone is the class that colours the verdict.
func (s *section) Tone() string {
	all := func(statuses ...analysis.Status) bool {
		return len(s.Nodes) > 0 && !slices.ContainsFunc(s.Nodes, func(n analysis.Node) bool { return !slices.Contains(statuses, n.Status) })
	}
	switch r := s.Recommended(); {
	case r != nil && r.Confirmed, all(analysis.Holds):
		return "recommended"
	case r != nil, all(analysis.Holds, analysis.Unconfirmed, analysis.Delivers):
		return "tentative"
	}
	return "unserved"
}

// Write writes the page. Each run is fitted on its own.
func Write(ctx context.Context, w io.Writer, db *store.Store, runs []bench.Run, o Options) error {
	if len(runs) > MaxRuns {
		return message.Errorf("a report lays at most %d runs side by side", MaxRuns)
	}
	p := page{Options: o}
	if o.Plan != nil {
		p.Network, p.Simulated = newNetworkSection(o.Plan), o.Plan.Simulated
	}
	for _, run := range runs {
		s, err := gather(ctx, db.WithContext(ctx), run, o, len(runs))
		if err != nil {
			return err
		}
		p.Runs = append(p.Runs, s)
		p.Simulated = p.Simulated || run.Simulated
		p.compareWithFirst(s)
	}
	if err := p.draw(ctx); err != nil {
		return err
	}
	return pageTemplate(o.Language).Execute(w, p)
}

func (p *page) compareWithFirst(s *section) {
	pair := [2]*analysis.Comparison{p.Runs[0].Comparison, s.Comparison}
	if d := analysis.Differ(pair[0], pair[1]); d != nil && s != p.Runs[0] {
		var part present.Page
		part.Difference(pair, d)
		p.Differences = append(p.Differences, part)
	}
}

// gather compares on a second connection while it fits: each reads every packet.
func gather(ctx context.Context, db *store.Store, run bench.Run, options Options, runs int) (*section, error) {
	second, err := db.Reopen()
	if err != nil {
		return nil, err
	}
	defer second.Close()
	s, o := &section{translator: translator{language: options.Language}}, options.Fit
	compared := make(chan error)
	go func() {
		var err error
		s.Comparison, err = analysis.Compare(second.WithContext(ctx), run)
		compared <- err
	}()
	if o.Reliability == 0 {
		o.Reliability = run.Criteria.Reliability
	}
	err = s.learn(ctx, db, run, o, options.Ground, runs)
	if compareErr := <-compared; compareErr != nil {
		return nil, compareErr
	} else if err != nil {
		return nil, err
	}
	s.Connect(slices.Concat(suggest.Connection(run), options.Database).String())
	suggest.InDatabase(s.Findings, options.Database)
	suggest.InDatabase(s.Fit.Findings, options.Database)
	s.word(runs)
	return s, nil
}

// learn takes the fit from the coverage where there is one, which spares a pass over the packets.
func (s *section) learn(ctx context.Context, db *store.Store, run bench.Run, o analysis.FitOptions, ground terrain.Source, runs int) error {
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
	site, err := covermap.LearnContext(ctx, db, []bench.Run{run}, o, ground)
	switch {
	case errors.Is(err, analysis.ErrNoPositions) || errors.Is(err, coverage.ErrNoLevels):
		return fitAlone()
	case err != nil:
		return err
	}

	s.Fit = site.Fit
	if len(site.Packets) > 1 {
		cells := int(covermap.DefaultCells / math.Sqrt(float64(runs)))
		m, err := site.MapContext(ctx, covermap.Options{Cells: cells, Marks: covermap.DefaultMarks / runs})
		if err != nil {
			return err
		}
		s.Coverage = m.In(s.language)
	}
	return nil
}

// draw gives all runs the same axes, so that they can be compared by eye.
func (p *page) draw(ctx context.Context) (err error) {
	var measured []*section
	for _, s := range p.Runs {
		if err := ctx.Err(); err != nil {
			return err
		}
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
