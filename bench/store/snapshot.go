package store

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pressly/goose/v3"

	"lra1bench/internal/message"
	"lra1bench/migrations"
)

// snapshot is another database's rows, in a temporary file of our own making and of
// today's format. SQLite never opens the original, and none of its schema is run.
type snapshot struct {
	db     *sql.DB
	folder string
}

func takeSnapshot(ctx context.Context, path string) (*snapshot, error) {
	folder, err := os.MkdirTemp("", "lra1bench-merge")
	if err != nil {
		return nil, err
	}
	s := &snapshot{folder: folder}
	if err := s.fill(ctx, path); err != nil {
		s.remove()
		return nil, err
	}
	return s, nil
}

func (s *snapshot) remove() {
	if s.db != nil {
		_ = s.db.Close()
	}
	_ = os.RemoveAll(s.folder)
}

func (s *snapshot) fill(ctx context.Context, path string) (err error) {
	theirs := filepath.Join(s.folder, "theirs.db")
	if err := copyAtRest(path, theirs); err != nil {
		return err
	}

	// Without a name, SQLite makes a file that it removes by itself.
	s.db, err = sql.Open("sqlite3", "file:?_ignore_check_constraints=1&_synchronous=OFF")
	if err != nil {
		return err
	}
	s.db.SetMaxOpenConns(1)

	provider, err := goose.NewProvider(goose.DialectSQLite3, s.db, migrations.Files)
	if err != nil {
		return err
	}
	var format int64
	err = s.attached(theirs, func() (err error) {
		format, err = s.format(len(provider.ListSources()))
		return err
	})
	if err != nil {
		return err
	}

	if _, err := provider.UpTo(ctx, format); err != nil {
		return err
	}
	if err := s.attached(theirs, func() error { return damaged(s.takeTables(ctx)) }); err != nil {
		return cmp.Or(ctx.Err(), err)
	}
	if _, err := provider.Up(ctx); err != nil {
		return cmp.Or(ctx.Err(), damaged(err))
	}
	return damaged(s.checkValues())
}

// attached lets f read a file as "theirs". No migration may run meanwhile, since it would find their tables.
func (s *snapshot) attached(path string, f func() error) error {
	if _, err := s.db.Exec(`PRAGMA trusted_schema = OFF; ATTACH ? AS theirs`, path); err != nil {
		return damaged(err)
	}
	if err := f(); err != nil {
		return err
	}
	_, err := s.db.Exec(`DETACH theirs; PRAGMA trusted_schema = ON`)
	return err
}

func damaged(err error) error {
	if err == nil {
		return nil
	}
	return message.Errorf("the database is damaged (%.200q): get a new copy, made while lra1bench is not running", err.Error())
}

// format refuses what is not a database that this release knows.
func (s *snapshot) format(latest int) (int64, error) {
	var application, format int64
	err := errors.Join(s.db.QueryRow(`PRAGMA theirs.application_id`).Scan(&application), s.db.QueryRow(`PRAGMA theirs.user_version`).Scan(&format))
	if err == nil && application == applicationID && format > 0 {
		err = s.checkTable(goose.DefaultTablename, "version_id")
		if err == nil {
			err = s.db.QueryRow(`SELECT max(?, ifnull(max(version_id), 0)) FROM theirs.`+goose.DefaultTablename, format).Scan(&format)
		}
	}

	switch {
	case err != nil && format <= int64(latest):
		return 0, damaged(err)
	case application != applicationID:
		return 0, message.Errorf("it is an SQLite file, but not an lra1bench database: export its table as CSV, and import that")
	case format < 1:
		return 0, message.Errorf("it holds no runs")
	case format > int64(latest):
		return 0, message.Errorf("it is from a newer lra1bench (format %d; this one knows %d): upgrade lra1bench", format, latest)
	}
	return format, nil
}

// takeTables copies the tables and columns that our own migrations name.
func (s *snapshot) takeTables(ctx context.Context) error {
	tables, err := queryValues[string](s.db, `SELECT name FROM main.sqlite_schema WHERE type = 'table' AND name NOT IN ('sqlite_sequence', ?)`,
		goose.DefaultTablename)
	if err != nil {
		return err
	}
	for _, table := range tables {
		if err := s.takeTable(ctx, table); err != nil {
			return err
		}
	}
	return nil
}

const storedColumns = `SELECT name FROM pragma_table_xinfo(?, ?) WHERE hidden = 0`

// checkTable accepts only stored values: a view, a virtual table or a generated column would be run.
func (s *snapshot) checkTable(table string, wanted ...string) error {
	var plain bool
	err := s.db.QueryRow(`SELECT count(*) > 0 FROM theirs.sqlite_schema WHERE type = 'table' AND name = ? AND rootpage > 0`, table).Scan(&plain)
	if err != nil {
		return err
	}
	if !plain {
		return message.Errorf("it has no table %s", table)
	}

	present, err := queryValues[string](s.db, storedColumns, table, "theirs")
	if err != nil {
		return err
	}
	for _, name := range wanted {
		if !slices.Contains(present, name) {
			return message.Errorf("table %s has no column %s", table, name)
		}
	}
	return nil
}

func (s *snapshot) takeTable(ctx context.Context, table string) error {
	wanted, err := queryValues[string](s.db, storedColumns, table, "main")
	if err != nil {
		return err
	}
	if err := s.checkTable(table, wanted...); err != nil {
		return err
	}

	var verdict string
	if err := s.db.QueryRowContext(ctx, `PRAGMA theirs.quick_check(`+table+`)`).Scan(&verdict); err != nil {
		return err
	}
	if verdict != "ok" {
		return errors.New(verdict)
	}

	columns := strings.Join(wanted, ", ")
	_, err = s.db.ExecContext(ctx, fmt.Sprintf(`INSERT INTO main.%[1]s (%[2]s) SELECT %[2]s FROM theirs.%[1]s NOT INDEXED`, table, columns))
	return err
}

// checkValues keeps out what would make our own database unreadable. Text compares above any number.
func (s *snapshot) checkValues() error {
	const place = `latitude NOT BETWEEN -90 AND 90 OR longitude NOT BETWEEN -180 AND 180
		OR distance_m NOT BETWEEN 0 AND 1e9 OR spot NOT BETWEEN 0 AND 1e9 OR typeof(spot) <> 'integer'`
	for _, check := range []struct{ table, run, impossible string }{
		{"runs", "id", `kind NOT IN ('sweep', 'tune', 'soak', 'walk', 'listen', 'import', 'survey') OR far_end NOT IN ('wired', 'responder')
			OR origin_latitude NOT BETWEEN -90 AND 90 OR origin_longitude NOT BETWEEN -180 AND 180`},
		{"spots", "run_id", place + ` OR state NOT IN ('planned', 'measured', 'unreached') OR excluded NOT IN (0, 1)
			OR attenuation_db NOT BETWEEN -1e3 AND 1e3 OR near_noise_dbm NOT BETWEEN -1e3 AND 1e3 OR far_noise_dbm NOT BETWEEN -1e3 AND 1e3
			OR typeof(floor) NOT IN ('integer', 'null') OR height_m NOT BETWEEN 0 AND 1e9`},
		{"packets", "run_id", place + ` OR direction NOT IN ('out', 'back') OR outcome NOT IN ('received', 'lost', 'blocked', 'unknown')
			OR typeof(time_ms) NOT IN ('integer', 'null') OR typeof(power_dbm) NOT IN ('integer', 'null') OR inferred NOT IN (0, 1) OR hops NOT IN (1, 2, 3, 4, 5, 6, 7)
			OR power_dbm NOT BETWEEN -128 AND 127 OR rssi_dbm NOT BETWEEN -1e3 AND 1e3 OR snr_db NOT BETWEEN -1e9 AND 1e9`},
		{"earlier_places", "(SELECT ifnull(min(run_id), 0) FROM packets WHERE id = packet_id)", place},
	} {
		runs, err := queryValues[string](s.db, `SELECT `+check.run+` FROM `+check.table+` WHERE `+check.impossible+` LIMIT 1`)
		if err != nil {
			return err
		}
		if len(runs) > 0 {
			return message.Errorf("table %s has an impossible value in run %s", check.table, runs[0])
		}
	}
	return nil
}

// queryValues returns the values of a query that has one column.
func queryValues[T any](db querier, query string, args ...any) (values []T, err error) {
	err = eachRow(db, func(rows *sql.Rows) error {
		var value T
		if err := rows.Scan(&value); err != nil {
			return err
		}
		values = append(values, value)
		return nil
	}, query, args...)
	return values, err
}

// databaseFiles are the endings of the files that may hold a database's contents.
var databaseFiles = []string{"", "-wal", "-journal"}

// copyAtRest copies a database and its logs, again if they were written to meanwhile.
func copyAtRest(from, to string) error {
	from, err := filepath.EvalSymlinks(from) // the logs are beside the real file
	if err != nil {
		return err
	}
	for range 10 {
		before := fileStates(from)
		for _, ending := range databaseFiles {
			if err := copyIfPresent(from+ending, to+ending); err != nil {
				return err
			}
		}
		if fileStates(from) == before {
			return nil
		}
	}
	return message.Errorf("it keeps changing: import it when its measurement has ended")
}

func fileStates(path string) string {
	var states strings.Builder
	for _, ending := range databaseFiles {
		if info, err := os.Stat(path + ending); err == nil {
			fmt.Fprintln(&states, ending, info.Size(), info.ModTime())
		}
	}
	return states.String()
}

func copyIfPresent(from, to string) error {
	_ = os.Remove(to) // from an earlier try
	in, err := os.Open(from)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	defer in.Close()

	out, err := os.Create(to)
	if err != nil {
		return err
	}
	_, err = io.Copy(out, in)
	return errors.Join(err, out.Close())
}
