package store

import (
	"database/sql"
	"slices"
	"sync"

	"lra1bench/bench"
)

const (
	// rowsPerInsert spreads the cost of a statement over many packets.
	rowsPerInsert = 40
	// rowsPerChunk are inserted in the background while the caller reads the next.
	rowsPerChunk = 50 * rowsPerInsert
)

// Batch adds whole runs at once.
type Batch struct {
	tx     *sql.Tx
	insert *sql.Stmt
	args   []any

	writing sync.WaitGroup
	failed  error // of the chunk in the background
}

// Batch commits all that f adds, or nothing.
func (s *Store) Batch(f func(*Batch) error) error {
	return s.transact(func(tx *sql.Tx) error {
		insert, err := tx.Prepare(insertPackets(rowsPerInsert))
		if err != nil {
			return err
		}
		defer insert.Close()
		b := &Batch{tx: tx, insert: insert}
		defer b.writing.Wait()
		if err := f(b); err != nil {
			return err
		}
		return b.flush()
	})
}

// SaveRun is Store.SaveRun.
func (b *Batch) SaveRun(r *bench.Run) error {
	if err := b.wait(); err != nil {
		return err
	}
	return saveRun(b.tx, r)
}

// SaveSpot is Store.SaveSpot.
func (b *Batch) SaveSpot(run bench.RunID, spot bench.Spot) error {
	if err := b.wait(); err != nil {
		return err
	}
	return saveSpot(b.tx, run, spot)
}

// Add adds a packet. It does not set its ID.
func (b *Batch) Add(run bench.RunID, p *bench.Packet) error {
	if b.args = appendPacket(b.args, run, p); len(b.args) < rowsPerChunk*argsPerPacket {
		return nil
	}
	if err := b.wait(); err != nil {
		return err
	}
	chunk := b.args
	b.args = make([]any, 0, len(chunk))
	b.writing.Go(func() { b.failed = b.write(chunk) })
	return nil
}

// wait comes before every write: after some failures SQLite has rolled back, and
// would commit the next statement on its own.
func (b *Batch) wait() error {
	b.writing.Wait()
	return b.failed
}

func (b *Batch) write(args []any) (err error) {
	for rows := range slices.Chunk(args, rowsPerInsert*argsPerPacket) {
		if len(rows) == rowsPerInsert*argsPerPacket {
			_, err = b.insert.Exec(rows...)
		} else {
			_, err = b.tx.Exec(insertPackets(len(rows)/argsPerPacket), rows...)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (b *Batch) flush() error {
	if err := b.wait(); err != nil {
		return err
	}
	chunk := b.args
	b.args = nil
	return b.write(chunk)
}

// ClearSpots takes a run's packets off their spots, for a run that turns out to be Moving.
func (b *Batch) ClearSpots(run bench.RunID) error {
	if err := b.flush(); err != nil {
		return err
	}
	_, err := b.tx.Exec(`UPDATE packets SET spot = 0 WHERE run_id = ?`, run)
	return err
}

// Imported returns the first run that came from a file with the digest, or 0.
func (b *Batch) Imported(digest string) (run bench.RunID, err error) {
	err = b.tx.QueryRow(`SELECT ifnull(min(id), 0) FROM runs WHERE source_sha256 = ?`, digest).Scan(&run)
	return run, err
}
