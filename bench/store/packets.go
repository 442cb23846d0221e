package store

import (
	"database/sql"
	"strings"
	"time"

	"lra1bench/bench"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
)

const (
	packetColumns = "spot, time_ms, distance_m, latitude, longitude, mode, power_dbm, direction, outcome, rssi_dbm, snr_db, inferred, hops"
	argsPerPacket = 14 // with the run
)

func insertPackets(rows int) string {
	row := ",(?" + strings.Repeat(",?", argsPerPacket-1) + ")"
	return "INSERT INTO packets (run_id, " + packetColumns + ") VALUES " + strings.Repeat(row, rows)[1:]
}

// Looking modes up, either way, is much quicker than spelling or parsing them.
var (
	modeNames   = map[radio.Mode]any{}
	modesByName = map[string]radio.Mode{}
)

func init() {
	for _, m := range radio.Modes() {
		modeNames[m], modesByName[m.String()] = m.String(), m
	}
}

type modeColumn struct{ radio.Mode }

func (m *modeColumn) Scan(value any) error {
	name, _ := value.(string)
	if m.Mode = modesByName[name]; value != nil && !m.Known() {
		return message.Errorf("%.40q is not a mode", name)
	}
	return nil
}

// hopsColumn reads NULL as none.
type hopsColumn int

func (h *hopsColumn) Scan(value any) error {
	hops, _ := value.(int64)
	*h = hopsColumn(hops)
	return nil
}

// float gives the driver a plain float64, which it binds without reflection.
func float[T ~float64](v *T) any {
	if v == nil {
		return nil
	}
	return float64(*v)
}

func appendPacket(args []any, run bench.RunID, p *bench.Packet) []any {
	var timeMS, power, hops any
	if !p.Time.IsZero() {
		timeMS = p.Time.UnixMilli()
	}
	if p.Power != nil {
		power = int64(*p.Power)
	}
	if p.Hops > 0 {
		hops = int64(p.Hops)
	}
	latitude, longitude := coordinates(p.Position)
	return append(args, int64(run), int64(p.Spot), timeMS, float(p.Distance), float(latitude), float(longitude),
		modeNames[p.Mode], power, string(p.Direction), string(p.Outcome), float(p.RSSI), float(p.SNR), p.Inferred, hops)
}

// Recorder returns the recorder of a run's packets.
func (s *Store) Recorder(run bench.RunID) bench.Recorder {
	return bench.RecorderFunc(func(packets []*bench.Packet) error {
		defer s.checkpointIfDue()

		ids := make([]int64, len(packets))
		err := s.transact(func(tx *sql.Tx) (err error) {
			for i, p := range packets {
				if ids[i], err = s.record(tx, run, p); err != nil {
					return err
				}
			}
			return nil
		})
		for i := 0; err == nil && i < len(packets); i++ {
			packets[i].ID = ids[i]
		}
		return err
	})
}

func (s *Store) record(tx *sql.Tx, run bench.RunID, p *bench.Packet) (id int64, err error) {
	switch {
	case p.Outcome == bench.Void:
		_, err = tx.Exec(`DELETE FROM packets WHERE id = ?`, p.ID)
	case p.ID != 0:
		_, err = tx.Exec(`UPDATE packets SET outcome = ? WHERE id = ?`, p.Outcome, p.ID)
	default:
		result, err := tx.Stmt(s.insert).Exec(appendPacket(nil, run, p)...)
		if err != nil {
			return 0, err
		}
		return result.LastInsertId()
	}
	return p.ID, err
}

// Packets calls f with each of a run's packets in order. f must not use the Store.
func (s *Store) Packets(run bench.RunID, f func(*bench.Packet) error) error {
	return s.each(func(rows *sql.Rows) error {
		var p bench.Packet
		var mode modeColumn
		var timeMS *int64
		var latitude, longitude *float64
		if err := rows.Scan(&p.ID, &p.Spot, &timeMS, &p.Distance, &latitude, &longitude, &mode, &p.Power,
			&p.Direction, &p.Outcome, &p.RSSI, &p.SNR, &p.Inferred, (*hopsColumn)(&p.Hops)); err != nil {
			return s.explain(err)
		}
		if timeMS != nil {
			p.Time = time.UnixMilli(*timeMS).UTC()
		}
		p.Mode, p.Position = mode.Mode, position(latitude, longitude)
		return f(&p)
	}, `SELECT id, `+packetColumns+` FROM packets WHERE run_id = ? ORDER BY id`, run)
}

// Count returns how many packets a run has.
func (s *Store) Count(run bench.RunID) (n int, err error) {
	err = s.db.QueryRow(`SELECT count(*) FROM packets WHERE run_id = ?`, run).Scan(&n)
	return n, s.explain(err)
}

// HighestPower returns the highest power of a run's packets that are not excluded, or nil.
func (s *Store) HighestPower(run bench.RunID) (power *radio.Power, err error) {
	included, err := s.includedSpots(run)
	if err != nil {
		return nil, err
	}

	err = s.db.QueryRow(`SELECT max(power_dbm) FROM packets WHERE run_id = ?1`+included, run).Scan(&power)
	return power, s.explain(err)
}

// HasPositions reports whether any packet of a run has one.
func (s *Store) HasPositions(run bench.RunID) (has bool, err error) {
	err = s.db.QueryRow(`SELECT EXISTS (SELECT 1 FROM packets WHERE run_id = ? AND latitude NOT NULL)`, run).Scan(&has)
	return has, s.explain(err)
}
