package main

import (
	"os"
	"slices"
	"strings"

	"lra1bench/bench"
	"lra1bench/bench/store"
	"lra1bench/cmd/lra1bench/internal/options"
	"lra1bench/cmd/lra1bench/internal/session"
	"lra1bench/internal/message"
	"lra1bench/internal/siteplan"
)

// surveySite names the site's base, and where the responder stands this time. Either is empty for an unnamed base.
type surveySite struct{ base, responder string }

// admit makes a spot one that is measured from where the responder stands.
func (s surveySite) admit(spot *bench.Spot) error {
	if spot.Name != "" && session.SameName(spot.Name, s.responder) {
		return message.Errorf("%s is where the responder stands: name the spot where you are", spot.Name)
	}
	spot.Base = s.responder
	return nil
}

// openSite reads --base, and makes the job that of the survey that it adds to, if there is one.
func (a *app) openSite(job *session.Job) (surveySite, error) {
	o := a.options
	name := strings.Join(strings.Fields(options.Base.Get(o)), " ")
	switch {
	case session.SameName(name, siteplan.BestBase):
		o.Check(options.Base, message.Errorf("name the place where the responder stands: `lra1bench network --base best` picks the best afterwards"))
	case name != "":
		o.Check(options.Base, options.CheckPlaceName(name))
	}
	if err := o.Err(); err != nil {
		return surveySite{}, err
	}

	run, spots, err := a.surveyToContinue(job, name)
	if err != nil {
		return surveySite{}, err
	}
	if run != nil {
		if err := a.continueRun(job, *run); err != nil {
			return surveySite{}, err
		}
	}

	site := surveySite{base: storedName(spots, name), responder: storedName(spots, name)}
	if len(spots) > 0 {
		site.base = spots[0].Base
	}
	if name == "" {
		site.responder = site.base
	}
	for _, spot := range spots {
		if spot.State == bench.Planned && !spot.Excluded {
			a.term.Sayf("The link from %s to %s was not finished: give its name again to measure it.", session.PlaceName(spot.Base), spot.Name)
		}
	}
	return site, nil
}

// storedName returns a place's name as the survey has it already.
func storedName(spots []bench.Spot, name string) string {
	if session.SameName(name, "") {
		return ""
	}
	for _, spot := range spots {
		for _, known := range []string{spot.Base, spot.Name} {
			if session.SameName(known, name) {
				return known
			}
		}
	}
	return name
}

// surveyToContinue returns the run of --resume, or the latest survey if the base is one of its spots, or nil.
func (a *app) surveyToContinue(job *session.Job, base string) (*bench.Run, []bench.Spot, error) {
	o := a.options
	if o.Given(options.Resume) {
		db, runs, err := a.openRuns([]string{options.Resume.Get(o)})
		if err != nil {
			return nil, nil, err
		}
		defer db.Close()
		spots, err := db.Spots(runs[0].ID)
		return &runs[0], spots, err
	}

	if _, err := os.Stat(job.Database); base == "" || os.IsNotExist(err) {
		return nil, nil, nil
	}
	run, spots, err := latestSurvey(job)
	isBase := func(spot bench.Spot) bool { return session.SameName(spot.Name, base) }
	if err != nil || !slices.ContainsFunc(spots, isBase) {
		return nil, nil, err
	}
	a.term.Sayf("%s is a spot of the survey in run %d, so this adds to that run.", base, run.ID)
	return run, spots, nil
}

// latestSurvey passes over the real ones in a simulation. It returns nil if there is none.
func latestSurvey(job *session.Job) (*bench.Run, []bench.Spot, error) {
	db, err := store.Open(job.Database, store.Existing)
	if err != nil {
		return nil, nil, err
	}
	defer db.Close()

	runs, err := db.Runs()
	if err != nil {
		return nil, nil, err
	}
	for _, run := range slices.Backward(runs) {
		if run.Kind == bench.KindSurvey && (run.Simulated || !job.Simulated()) {
			spots, err := db.Spots(run.ID)
			return &run, spots, err
		}
	}
	return nil, nil, nil
}
