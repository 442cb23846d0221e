package main

import (
	"bytes"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"lra1bench/bench/store"
)

// finishedPackets counts the packets of a database's only run, and is 0 until that has finished.
func finishedPackets(path string) int {
	db, err := store.OpenToRead(path)
	if err != nil {
		return 0
	}
	defer db.Close()

	runs, _ := db.Runs()
	if len(runs) == 0 || !runs[0].Finished {
		return 0
	}
	count, _ := db.Count(runs[0].ID)
	return count
}

func TestMeasuringDoesNotWaitForTheDisplay(t *testing.T) {
	for _, command := range []string{
		"sweep --distance 50,500 --mode SF7BW125 --count 5",
		"tune --mode SF7BW125",
		"walk --beep --count 20 --sim-random-loss 0.5",
		"soak --mode SF7BW125 --duration 5m",
	} {
		t.Run(strings.Fields(command)[0], func(t *testing.T) {
			measure := func(path string, display io.Writer) int {
				args := slices.Concat(strings.Fields(command), []string{"--sim", "--yes", "--seed", "1", "--json", "--db", path})
				return run(t.Context(), args, strings.NewReader(""), display, display)
			}
			freePath, stalledPath := filepath.Join(t.TempDir(), "free.db"), filepath.Join(t.TempDir(), "stalled.db")
			var free bytes.Buffer
			if code := measure(freePath, &free); code != exitDone || finishedPackets(freePath) == 0 {
				t.Fatalf("exit %d: %s", code, &free)
			}

			reader, stalled := io.Pipe()
			go func() {
				measure(stalledPath, stalled)
				_ = stalled.Close()
			}()
			for want := finishedPackets(freePath); finishedPackets(stalledPath) != want; { // if it waits, the test times out
				time.Sleep(10 * time.Millisecond)
			}

			shown, _ := io.ReadAll(reader)
			notices, result, _ := strings.Cut(string(shown), "{\n")
			if !strings.Contains(notices, "SIMULATED") || !strings.HasSuffix(result, "}\n") {
				t.Errorf("the result does not follow the notices: %s", shown)
			}
		})
	}
}
