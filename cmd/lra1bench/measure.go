package main

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"lra1bench/bench"
	"lra1bench/bench/analysis"
	"lra1bench/cmd/lra1bench/internal/options"
	"lra1bench/cmd/lra1bench/internal/session"
	"lra1bench/cmd/lra1bench/internal/view"
	"lra1bench/internal/message"
	"lra1bench/internal/present"
	"lra1bench/internal/suggest"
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
		return a.withResumeHint(err, result.Run)
	}
	return cmp.Or(err, showErr, result.PutBack)
}

func (a *app) showResult(result *session.Result) error {
	if len(result.Senders) > 1 {
		return a.showSenders(result.Senders)
	}
	c := result.Comparison
	if c == nil {
		return nil
	}

	a.connect(c, a.connectionFlags(c.Run))
	return a.show(view.NewComparisonJSON([]*analysis.Comparison{c}, result.Skipped), func(p *present.Page) { p.Run(c, a.depth()) })
}

func (a *app) withResumeHint(cause error, run bench.Run) error {
	command := slices.Concat(suggest.Resume(run.ID), a.connectionFlags(run), a.repeatFlags(options.DB))
	if options.Confirm.Get(a.options) {
		command = append(command, "--confirm")
	}
	hint := message.New("What was measured is kept. To finish: `%v`", command)

	if errors.Is(cause, context.Canceled) { // whose text is not shown
		a.term.Sayf("%v", hint)
		return cause
	}
	return message.Errorf("%w\n%v", cause, hint)
}
