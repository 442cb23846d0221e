//go:build unix

package store

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"lra1bench/bench"
)

// protect sets modes for the rest of the test.
func protect(t *testing.T, path string, file, folder os.FileMode) {
	t.Helper()
	if os.Geteuid() == 0 {
		t.Skip("root ignores file modes")
	}
	files, _ := filepath.Glob(path + "*")
	for _, name := range files {
		must(t, os.Chmod(name, file))
	}
	must(t, os.Chmod(filepath.Dir(path), folder))
	t.Cleanup(func() { must(t, os.Chmod(filepath.Dir(path), 0o700)) })
}

// crashed returns what a crash leaves of a database whose one packet is only in the log.
func crashed(t *testing.T, endings ...string) string {
	s, run := open(t)
	s.checkpointDue = s.checkpointDue.AddDate(1, 0, 0)
	must(t, s.Recorder(run.ID).Record([]*bench.Packet{packet(bench.Lost)}))
	path := filepath.Join(t.TempDir(), "crashed.db")
	for _, ending := range endings {
		must(t, copyIfPresent(s.path+ending, path+ending))
	}
	return path
}

func TestReadsAProtectedDatabaseAndLeavesNothing(t *testing.T) {
	for name, c := range map[string]struct {
		create  func(*testing.T) string
		packets int
	}{
		"format 1":    {func(t *testing.T) string { return copySample(t, "format1.sqlite") }, 40},
		"at rest":     {func(t *testing.T) string { return crashed(t, "") }, 0},
		"wal":         {func(t *testing.T) string { return crashed(t, "", "-wal") }, 1},
		"wal and shm": {func(t *testing.T) string { return crashed(t, "", "-wal", "-shm") }, 1},
	} {
		for _, modes := range [][2]os.FileMode{{0o444, 0o700}, {0o600, 0o500}, {0o444, 0o500}} {
			t.Run(fmt.Sprint(name, modes), func(t *testing.T) {
				path, temporary := c.create(t), t.TempDir()
				t.Setenv("TMPDIR", temporary)
				protect(t, path, modes[0], modes[1])
				state := func() string {
					files, _ := filepath.Glob(path + "*")
					copies, _ := os.ReadDir(temporary)
					return fmt.Sprint(files, copies, fileStates(path))
				}
				before := state()

				first, err := Open(path, Existing)
				must(t, err)
				second, err := first.Reopen()
				must(t, err)
				for _, s := range []*Store{first, second} {
					if got, err := s.Count(1); got != c.packets || err != nil {
						t.Errorf("%d packets, want %d: %v", got, c.packets, err)
					}
					if s.Recorder(1).Record([]*bench.Packet{packet(bench.Lost)}) == nil {
						t.Error("a change was accepted")
					}
					must(t, s.Close())
				}
				if _, err := Open(path, Durable); err == nil || !strings.Contains(err.Error(), "is read-only") {
					t.Errorf("opening to measure: %v", err)
				}
				if after := state(); after != before {
					t.Errorf("%s became %s", before, after)
				}
			})
		}
	}
}

func TestFollowsAProtectedDatabase(t *testing.T) {
	path := crashed(t, "")
	protect(t, path, 0o444, 0o700)
	reader, err := OpenToRead(path)
	must(t, err)
	defer reader.Close()
	before, err := reader.Revision()
	must(t, err)

	must(t, os.Chmod(path, 0o600))
	writer, err := Open(path, Quick)
	must(t, err)
	defer writer.Close()
	must(t, writer.Recorder(1).Record([]*bench.Packet{packet(bench.Lost)}))

	after, err := reader.Revision()
	must(t, err)
	if got, err := reader.Count(1); got != 1 || after == before {
		t.Errorf("%d packets, revision %d after %d: %v", got, after, before, err)
	}
}
