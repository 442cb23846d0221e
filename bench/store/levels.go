package store

import (
	"database/sql"

	"lra1bench/bench"
	"lra1bench/driver/gps"
	"lra1bench/driver/radio"
)

// Levels is Packets without ID, time, spot and SNR, at about twice the speed.
// The packet and what it points to are overwritten after each call of f.
func (s *Store) Levels(run bench.RunID, f func(*bench.Packet)) error {
	var (
		distance, latitude, longitude, rssi floatColumn
		mode                                modeColumn
		power                               sql.NullInt64
		flags                               int64

		p      bench.Packet
		values struct {
			distance radio.Meters
			position gps.Position
			power    radio.Power
			rssi     radio.DBm
		}
	)
	outcomes := [...]bench.Outcome{bench.Received, bench.Lost, bench.Blocked, bench.Unknown}
	directions := [...]bench.Direction{bench.Out, bench.Back}
	return s.each(func(rows *sql.Rows) error {
		if err := rows.Scan(&distance, &latitude, &longitude, &rssi, &mode, &power, &flags); err != nil {
			return s.explain(err)
		}
		p = bench.Packet{Mode: mode.Mode, Outcome: outcomes[flags&3], Direction: directions[flags>>2&1], Inferred: flags>>3 != 0}
		if values.distance = radio.Meters(distance.value); distance.valid && distance.value > 0 {
			p.Distance = &values.distance
		}
		if values.position = (gps.Position{Latitude: latitude.value, Longitude: longitude.value}); latitude.valid && longitude.valid {
			p.Position = &values.position
		}
		if values.power = radio.Power(power.Int64); power.Valid {
			p.Power = &values.power
		}
		if values.rssi = radio.DBm(rssi.value); rssi.valid {
			p.RSSI = &values.rssi
		}
		f(&p)
		return nil
	}, `SELECT distance_m, latitude, longitude, rssi_dbm, mode, power_dbm,
			CASE outcome WHEN 'received' THEN 0 WHEN 'lost' THEN 1 WHEN 'blocked' THEN 2 ELSE 3 END
			+ 4 * (direction = 'back') + 8 * (inferred <> 0)
		FROM packets WHERE run_id = ?`, run)
}

// floatColumn is sql.NullFloat64 without the reflection.
type floatColumn struct {
	value float64
	valid bool
}

func (c *floatColumn) Scan(value any) error {
	c.value, c.valid = value.(float64)
	return nil
}
