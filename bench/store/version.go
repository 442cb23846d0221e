package store

import (
	"cmp"
	"database/sql"
	"encoding/json"
	"hash/maphash"
	"slices"
	"strings"

	"lra1bench/bench"
	"lra1bench/driver/radio"
)

// identityOf is a run's identity in SQL. Only a row that another program added has none.
const identityOf = `ifnull(identity, 'format 1 ' || json_array(id, kind, started))`

// runVersion is a run as one database has it, reduced to what tells versions apart.
type runVersion struct {
	id       bench.RunID
	identity string
	kind     bench.Kind
	finished bool
	modes    []radio.Mode

	// packets has a hash of each packet of known fate, without its place, which edits change.
	packets             []uint64
	unknown             int
	spots, spotsVisited int
	// distances are by spot, and unreached lists the spots where the far end did not answer.
	distances map[int]float64
	unreached []int
	// names and bases are by spot.
	names, bases map[int]string
	// editable is a hash of all that an edit can change.
	editable uint64

	edits  []bench.Edit
	undone map[changeKey]bool
}

var hashSeed = maphash.MakeSeed()

func readVersion(db querier, run bench.RunID) (*runVersion, error) {
	v := &runVersion{id: run, distances: map[int]float64{}, names: map[int]string{}, bases: map[int]string{}}
	var editable maphash.Hash
	editable.SetSeed(hashSeed)

	for _, read := range []func(querier, *maphash.Hash) error{v.readRun, v.readSpots, v.readPackets} {
		if err := read(db, &editable); err != nil {
			return nil, err
		}
	}
	v.editable = editable.Sum64()
	return v, v.readHistory(db)
}

func eachRow(db querier, scan func(*sql.Rows) error, query string, args ...any) error {
	rows, err := db.Query(query, args...)
	if err != nil {
		return err
	}
	defer rows.Close()

	for rows.Next() {
		if err := scan(rows); err != nil {
			return err
		}
	}
	return rows.Err()
}

func (v *runVersion) readRun(db querier, editable *maphash.Hash) error {
	return eachRow(db, func(rows *sql.Rows) error {
		var planJSON, fields []byte
		if err := rows.Scan(&v.identity, &v.kind, &v.finished, &planJSON, &fields); err != nil {
			return err
		}
		_, _ = editable.Write(fields)

		var plan bench.Plan
		err := json.Unmarshal(planJSON, &plan)
		v.modes = plan.Modes
		return err
	}, `SELECT `+identityOf+`, kind, finished, plan, json_array(quote(note), moving, near_height_m, far_height_m, near_gain_dbi, far_gain_dbi,
			near_cable_loss_db, far_cable_loss_db, origin_latitude, origin_longitude, frequency_mhz, margin_db, reliability)
		FROM runs WHERE id = ?`, v.id)
}

func (v *runVersion) readSpots(db querier, editable *maphash.Hash) error {
	return eachRow(db, func(rows *sql.Rows) error {
		var state bench.SpotState
		var fields []byte
		var spot int
		var distance float64
		var name, base string
		err := rows.Scan(&spot, &distance, &name, &base, &state, &fields)
		_, _ = editable.Write(fields)

		v.distances[spot] = distance
		v.names[spot] = name
		v.bases[spot] = base
		if state == bench.Unreached {
			v.unreached = append(v.unreached, spot)
		}
		v.spots++
		if state != bench.Planned {
			v.spotsVisited++
		}
		return err
	}, `SELECT spot, coalesce(distance_m, attenuation_db, 0), ifnull(name, ''), ifnull(base, ''), state,
			json_array(spot, distance_m, attenuation_db, quote(name), excluded, quote(base), floor, height_m)
		FROM spots WHERE run_id = ? ORDER BY spot`, v.id)
}

func (v *runVersion) readPackets(db querier, editable *maphash.Hash) error {
	return eachRow(db, func(rows *sql.Rows) error {
		var unknown bool
		var measured, place []byte
		if err := rows.Scan(&unknown, &measured, &place); err != nil {
			return err
		}
		if unknown { // it may yet be settled, or removed
			v.unknown++
			return nil
		}
		v.packets = append(v.packets, maphash.Bytes(hashSeed, measured))
		_, _ = editable.Write(place)
		return nil
	}, `SELECT outcome = 'unknown', json_array(time_ms, mode, power_dbm, direction, outcome, rssi_dbm, snr_db),
			json_array(spot, distance_m, latitude, longitude)
		FROM packets WHERE run_id = ? ORDER BY id`, v.id)
}

func (v *runVersion) readHistory(db querier) (err error) {
	v.edits, err = readEdits(db, v.id)
	if err != nil {
		return err
	}

	v.undone = map[changeKey]bool{}
	keys, err := queryValues[changeKey](db, `SELECT change FROM undone_changes WHERE run_id = ?`, v.id)
	for _, key := range keys {
		v.undone[key] = true
	}
	return err
}

// lead is positive if v has come further in measuring than other, and negative if other has.
func (v *runVersion) lead(other *runVersion) int {
	progress := cmp.Or(cmp.Compare(len(v.packets), len(other.packets)), cmp.Compare(v.spotsVisited, other.spotsVisited), cmp.Compare(v.spots, other.spots))
	switch {
	case progress != 0:
		return progress
	case v.finished && !other.finished:
		return 1
	case other.finished && !v.finished:
		return -1
	}
	return cmp.Compare(v.unknown, other.unknown)
}

// derived reports whether the run was stored by format 1, which gave it no identity of its own.
func (v *runVersion) derived() bool { return strings.HasPrefix(v.identity, "format 1 ") }

// sameRun reports whether one of two versions with one identity follows from the other.
func sameRun(a, b *runVersion) bool {
	lead := a.lead(b)
	earlier, later := a, b
	if lead > 0 {
		earlier, later = b, a
	}
	if !isSubsequence(earlier.packets, later.packets) || !keepsUnreached(earlier, later) {
		return false
	}

	// A derived identity can be that of two runs begun in one second.
	switch {
	case !a.derived():
		return true
	case lead == 0:
		return a.editable == b.editable || len(a.edits)+len(b.edits) > 0
	}
	couldGrow := !earlier.finished || earlier.kind == bench.KindSweep
	return couldGrow && !slices.ContainsFunc(later.modes, func(m radio.Mode) bool { return !slices.Contains(earlier.modes, m) })
}

// keepsUnreached reports whether the later version has the earlier's spots that no packet may tell of.
func keepsUnreached(earlier, later *runVersion) bool {
	edits := history(slices.Concat(earlier.edits, later.edits))
	for _, spot := range earlier.unreached {
		distance, present := later.distances[spot]
		if !present || distance != earlier.distances[spot] && !edits.touches(bench.Change{Spot: spot, Field: bench.FieldDistance}) {
			return false
		}
		renamed := edits.touches(bench.Change{Spot: spot, Field: bench.FieldName})
		if later.bases[spot] != earlier.bases[spot] || later.names[spot] != earlier.names[spot] && !renamed {
			return false
		}
	}
	return true
}

// isSubsequence allows for gaps, since a packet's fate may be learned after later ones'.
func isSubsequence(part, whole []uint64) bool {
	for _, packet := range whole {
		if len(part) > 0 && part[0] == packet {
			part = part[1:]
		}
	}
	return len(part) == 0
}
