package store

import (
	"errors"
	"os"
	"path/filepath"

	"lra1bench/bench/internal/writable"
	"lra1bench/internal/message"
)

// realPath sees through links, since SQLite keeps its logs beside the real file.
func realPath(path string) string {
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		return resolved
	}
	return path
}

// protectedPart returns the file or folder that keeps a database from being written, or "".
func protectedPart(path string) string {
	path = realPath(path)
	for _, part := range []string{path, path + "-wal", path + "-shm", filepath.Dir(path)} {
		if writable.Denied(part) {
			absolute, _ := filepath.Abs(part) // it has just been found
			return absolute
		}
	}
	return ""
}

// openProtected reads a database that cannot be written. Even to read, SQLite makes
// -wal and -shm files, so it gets the original only if those are there already.
// Another user may then be measuring into it.
func openProtected(path string) (*Store, error) {
	_, walErr := os.Stat(realPath(path) + "-wal")
	_, shmErr := os.Stat(realPath(path) + "-shm")
	if walErr != nil || shmErr != nil {
		return openCopy(path)
	}

	s, err := connectToRead(path, "mode=ro&readonly_shm=1")
	if err != nil {
		return nil, err
	}
	if s.checkFormat() != nil { // a copy can be migrated or recovered
		_ = s.Close()
		return openCopy(path)
	}
	return s, nil
}

// privateCopy is what a Store reads in place of a protected database.
type privateCopy struct {
	folder string
	// original is the fileStates of what was copied.
	original string
}

func openCopy(path string) (*Store, error) {
	folder, err := os.MkdirTemp("", "lra1bench-read")
	if err != nil {
		return nil, message.Errorf("cannot read the database: %w", err)
	}
	// An open file stays readable, and a crash then leaves nothing. Windows refuses, and Close does it.
	defer func() { _ = os.RemoveAll(folder) }()

	private := &privateCopy{folder: folder, original: fileStates(realPath(path))}
	file := filepath.Join(folder, "copy.db")
	if err := copyAtRest(path, file); err != nil {
		return nil, message.Errorf("cannot read the database: %w", err)
	}
	db, err := dial(file, "_txlock=immediate&_foreign_keys=1&_mutex=no&_synchronous=OFF")
	if err != nil {
		return nil, err
	}

	s := &Store{db: db, path: path, readOnly: true, private: private}
	err = s.checkFormat()
	if errors.Is(err, ErrOlderFormat) {
		err = s.explain(s.migrate(false))
	}
	if err == nil { // a change to the copy would seem to work, and be lost
		_, err = db.Exec("PRAGMA journal_mode = DELETE; PRAGMA query_only = ON")
		err = s.explain(err)
	}
	if err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return s, nil
}

// renewCopy opens the database afresh if the Store reads a copy that is out of date.
func (s *Store) renewCopy() error {
	if s.private == nil || s.private.original == fileStates(realPath(s.path)) {
		return nil
	}
	fresh, err := OpenToRead(s.path)
	if err != nil {
		return err
	}

	_ = s.Close() // nothing was written
	s.db, s.private = fresh.db, fresh.private
	s.renewals++
	return nil
}
