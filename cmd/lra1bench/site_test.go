package main

import (
	"encoding/json"
	"fmt"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"lra1bench/bench"
	"lra1bench/bench/store"
	"lra1bench/predict"
)

var cores = make(chan struct{}, runtime.GOMAXPROCS(0))

// takeCore waits for a core, and returns the function that frees it.
func takeCore() func() {
	cores <- struct{}{}
	return func() { <-cores }
}

// site is a database in which a test runs commands, within its own process.
type site struct {
	t  *testing.T
	db string
}

// newSite has a space in its database's name, which suggested commands must quote.
func newSite(t *testing.T) site { return site{t, filepath.Join(t.TempDir(), "the site.db")} }

// exec returns the standard output of a command that must succeed.
func (s site) exec(words ...string) string {
	s.t.Helper()
	defer takeCore()()
	var stdout, stderr strings.Builder
	if code := run(s.t.Context(), words, strings.NewReader(""), &stdout, &stderr); code != exitDone {
		s.t.Fatalf("%s: exit %d: %s", strings.Join(words, " "), code, &stderr)
	}
	return stdout.String()
}

func (s site) run(format string, args ...any) string {
	s.t.Helper()
	return s.exec(append(strings.Fields(fmt.Sprintf(format, args...)), "--db", s.db)...)
}

// answer is the parts of the JSON documents that tests look at.
type answer struct {
	Run     int
	Results []struct {
		Distance  float64  `json:"distance_m"`
		Margin    *float64 `json:"margin_db"`
		Mode      string
		Status    string
		Out, Back struct{ Lost int }
	}
	Recommended *struct {
		Mode    string
		Confirm string    `json:"confirm_command"`
		FailsAt []float64 `json:"fails_at_m"`
	}
	Timeline *struct {
		Worst struct{ Sent, Lost int } `json:"worst_window"`
	}
	Difference *struct {
		Margin   float64 `json:"margin_db"`
		Interval [2]float64
		Better   int
	}
	Findings []struct {
		Code, Command string
		Lost          int
	}
}

func (s site) answer(format string, args ...any) (a answer) {
	s.t.Helper()
	if err := json.Unmarshal([]byte(s.run(format+" --json", args...)), &a); err != nil {
		s.t.Fatal(err)
	}
	return a
}

func (a answer) count(codes ...predict.Code) (n int) {
	for _, f := range a.Findings {
		if slices.Contains(codes, predict.Code(f.Code)) {
			n++
		}
	}
	return n
}

func (s site) runs() []bench.Run {
	s.t.Helper()
	db, err := store.Open(s.db, store.Existing)
	if err != nil {
		s.t.Fatal(err)
	}
	defer db.Close()
	runs, err := db.Runs()
	if err != nil {
		s.t.Fatal(err)
	}
	return runs
}

// unwrapped joins the lines of a page, so that a sentence can be sought in it.
func unwrapped(page string) string { return strings.Join(strings.Fields(page), " ") }

func (s site) expect(page string, wanted ...string) {
	s.t.Helper()
	for _, text := range wanted {
		if !strings.Contains(unwrapped(page), text) {
			s.t.Errorf("%q is missing from:\n%s", text, page)
		}
	}
}

func (s site) forbid(page string, unwanted ...string) {
	s.t.Helper()
	for _, text := range unwanted {
		if i := strings.Index(unwrapped(page), text); i >= 0 {
			s.t.Errorf("%q is in: %.300s", text, unwrapped(page)[max(i-150, 0):])
		}
	}
}
