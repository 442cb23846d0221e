package store

import (
	"database/sql"
	"fmt"
	"slices"
	"testing"

	"lra1bench/bench"
)

// Each format has a simulated file in testdata, which is never written again.
func TestOpensFormat1Whole(t *testing.T) {
	s := openSample(t, "format1.sqlite")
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

func TestOpensFormat3Whole(t *testing.T) {
	s := openSample(t, "format3.sqlite")
	runs, err := s.Runs()
	must(t, err)
	if len(runs) != 1 || runs[0].Kind != bench.KindSurvey || !runs[0].Simulated {
		t.Fatalf("runs: %+v", runs)
	}

	spots, err := s.Spots(runs[0].ID)
	must(t, err)
	if len(spots) != 3 || spots[0].Name != "納屋" || *spots[0].Floor != 0 || spots[0].Base != "" ||
		spots[1].State != bench.Unreached || spots[2].Base != "納屋" || *spots[2].Height != 2.5 {
		t.Errorf("spots: %+v", spots)
	}
}

func TestOpeningKeepsEveryValue(t *testing.T) {
	for _, name := range []string{"format1.sqlite", "format2.sqlite", "format2-every-kind.sqlite", "format3.sqlite"} {
		untouched, err := sql.Open("sqlite3", copySample(t, name))
		must(t, err)
		queries := selectEverything(t, untouched)
		want := dump(t, untouched, queries...)
		must(t, untouched.Close())

		got := dump(t, openSample(t, name).db, queries...)
		if len(want) < 80 || !slices.Equal(got, want) {
			t.Errorf("%s: %d rows became %d, or differ", name, len(want), len(got))
		}
	}
}

// selectEverything returns a query for each table and view, with the columns that it has now.
func selectEverything(t *testing.T, db *sql.DB) (queries []string) {
	t.Helper()
	rows, err := db.Query(`
		SELECT 'SELECT ' || group_concat(c.name) || ' FROM ' || m.name || ' ORDER BY ' || group_concat(c.name)
		FROM sqlite_master AS m, pragma_table_info(m.name) AS c
		WHERE m.type IN ('table', 'view') AND m.name NOT IN ('goose_db_version', 'sqlite_sequence') GROUP BY m.name`)
	must(t, err)
	defer rows.Close()

	for rows.Next() {
		var query string
		must(t, rows.Scan(&query))
		queries = append(queries, query)
	}
	must(t, rows.Err())
	return queries
}

// The format-2 sample is the format-1 one, edited.
func TestUndoingFormat2GivesFormat1(t *testing.T) {
	s := openSample(t, "format2.sqlite")
	for _, run := range []bench.RunID{sampleSweep, sampleSweep, sampleWalk} {
		_, err := s.Undo(run)
		must(t, err)
	}
	if !slices.Equal(dumpAll(t, s), dumpAll(t, openSample(t, "format1.sqlite"))) {
		t.Error("the samples differ")
	}
}
