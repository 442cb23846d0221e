package store

import (
	"database/sql"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"lra1bench/bench"
	"lra1bench/driver/gps"
	"lra1bench/driver/radio"
)

// The runs of the sample files.
const (
	sampleSweep bench.RunID = 1
	sampleWalk  bench.RunID = 3
)

func copySample(t *testing.T, name string) string {
	t.Helper()
	original, err := os.ReadFile(filepath.Join("testdata", name))
	must(t, err)
	path := filepath.Join(t.TempDir(), name)
	must(t, os.WriteFile(path, original, 0o600))
	return path
}

func openSample(t *testing.T, name string) *Store {
	t.Helper()
	s, err := Open(copySample(t, name), Existing)
	must(t, err)
	t.Cleanup(func() { must(t, s.Close()) })
	return s
}

// dump returns every value that the queries yield, a row to a line.
func dump(t *testing.T, db *sql.DB, queries ...string) (lines []string) {
	t.Helper()
	for _, query := range queries {
		rows, err := db.Query(query)
		must(t, err)
		columns, err := rows.Columns()
		must(t, err)

		values := make([]any, len(columns))
		targets := make([]any, len(columns))
		for i := range values {
			targets[i] = &values[i]
		}
		for rows.Next() {
			must(t, rows.Scan(targets...))
			lines = append(lines, fmt.Sprintf("%#v", values))
		}
		must(t, errors.Join(rows.Err(), rows.Close()))
	}
	return lines
}

func dumpAll(t *testing.T, s *Store) []string {
	t.Helper()
	return dump(t, s.db, "SELECT * FROM runs", "SELECT * FROM spots ORDER BY 1, 2", "SELECT * FROM packets",
		"SELECT * FROM edits", "SELECT * FROM earlier_places")
}

func distanceChange(spot int, d radio.Meters) bench.Change {
	return bench.Change{Spot: spot, Field: bench.FieldDistance, New: bench.FieldValue{Distance: &d}}
}

func exclusion(spot int) bench.Change {
	return bench.Change{Spot: spot, Field: bench.FieldExcluded, New: bench.FieldValue{Excluded: new(true)}}
}

// northOf is a track that stays about 1112 m north of its origin, and knows every other time.
func northOf(origin gps.Position) Track {
	asked := 0
	return Track{Name: "phone.gpx", Origin: origin, At: func(time.Time) (gps.Position, bool) {
		asked++
		return gps.Position{Latitude: origin.Latitude + 0.01, Longitude: origin.Longitude}, asked%2 == 1
	}}
}

func TestUndoRestoresEveryValue(t *testing.T) {
	origin := gps.Position{Latitude: 35.9, Longitude: 139.5}
	for _, run := range []bench.RunID{sampleSweep, sampleWalk} {
		s := openSample(t, "format1.sqlite")
		_, err := s.db.Exec(`UPDATE spots SET latitude = 35.91, longitude = 139.5 WHERE spot = 2; UPDATE packets SET distance_m = 7 WHERE id = 1`)
		must(t, err)

		edits := [][]bench.Change{
			{{Field: bench.FieldNote}, {Field: bench.FieldHeight, New: bench.FieldValue{Height: &[2]radio.Meters{4, 0.3}}}},
			{{Field: bench.FieldGain, New: bench.FieldValue{Gain: &[2]radio.DB{0, 5}}}},
			{{Field: bench.FieldCableLoss, New: bench.FieldValue{CableLoss: &[2]radio.DB{1, 2}}}},
			{{Field: bench.FieldOrigin, New: bench.OriginValue(origin)}},
		}
		if run == sampleSweep {
			edits = append(edits, []bench.Change{distanceChange(1, 123.4), exclusion(2), {Spot: 1, Field: bench.FieldName, New: bench.FieldValue{Text: "門'"}}})
		}

		var states [][]string
		for _, changes := range edits {
			states = append(states, dumpAll(t, s))
			_, err := s.Edit(run, changes...)
			must(t, err)
		}
		for range 2 {
			states = append(states, dumpAll(t, s))
			origin.Longitude += 0.1
			_, err := s.Place(run, northOf(origin))
			must(t, err)
		}

		for i, want := range slices.Backward(states) {
			_, err := s.Undo(run)
			must(t, err)
			if !slices.Equal(dumpAll(t, s), want) {
				t.Fatalf("run %d differs after undoing edit %d", run, i+1)
			}
		}
		if _, err := s.Undo(run); !errors.Is(err, errNoEdit) {
			t.Errorf("one undo too many: %v", err)
		}
	}
}

func TestAnEditThatFailsOrChangesNothingLeavesNoTrace(t *testing.T) {
	s := openSample(t, "format1.sqlite")
	before := dumpAll(t, s)

	if _, err := s.Edit(sampleSweep, distanceChange(1, 5), distanceChange(9, 5)); err == nil {
		t.Error("a spot that is not there was edited")
	}
	nowhere := Track{At: func(time.Time) (gps.Position, bool) { return gps.Position{}, false }}
	if _, err := s.Place(sampleWalk, nowhere); !errors.Is(err, errNonePlaced) {
		t.Errorf("a track that covers nothing: %v", err)
	}
	_, err := s.Edit(sampleSweep, bench.Change{Field: bench.FieldNote, New: bench.FieldValue{Text: "畑"}})
	must(t, err)

	if !slices.Equal(dumpAll(t, s), before) {
		t.Error("the database changed")
	}
}

func TestPlaceMeasuresFromTheOrigin(t *testing.T) {
	s := openSample(t, "format1.sqlite")
	edit, err := s.Place(sampleSweep, northOf(gps.Position{Latitude: 35, Longitude: 139}))
	must(t, err)

	placed := 0
	must(t, s.Scan(sampleSweep, func(p *bench.Packet) {
		if p.Distance != nil {
			placed++
		}
		if p.Spot != 0 || p.Distance != nil && math.Abs(float64(*p.Distance)-1112) > 1 {
			t.Errorf("a packet is at spot %d, %v", p.Spot, p.Distance)
		}
	}))
	runs, err := s.Runs()
	must(t, err)
	counts := edit.Changes[len(edit.Changes)-1].New
	if placed != 20 || counts.Placed != 20 || counts.Unplaced != 20 || !runs[0].Moving || len(runs[0].Edits) != 1 {
		t.Errorf("%d placed, %+v, %+v", placed, counts, runs[0])
	}
}

func TestAnExcludedSpotIsOnlyInTheRecord(t *testing.T) {
	s := openSample(t, "format1.sqlite")
	spots, err := s.Spots(sampleSweep)
	must(t, err)
	_, err = s.Edit(sampleSweep, exclusion(1))
	must(t, err)
	must(t, s.SaveSpot(sampleSweep, spots[0])) // as a sweep that is under way would

	var scanned, recorded int
	must(t, s.Scan(sampleSweep, func(*bench.Packet) { scanned++ }))
	must(t, s.Packets(sampleSweep, func(*bench.Packet) error { recorded++; return nil }))
	results, err := s.Results(sampleSweep)
	must(t, err)
	if scanned != 20 || recorded != 40 || len(results) == 0 || results[0].Spot != 2 {
		t.Errorf("%d scanned, %d recorded, results %+v", scanned, recorded, results)
	}
}

func TestDeleteRunLeavesTheOthers(t *testing.T) {
	s := openSample(t, "format1.sqlite")
	_, err := s.Place(sampleWalk, northOf(gps.Position{Latitude: 35, Longitude: 139}))
	must(t, err)
	want := dump(t, s.db, "SELECT * FROM runs WHERE id < 3", "SELECT * FROM spots WHERE run_id < 3 ORDER BY 1, 2", "SELECT * FROM packets WHERE run_id < 3")

	must(t, s.DeleteRun(sampleWalk))
	if !slices.Equal(dumpAll(t, s), want) {
		t.Error("what is left is not the first two runs")
	}
}
