package importer

import (
	"context"

	"lra1bench/bench"
	"lra1bench/bench/store"
	"lra1bench/internal/message"
)

// merger is a store.Batch or a store.Rehearsal.
type merger interface {
	Merge(ctx context.Context, path string, again bool) ([]store.MergedRun, error)
}

func merge(ctx context.Context, into merger, path string, o Options) (Summary, error) {
	merged, err := into.Merge(ctx, path, o.Again)
	if err != nil {
		return Summary{}, message.Errorf("%s: %w", path, err)
	}

	s := Summary{
		File: path, Form: "lra1bench database", Already: true, Merged: merged,
		Runs: []bench.RunID{}, Skipped: []Skipped{}, Notes: []string{},
	}
	for _, run := range merged {
		s.Runs = append(s.Runs, run.Run)
		s.Already = s.Already && run.Result == store.RunPresent
		s.Simulated = s.Simulated || run.Simulated
		s.Packets += run.Packets
		s.Lost += run.Lost
	}
	if o.Mode.Known() || o.Power != nil || o.Distance != nil || o.Track != nil || o.Run.Origin != nil || o.Run.Note != "" {
		s.Notes = append(s.Notes, "A database's runs come as they are, whatever the flags say: `lra1bench runs edit` changes them.")
	}
	return s, nil
}
