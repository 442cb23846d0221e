package main

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestAnInterruptedAnalysisLeavesNothing(t *testing.T) {
	t.Parallel()
	db := filepath.Join(t.TempDir(), "site.db")
	exec := func(ctx context.Context, args ...string) (code int, output string) {
		var stdout, stderr strings.Builder
		code = run(ctx, append(args, "--db", db), strings.NewReader(""), &stdout, &stderr)
		return code, stdout.String() + stderr.String()
	}
	if code, output := exec(t.Context(), "walk", "--sim", "--count", "50"); code != exitDone {
		t.Fatal(output)
	}

	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	folder := t.TempDir()
	for _, args := range [][]string{
		{"compare"},
		{"fit"},
		{"coverage"},
		{"coverage", "-o", filepath.Join(folder, "map.png")},
		{"report", "-o", filepath.Join(folder, "site.html")},
		{"export", "-o", filepath.Join(folder, "packets.csv")},
		{"path", "--from", "35.853,139.580", "--to", "35.858,139.585", "--run", "1"},
	} {
		if code, output := exec(cancelled, args...); code != exitInterrupted || output != "Interrupted.\n" {
			t.Errorf("%v: exit %d, %q", args, code, output)
		}
	}
	if left, err := os.ReadDir(folder); err != nil || len(left) > 0 {
		t.Errorf("left %v, %v", left, err)
	}
}
