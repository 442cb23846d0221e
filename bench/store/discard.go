package store

import "lra1bench/bench"

// DiscardIfEmpty removes a run in which no packet's fate is known, and reports
// whether it did. If it was the latest, the next run gets its number.
func (s *Store) DiscardIfEmpty(run bench.RunID) (discarded bool, err error) {
	result, err := s.db.Exec(`
		DELETE FROM runs WHERE id = ?1
		AND NOT EXISTS (SELECT 1 FROM packets WHERE run_id = ?1 AND outcome <> ?2)`, run, bench.Unknown)
	if err != nil {
		return false, s.explain(err)
	}
	if deleted, err := result.RowsAffected(); deleted == 0 || err != nil {
		return false, s.explain(err)
	}

	_, err = s.db.Exec(`UPDATE sqlite_sequence SET seq = seq - 1 WHERE name = 'runs' AND seq = ?`, run)
	return true, s.explain(err)
}

// DeleteRun removes a run with its spots, packets and edits. No later run gets its number.
func (s *Store) DeleteRun(run bench.RunID) error {
	_, err := s.db.Exec(`DELETE FROM runs WHERE id = ?`, run)
	return s.explain(err)
}
