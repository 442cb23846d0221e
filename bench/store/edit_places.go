package store

import (
	"time"

	"lra1bench/bench"
	"lra1bench/driver/gps"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
)

// errNonePlaced means that a track covers none of a run's packets.
var errNonePlaced = message.Errorf("the track covers none of the packets")

// Track tells where the far end was.
type Track struct {
	// Name is shown with the edit, and is usually that of a file.
	Name   string
	Origin gps.Position
	// At is asked once for each packet that has a time, in the order stored. It must not use the Store.
	At func(time.Time) (position gps.Position, known bool)
}

// Place puts a run's packets where the track was at their times, and makes the run
// a moving one. A packet that the track misses has the position that was recorded
// with it, or else no place; those of an excluded spot stay there. Together with
// the other changes it is one edit, whose last change counts the packets.
func (s *Store) Place(run bench.RunID, track Track, others ...bench.Change) (bench.Edit, error) {
	return s.edit(run, func(e *editor) error {
		// All of them, since the other changes may move some before the track does.
		if err := e.keepPlaces(`TRUE`); err != nil {
			return err
		}
		if _, err := e.apply(bench.Change{Field: bench.FieldOrigin, New: bench.OriginValue(track.Origin)}); err != nil {
			return err
		}
		if err := e.applyAll(others); err != nil {
			return err
		}
		return e.follow(track)
	})
}

func (e *editor) follow(track Track) error {
	const included = `spot NOT IN (SELECT spot FROM spots WHERE spots.run_id = packets.run_id AND excluded)`

	before, err := e.read(bench.FieldTrack, 0)
	if err != nil {
		return err
	}
	after := bench.FieldValue{Text: track.Name, Moving: true}

	err = e.movePackets(included, track.Origin, func(p packetPlace) *gps.Position {
		if p.timeMS != nil {
			if position, known := track.At(time.UnixMilli(*p.timeMS).UTC()); known {
				after.Placed++
				return &position
			}
		}
		after.Unplaced++
		return p.recorded
	})
	if err != nil {
		return err
	}
	if after.Placed == 0 {
		return errNonePlaced
	}

	e.edit.Changes = append(e.edit.Changes, bench.Change{Field: bench.FieldTrack, Old: before, New: after})
	return e.write(bench.FieldTrack, 0, after)
}

// measureFrom gives each spot and each packet on the move its distance from a new origin.
func (e *editor) measureFrom(origin gps.Position) error {
	changes, err := e.spotDistancesFrom(origin)
	if err != nil {
		return err
	}
	if err := e.applyAll(changes); err != nil {
		return err
	}

	const onTheMove = `spot = 0 AND latitude IS NOT NULL AND longitude IS NOT NULL`
	return e.movePackets(onTheMove, origin, func(p packetPlace) *gps.Position { return p.current })
}

func (e *editor) spotDistancesFrom(origin gps.Position) (changes []bench.Change, err error) {
	// An imported spot has its position only in its packets.
	rows, err := e.tx.Query(`
		SELECT spot, latitude, longitude FROM (
			SELECT spot, latitude, longitude, min(id) FROM (
				SELECT spot, latitude, longitude, 0 AS id FROM spots WHERE run_id = ?1
				UNION ALL SELECT spot, latitude, longitude, id FROM packets WHERE run_id = ?1
			) WHERE spot > 0 AND latitude IS NOT NULL AND longitude IS NOT NULL GROUP BY spot
		) WHERE spot NOT IN (SELECT spot FROM spots WHERE run_id = ?1 AND attenuation_db IS NOT NULL) ORDER BY spot`, e.run)
	if err != nil {
		return nil, err
	}
	defer rows.Close()

	for rows.Next() {
		change := bench.Change{Field: bench.FieldDistance}
		var position gps.Position
		if err := rows.Scan(&change.Spot, &position.Latitude, &position.Longitude); err != nil {
			return nil, err
		}
		change.New.Distance = distanceTo(origin, &position)
		changes = append(changes, change)
	}
	return changes, rows.Err()
}

// distanceTo is at least a metre, since no position is better than that.
func distanceTo(origin gps.Position, p *gps.Position) *radio.Meters {
	if p == nil {
		return nil
	}
	return new(radio.Meters(max(origin.MetersTo(*p), 1)))
}

type packetPlace struct {
	id                int64
	timeMS            *int64
	current, recorded *gps.Position
}

// movePackets takes the packets that meet a condition off their spots, to new positions.
// It holds one chunk of them at a time.
func (e *editor) movePackets(condition string, origin gps.Position, to func(packetPlace) *gps.Position) error {
	if err := e.keepPlaces(condition); err != nil {
		return err
	}
	update, err := e.tx.Prepare(`UPDATE packets SET spot = 0, distance_m = ?, latitude = ?, longitude = ? WHERE id = ?`)
	if err != nil {
		return err
	}
	defer update.Close()

	for lastID := int64(0); ; {
		chunk, err := e.keptPlacesAfter(lastID, condition)
		if err != nil || len(chunk) == 0 {
			return err
		}
		for _, p := range chunk {
			position := to(p)
			latitude, longitude := coordinates(position)
			if _, err := update.Exec(float(distanceTo(origin, position)), float(latitude), float(longitude), p.id); err != nil {
				return err
			}
			lastID = p.id
		}
	}
}

// keptPlacesAfter reads on among packets whose places have been kept. The earliest is the recorded one.
func (e *editor) keptPlacesAfter(id int64, condition string) (chunk []packetPlace, err error) {
	rows, err := e.tx.Query(`
		SELECT id, time_ms, latitude, longitude,
			(SELECT latitude FROM earlier_places WHERE packet_id = id ORDER BY edit LIMIT 1),
			(SELECT longitude FROM earlier_places WHERE packet_id = id ORDER BY edit LIMIT 1)
		FROM packets WHERE run_id = ? AND id > ? AND `+condition+` ORDER BY id LIMIT ?`, e.run, id, rowsPerChunk)
	if err != nil {
		return nil, err
	}
	defer rows.Close()

	for rows.Next() {
		var p packetPlace
		var latitude, longitude, recordedLatitude, recordedLongitude *float64
		if err := rows.Scan(&p.id, &p.timeMS, &latitude, &longitude, &recordedLatitude, &recordedLongitude); err != nil {
			return nil, err
		}
		p.current = position(latitude, longitude)
		p.recorded = position(recordedLatitude, recordedLongitude)
		chunk = append(chunk, p)
	}
	return chunk, rows.Err()
}

// keepPlaces notes where the packets that meet a condition were before this edit.
func (e *editor) keepPlaces(condition string, args ...any) error {
	_, err := e.tx.Exec(`
		INSERT OR IGNORE INTO earlier_places (packet_id, edit, spot, distance_m, latitude, longitude)
		SELECT id, ?, spot, distance_m, latitude, longitude FROM packets WHERE run_id = ? AND `+condition,
		append([]any{e.edit.Number, e.run}, args...)...)
	return err
}

func (e *editor) restorePlaces() error {
	_, err := e.tx.Exec(`
		UPDATE packets SET spot = was.spot, distance_m = was.distance_m, latitude = was.latitude, longitude = was.longitude
		FROM earlier_places AS was WHERE was.packet_id = id AND was.edit = ? AND run_id = ?`, e.edit.Number, e.run)
	if err != nil {
		return err
	}

	_, err = e.tx.Exec(`DELETE FROM earlier_places WHERE edit = ? AND packet_id IN (SELECT id FROM packets WHERE run_id = ?)`, e.edit.Number, e.run)
	return err
}
