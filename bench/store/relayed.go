package store

import (
	"lra1bench/bench"
	"lra1bench/driver/radio"
)

// Relayed counts the answers from a spot that came through a relay. Their mean level,
// which is nil if there are none, is that of the last hop.
func (s *Store) Relayed(run bench.RunID, spot int) (answers int, level *radio.DBm, err error) {
	err = s.db.QueryRow(`SELECT count(*), avg(rssi_dbm) FROM packets
		WHERE run_id = ? AND spot = ? AND direction = 'back' AND outcome = 'received' AND hops > 0`, run, spot).Scan(&answers, &level)
	return answers, level, s.explain(err)
}
