package store

import (
	"database/sql"

	"lra1bench/bench"
)

// rowsPerInsert spreads the cost of a statement over many packets.
const rowsPerInsert = 40

// Batch adds whole runs at once.
type Batch struct {
	tx     *sql.Tx
	insert *sql.Stmt
	args   []any
	rows   int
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
		if err := f(b); err != nil {
			return err
		}
		return b.flush()
	})
}

// SaveRun is Store.SaveRun.
func (b *Batch) SaveRun(r *bench.Run) error { return saveRun(b.tx, r) }

// SaveSpot is Store.SaveSpot.
func (b *Batch) SaveSpot(run bench.RunID, spot bench.Spot) error { return saveSpot(b.tx, run, spot) }

// Add adds a packet. It does not set its ID.
func (b *Batch) Add(run bench.RunID, p *bench.Packet) error {
	b.args = appendPacket(b.args, run, p)
	if b.rows++; b.rows < rowsPerInsert {
		return nil
	}
	return b.flush()
}

func (b *Batch) flush() (err error) {
	if b.rows == rowsPerInsert {
		_, err = b.insert.Exec(b.args...)
	} else if b.rows > 0 {
		_, err = b.tx.Exec(insertPackets(b.rows), b.args...)
	}
	b.args, b.rows = b.args[:0], 0
	return err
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
