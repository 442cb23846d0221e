package main

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"lra1bench/bench"
	"lra1bench/bench/store"
	"lra1bench/cmd/lra1bench/internal/options"
	"lra1bench/internal/message"
	"lra1bench/internal/pooling"
	"lra1bench/internal/report"
	"lra1bench/internal/suggest"
)

// runPool says which runs a command can take together.
type runPool struct {
	command string
	// most is the number of runs that it takes, or 0 for any.
	most           int
	needsPositions bool
}

var (
	fitPooling      = runPool{command: "fit"}
	reportPooling   = runPool{command: "report", most: report.MaxRuns}
	coveragePooling = runPool{command: "coverage", needsPositions: true}
)

// namingOtherRuns follows a command that took the latest run by default with those that it might have taken.
func (a *app) namingOtherRuns(do action, p runPool) action {
	return func(ctx context.Context, args []string) error {
		err := do(ctx, args)
		_, badUsage := errors.AsType[options.UsageError](err)
		if len(args) == 0 && !badUsage && ctx.Err() == nil {
			a.nameOtherRuns(p)
		}
		return err
	}
}

// nameOtherRuns is silent about a database that cannot be read, which the command has reported.
func (a *app) nameOtherRuns(p runPool) {
	db, err := store.Open(options.DB.Get(a.options), store.Existing)
	if err != nil {
		return
	}
	defer db.Close()
	all, err := db.Runs()
	if err != nil || len(all) < 2 {
		return
	}

	if last := all[len(all)-1]; p.command == reportPooling.command && (last.Plan.Polled || last.Kind == bench.KindSurvey) { // each is a whole site
		return
	}

	latest := all[len(all)-1].ID
	pool := p.choose(db, all)
	words := suggest.Command(p.command)
	for _, run := range slices.Backward(pool) {
		words = append(words, fmt.Sprint(run.ID))
	}
	words = append(words, a.options.Typed()...)

	switch command := words.String(); {
	case len(pool) > 0 && pool[0].ID != latest:
		a.term.Sayf("Only run %d, the latest, was taken, and it does not say where its packets were. For earlier runs that do: `%s`", latest, command)
	case len(pool) > 1:
		a.term.Sayf("Only run %d, the latest, was taken. If the earlier runs are of the same site, they add to it: `%s`", latest, command)
	}
}

// choose returns the runs that go with the latest usable one, newest first.
func (p runPool) choose(db *store.Store, all []bench.Run) (pool []bench.Run) {
	latest := all[len(all)-1]
	for _, run := range slices.Backward(all) {
		clashes := slices.ContainsFunc(pool, func(other bench.Run) bool { return !p.goTogether(run, other) })
		if run.Simulated == latest.Simulated && !clashes && p.usable(db, run) {
			pool = append(pool, run)
		}
		if p.most > 0 && len(pool) == p.most {
			break
		}
	}
	return pool
}

func (p runPool) goTogether(a, b bench.Run) bool {
	return pooling.SameSite(a, b) && (!p.needsPositions || pooling.SamePaths(a, b))
}

// usable reports whether any packet of the run is placed well enough.
func (p runPool) usable(db *store.Store, run bench.Run) bool {
	if p.needsPositions && run.Origin == nil {
		return false
	}

	found := message.Errorf("found")
	err := db.Packets(run.ID, func(packet *bench.Packet) error {
		if packet.Distance != nil && (packet.Position != nil || !p.needsPositions) {
			return found
		}
		return nil
	})
	return errors.Is(err, found)
}
