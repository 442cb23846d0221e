package store

import (
	"database/sql"
	"encoding/json"
	"errors"
	"time"

	"lra1bench/bench"
	"lra1bench/driver/gps"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
)

type execer interface {
	Exec(query string, args ...any) (sql.Result, error)
}

// SaveRun adds a run, and sets its ID, or updates one that has an ID.
func (s *Store) SaveRun(r *bench.Run) error {
	defer s.checkpoint()
	return s.explain(saveRun(s.db, r))
}

func saveRun(db execer, r *bench.Run) error {
	plan, planErr := json.Marshal(r.Plan)
	advice, adviceErr := json.Marshal(r.Advice)
	if err := errors.Join(planErr, adviceErr); err != nil {
		return err
	}
	latitude, longitude := coordinates(r.Origin)
	l := r.Link
	result, err := db.Exec(`
		INSERT INTO runs (id, kind, started, finished, simulated, moving, note, tool_version, far_end,
			near_serial, near_firmware, far_serial, far_firmware, near_height_m, far_height_m,
			near_gain_dbi, far_gain_dbi, near_cable_loss_db, far_cable_loss_db, frequency_mhz, margin_db, reliability,
			origin_latitude, origin_longitude, plan, advice, source, source_sha256, loss_evidence, identity)
		VALUES (nullif(?, 0), ?, ?, ?, ?, ?, nullif(?, ''), ?, nullif(?, ''),
			nullif(?, 0), nullif(?, ''), nullif(?, 0), nullif(?, ''), ?, ?, ?, ?, ?, ?, ?, ?, ?,
			?, ?, ?, nullif(?, 'null'), nullif(?, ''), nullif(?, ''), nullif(?, ''), `+newIdentity+`)
		ON CONFLICT (id) DO UPDATE SET finished = excluded.finished, moving = excluded.moving, started = excluded.started,
			plan = excluded.plan, advice = excluded.advice, note = excluded.note, far_serial = excluded.far_serial,
			loss_evidence = excluded.loss_evidence`,
		r.ID, r.Kind, r.Started.Format(time.RFC3339), r.Finished, r.Simulated, r.Moving, r.Note, r.ToolVersion, r.FarEnd,
		r.Near.Serial, r.Near.Firmware, r.Far.Serial, r.Far.Firmware, l.Height[0], l.Height[1],
		l.Gain[0], l.Gain[1], l.CableLoss[0], l.CableLoss[1], l.Frequency, r.Criteria.Margin, r.Criteria.Reliability,
		latitude, longitude, string(plan), string(advice), r.Source, r.Digest, r.LossEvidence)
	if err != nil || r.ID != 0 {
		return err
	}
	id, err := result.LastInsertId()
	r.ID = bench.RunID(id)
	return err
}

func coordinates(p *gps.Position) (latitude, longitude *float64) {
	if p == nil {
		return nil, nil
	}
	return &p.Latitude, &p.Longitude
}

func position(latitude, longitude *float64) *gps.Position {
	if latitude == nil || longitude == nil {
		return nil
	}
	return &gps.Position{Latitude: *latitude, Longitude: *longitude}
}

// Runs returns all runs, oldest first.
func (s *Store) Runs() (runs []bench.Run, err error) {
	err = s.each(func(rows *sql.Rows) error {
		var r bench.Run
		var started string
		var plan, advice []byte
		var latitude, longitude *float64
		l := &r.Link
		err := rows.Scan(&r.ID, &r.Kind, &started, &r.Finished, &r.Simulated, &r.Moving, &r.Note, &r.ToolVersion, &r.FarEnd,
			&r.Near.Serial, &r.Near.Firmware, &r.Far.Serial, &r.Far.Firmware, &l.Height[0], &l.Height[1],
			&l.Gain[0], &l.Gain[1], &l.CableLoss[0], &l.CableLoss[1], &l.Frequency, &r.Criteria.Margin, &r.Criteria.Reliability,
			&latitude, &longitude, &plan, &advice, &r.Source, &r.Digest, &r.LossEvidence)
		if err == nil {
			r.Origin = position(latitude, longitude)
			r.Started, err = time.Parse(time.RFC3339, started)
			err = errors.Join(err, l.Validate(), json.Unmarshal(plan, &r.Plan), json.Unmarshal(advice, &r.Advice))
		}
		if err != nil {
			return s.explain(message.Errorf("run %d: %w", r.ID, err))
		}
		runs = append(runs, r)
		return nil
	}, `SELECT id, kind, started, finished, simulated, moving, ifnull(note, ''), tool_version, ifnull(far_end, ''),
			ifnull(near_serial, 0), ifnull(near_firmware, ''), ifnull(far_serial, 0), ifnull(far_firmware, ''),
			near_height_m, far_height_m, near_gain_dbi, far_gain_dbi, near_cable_loss_db, far_cable_loss_db,
			frequency_mhz, margin_db, reliability, origin_latitude, origin_longitude,
			plan, ifnull(advice, 'null'), ifnull(source, ''), ifnull(source_sha256, ''), ifnull(loss_evidence, '')
		FROM runs ORDER BY id`)
	if err != nil {
		return runs, err
	}

	for i := range runs {
		runs[i].Edits, err = s.Edits(runs[i].ID)
		if err != nil {
			return nil, err
		}
	}
	return runs, nil
}

// SaveSpot adds a spot to a run, or updates the one with its number. Only Edit
// takes a name or an exclusion away.
func (s *Store) SaveSpot(run bench.RunID, spot bench.Spot) error {
	defer s.checkpoint() // the next packet may be a long walk away
	return s.explain(saveSpot(s.db, run, spot))
}

func saveSpot(db execer, run bench.RunID, spot bench.Spot) error {
	latitude, longitude := coordinates(spot.Position)
	_, err := db.Exec(`
		INSERT INTO spots (run_id, spot, state, distance_m, attenuation_db, latitude, longitude, near_noise_dbm, far_noise_dbm, name, excluded,
			base, floor, height_m)
		VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, nullif(?, ''), ?, nullif(?, ''), ?, ?)
		ON CONFLICT (run_id, spot) DO UPDATE SET state = excluded.state, distance_m = excluded.distance_m,
			attenuation_db = excluded.attenuation_db, latitude = excluded.latitude, longitude = excluded.longitude,
			near_noise_dbm = excluded.near_noise_dbm, far_noise_dbm = excluded.far_noise_dbm,
			name = ifnull(excluded.name, spots.name), excluded = max(excluded.excluded, spots.excluded),
			base = excluded.base, floor = excluded.floor, height_m = excluded.height_m`,
		run, spot.Spot, spot.State, spot.Distance, spot.Attenuation, latitude, longitude, spot.Noise[0], spot.Noise[1], spot.Name, spot.Excluded,
		spot.Base, spot.Floor, spot.Height)
	return err
}

// Spots returns a run's spots by number, the excluded ones too.
func (s *Store) Spots(run bench.RunID) (spots []bench.Spot, err error) {
	err = s.each(func(rows *sql.Rows) error {
		var spot bench.Spot
		var latitude, longitude *float64
		err := rows.Scan(&spot.Spot, &spot.State, &spot.Distance, &spot.Attenuation, &latitude, &longitude, &spot.Noise[0], &spot.Noise[1],
			&spot.Name, &spot.Excluded, &spot.Base, &spot.Floor, &spot.Height)
		spot.Position = position(latitude, longitude)
		spots = append(spots, spot)
		return s.explain(err)
	}, `SELECT spot, state, distance_m, attenuation_db, latitude, longitude, near_noise_dbm, far_noise_dbm, ifnull(name, ''), excluded,
		ifnull(base, ''), floor, height_m
		FROM spots WHERE run_id = ? ORDER BY spot`, run)
	return spots, err
}

// Resume removes a spot's packets of unknown fate, which can no longer be
// resolved, and returns what is then done there.
func (s *Store) Resume(run bench.RunID, spot int) (map[bench.Setting]bench.Progress, error) {
	if _, err := s.db.Exec(`DELETE FROM packets WHERE run_id = ? AND spot = ? AND outcome = 'unknown'`, run, spot); err != nil {
		return nil, s.explain(err)
	}
	return s.Progress(run, spot)
}

// Progress counts a spot's packets of known fate.
func (s *Store) Progress(run bench.RunID, spot int) (map[bench.Setting]bench.Progress, error) {
	done := map[bench.Setting]bench.Progress{}
	return done, s.each(func(rows *sql.Rows) error {
		var mode modeColumn
		var power radio.Power
		var p bench.Progress
		err := rows.Scan(&mode, &power, &p.Out, &p.Back)
		done[bench.Setting{Mode: mode.Mode, Power: power}] = p
		return s.explain(err)
	}, `SELECT mode, power_dbm, sum(direction = 'out'), sum(direction = 'back') FROM packets
		WHERE run_id = ? AND spot = ? AND outcome <> 'unknown' GROUP BY mode, power_dbm`, run, spot)
}
