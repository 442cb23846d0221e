package store

import (
	"cmp"
	"database/sql"
	"slices"

	"lra1bench/bench"
)

// unlistedSpots selects the spots of run ?1 that only its packets tell of, as in an imported log.
const unlistedSpots = `
	SELECT run_id, spot, 'measured' AS state, min(distance_m) AS distance_m FROM packets
	WHERE run_id = ?1 AND spot > 0 AND spot NOT IN (SELECT spot FROM spots WHERE run_id = ?1)`

// AllSpots is Spots with those that only the packets tell of. Each can be edited.
func (s *Store) AllSpots(run bench.RunID) ([]bench.Spot, error) {
	spots, err := s.Spots(run)
	if err != nil {
		return nil, err
	}

	err = s.each(func(rows *sql.Rows) error {
		var spot bench.Spot
		err := rows.Scan(&spot.Spot, &spot.State, &spot.Distance)
		spots = append(spots, spot)
		return s.explain(err)
	}, `SELECT spot, state, distance_m FROM (`+unlistedSpots+` GROUP BY spot)`, run)

	slices.SortFunc(spots, func(a, b bench.Spot) int { return cmp.Compare(a.Spot, b.Spot) })
	return spots, err
}

// listSpot gives a spot that only packets tell of a row to be edited, and reports whether it did.
func (e *editor) listSpot(spot int) (bool, error) {
	if spot == 0 {
		return false, nil
	}
	result, err := e.tx.Exec(`INSERT INTO spots (run_id, spot, state, distance_m)`+unlistedSpots+` AND spot = ?2 GROUP BY spot`, e.run, spot)
	if err != nil {
		return false, err
	}
	added, err := result.RowsAffected()
	return added > 0, err
}

// restoreListing removes the row that listSpot added for a change.
func (e *editor) restoreListing(c bench.Change) error {
	if !c.Old.Unlisted {
		return nil
	}
	_, err := e.tx.Exec(`DELETE FROM spots WHERE run_id = ? AND spot = ?`, e.run, c.Spot)
	return err
}
