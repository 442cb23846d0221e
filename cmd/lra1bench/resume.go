package main

import (
	"slices"

	"lra1bench/bench"
	"lra1bench/cmd/lra1bench/internal/options"
	"lra1bench/cmd/lra1bench/internal/session"
	"lra1bench/driver/radio"
)

// resume makes the job that of a stored run, and returns the spots that it still lacks.
func (a *app) resume(job *session.Job, named []bench.Spot) (session.PendingSpots, error) {
	o := a.options
	db, runs, err := a.openRuns([]string{options.Resume.Get(o)})
	if err != nil {
		return session.PendingSpots{}, err
	}
	defer db.Close()

	if err := a.continueRun(job, runs[0]); err != nil {
		return session.PendingSpots{}, err
	}
	return session.Resume(db, job.Run, named, options.Confirm.Get(o))
}

// continueRun makes the job that of a stored run.
func (a *app) continueRun(job *session.Job, run bench.Run) error {
	o := a.options
	if err := a.checkResumable(job, run); err != nil {
		return err
	}

	run.Criteria = o.Criteria(run.Criteria)
	if o.From(options.Note) == options.Flag {
		run.Note = options.Note.Get(o)
	}
	job.Run = run
	job.Connection = a.connection(run.Link)
	return nil
}

func (a *app) checkResumable(job *session.Job, run bench.Run) error {
	o := a.options
	switch {
	case run.Kind == job.Run.Kind:
	case job.Run.Kind == bench.KindSurvey:
		return options.Usagef("run %d is a %s, not a survey: `lra1bench runs` lists the runs", run.ID, run.Kind)
	case run.Kind == bench.KindSurvey:
		return options.Usagef("run %d is a survey: continue it with `lra1bench survey --resume %[1]d`", run.ID)
	default:
		return options.Usagef("run %d is a %s, and only a sweep can be resumed", run.ID, run.Kind)
	}
	// Adding --resume to the first command line is fine.
	asked, had := job.Run.Plan, run.Plan
	// The run may have fewer modes than were asked for, since some get skipped.
	modesKept := !slices.ContainsFunc(had.Modes, func(m radio.Mode) bool { return !slices.Contains(asked.Modes, m) })
	if legal, _ := asked.Legal(); modesKept && len(legal.Modes) > len(had.Modes) && o.From(options.Mode, options.SF, options.BW, options.CR) == options.Flag {
		a.term.Sayf("Run %d keeps its own %s.", run.ID, countModes(len(had.Modes)))
	}
	for _, c := range []struct {
		flags options.Set
		same  bool
	}{
		{options.Set{options.Mode, options.SF, options.BW, options.CR}, modesKept},
		{options.Set{options.Power}, slices.Equal(asked.Powers, had.Powers)},
		{options.Set{options.Count}, asked.Count == had.Count},
		{options.Set{options.Payload}, asked.Payload == had.Payload},
		{options.Set{options.Channel}, asked.Channel == had.Channel},
		{options.Set{options.Group}, asked.Group == had.Group},
		{options.Set{options.HomeMode}, asked.Home == had.Home},
		{options.Set{options.Height, options.Gain, options.CableLoss, options.Frequency}, o.Link(run.Link, options.Flag) == run.Link},
	} {
		if !c.same && o.From(c.flags...) == options.Flag {
			return options.Usagef("run %d keeps its own plan: leave out --%s, or start a new run", run.ID, c.flags.Joined())
		}
	}
	switch {
	case job.Simulated() && !run.Simulated:
		return options.Usagef("run %d was measured with real modules, so --sim cannot continue it", run.ID)
	case job.Simulated() || options.DryRun.Get(o) || job.Run.FarEnd == run.FarEnd:
		return nil
	case run.Simulated && options.Port.Get(o) == "":
		return options.Usagef("run %d is simulated: add --sim", run.ID)
	case run.FarEnd == bench.FarWired:
		return options.Usagef("run %d had both modules on this computer: give --port and --peer-port", run.ID)
	}
	return options.Usagef("run %d used a responder: leave out --peer-port", run.ID)
}
