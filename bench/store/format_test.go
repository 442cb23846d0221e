package store

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"lra1bench/bench"
)

// Each format has a simulated file in testdata, which is never written again.
func TestOpensFormat1Whole(t *testing.T) {
	original, err := os.ReadFile("testdata/format1.sqlite")
	must(t, err)
	path := filepath.Join(t.TempDir(), "old.db")
	must(t, os.WriteFile(path, original, 0o600))
	s, err := Open(path, Existing)
	must(t, err)
	defer s.Close()
	runs, err := s.Runs()
	must(t, err)
	want := []string{
		"sweep: 2 spots, 20 of 40 received, 0 positions",
		"tune: 1 spots, 86 of 86 received, 0 positions",
		"walk: 1 spots, 24 of 24 received, 24 positions",
	}
	if len(runs) != len(want) || runs[0].Note != "畑" || runs[0].Link.Height[1] != 3 ||
		runs[1].Advice.Mode.String() != "SF7BW250CR4/5" || runs[2].Origin.Latitude != 35.853 {
		t.Fatalf("runs: %+v", runs)
	}
	for i, run := range runs {
		spots, err := s.Spots(run.ID)
		must(t, err)
		var all bench.Tally
		positions := 0
		must(t, s.Packets(run.ID, func(p *bench.Packet) error {
			if all.Add(p); p.Position != nil {
				positions++
			}
			return nil
		}))
		got := fmt.Sprintf("%s: %d spots, %d of %d received, %d positions", run.Kind, len(spots), all.Received, all.Sent(), positions)
		if got != want[i] {
			t.Errorf("got %s, want %s", got, want[i])
		}
	}
}
