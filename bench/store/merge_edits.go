package store

import (
	"encoding/json"
	"fmt"
	"reflect"
	"slices"

	"lra1bench/bench"
)

// changeKey tells a change from all others of its run, in whichever database it is found.
type changeKey string

func keyOf(edit bench.Edit, c bench.Change) changeKey {
	value, _ := json.Marshal(c.New) // it has been stored as JSON
	return changeKey(fmt.Sprintf("%d %d %s %s", edit.Time.Unix(), c.Spot, c.Field, value))
}

// rememberUndone keeps a merge from bringing the edit back.
func (e *editor) rememberUndone() error {
	for _, c := range e.edit.Changes {
		if _, err := e.tx.Exec(`INSERT OR IGNORE INTO undone_changes (run_id, change) VALUES (?, ?)`, e.run, keyOf(e.edit, c)); err != nil {
			return err
		}
	}
	return nil
}

// history is some of a run's edits, oldest first.
type history []bench.Edit

// keep returns the changes that pass a test.
func (h history) keep(passes func(bench.Edit, bench.Change) bool) (kept history) {
	for _, edit := range h {
		changes := slices.DeleteFunc(slices.Clone(edit.Changes), func(c bench.Change) bool { return !passes(edit, c) })
		if len(changes) > 0 {
			kept = append(kept, bench.Edit{Time: edit.Time, Changes: changes})
		}
	}
	return kept
}

// without returns the changes that are not in other.
func (h history) without(other history) history {
	known := map[changeKey]bool{}
	for _, edit := range other {
		for _, c := range edit.Changes {
			known[keyOf(edit, c)] = true
		}
	}
	return h.notIn(known)
}

func (h history) notIn(keys map[changeKey]bool) history {
	return h.keep(func(edit bench.Edit, c bench.Change) bool { return !keys[keyOf(edit, c)] })
}

func (h history) changes() (all []bench.Change) {
	for _, edit := range h {
		all = append(all, edit.Changes...)
	}
	return all
}

func (h history) has(fields ...bench.Field) bool {
	return slices.ContainsFunc(h.changes(), func(c bench.Change) bool { return slices.Contains(fields, c.Field) })
}

var placeFields = []bench.Field{bench.FieldDistance, bench.FieldOrigin, bench.FieldTrack}

// touches reports whether c would overwrite something that the history has set.
func (h history) touches(c bench.Change) bool {
	switch {
	case c.Field == bench.FieldOrigin || c.Field == bench.FieldTrack:
		return h.has(placeFields...)
	case c.Field == bench.FieldDistance && h.has(bench.FieldTrack):
		return true
	}
	return slices.ContainsFunc(h.changes(), func(own bench.Change) bool { return own.Field == c.Field && own.Spot == c.Spot })
}

// disagreements returns those of the changes' final values that the run does not have now.
func (b *Batch) disagreements(run bench.RunID, changes []bench.Change) (differing []bench.Change, err error) {
	e := editor{tx: b.tx, run: run}
	for i, c := range changes {
		if slices.ContainsFunc(changes[i+1:], func(later bench.Change) bool { return later.Field == c.Field && later.Spot == c.Spot }) {
			continue
		}
		present, err := e.read(c.Field, c.Spot)
		if err != nil {
			return nil, err
		}
		if !reflect.DeepEqual(present, c.New) {
			differing = append(differing, c)
		}
	}
	return differing, nil
}

// replay makes edits again, with their first times, and counts those that changed something.
func (b *Batch) replay(run bench.RunID, edits history) (made int, err error) {
	for _, edit := range edits {
		e := editor{tx: b.tx, run: run, edit: bench.Edit{Time: edit.Time}}
		if err := b.tx.QueryRow(`SELECT ifnull(max(edit), 0) + 1 FROM edits WHERE run_id = ?`, run).Scan(&e.edit.Number); err != nil {
			return 0, err
		}
		if err := e.applyAll(edit.Changes); err != nil {
			return 0, err
		}
		if err := e.saveChanges(); err != nil {
			return 0, err
		}
		made += min(len(e.edit.Changes), 1)
	}
	return made, nil
}

// undoAgain takes back the last edits of a version that has just been copied, if they were undone here.
func (b *Batch) undoAgain(run bench.RunID, copied []bench.Edit, undone map[changeKey]bool) error {
	for _, edit := range slices.Backward(copied) {
		if len(history{edit}.notIn(undone)) > 0 {
			break
		}
		e := editor{tx: b.tx, run: run, edit: edit}
		if err := e.undo(); err != nil {
			return err
		}
	}
	return nil
}
