package store

import (
	"path/filepath"
	"testing"
	"time"

	"lra1bench/bench"
)

func TestTheFileAloneKeepsUpWithARun(t *testing.T) {
	s, run := open(t)
	record := func() error { return s.Recorder(run.ID).Record([]*bench.Packet{packet(bench.Lost)}) }
	expect := func(want int) {
		t.Helper()
		path := filepath.Join(t.TempDir(), "alone.db")
		must(t, copyIfPresent(s.path, path))
		alone, err := Open(path, Existing)
		must(t, err)
		defer alone.Close()

		runs, err := alone.Runs()
		must(t, err)
		if got, err := alone.Count(run.ID); len(runs) != 1 || got != want {
			t.Fatalf("%d runs and %d packets, want 1 and %d: %v", len(runs), got, want, err)
		}
	}
	expect(0)

	s.checkpointDue = time.Time{}
	must(t, record())
	expect(1)

	reader, err := s.Reopen()
	must(t, err)
	defer reader.Close()
	s.checkpointDue = time.Time{}
	must(t, reader.Packets(run.ID, func(*bench.Packet) error { return record() }))
	must(t, record()) // makes up for the checkpoint that the reader held back
	expect(3)

	must(t, record())
	must(t, s.SaveSpot(run.ID, bench.Spot{Where: bench.Where{Spot: 1}, State: bench.Measured}))
	expect(4)
}
