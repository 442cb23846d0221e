//go:build unix

package main

import "testing"

func TestSweepQueriesADistanceAtATerminal(t *testing.T) {
	t.Parallel()
	f := newField(t, "lra1bench", "--distance", "200")
	ports := []string{"--port", f.Near, "--peer-port", f.Far, "--mode", "SF7BW250", "--count", "3"}

	s := f.atTerminal(append([]string{"sweep"}, ports...)...)
	s.on("Distance", "２００メートル\n")
	s.on("Next distance", "２。０ｋｍ\n")
	s.on("Check the distances", "")
	s.on("keep 2 km", "はい\n")
	s.on("keep 2 km", "２００\n")
	s.on("corrected from 2 km to 200 m", "")
	s.on("Next distance", "ｑ\n")
	s.exits(0)
	f.expect(f.run(0, "runs", "edit", "1", "--json"), "spots.1.distance_m=200", "edits.0.changes.0.old.distance_m=2000")

	s = f.atTerminal(append([]string{"sweep", "--yes", "--distance", "200,2000"}, ports...)...)
	s.on("Warning: Check the distances", "")
	s.exits(0)
	f.expect(f.run(0, "runs", "edit", "2", "--json"), "spots.1.distance_m=2000", "edits.len=0")

	s = f.atTerminal("runs", "delete", "2")
	s.on("[y/N]", "いいえ\n")
	s.exits(1)
	s = f.atTerminal("runs", "delete", "2")
	s.on("[y/N]", "はい\n")
	s.exits(0)
	f.expect(f.run(0, "runs", "--json"), "runs.len=1")
}
