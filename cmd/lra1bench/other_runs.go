package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"lra1bench/bench"
	"lra1bench/bench/store"
	"lra1bench/cmd/lra1bench/internal/options"
	"lra1bench/internal/message"
	"lra1bench/internal/report"
	"lra1bench/internal/suggest"
)

// pooling says which runs a command can take together.
type pooling struct {
	command string
	// most is the number of runs that it takes, or 0 for any.
	most int
	// apart is how far the fixed ends may be from each other, in metres.
	apart          float64
	needsPositions bool
}

const (
	sameSite  = 1000 // metres
	samePlace = 15   // as analysis.CoverRuns demands
)

var (
	fitPooling      = pooling{command: "fit", apart: sameSite}
	reportPooling   = pooling{command: "report", apart: sameSite, most: report.MaxRuns}
	coveragePooling = pooling{command: "coverage", apart: samePlace, needsPositions: true}
)

// namingOtherRuns follows a command that took the latest run by default with those that it might have taken.
func (a *app) namingOtherRuns(do action, p pooling) action {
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
func (a *app) nameOtherRuns(p pooling) {
	db, err := store.Open(a.options.Text("db"), store.Existing)
	if err != nil {
		return
	}
	defer db.Close()
	all, err := db.Runs()
	if err != nil || len(all) < 2 {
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
func (p pooling) choose(db *store.Store, all []bench.Run) (pool []bench.Run) {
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

func (p pooling) goTogether(a, b bench.Run) bool {
	const sameBand = 20 // MHz
	if a.Origin != nil && b.Origin != nil && a.Origin.MetersTo(*b.Origin) > p.apart {
		return false
	}
	sameRadio := (a.Source == "") == (b.Source == "") // a log may be any radio's
	return sameRadio && a.Link.Height == b.Link.Height && math.Abs(float64(a.Link.Frequency-b.Link.Frequency)) < sameBand
}

// usable reports whether any packet of the run is placed well enough.
func (p pooling) usable(db *store.Store, run bench.Run) bool {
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
