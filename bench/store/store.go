// Package store keeps runs and their packets in an SQLite file.
//
// Every packet is committed as it happens, so a crash costs the exchange in
// flight at most. Other programs may read the file meanwhile. A file that is not
// ours, or is from a later release, is refused untouched. docs/data.md describes
// the tables.
package store

import (
	"bytes"
	"context"
	"database/sql"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/mattn/go-sqlite3"
	"github.com/pressly/goose/v3"

	"lra1bench/internal/message"
	"lra1bench/internal/option"
	"lra1bench/migrations"
)

const applicationID = 0x4C524131 // "LRA1"

// ErrNoDatabase means that there is no file, or an empty one.
var ErrNoDatabase = message.Errorf("there is no database")

func noDatabase(path string) error {
	return message.Tagged(message.New("there is no database %s: measure or import something first, or give %v", path, option.Database), ErrNoDatabase)
}

// Mode is how a file is opened.
type Mode int

// The modes.
const (
	// Existing fails if there is no file. One that cannot be written is opened to read.
	Existing Mode = iota
	// Durable creates the file if need be, and has each commit survive a power cut.
	Durable
	// Quick is Durable for what can be redone: commits survive only a crash.
	Quick
)

// Store is an open database. It is for one goroutine at a time.
type Store struct {
	db       *sql.DB
	path     string
	insert   *sql.Stmt
	readOnly bool

	checkpointDue time.Time
	private       *privateCopy // nil if db is the file at path
	renewals      int64        // how often private has been replaced

	// ctx ends the reading of rows. It is nil but after WithContext.
	ctx context.Context
}

// WithContext returns the same open file, whose reading of runs and packets stops with the error of ctx once that ends.
func (s *Store) WithContext(ctx context.Context) *Store {
	bound := *s
	bound.ctx = ctx
	return &bound
}

// Open opens the file at path and brings it up to this release's format.
func Open(path string, mode Mode) (*Store, error) {
	fresh, err := checkHeader(path)
	switch {
	case err != nil:
		return nil, err
	case fresh && mode == Existing:
		return nil, noDatabase(path)
	}

	switch protected := protectedPart(path); {
	case protected == "":
		return connect(path, mode, fresh)
	case mode == Existing:
		return openProtected(path)
	default:
		return nil, message.Errorf("database %s: %s is read-only: make it writable, or give another %v", path, protected, option.Database)
	}
}

// dial returns one connection to the file, with the driver's options.
func dial(path, options string) (*sql.DB, error) {
	absolute, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	absolute = filepath.ToSlash(absolute)
	if !strings.HasPrefix(absolute, "/") {
		absolute = "/" + absolute // a Windows drive
	}

	db, err := sql.Open("sqlite3", (&url.URL{Scheme: "file", Path: absolute, RawQuery: options}).String())
	if err != nil {
		return nil, err
	}
	db.SetMaxOpenConns(1) // pragmas belong to a connection
	return db, nil
}

func connect(path string, mode Mode, fresh bool) (*Store, error) {
	options := "_busy_timeout=30000&_txlock=immediate&_foreign_keys=1&_mutex=no&_synchronous=FULL"
	if mode == Quick {
		options = strings.Replace(options, "FULL", "NORMAL", 1)
	}
	db, err := dial(path, options)
	if err != nil {
		return nil, err
	}

	s := &Store{db: db, path: path}
	if err := s.migrate(fresh); err != nil {
		return nil, errors.Join(s.explain(err), db.Close())
	}
	return s, nil
}

// checkHeader looks at the file without SQLite, which may write to what it opens.
func checkHeader(path string) (fresh bool, err error) {
	header, err := readHeader(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return true, nil
	case err != nil:
		return false, message.Errorf("cannot read the database: %w", err)
	case len(header) == 0:
		return true, nil
	case len(header) < headerSize || !bytes.HasPrefix(header, sqliteMagic) || binary.BigEndian.Uint32(header[68:]) != applicationID:
		return false, message.Errorf("%s is not an lra1bench database, and was left untouched: give another %v", path, option.Database)
	}
	return false, nil
}

const headerSize = 100

var sqliteMagic = []byte("SQLite format 3\x00")

func readHeader(path string) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()

	return io.ReadAll(io.LimitReader(f, headerSize))
}

func (s *Store) migrate(fresh bool) error {
	if fresh { // first, so that a file left half made is still known as ours
		if _, err := s.db.Exec(fmt.Sprintf("PRAGMA application_id = %d", applicationID)); err != nil {
			return err
		}
	}
	provider, err := goose.NewProvider(goose.DialectSQLite3, s.db, migrations.Files)
	if err != nil {
		return err
	}
	latest := len(provider.ListSources())
	for try := 0; ; try++ {
		version, err := s.version()
		if err != nil {
			return err
		}
		if version > latest {
			return message.Errorf("it is from a newer lra1bench (format %d; this one knows %d), and was left untouched: upgrade lra1bench", version, latest)
		} else if version == latest {
			break
		}
		// Another process may be migrating too, and then one of the two fails.
		if _, err := provider.Up(context.Background()); try == 3 {
			return errors.Join(message.Errorf("it cannot be brought up to this release's format"), err)
		}
	}
	// Write-ahead logging keeps readers from blocking a measurement. It is kept in
	// the file, so if another process is in the way now, the next opening sets it.
	_, _ = s.db.Exec("PRAGMA journal_mode = WAL")
	s.insert, err = s.db.Prepare(insertPackets(1))
	return err
}

// version reads the format without goose, which creates its table on a first look.
func (s *Store) version() (version int, err error) {
	if err = s.db.QueryRow("PRAGMA user_version").Scan(&version); err != nil || version == 0 {
		return 0, err
	}
	err = s.db.QueryRow("SELECT max(?, max(version_id)) FROM "+goose.DefaultTablename, version).Scan(&version)
	return version, err
}

// Reopen returns a second connection to the file, for another goroutine. Open
// would not do: closing its look at the header drops this process's file locks.
func (s *Store) Reopen() (*Store, error) {
	if s.readOnly {
		return OpenToRead(s.path)
	}
	return connect(s.path, Existing, false)
}

// Close closes the file.
func (s *Store) Close() error {
	err := s.db.Close()
	if s.private != nil {
		_ = os.RemoveAll(s.private.folder)
	}
	return s.explain(err)
}

// explain adds the file's name and, for what a user can mend, the fix.
func (s *Store) explain(err error) error {
	if err == nil {
		return nil
	}
	e, _ := errors.AsType[sqlite3.Error](err)
	switch {
	case e.Code == sqlite3.ErrCantOpen:
		return message.Errorf("database %s: %w: check that its folder exists and can be written, or give another %v", s.path, err, option.Database)
	case formatsWithFix[e.Code] != "":
		return message.Errorf(formatsWithFix[e.Code], s.path, err)
	}
	return message.Errorf("database %s: %w", s.path, err)
}

var formatsWithFix = map[sqlite3.ErrNo]string{
	sqlite3.ErrFull:     "database %s: %w: free some disk space",
	sqlite3.ErrIoErr:    "database %s: %w: check the disk, and that it has space",
	sqlite3.ErrBusy:     "database %s: %w: another program has kept it locked for 30 s; commit or close there",
	sqlite3.ErrReadonly: "database %s: %w: copy it to a folder that you can write",
	sqlite3.ErrCorrupt:  "database %s: %w: try `sqlite3 FILE .recover` on a copy",
}

// transact commits what f does, or nothing.
func (s *Store) transact(f func(*sql.Tx) error) error {
	tx, err := s.db.Begin()
	if err != nil {
		return s.explain(err)
	}
	if err := f(tx); err != nil {
		_ = tx.Rollback() // SQLite may have done so already
		if _, ours := errors.AsType[sqlite3.Error](err); ours {
			return s.explain(err)
		}
		return err
	}
	return s.explain(tx.Commit())
}

// each runs a query and calls scan for every row.
func (s *Store) each(scan func(*sql.Rows) error, query string, args ...any) error {
	ctx := s.ctx
	if ctx == nil {
		ctx = context.Background()
	}
	rows, err := s.db.Query(query, args...) // ctx is checked below, which costs less than in the driver
	if err != nil {
		return s.explain(err)
	}
	defer rows.Close()
	for rows.Next() {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := scan(rows); err != nil {
			return err
		}
	}
	return s.explain(rows.Err())
}
