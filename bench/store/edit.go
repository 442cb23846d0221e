package store

import (
	"database/sql"
	"encoding/json"
	"errors"
	"reflect"
	"slices"
	"time"

	"lra1bench/bench"
	"lra1bench/internal/message"
)

// errNoEdit means that a run is as it was first recorded.
var errNoEdit = message.Errorf("there is no change to undo")

// Edit gives fields of a run their New values, all or none. A new origin brings new
// distances wherever a position is known. The result has the Old values too, and
// leaves out what was so already; if that is all, nothing is stored.
func (s *Store) Edit(run bench.RunID, changes ...bench.Change) (bench.Edit, error) {
	return s.edit(run, func(e *editor) error { return e.applyAll(changes) })
}

func (s *Store) edit(run bench.RunID, do func(*editor) error) (bench.Edit, error) {
	e := editor{run: run, edit: bench.Edit{Time: time.Now().Truncate(time.Second)}}
	err := s.transact(func(tx *sql.Tx) error {
		e.tx = tx
		err := tx.QueryRow(`SELECT ifnull(max(edit), 0) + 1 FROM edits WHERE run_id = ?`, run).Scan(&e.edit.Number)
		if err != nil {
			return err
		}
		if err := do(&e); err != nil {
			return err
		}
		return e.saveChanges()
	})
	if err != nil {
		return bench.Edit{}, err
	}
	return e.edit, nil
}

// Undo takes back a run's last edit, and returns it.
func (s *Store) Undo(run bench.RunID) (bench.Edit, error) {
	e := editor{run: run}
	err := s.transact(func(tx *sql.Tx) error {
		edits, err := readEdits(tx, run)
		if err != nil {
			return err
		}
		if len(edits) == 0 {
			return message.Errorf("%w: run %d is as it was recorded", errNoEdit, run)
		}

		e.tx = tx
		e.edit = edits[len(edits)-1]
		return e.undo()
	})
	return e.edit, err
}

// Edits returns a run's edits, oldest first.
func (s *Store) Edits(run bench.RunID) ([]bench.Edit, error) {
	edits, err := readEdits(s.db, run)
	return edits, s.explain(err)
}

type querier interface {
	Query(query string, args ...any) (*sql.Rows, error)
}

func readEdits(db querier, run bench.RunID) (edits []bench.Edit, err error) {
	rows, err := db.Query(`SELECT edit, time, spot, field, old_value, new_value FROM edits WHERE run_id = ? ORDER BY edit, step`, run)
	if err != nil {
		return nil, err
	}
	defer rows.Close()

	for rows.Next() {
		var edit bench.Edit
		var change bench.Change
		var made string
		var oldValue, newValue []byte
		if err := rows.Scan(&edit.Number, &made, &change.Spot, &change.Field, &oldValue, &newValue); err != nil {
			return nil, err
		}
		edit.Time, err = time.Parse(time.RFC3339, made)
		err = errors.Join(err, json.Unmarshal(oldValue, &change.Old), json.Unmarshal(newValue, &change.New))
		if err != nil {
			return nil, message.Errorf("edit %d of run %d: %w", edit.Number, run, err)
		}

		if len(edits) == 0 || edits[len(edits)-1].Number != edit.Number {
			edits = append(edits, edit)
		}
		last := &edits[len(edits)-1]
		last.Changes = append(last.Changes, change)
	}
	return edits, rows.Err()
}

// editor makes or undoes one edit within a transaction.
type editor struct {
	tx   *sql.Tx
	run  bench.RunID
	edit bench.Edit
}

func (e *editor) applyAll(changes []bench.Change) error {
	for _, c := range changes {
		if c.Field == bench.FieldTrack {
			return message.Errorf("a track is applied by Place")
		}
		changed, err := e.apply(c)
		if err != nil {
			return err
		}
		if changed && c.Field == bench.FieldOrigin && c.New.Origin() != nil {
			if err := e.measureFrom(*c.New.Origin()); err != nil {
				return err
			}
		}
	}
	return nil
}

func (e *editor) apply(c bench.Change) (changed bool, err error) {
	unlisted, err := e.listSpot(c.Spot)
	if err != nil {
		return false, err
	}
	c.Old, err = e.read(c.Field, c.Spot)
	if err != nil {
		return false, err
	}

	same := reflect.DeepEqual(c.Old, c.New)
	c.Old.Unlisted = unlisted
	if same {
		return false, e.restoreListing(c)
	}

	if c.Field == bench.FieldDistance {
		if err := e.keepPlaces(`spot = ? AND distance_m IS NOT ?`, c.Spot, c.Old.Distance); err != nil {
			return false, err
		}
	}
	e.edit.Changes = append(e.edit.Changes, c)
	return true, e.write(c.Field, c.Spot, c.New)
}

func (e *editor) saveChanges() error {
	for i, c := range e.edit.Changes {
		oldValue, oldErr := json.Marshal(c.Old)
		newValue, newErr := json.Marshal(c.New)
		if err := errors.Join(oldErr, newErr); err != nil {
			return err
		}

		_, err := e.tx.Exec(`INSERT INTO edits (run_id, edit, step, time, spot, field, old_value, new_value) VALUES (?, ?, ?, ?, ?, ?, ?, ?)`,
			e.run, e.edit.Number, i+1, e.edit.Time.Format(time.RFC3339), c.Spot, c.Field, string(oldValue), string(newValue))
		if err != nil {
			return err
		}
	}
	return nil
}

func (e *editor) undo() error {
	if err := e.checkPlacesKept(); err != nil {
		return err
	}
	if err := e.rememberUndone(); err != nil {
		return err
	}

	for _, c := range slices.Backward(e.edit.Changes) {
		if err := e.write(c.Field, c.Spot, c.Old); err != nil {
			return err
		}
		if err := e.restoreListing(c); err != nil {
			return err
		}
	}
	if err := e.restorePlaces(); err != nil {
		return err
	}

	_, err := e.tx.Exec(`DELETE FROM edits WHERE run_id = ? AND edit = ?`, e.run, e.edit.Number)
	return err
}
