package importer_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"lra1bench/bench/importer"
)

// timesOf imports a column of times, and returns them in a zone, with what was skipped.
func timesOf(t *testing.T, cells []string, zone *time.Location, o importer.Options) (times, skipped string) {
	t.Helper()
	content := "time;distance;rssi\n" + strings.Join(cells, ";500;-100\n") + ";500;-100\n"
	packets, summary, err := load(t.TempDir(), content, o)
	if err != nil {
		t.Fatal(err)
	}

	var texts []string
	for _, p := range packets {
		text := "none"
		if !p.Time.IsZero() {
			text = p.Time.In(zone).Format("2006-01-02 15:04:05.999")
		}
		texts = append(texts, text)
	}
	return strings.Join(texts, "|"), fmt.Sprint(summary.Skipped)
}

func TestWrittenTimes(t *testing.T) {
	for _, cell := range []string{
		"24.10.2026 13:05", "24/10/2026 13:05:00", "10/24/2026 1:05:00 PM", "10/24/26 1:05 pm", "10/24/2026, 1:05:00\u202fPM", "24-10-2026 13:05",
		"24 Oct 2026 13:05", "24-OCT-2026 13:05:00", "Oct 24, 2026 1:05 PM", "24 October 2026 13:05", "2026/10/24 午後 1:05:00", "20261024130500",
		"46319.5451388889", "2026.10.24 13:05",
	} {
		if got, _ := timesOf(t, []string{cell}, time.Local, importer.Options{}); got != "2026-10-24 13:05:00" {
			t.Errorf("%s is read as %s", cell, got)
		}
	}
}

func TestTimesWithAZone(t *testing.T) {
	for _, cell := range []string{
		"1740823200.5", "1740823200,5", "1740823200500", "1740823200500000", "1740823200500000000", "1.7408232005e+09",
		"2025-03-01 10:00:00.5 UTC", "2025-03-01 19:00:00.5 +0900",
	} {
		if got, _ := timesOf(t, []string{cell}, time.UTC, importer.Options{}); got != "2025-03-01 10:00:00.5" {
			t.Errorf("%s is read as %s", cell, got)
		}
	}
}

func TestTheWholeColumnDecides(t *testing.T) {
	for _, c := range []struct {
		cells         string
		order         importer.DateOrder
		want, skipped string
	}{
		{"01/02/2026|13/02/2026", "", "2026-02-01 00:00:00|2026-02-13 00:00:00", "[]"},
		{"01/02/2026|01/13/2026", "", "2026-01-02 00:00:00|2026-01-13 00:00:00", "[]"},
		{"01.02.2026", "", "2026-02-01 00:00:00", "[]"},
		{"01.02.2026|01.13.2026", "", "2026-01-02 00:00:00|2026-01-13 00:00:00", "[]"},
		{"01/02/2026|02/02/2026", "", "none|2026-02-02 00:00:00", "Options.Dates"},
		{"01/02/2026|45/02/2026", "", "none|none", "Options.Dates"},
		{"01/02/2026", importer.MonthFirst, "2026-01-02 00:00:00", "[]"},
		{"13/02/2026", importer.MonthFirst, "none", "impossible"},
		{"26/10/24", "", "none", "Options.Dates"},
		{"26/10/24", importer.YearFirst, "2026-10-24 00:00:00", "[]"},
		{"01/02/2026|13/02/2026|02/14/2026", "", "none|2026-02-13 00:00:00|2026-02-14 00:00:00", "both orders"},
		{"12|17", "", "none|none", "uptime"},
		{"45000|46000|47000", "", "none|none|none", "uptime"},
		{"45000.5|45005.5|45010.5", "", "none|none|none", "uptime"},
		{"1300000000|1305000000|1310000000", "", "none|none|none", "uptime"},
		{"1.74082E+12", "", "none", "no date"},
	} {
		got, skipped := timesOf(t, strings.Split(c.cells, "|"), time.Local, importer.Options{Dates: c.order})
		if got != c.want || !strings.Contains(skipped, c.skipped) {
			t.Errorf("%s: got %s and skipped %s, want %s and %s", c.cells, got, skipped, c.want, c.skipped)
		}
	}
}

func TestTheLastRowSettlesTheFirst(t *testing.T) {
	cells := strings.Split(strings.Repeat("10/12/2026 09:00:00|", 12_000)+"10/13/2026 09:00:00", "|")
	if got, _ := timesOf(t, cells, time.Local, importer.Options{}); !strings.HasPrefix(got, "2026-10-12 09:00:00|") {
		t.Errorf("got %.40s", got)
	}
}
