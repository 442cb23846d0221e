package importer

import (
	"context"

	"lra1bench/bench"
	"lra1bench/bench/store"
)

// destination is where a file's runs go: a store.Batch, or nowhere.
type destination interface {
	SaveRun(*bench.Run) error
	RestoreRun(*bench.Run) error
	SaveSpot(bench.RunID, bench.Spot) error
	Add(bench.RunID, *bench.Packet) error
	ClearSpots(bench.RunID) error
	Imported(digest string) (bench.RunID, error)
}

// Preview reads files as Import does, and stores nothing. With an error, the last
// summary is of the file that failed, if its columns were found.
func Preview(ctx context.Context, paths []string, o Options) (summaries []Summary, err error) {
	rehearsal := store.NewRehearsal(o.Database)
	defer rehearsal.Close()

	for _, path := range paths {
		isDatabase, _ := store.IsSQLite(path) // reading it as text will say what is wrong
		if isDatabase {
			summary, err := merge(ctx, rehearsal, path, o)
			if err != nil {
				return summaries, err
			}
			summary.DryRun = true
			summary.Runs = []bench.RunID{}
			summaries = append(summaries, summary)
			continue
		}

		summary, err := importFile(ctx, &nowhere{}, path, o)
		summary.DryRun = true
		summary.Runs = []bench.RunID{}
		if err == nil || len(summary.Columns) > 0 {
			summaries = append(summaries, summary)
		}
		if err != nil {
			return summaries, err
		}
	}
	return summaries, nil
}

// nowhere only numbers the runs.
type nowhere struct{ runs bench.RunID }

func (n *nowhere) SaveRun(r *bench.Run) error {
	if r.ID == 0 {
		n.runs++
		r.ID = n.runs
	}
	return nil
}

func (*nowhere) RestoreRun(*bench.Run) error            { return nil }
func (*nowhere) SaveSpot(bench.RunID, bench.Spot) error { return nil }
func (*nowhere) Add(bench.RunID, *bench.Packet) error   { return nil }
func (*nowhere) ClearSpots(bench.RunID) error           { return nil }
func (*nowhere) Imported(string) (bench.RunID, error)   { return 0, nil }
