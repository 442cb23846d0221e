package store

import (
	"database/sql"
	"time"

	"lra1bench/bench"
	"lra1bench/driver/gps"
	"lra1bench/driver/radio"
)

// Scan is Packets without their IDs and without those of excluded spots, at about
// twice the speed. The packet and what it points to are overwritten after each call of f.
// A relayed packet has no place and no levels here, since it says nothing of the direct path.
func (s *Store) Scan(run bench.RunID, f func(*bench.Packet)) error { return s.scan(run, "id", f) }

// ScanByTime is Scan in the order sent. A responder's account can add a packet long after it flew.
func (s *Store) ScanByTime(run bench.RunID, f func(*bench.Packet)) error {
	return s.scan(run, "time_ms, id", f)
}

func (s *Store) scan(run bench.RunID, order string, f func(*bench.Packet)) error {
	included, err := s.includedSpots(run)
	if err != nil {
		return err
	}
	return s.scanWhere(run, included, order, func(p *bench.Packet) error {
		if p.Hops > 0 {
			p.Distance, p.Position, p.RSSI, p.SNR = nil, nil, nil, nil
		}
		f(p)
		return nil
	})
}

func (s *Store) scanWhere(run bench.RunID, condition, order string, f func(*bench.Packet) error) error {
	var row scannedRow
	columns := []any{&row.distance, &row.latitude, &row.longitude, &row.rssi, &row.snr, &row.mode, &row.timeMS, &row.packed}
	// Each column costs a call into C, so the small ones share an integer.
	return s.each(func(rows *sql.Rows) error {
		if err := rows.Scan(columns...); err != nil {
			return s.explain(err)
		}
		return f(row.packet())
	}, `SELECT distance_m, latitude, longitude, rssi_dbm, snr_db, mode, time_ms,
			CASE outcome WHEN 'received' THEN 0 WHEN 'lost' THEN 1 WHEN 'blocked' THEN 2 ELSE 3 END
			+ 4 * (direction = 'back') + 8 * (inferred <> 0) + ifnull(16 + 256 * (power_dbm & 255), 0) + 32 * ifnull(hops & 7, 0) + 65536 * spot
		FROM packets WHERE run_id = ?1`+condition+` ORDER BY `+order, run)
}

// includedSpots returns the condition that leaves out the excluded spots of run ?1.
// A run without any is spared the test of each packet.
func (s *Store) includedSpots(run bench.RunID) (string, error) {
	const excluded = `(SELECT spot FROM spots WHERE run_id = ?1 AND excluded)`

	var some bool
	if err := s.db.QueryRow(`SELECT EXISTS `+excluded, run).Scan(&some); err != nil || !some {
		return "", s.explain(err)
	}
	return ` AND spot NOT IN ` + excluded, nil
}

// Levels is Scan.
func (s *Store) Levels(run bench.RunID, f func(*bench.Packet)) error { return s.Scan(run, f) }

type scannedRow struct {
	distance            column[float64]
	latitude, longitude column[float64]
	rssi, snr           column[float64]
	mode                modeColumn
	timeMS, packed      column[int64]

	scanned  bench.Packet
	position gps.Position
	power    radio.Power
}

var (
	packedOutcomes   = [...]bench.Outcome{bench.Received, bench.Lost, bench.Blocked, bench.Unknown}
	packedDirections = [...]bench.Direction{bench.Out, bench.Back}
)

func (r *scannedRow) packet() *bench.Packet {
	packed, p := r.packed.value, &r.scanned
	*p = bench.Packet{
		Mode: r.mode.Mode, Outcome: packedOutcomes[packed&3], Direction: packedDirections[packed>>2&1], Inferred: packed&8 != 0,
		RSSI: (*radio.DBm)(r.rssi.pointer()), SNR: (*radio.DB)(r.snr.pointer()),
	}
	p.Spot = int(packed >> 16)
	p.Hops = int(packed >> 5 & 7)

	if packed&16 != 0 {
		r.power = radio.Power(int8(packed >> 8))
		p.Power = &r.power
	}
	if r.timeMS.valid {
		p.Time = time.UnixMilli(r.timeMS.value).UTC()
	}
	if r.distance.value > 0 {
		p.Distance = (*radio.Meters)(&r.distance.value)
	}
	if r.latitude.valid && r.longitude.valid {
		r.position = gps.Position{Latitude: r.latitude.value, Longitude: r.longitude.value}
		p.Position = &r.position
	}
	return p
}

// column is sql.Null without the reflection.
type column[T float64 | int64] struct {
	value T
	valid bool
}

func (c *column[T]) Scan(value any) error {
	c.value, c.valid = value.(T)
	return nil
}

func (c *column[T]) pointer() *T {
	if !c.valid {
		return nil
	}
	return &c.value
}
