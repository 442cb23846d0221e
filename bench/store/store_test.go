package store

import (
	"bytes"
	"database/sql"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"lra1bench/bench"
	"lra1bench/driver/gps"
	"lra1bench/driver/radio"
	"lra1bench/predict"
)

func Example() {
	dir, _ := os.MkdirTemp("", "example")
	defer func() { _ = os.RemoveAll(dir) }()
	db, _ := Open(filepath.Join(dir, "survey.db"), Durable)
	defer db.Close()
	run := bench.Run{Kind: bench.KindSweep, Link: predict.VendorLink()}
	_ = db.SaveRun(&run)
	_ = db.Recorder(run.ID).Record([]*bench.Packet{
		{Mode: radio.GFSK, Direction: bench.Out, Outcome: bench.Received, RSSI: new(radio.DBm(-90))},
		{Mode: radio.GFSK, Direction: bench.Out, Outcome: bench.Lost},
	})
	results, _ := db.Results(run.ID)
	fmt.Println(results[0].Mode, results[0].Out.Received, "of", results[0].Out.Sent())
	// Output: GFSK 1 of 2
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func open(t *testing.T) (*Store, bench.Run) {
	s, err := Open(filepath.Join(t.TempDir(), "測定 100%?#.db"), Durable)
	must(t, err)
	t.Cleanup(func() { _ = s.Close() })
	run := bench.Run{
		Kind: bench.KindTune, Started: time.Unix(1e9, 0).UTC(), Simulated: true, Note: "'); DROP TABLE runs; --", ToolVersion: "v1",
		FarEnd: bench.FarWired, Near: bench.Device{Serial: 1, Firmware: "a"}, Link: predict.VendorLink(), Criteria: predict.DefaultCriteria(),
		Origin: &gps.Position{Latitude: 1, Longitude: 2}, Advice: &bench.Advice{Finding: bench.Holds, Mode: radio.GFSK},
		Plan: bench.Plan{Air: bench.Air{Channel: 36}, Modes: radio.Modes(), Count: 3},
	}
	must(t, s.SaveRun(&run))
	return s, run
}

func packet(o bench.Outcome) *bench.Packet {
	return &bench.Packet{Mode: radio.GFSK, Power: new(radio.Power(0)), Direction: bench.Out, Outcome: o, Where: bench.Where{Spot: 1}}
}

func TestRoundTrip(t *testing.T) {
	s, run := open(t)
	full, void, open := packet(bench.Unknown), packet(bench.Unknown), packet(bench.Unknown)
	full.Time, full.Distance, full.Position = time.UnixMilli(12345).UTC(), new(radio.Meters(1.5)), run.Origin
	full.RSSI, full.SNR, full.Inferred = new(radio.DBm(-90)), new(radio.DB(-2.25)), true
	must(t, s.Recorder(run.ID).Record([]*bench.Packet{full, void, open}))
	full.Outcome, void.Outcome = bench.Received, bench.Void
	must(t, s.Recorder(run.ID).Record([]*bench.Packet{full, void}))
	done, err := s.Resume(run.ID, 1)
	if err != nil || done[bench.Setting{Mode: radio.GFSK}] != (bench.Progress{Out: 1}) {
		t.Errorf("done %v, %v", done, err)
	}
	var got []bench.Packet
	must(t, s.Packets(run.ID, func(p *bench.Packet) error { got = append(got, *p); return nil }))
	runs, err := s.Runs()
	if err != nil || !reflect.DeepEqual(got, []bench.Packet{*full}) || !reflect.DeepEqual(runs, []bench.Run{run}) {
		t.Errorf("got %+v\n%+v, %v", got, runs, err)
	}
}

func TestBandsMatchTheView(t *testing.T) {
	s, run := open(t)
	run.Moving = true
	must(t, s.Batch(func(b *Batch) (err error) {
		for d := radio.Meters(1); d < 40000 && err == nil; d *= 1.02 {
			err = b.Add(run.ID, &bench.Packet{Where: bench.Where{Distance: new(d)}, Direction: bench.Back, Outcome: bench.Lost})
		}
		return errors.Join(err, b.SaveRun(&run))
	}))
	results, err := s.Results(run.ID)
	must(t, err)
	edge := radio.Meters(0)
	for _, r := range results {
		if r.Band[0] != edge || *r.Distance < edge || *r.Distance > r.Band[1] {
			t.Errorf("band %v with mean %v follows %v", *r.Band, *r.Distance, edge)
		}
		edge = r.Band[1]
	}
	if edge != 40000 {
		t.Errorf("bands end at %v", edge)
	}
}

func TestRefusesOtherFilesUntouched(t *testing.T) {
	sqlite := func(path, statement string) {
		db, err := sql.Open("sqlite3", path)
		must(t, err)
		_, err = db.Exec(statement)
		must(t, errors.Join(err, db.Close()))
	}
	for name, c := range map[string]struct {
		create func(path string)
		want   string
	}{
		"text":    {func(path string) { must(t, os.WriteFile(path, []byte("a,b\n"), 0o600)) }, "not an lra1bench"},
		"foreign": {func(path string) { sqlite(path, "CREATE TABLE runs (x)") }, "not an lra1bench"},
		"newer": {func(path string) {
			s, err := Open(path, Quick)
			must(t, errors.Join(err, s.Close()))
			sqlite(path, "PRAGMA user_version = 99")
		}, "newer lra1bench"},
	} {
		path := filepath.Join(t.TempDir(), "x.db")
		c.create(path)
		before, _ := os.ReadFile(path)
		_, err := Open(path, Durable)
		if after, _ := os.ReadFile(path); err == nil || !strings.Contains(err.Error(), c.want) || !bytes.Equal(before, after) {
			t.Errorf("%s: %v; untouched: %v", name, err, bytes.Equal(before, after))
		}
	}
}

func TestFullDiskLosesNothingCommitted(t *testing.T) {
	s, run := open(t)
	_, err := s.db.Exec("PRAGMA max_page_count = 14")
	must(t, err)
	committed := 0
	for ; committed < 1e5; committed += 2 {
		if err = s.Recorder(run.ID).Record([]*bench.Packet{packet(bench.Lost), packet(bench.Lost)}); err != nil {
			break
		}
	}
	if n, _ := s.Count(run.ID); err == nil || !strings.Contains(err.Error(), "free some disk space") || n != committed || n == 0 {
		t.Errorf("%d stored of %d committed, %v", n, committed, err)
	}
}

func TestSharesTheFile(t *testing.T) {
	s, run := open(t)
	other, err := s.Reopen()
	must(t, err)
	defer other.Close()
	must(t, s.Recorder(run.ID).Record([]*bench.Packet{packet(bench.Lost)}))
	must(t, other.Packets(run.ID, func(*bench.Packet) error { // while it reads
		return s.Recorder(run.ID).Record([]*bench.Packet{packet(bench.Lost)})
	}))
	recorded := make(chan error)
	must(t, other.Batch(func(b *Batch) error { // while it writes
		go func() { recorded <- s.Recorder(run.ID).Record([]*bench.Packet{packet(bench.Lost)}) }()
		time.Sleep(100 * time.Millisecond)
		return b.Add(run.ID, packet(bench.Lost))
	}))
	must(t, <-recorded)
	if n, err := s.Count(run.ID); n != 4 {
		t.Errorf("%d packets, %v", n, err)
	}
}
