package store

import (
	"database/sql"
	"errors"
	"io/fs"
	"os"
	"time"

	"lra1bench/bench"
	"lra1bench/internal/message"
	"lra1bench/internal/option"
	"lra1bench/migrations"
)

// OpenToRead opens a file that another process or goroutine may be writing. It
// never creates or migrates one, and the Store refuses every change. Unlike Open
// it looks at the file only through SQLite, so this process keeps its locks.
// Of a file that cannot be written it may read a copy, which it does migrate.
func OpenToRead(path string) (*Store, error) {
	info, err := os.Stat(path)
	if errors.Is(err, fs.ErrNotExist) || err == nil && info.Size() == 0 {
		return nil, noDatabase(path)
	} else if err != nil {
		return nil, message.Errorf("cannot read the database: %w", err)
	}
	if protectedPart(path) != "" {
		return openProtected(path)
	}

	look, err := connectToRead(path, "mode=ro")
	if err != nil {
		return nil, err
	}
	formatErr := look.checkFormat()
	closeErr := look.Close()
	if err := errors.Join(formatErr, closeErr); err != nil {
		return nil, err
	}

	// The last connection to close folds the write-ahead log into the file. In mode
	// "ro" it could not, and a copy of the file alone would lack the last packets.
	return connectToRead(path, "mode=rw")
}

func connectToRead(path, options string) (*Store, error) {
	db, err := dial(path, "_query_only=1&_busy_timeout=30000&_txlock=immediate&_mutex=no&"+options)
	if err != nil {
		return nil, err
	}
	return &Store{db: db, path: path, readOnly: true}, nil
}

func (s *Store) checkFormat() error {
	var id int
	if err := s.db.QueryRow("PRAGMA application_id").Scan(&id); err != nil {
		return s.explain(err)
	}
	if id != applicationID {
		return message.Errorf("%s is not an lra1bench database, and was left untouched: give another %v", s.path, option.Database)
	}

	version, err := s.version()
	if err != nil {
		return s.explain(err)
	}
	files, _ := fs.Glob(migrations.Files, "*.sql") // the pattern is well formed

	switch latest := len(files); {
	case version == 0: // it is being made
		return noDatabase(s.path)
	case version < latest:
		return message.Errorf("%w. Measure into %s, or list it with `lra1bench runs`, which updates it", ErrOlderFormat, s.path)
	case version > latest:
		return s.explain(message.Errorf("it is from a newer lra1bench (format %d; this one knows %d), and was left untouched: upgrade lra1bench", version, latest))
	}
	return nil
}

// ErrOlderFormat means that a file cannot be read until Open has migrated it.
var ErrOlderFormat = message.Errorf("the database is in an earlier release's format")

// Revision changes whenever another connection has committed.
func (s *Store) Revision() (revision int64, err error) {
	if err := s.renewCopy(); err != nil {
		return 0, err
	}
	err = s.db.QueryRow("PRAGMA data_version").Scan(&revision) // 32 bits, counted anew by each connection
	return s.renewals<<32 + revision, s.explain(err)
}

// Active returns the run that was last worked on, or 0. That is the one with the
// newest packet, which may be a resumed one, unless a run has started since.
func (s *Store) Active() (run bench.RunID, err error) {
	err = s.db.QueryRow(`
		WITH last AS (SELECT run_id, time_ms FROM packets ORDER BY id DESC LIMIT 1)
		SELECT coalesce(
			(SELECT id FROM runs WHERE id = (SELECT max(id) FROM runs)
				AND NOT EXISTS (SELECT 1 FROM packets WHERE run_id = runs.id)
				AND (NOT finished AND (SELECT finished FROM runs, last WHERE id = last.run_id)
					OR (unixepoch(started) + 1) * 1000 > (SELECT time_ms FROM last))),
			(SELECT run_id FROM last), (SELECT max(id) FROM runs), 0)`).Scan(&run)
	return run, s.explain(err)
}

// Recent returns the last packets stored of a run, by time, without those of
// excluded spots. Its cost does not depend on how many the run has.
func (s *Store) Recent(run bench.RunID, most int) (packets []bench.Packet, err error) {
	err = s.each(func(rows *sql.Rows) error {
		var p bench.Packet
		var mode modeColumn
		var timeMS *int64
		var latitude, longitude *float64
		err := rows.Scan(&p.ID, &p.Spot, &timeMS, &p.Distance, &latitude, &longitude, &mode, &p.Power,
			&p.Direction, &p.Outcome, &p.RSSI, &p.SNR, &p.Inferred, (*hopsColumn)(&p.Hops))
		if err != nil {
			return s.explain(err)
		}

		if timeMS != nil {
			p.Time = time.UnixMilli(*timeMS).UTC()
		}
		p.Mode = mode.Mode
		p.Position = position(latitude, longitude)
		packets = append(packets, p)
		return nil
	}, `SELECT * FROM (SELECT id, `+packetColumns+` FROM packets WHERE run_id = ?1 ORDER BY id DESC LIMIT ?2)
		WHERE spot NOT IN (SELECT spot FROM spots WHERE run_id = ?1 AND excluded) ORDER BY time_ms, id`, run, most)
	return packets, err
}
