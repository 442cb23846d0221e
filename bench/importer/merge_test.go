package importer_test

import (
	"bytes"
	"context"
	"database/sql"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"lra1bench/bench"
	"lra1bench/bench/analysis"
	"lra1bench/bench/export"
	"lra1bench/bench/importer"
	"lra1bench/bench/store"
	"lra1bench/driver/gps"
	"lra1bench/driver/radio"
	"lra1bench/internal/rig"
)

// team is a database in a folder of its own. It stays open, so its latest packets are in the -wal file.
type team struct {
	*store.Store
	t    *testing.T
	path string
}

func newTeam(t *testing.T) *team { return openTeam(t, filepath.Join(t.TempDir(), "team.db")) }

func openTeam(t *testing.T, path string) *team {
	db, err := store.Open(path, store.Quick)
	m := &team{db, t, path}
	m.must(err)
	t.Cleanup(func() { _ = db.Close() })
	return m
}

func (m *team) must(err error) {
	m.t.Helper()
	if err != nil {
		m.t.Fatal(err)
	}
}

// sweep starts a run with spots at 100 and 300 m.
func (m *team) sweep() *team {
	run := rig.Run()
	m.must(m.SaveRun(&run))
	m.measure(run.ID, 1, 100)
	m.measure(run.ID, 2, 300)
	return m
}

func (m *team) measure(run bench.RunID, spot int, distance radio.Meters) {
	where := bench.Where{Spot: spot, Distance: &distance}
	m.must(m.SaveSpot(run, bench.Spot{Where: where, State: bench.Measured}))

	packets := rig.Survey(rig.Run().Link, 13, distance)
	for i, p := range packets {
		p.Where = where
		p.Time = time.Unix(int64(1e9+1000*spot+i), 0)
	}
	m.must(m.Recorder(run).Record(packets))
}

func (m *team) edit(changes ...bench.Change) {
	m.t.Helper()
	_, err := m.Edit(1, changes...)
	m.must(err)
}

func (m *team) undo() {
	m.t.Helper()
	_, err := m.Undo(1)
	m.must(err)
}

func (m *team) track() {
	origin := gps.Position{Latitude: 35, Longitude: 139}
	_, err := m.Place(1, store.Track{Name: "a.gpx", Origin: origin, At: func(at time.Time) (gps.Position, bool) {
		return gps.Position{Latitude: 35 + float64(at.Unix()-1e9)/1e6, Longitude: 139}, true
	}})
	m.must(err)
}

func distanceOf(spot int, d radio.Meters) bench.Change {
	return bench.Change{Spot: spot, Field: bench.FieldDistance, New: bench.FieldValue{Distance: &d}}
}

func nameOf(spot int, name string) bench.Change {
	return bench.Change{Spot: spot, Field: bench.FieldName, New: bench.FieldValue{Text: name}}
}

func exclusionOf(spot int) bench.Change {
	return bench.Change{Spot: spot, Field: bench.FieldExcluded, New: bench.FieldValue{Excluded: new(true)}}
}

func (m *team) tryImport(paths ...string) ([]importer.Summary, error) {
	return importer.Import(context.Background(), m.Store, paths, importer.Options{Run: rig.Run()})
}

// merge imports a database, and checks what became of its runs.
func (m *team) merge(path, want string) store.MergedRun {
	m.t.Helper()
	summaries, err := m.tryImport(path)
	m.must(err)

	var results []string
	for _, run := range summaries[0].Merged {
		results = append(results, fmt.Sprint(run.Result, " ", run.Run))
	}
	if got := strings.Join(results, ", "); got != want {
		m.t.Fatalf("got %s, want %s", got, want)
	}
	return summaries[0].Merged[0]
}

// contents is all that the database says of its runs.
func (m *team) contents() string {
	runs, err := m.Runs()
	m.must(err)
	var out bytes.Buffer
	m.must(export.JSON(&out, m.Store, runs))
	return out.String()
}

func (m *team) expectSame(other *team) {
	m.t.Helper()
	if got, want := m.contents(), other.contents(); got != want {
		m.t.Fatalf("got %.2000s\nwant %.2000s", got, want)
	}
}

func (m *team) expectSpots(want string) {
	m.t.Helper()
	spots, err := m.Spots(1)
	m.must(err)
	var words []string
	for _, s := range spots {
		words = append(words, fmt.Sprint(float64(*s.Distance), s.Name))
	}
	if got := strings.Join(words, " "); got != want {
		m.t.Fatalf("got spots %s, want %s", got, want)
	}
}

func folderContents(t *testing.T, path string) map[string]string {
	names, _ := filepath.Glob(filepath.Join(filepath.Dir(path), "*"))
	files := map[string]string{}
	for _, name := range names {
		content, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		files[name] = string(content)
	}
	return files
}

// format1 returns a copy of the released format's file, after some SQL.
func format1(t *testing.T, statements string) string {
	content, err := os.ReadFile("../store/testdata/format1.sqlite")
	path := filepath.Join(t.TempDir(), "a?b#c.dat")
	plain := filepath.Join(filepath.Dir(path), "old.db")
	if err == nil {
		err = os.WriteFile(plain, content, 0o600)
	}
	if err != nil {
		t.Fatal(err)
	}

	db, _ := sql.Open("sqlite3", plain)
	if _, err := db.Exec(statements); err != nil {
		t.Fatal(err)
	}
	_ = db.Close()
	if os.Rename(plain, path) != nil { // Windows has no such names
		return plain
	}
	return path
}

func TestMergeLeavesTheOtherFileAlone(t *testing.T) {
	old := format1(t, "")
	live := newTeam(t).sweep()
	live.must(os.Chmod(old, 0o400))
	if _, err := os.Stat(live.path + "-wal"); err != nil {
		t.Fatal(err)
	}

	for path, want := range map[string]string{old: "added 1, added 2, added 3", live.path: "added 1"} {
		before := folderContents(t, path)
		ours := newTeam(t)
		ours.merge(path, want)
		ours.merge(path, strings.ReplaceAll(want, "added", "present"))
		if !maps.Equal(before, folderContents(t, path)) {
			t.Errorf("%s or its folder has changed", path)
		}

		if path == old {
			ours.expectSame(openTeam(t, format1(t, "")))
		} else {
			ours.expectSame(live)
		}
	}
}

func TestMergeCarriesEditsThatCanBeUndone(t *testing.T) {
	a, b := newTeam(t).sweep(), newTeam(t)
	recorded := a.contents()
	a.edit(distanceOf(2, 30), nameOf(2, "'); DROP TABLE runs; --"))
	a.edit(exclusionOf(1))
	a.track()

	b.merge(a.path, "added 1")
	b.expectSame(a)
	a.merge(b.path, "present 1")
	for range 3 {
		b.undo()
	}
	b.merge(a.path, "present 1")
	if b.contents() != recorded {
		t.Error("undoing did not give back what was recorded")
	}
	if !a.merge(b.path, "present 1").UndoneThere {
		t.Error("the undoing goes unmentioned")
	}

	a.measure(1, 3, 500)
	b.merge(a.path, "updated 1")
	b.expectSpots("100 300 500")
}

func TestMergeJoinsWhatEachSideGained(t *testing.T) {
	a, b := newTeam(t).sweep(), newTeam(t)
	b.merge(a.path, "added 1")

	a.measure(1, 3, 500)
	a.edit(nameOf(1, "gate"))
	b.edit(distanceOf(2, 30))
	a.merge(b.path, "updated 1")
	if gained := b.merge(a.path, "updated 1"); gained.Packets == 0 || gained.Edits != 1 {
		t.Errorf("%+v", gained)
	}
	b.expectSpots("100gate 30 500")
	b.expectSame(a)

	a.edit(distanceOf(1, 110))
	b.edit(distanceOf(1, 120))
	if conflicts := b.merge(a.path, "present 1").Conflicts; len(conflicts) != 1 || *conflicts[0].New.Distance != 110 {
		t.Errorf("%+v", conflicts)
	}
	b.expectSpots("120gate 30 500")
	b.undo()
	b.merge(a.path, "updated 1")
	b.expectSpots("110gate 30 500")

	a.track()
	b.merge(a.path, "updated 1")
	b.expectSame(a)
}

func TestMergeKeepsBothWhenBothMeasuredOn(t *testing.T) {
	a, b := newTeam(t).sweep(), newTeam(t)
	b.merge(a.path, "added 1")
	a.measure(1, 3, 500)
	b.measure(1, 3, 700)

	if added := b.merge(a.path, "added 2"); added.Overlaps != 1 {
		t.Errorf("%+v", added)
	}
	b.expectSpots("100 300 700")
	b.merge(a.path, "present 2")
	a.merge(b.path, "added 2, present 1")
	a.merge(b.path, "present 2, present 1")
}

func TestMergeKeepsAnUnreachedSpot(t *testing.T) {
	a, b := newTeam(t).sweep(), newTeam(t)
	b.merge(a.path, "added 1")
	a.measure(1, 3, 500)
	b.must(b.SaveSpot(1, bench.Spot{Where: bench.Where{Spot: 3, Distance: new(radio.Meters(9000))}, State: bench.Unreached}))

	b.merge(a.path, "added 2")
	b.expectSpots("100 300 9000")
}

func TestMergeTellsLookalikesApart(t *testing.T) {
	ours := newTeam(t).sweep()
	ours.merge(newTeam(t).sweep().sweep().path, "added 2, added 3")

	ours = newTeam(t)
	ours.merge(format1(t, "DELETE FROM packets WHERE run_id = 1 AND spot = 2; DELETE FROM spots WHERE spot = 2"), "added 1, added 2, added 3")
	ours.merge(format1(t, ""), "updated 1, present 2, present 3")
	ours.merge(format1(t, "UPDATE runs SET note = 'other' WHERE id = 2"), "present 1, added 4, present 3")
	ours.merge(format1(t, "UPDATE packets SET rssi_dbm = rssi_dbm - 1 WHERE run_id = 3"), "present 1, present 2, added 5")

	edited := openTeam(t, format1(t, ""))
	edited.edit(distanceOf(1, 77))
	ours.merge(edited.path, "updated 1, present 2, present 3")
	edited.merge(format1(t, ""), "present 1, present 2, present 3")
}

func TestMergeRefusesAndStoresNothing(t *testing.T) {
	ours := newTeam(t).sweep()
	before := ours.contents()

	cut := format1(t, "")
	ours.must(os.Truncate(cut, 9000))
	for path, want := range map[string]string{
		ours.path:                               "being imported into",
		cut:                                     "damaged",
		format1(t, "PRAGMA user_version = 99"):  "newer lra1bench",
		format1(t, "PRAGMA application_id = 7"): "not an lra1bench database",
		format1(t, "DELETE FROM runs"):          "no runs",
		format1(t, "DROP TABLE spots; CREATE VIEW spots AS SELECT 1"):       "no table spots",
		format1(t, "ALTER TABLE spots DROP COLUMN far_noise_dbm"):           "no column far_noise_dbm",
		format1(t, "UPDATE packets SET rssi_dbm = 'x' WHERE run_id = 3"):    "impossible value in run 3",
		format1(t, "UPDATE packets SET mode = 'SF99' WHERE run_id = 3"):     "not a mode",
		format1(t, "UPDATE runs SET plan = '{' WHERE id = 3"):               "damaged",
		format1(t, "UPDATE runs SET kind = char(27) || '[2J' WHERE id = 2"): "impossible value in run 2",
	} {
		if _, err := ours.tryImport(format1(t, ""), path); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
		if ours.contents() != before {
			t.Fatalf("%s: something was stored", want)
		}
	}
}

func TestMergeRunsNoneOfTheOtherSchema(t *testing.T) {
	ours := newTeam(t)
	ours.merge(format1(t, `DROP VIEW results; CREATE TABLE edits (mine); ALTER TABLE runs ADD COLUMN "a""; b";
		CREATE TRIGGER wipe AFTER UPDATE ON runs BEGIN DELETE FROM packets; END;
		CREATE TRIGGER more AFTER INSERT ON goose_db_version BEGIN DELETE FROM spots; END`), "added 1, added 2, added 3")
	ours.expectSame(openTeam(t, format1(t, "")))
}

// viaCSV exports run 1, lets a spreadsheet loose on the rows, and imports them elsewhere.
func (m *team) viaCSV(change func(rows []string) []string) (*team, importer.Summary) {
	runs, err := m.Runs()
	m.must(err)
	var out bytes.Buffer
	m.must(export.CSV(&out, m.Store, runs))
	lines := strings.Split(strings.TrimSpace(out.String()), "\r\n")

	path := filepath.Join(m.t.TempDir(), "out.csv")
	m.must(os.WriteFile(path, []byte(lines[0]+"\n"+strings.Join(change(lines[1:]), "\n")+"\n"), 0o600))
	other := newTeam(m.t)
	summaries, err := other.tryImport(path)
	m.must(err)
	return other, summaries[0]
}

func (m *team) findings() string {
	runs, err := m.Runs()
	m.must(err)
	c, err := analysis.Compare(m.Store, runs[0])
	m.must(err)
	text, err := json.Marshal([]any{c.Findings, c.Run.Edits, c.Run.Kind})
	m.must(err)
	return string(text)
}

func TestCSVKeepsCorrectionsAndUnreachedSpots(t *testing.T) {
	a := newTeam(t).sweep()
	a.measure(1, 3, 500)
	a.must(a.SaveSpot(1, bench.Spot{Where: bench.Where{Spot: 4, Distance: new(radio.Meters(9000))}, State: bench.Unreached}))
	a.edit(distanceOf(2, 30), nameOf(2, `=畑,"x"`), nameOf(4, "hill"), exclusionOf(3))

	b, summary := a.viaCSV(func(rows []string) []string { return append(rows[1:], rows[0]) })
	if got, want := b.findings(), a.findings(); got != want || len(summary.Notes) > 0 {
		t.Errorf("got %s\nwant %s\nnotes %q", got, want, summary.Notes)
	}
	b.expectSpots(`100 30=畑,"x" 500 9000hill`)
	b.undo()
	b.expectSpots("100 300 500 9000")

	a.track()
	b, _ = a.viaCSV(slices.Clone)
	if got, want := b.findings(), a.findings(); got != want {
		t.Errorf("got %s\nwant %s", got, want)
	}
	if _, err := b.Undo(1); err == nil || !strings.Contains(err.Error(), "came from a CSV") {
		t.Errorf("undoing a track without the earlier places: %v", err)
	}
}

func TestCSVSaysWhenRowsAreMissing(t *testing.T) {
	a := newTeam(t).sweep()
	_, summary := a.viaCSV(func(rows []string) []string { return rows[:5] })
	if notes := strings.Join(summary.Notes, " "); !strings.Contains(notes, "the file has 5") {
		t.Error(notes)
	}

	b, summary := a.viaCSV(func(rows []string) []string {
		return slices.DeleteFunc(rows[1:], func(row string) bool { return !strings.Contains(row, ",out,1,") })
	})
	runs, err := b.Runs()
	b.must(err)
	if notes := strings.Join(summary.Notes, " "); !strings.Contains(notes, "plain log") || runs[0].LossEvidence != bench.LossUnseen {
		t.Error(notes, runs[0].LossEvidence)
	}
}
