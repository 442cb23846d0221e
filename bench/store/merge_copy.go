package store

import (
	"database/sql"
	"strings"

	"lra1bench/bench"
)

// add copies a run of the other database under a new number.
func (m *merger) add(run bench.Run) (bench.RunID, error) {
	theirs := run.ID
	run.ID = 0
	if err := m.batch.SaveRun(&run); err != nil {
		return 0, err
	}
	return run.ID, m.overwrite(run.ID, theirs)
}

// overwrite makes one of our runs what one of theirs is. Only the memory of undone changes stays.
func (m *merger) overwrite(ours, theirs bench.RunID) error {
	for _, table := range []string{"packets", "spots", "edits"} {
		if _, err := m.batch.tx.Exec(`DELETE FROM `+table+` WHERE run_id = ?`, ours); err != nil {
			return err
		}
	}

	if err := m.copyRunRow(ours, theirs); err != nil {
		return err
	}
	for _, table := range []string{"spots", "edits", "undone_changes"} {
		if err := m.copyRows(table, ours, theirs); err != nil {
			return err
		}
	}
	if err := m.copyPackets(ours, theirs); err != nil {
		return err
	}
	return m.copyEarlierPlaces(ours, theirs)
}

// columnsBut lists a table's columns without its key, and as many placeholders.
func (m *merger) columnsBut(table, key string) (list, marks string, err error) {
	names, err := queryValues[string](m.other.db, `SELECT name FROM pragma_table_info(?) WHERE name <> ?`, table, key)
	if err != nil {
		return "", "", err
	}
	return strings.Join(names, ", "), strings.Repeat(", ?", len(names))[2:], nil
}

func (m *merger) copyRunRow(ours, theirs bench.RunID) error {
	list, marks, err := m.columnsBut("runs", "id")
	if err != nil {
		return err
	}
	return m.pipe(`SELECT `+list+` FROM runs WHERE id = ?`, theirs, `UPDATE runs SET (`+list+`) = (`+marks+`) WHERE id = ?`, int64(ours))
}

func (m *merger) copyRows(table string, ours, theirs bench.RunID) error {
	list, marks, err := m.columnsBut(table, "run_id")
	if err != nil {
		return err
	}
	return m.pipe(`SELECT `+list+` FROM `+table+` WHERE run_id = ?`, theirs,
		`INSERT OR IGNORE INTO `+table+` (`+list+`, run_id) VALUES (`+marks+`, ?)`, int64(ours))
}

func (m *merger) copyPackets(ours, theirs bench.RunID) error {
	err := m.other.scanWhere(theirs, "", "id", func(p *bench.Packet) error {
		if err := m.ctx.Err(); err != nil {
			return err
		}
		return m.batch.Add(ours, p)
	})
	if err != nil {
		return err
	}
	return m.batch.flush()
}

// copyEarlierPlaces relies on the packets having just been given consecutive ids.
func (m *merger) copyEarlierPlaces(ours, theirs bench.RunID) error {
	var first int64
	if err := m.batch.tx.QueryRow(`SELECT ifnull(min(id), 0) FROM packets WHERE run_id = ?`, ours).Scan(&first); err != nil {
		return err
	}
	return m.pipe(`
		SELECT edit, spot, distance_m, latitude, longitude, packets_before
		FROM (SELECT id, row_number() OVER (ORDER BY id) - 1 AS packets_before FROM packets
			WHERE run_id = ?1 AND EXISTS (SELECT 1 FROM edits WHERE run_id = ?1))
		JOIN earlier_places ON packet_id = id`, theirs,
		`INSERT INTO earlier_places (edit, spot, distance_m, latitude, longitude, packet_id) VALUES (?, ?, ?, ?, ?, ? + ?)`, first)
}

// pipe runs a statement here for each row of a query there, with the row's values and one more.
func (m *merger) pipe(query string, theirs bench.RunID, statement string, last int64) error {
	write, err := m.batch.tx.Prepare(statement)
	if err != nil {
		return err
	}
	defer write.Close()

	return eachRow(m.other.db, func(rows *sql.Rows) error {
		names, err := rows.Columns()
		if err != nil {
			return err
		}
		values := make([]any, len(names))
		pointers := make([]any, len(names))
		for i := range values {
			pointers[i] = &values[i]
		}
		if err := rows.Scan(pointers...); err != nil {
			return err
		}
		_, err = write.Exec(append(values, last)...)
		return err
	}, query, theirs)
}
