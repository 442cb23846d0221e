package store

import (
	"bytes"
	"context"
	"errors"
	"os"
	"slices"

	"lra1bench/bench"
	"lra1bench/bench/internal/rundetails"
	"lra1bench/internal/message"
	"lra1bench/internal/option"
)

// MergeResult is what became of a run of another database.
type MergeResult string

// The results.
const (
	RunAdded   MergeResult = "added"
	RunUpdated MergeResult = "updated" // it was here, and has gained packets or edits
	RunPresent MergeResult = "present"
)

// MergedRun tells of one run of another database.
type MergedRun struct {
	// From is its number there, and Run its number here.
	From      bench.RunID `json:"from_run"`
	Run       bench.RunID `json:"run"`
	Kind      bench.Kind  `json:"kind"`
	Simulated bool        `json:"simulated"`
	Result    MergeResult `json:"result"`
	// Packets, Lost and Edits count what was gained.
	Packets int `json:"packets"`
	Lost    int `json:"lost"`
	Edits   int `json:"edits"`
	// Conflicts are changes made there and left out, since the run was changed otherwise here.
	Conflicts []bench.Change `json:"conflicts,omitzero"`
	// UndoneThere means that an edit which stands here has been taken back there.
	UndoneThere bool `json:"undone_there,omitzero"`
	// AlteredThere means that the two differ in a way that no edit accounts for.
	AlteredThere bool `json:"altered_there,omitzero"`
	// Overlaps is a run here that has some of the same packets, but could not be joined with this one.
	Overlaps bench.RunID `json:"overlaps_run,omitzero"`
}

// IsOtherDatabase is IsSQLite, but refuses the database being written.
// That one is not even opened, since closing it would drop this process's locks.
func (b *Batch) IsOtherDatabase(path string) (bool, error) {
	if err := b.wait(); err != nil {
		return false, err
	}
	var ownPath string
	if err := b.tx.QueryRow(`SELECT file FROM pragma_database_list WHERE name = 'main'`).Scan(&ownPath); err != nil {
		return false, err
	}
	if err := checkNotSame(ownPath, path); err != nil {
		return false, err
	}
	return IsSQLite(path)
}

// IsSQLite reports whether path is an ordinary file that begins as SQLite's do.
func IsSQLite(path string) (bool, error) {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return false, nil //nolint:nilerr // whoever reads it as text will say why not
	}

	header, err := readHeader(path)
	return bytes.HasPrefix(header, sqliteMagic), err
}

func checkNotSame(into, from string) error {
	own, ownErr := os.Stat(into)
	other, otherErr := os.Stat(from)
	if ownErr == nil && otherErr == nil && os.SameFile(own, other) {
		return message.Errorf("it is the database being imported into: name the other one, or give another %v", option.Database)
	}
	return nil
}

// Merge adds what another database has and this one lacks, and leaves its files as
// they are. With again, every run is added as a new one.
func (b *Batch) Merge(ctx context.Context, path string, again bool) ([]MergedRun, error) {
	if err := b.flush(); err != nil {
		return nil, err
	}
	snapshot, err := takeSnapshot(ctx, path)
	if err != nil {
		return nil, err
	}
	defer snapshot.remove()

	m := merger{ctx: ctx, batch: b, other: &Store{db: snapshot.db, path: path}, again: again, taken: map[bench.RunID]bool{}}
	runs, err := m.readRuns()
	if err != nil {
		return nil, err
	}

	var merged []MergedRun
	for _, run := range runs {
		result, err := m.merge(run)
		if err != nil {
			return nil, message.Errorf("its run %d: %w", run.ID, err)
		}
		m.taken[result.Run] = true
		merged = append(merged, result)
	}
	return merged, nil
}

type merger struct {
	ctx   context.Context
	batch *Batch
	other *Store
	again bool
	// taken are our runs that stand for one of theirs already. Two runs of one file are never one.
	taken map[bench.RunID]bool
}

func (m *merger) readRuns() ([]bench.Run, error) {
	if _, err := m.other.db.Exec(`UPDATE runs SET identity = ` + identityOf); err != nil {
		return nil, damaged(err)
	}
	runs, err := m.other.Runs()
	if err != nil {
		return nil, damaged(err)
	}
	if len(runs) == 0 {
		return nil, message.Errorf("it holds no runs")
	}

	for _, run := range runs {
		_, err := m.other.Spots(run.ID)
		for _, edit := range run.Edits {
			err = errors.Join(err, rundetails.CheckEdit(edit))
		}
		if err := errors.Join(err, run.Criteria.Validate()); err != nil {
			return nil, damaged(message.Errorf("run %d: %w", run.ID, err))
		}
	}
	return runs, nil
}

func (m *merger) merge(run bench.Run) (MergedRun, error) {
	result := MergedRun{From: run.ID, Kind: run.Kind, Simulated: run.Simulated}
	if !m.again {
		ours, theirs, err := m.find(run, &result)
		if err != nil {
			return result, err
		}
		if ours != nil {
			result.Run = ours.id
			result.Overlaps = 0
			err := m.join(ours, theirs, &result)
			return result, err
		}
	}

	var err error
	result.Run, err = m.add(run)
	if err != nil {
		return result, err
	}
	if m.again {
		if _, err := m.batch.tx.Exec(`UPDATE runs SET identity = `+newIdentity+` WHERE id = ?`, result.Run); err != nil {
			return result, err
		}
	}
	result.Result = RunAdded
	result.Edits = len(run.Edits)
	result.Packets, result.Lost, err = m.count(result.Run)
	return result, err
}

// newIdentity makes one in SQL.
const newIdentity = `lower(hex(randomblob(16)))`

func (m *merger) count(run bench.RunID) (packets, lost int, err error) {
	err = m.batch.tx.QueryRow(`SELECT count(*), ifnull(sum(outcome = 'lost'), 0) FROM packets WHERE run_id = ?`, run).Scan(&packets, &lost)
	return packets, lost, err
}

// find returns our version of their run, or nil. It notes one that only overlaps.
func (m *merger) find(run bench.Run, result *MergedRun) (ours, theirs *runVersion, err error) {
	var identity string
	if err := m.other.db.QueryRow(`SELECT identity FROM runs WHERE id = ?`, run.ID).Scan(&identity); err != nil {
		return nil, nil, err
	}
	// Two teams may each have imported one log.
	candidates, err := queryValues[bench.RunID](m.batch.tx,
		`SELECT id FROM runs WHERE `+identityOf+` = ?1 OR source_sha256 = ?2 ORDER BY `+identityOf+` <> ?1, id`, identity, run.Digest)
	candidates = slices.DeleteFunc(candidates, func(id bench.RunID) bool { return m.taken[id] })
	if err != nil || len(candidates) == 0 {
		return nil, nil, err
	}

	theirs, err = readVersion(m.other.db, run.ID)
	if err != nil {
		return nil, nil, err
	}
	for _, id := range candidates {
		candidate, err := readVersion(m.batch.tx, id)
		if err != nil {
			return nil, nil, err
		}
		related := candidate.identity == identity && sameRun(candidate, theirs) && canJoin(candidate, theirs)
		lookalike := run.Simulated && candidate.derived() // two simulations with one seed start alike
		switch {
		case (related || ours == nil) && identical(candidate, theirs):
			return candidate, theirs, nil
		case related && ours == nil:
			ours = candidate
		case len(theirs.packets) > 0 && len(candidate.packets) > 0 && candidate.packets[0] == theirs.packets[0] && !lookalike:
			result.Overlaps = id
		}
	}
	return ours, theirs, nil
}

func identical(a, b *runVersion) bool {
	return a.lead(b) == 0 && a.editable == b.editable && slices.Equal(a.packets, b.packets)
}

// canJoin is false if their further packets would need a track that was applied here.
func canJoin(ours, theirs *runVersion) bool {
	return theirs.lead(ours) <= 0 || !history(ours.edits).without(theirs.edits).has(bench.FieldTrack)
}

// join gives our version of a run what theirs has gained. Where both changed one thing, ours stands.
func (m *merger) join(ours, theirs *runVersion, result *MergedRun) error {
	ourEdits := history(ours.edits).without(theirs.edits)
	theirEdits := history(theirs.edits).without(ours.edits).notIn(ours.undone)
	contested := theirEdits.keep(func(_ bench.Edit, c bench.Change) bool { return ourEdits.touches(c) })

	// A track cannot be applied again, so the version that has it must be the base.
	lead := theirs.lead(ours)
	rebase := lead > 0 || lead == 0 && theirEdits.has(bench.FieldTrack) && !ourEdits.has(placeFields...)

	var err error
	if rebase {
		result.Edits = len(theirEdits.without(contested))
		err = m.rebase(ours, theirs, ourEdits, result)
	} else {
		contested = theirEdits.keep(func(edit bench.Edit, c bench.Change) bool {
			return ourEdits.touches(c) || history{edit}.has(bench.FieldTrack)
		})
		result.Edits, err = m.batch.replay(ours.id, theirEdits.without(contested))
	}
	if err != nil {
		return err
	}

	result.Result = RunPresent
	if rebase || result.Edits > 0 {
		result.Result = RunUpdated
	}
	result.UndoneThere = len(ourEdits.notIn(theirs.undone).changes()) < len(ourEdits.changes())
	result.AlteredThere = lead == 0 && ours.editable != theirs.editable && len(ours.edits)+len(theirs.edits) == 0
	result.Conflicts, err = m.batch.disagreements(ours.id, contested.changes())
	return err
}

// rebase takes their version whole, and makes our own edits again on top of it.
func (m *merger) rebase(ours, theirs *runVersion, ourEdits history, result *MergedRun) error {
	packetsBefore, lostBefore, err := m.count(ours.id)
	if err != nil {
		return err
	}

	if err := m.overwrite(ours.id, theirs.id); err != nil {
		return err
	}
	if err := m.batch.undoAgain(ours.id, theirs.edits, ours.undone); err != nil {
		return err
	}
	if _, err := m.batch.replay(ours.id, ourEdits); err != nil {
		return err
	}

	packets, lost, err := m.count(ours.id)
	result.Packets = max(packets-packetsBefore, 0)
	result.Lost = max(lost-lostBefore, 0)
	return err
}
