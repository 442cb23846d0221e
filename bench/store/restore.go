package store

import (
	"database/sql"
	"slices"

	"lra1bench/bench"
	"lra1bench/internal/message"
)

// CountBySpot returns how many packets each of a run's spots has.
func (s *Store) CountBySpot(run bench.RunID) (map[int]int, error) {
	counts := map[int]int{}
	return counts, s.each(func(rows *sql.Rows) error {
		var spot, n int
		err := rows.Scan(&spot, &n)
		counts[spot] = n
		return s.explain(err)
	}, `SELECT spot, count(*) FROM packets WHERE run_id = ? GROUP BY spot`, run)
}

// RestoreRun is SaveRun for an exported run, whose kind and modules may turn up after its first packets.
// It stores the run's Edits as made already.
func (b *Batch) RestoreRun(r *bench.Run) error {
	if err := b.SaveRun(r); err != nil {
		return err
	}
	for i, edit := range r.Edits {
		edit.Number = i + 1
		e := editor{tx: b.tx, run: r.ID, edit: edit}
		if err := e.saveChanges(); err != nil {
			return err
		}
	}

	_, err := b.tx.Exec(`UPDATE runs SET kind = ?, near_serial = nullif(?, 0), near_firmware = nullif(?, ''), far_firmware = nullif(?, '')
		WHERE id = ?`, r.Kind, r.Near.Serial, r.Near.Firmware, r.Far.Firmware, r.ID)
	return err
}

// checkPlacesKept refuses to undo an edit that moved packets, if it came in a CSV without their earlier places.
func (e *editor) checkPlacesKept() error {
	h := history{e.edit}
	if !h.has(bench.FieldOrigin, bench.FieldTrack) {
		return nil
	}

	var kept, located bool
	err := e.tx.QueryRow(`SELECT
		EXISTS (SELECT 1 FROM packets JOIN earlier_places ON packet_id = id WHERE run_id = ?1 AND edit = ?2),
		EXISTS (SELECT 1 FROM packets WHERE run_id = ?1 AND spot = 0 AND latitude IS NOT NULL)`, e.run, e.edit.Number).Scan(&kept, &located)
	if err != nil {
		return err
	}
	measuredAnew := slices.ContainsFunc(e.edit.Changes, func(c bench.Change) bool { return c.Field == bench.FieldOrigin && c.New.Origin() != nil })
	if !kept && (h.has(bench.FieldTrack) || located && measuredAnew) {
		return message.Errorf("run %d came from a CSV, which does not say where its packets were before this edit: undo it in the database that was exported", e.run)
	}
	return nil
}
