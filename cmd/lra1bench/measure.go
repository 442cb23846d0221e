package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"lra1bench/bench"
	"lra1bench/bench/analysis"
	"lra1bench/bench/wording"
	"lra1bench/cmd/lra1bench/internal/session"
	"lra1bench/cmd/lra1bench/internal/view"
)

// measure carries out a job, and shows what was measured, whether or not the work came to its end.
func (a *app) measure(ctx context.Context, job *session.Job, work session.Measurement) error {
	if err := a.prepareToConnect(job.Connection); err != nil {
		return err
	}
	return a.serving(ctx, job, func() error { return a.measureAndShow(ctx, job, work) })
}

func (a *app) measureAndShow(ctx context.Context, job *session.Job, work session.Measurement) error {
	result, err := session.Measure(ctx, *job, a.term, work)
	if result == nil {
		return err
	}

	if result.Discarded {
		a.term.Sayf("Nothing was measured, so no run is kept.")
	}
	worthShowing := result.Answered || err == nil && !result.Discarded
	scriptExpectsIt := a.json && (err == nil || errors.Is(err, bench.ErrNoAnswer))

	var showErr error
	if worthShowing || scriptExpectsIt {
		showErr = a.showResult(result)
	}
	if err != nil && result.Resumable {
		return a.withResumeHint(err, result.Run.ID)
	}
	return cmp.Or(err, showErr, result.PutBack)
}

func (a *app) showResult(result *session.Result) error {
	c := result.Comparison
	if c == nil {
		return nil
	}

	c.Connect(a.connectionFlags())
	return a.show(view.NewComparisonJSON([]*analysis.Comparison{c}, result.Skipped), func(p *view.Page) {
		p.Gap()
		p.Comparison(c)
	})
}

func (a *app) withResumeHint(cause error, run bench.RunID) error {
	command := fmt.Sprintf("lra1bench sweep --resume %d %s", run, a.connectionFlags())
	if a.options.Bool("confirm") {
		command += " --confirm"
	}
	hint := wording.Tf("What was measured is kept. To finish: `%s`", command)

	if errors.Is(cause, context.Canceled) { // whose text is not shown
		a.term.Sayf("%s", hint)
		return cause
	}
	return fmt.Errorf("%w\n%s", cause, hint)
}
