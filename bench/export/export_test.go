package export_test

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"slices"
	"strings"
	"testing"

	"lra1bench/bench"
	"lra1bench/bench/export"
	"lra1bench/internal/rig"
)

func Example() {
	db := rig.NewDatabase() // for a real one: store.Open
	defer db.Remove()
	run := db.Add(rig.Run(), rig.Survey(rig.Run().Link, 13, 5000)[:1])
	var out strings.Builder
	_ = export.CSV(&out, db.Store, []bench.Run{run})
	fmt.Println(strings.Split(strings.Split(out.String(), "\n")[1], ",")[5:12])
	// Output: [SF9BW125CR4/5 13 out 0   lost]
}

func TestNoCellIsAFormula(t *testing.T) {
	db := rig.NewDatabase()
	defer db.Remove()
	for _, note := range []string{"=1+1", "+1", "-1+1", "@SUM(A1)", "\t=1", " =1", "＝1", "'kept", "a\",=1\n=2"} {
		run := rig.Run()
		run.Note = note
		var out bytes.Buffer
		if err := export.CSV(&out, db.Store, []bench.Run{db.Add(run, rig.Survey(run.Link, 13, 100)[:1])}); err != nil {
			t.Fatal(err)
		}
		rows, err := csv.NewReader(&out).ReadAll()
		if err != nil || len(rows) != 2 {
			t.Fatalf("%q: %d rows, %v", note, len(rows), err)
		}
		if cell := rows[1][slices.Index(rows[0], "note")]; cell != "'"+note && (cell != note || note[0] != 'a') {
			t.Errorf("%q became %q", note, cell)
		}
	}
}
