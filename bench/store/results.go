package store

import (
	"database/sql"

	"lra1bench/bench"
	"lra1bench/driver/radio"
	"lra1bench/predict"
)

// Results sums a run's packets, by spot or band and then in the order measured.
// Excluded spots have none.
func (s *Store) Results(run bench.RunID) (results []bench.Result, err error) {
	type key struct {
		spot  int
		band  sql.NullFloat64
		mode  radio.Mode
		power sql.NullInt64
	}
	index := map[key]int{}
	err = s.each(func(rows *sql.Rows) error {
		var k key
		var mode modeColumn
		var distance *radio.Meters
		var farthest radio.Meters
		var direction bench.Direction
		var t bench.Tally
		if err := rows.Scan(&k.spot, &k.band, &distance, &farthest, &mode, &k.power, &direction, &t.Received, &t.Lost, &t.Blocked,
			&t.Unknown, &t.Inferred, &t.Levels.N, &t.Levels.Sum, &t.Levels.SumSquares, &t.SNR); err != nil {
			return s.explain(err)
		}
		k.mode = mode.Mode
		if _, seen := index[k]; !seen {
			r := bench.Result{Spot: k.spot, Distance: distance, Mode: k.mode}
			if k.band.Valid {
				r.Band = new(predict.BandOf(radio.Meters(k.band.Float64)))
			}
			if k.power.Valid {
				r.Power = new(radio.Power(k.power.Int64))
			}
			index[k], results = len(results), append(results, r)
		}
		r := &results[index[k]]
		if r.Farthest = max(r.Farthest, farthest); direction == bench.Back {
			r.Back = t
		} else {
			r.Out = t
		}
		return nil
	}, `SELECT spot, band_from_m, distance_m, ifnull(farthest_m, 0), mode, power_dbm, direction, received, lost, blocked, unknown, inferred,
			levels, ifnull(rssi_mean_dbm * levels, 0), ifnull(rssi_mean_square * levels, 0), snr_mean_db
		FROM results WHERE run = ? ORDER BY spot, band_from_m NULLS LAST, first_packet`, run)
	return results, err
}
