package store

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"lra1bench/internal/message"
)

// Rehearsal tries merges on a copy of a database, which itself is neither changed nor created.
type Rehearsal struct {
	into   string
	folder string
	copy   *Store
}

// NewRehearsal is for the database at into, which need not exist. Nothing is copied before the first Merge.
func NewRehearsal(into string) *Rehearsal { return &Rehearsal{into: into} }

// Merge is Batch.Merge, after the merges so far.
func (r *Rehearsal) Merge(ctx context.Context, path string, again bool) (merged []MergedRun, err error) {
	if err := checkNotSame(r.into, path); err != nil {
		return nil, err
	}
	if r.copy == nil {
		if err := r.open(); err != nil {
			return nil, message.Errorf("cannot try it on a copy of %s: %w", r.into, err)
		}
	}

	err = r.copy.Batch(func(b *Batch) (err error) {
		merged, err = b.Merge(ctx, path, again)
		return err
	})
	return merged, err
}

func (r *Rehearsal) open() (err error) {
	r.folder, err = os.MkdirTemp("", "lra1bench-rehearsal")
	if err != nil {
		return err
	}

	path := filepath.Join(r.folder, "copy.db")
	if r.into != "" {
		if err := copyAtRest(r.into, path); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	r.copy, err = Open(path, Quick)
	return err
}

// Close removes the copy.
func (r *Rehearsal) Close() {
	if r.copy != nil {
		_ = r.copy.Close()
	}
	if r.folder != "" {
		_ = os.RemoveAll(r.folder)
	}
}
