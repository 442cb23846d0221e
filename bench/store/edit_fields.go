package store

import (
	"database/sql"
	"database/sql/driver"
	"errors"
	"strings"

	"lra1bench/bench"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
)

// fieldColumns is where a field is stored, with the members of a value that match the columns.
type fieldColumns struct {
	ofSpot  bool
	names   string
	members []any
}

// columnsOf makes room in v for the field.
func columnsOf(field bench.Field, v *bench.FieldValue) (fieldColumns, error) {
	switch field {
	case bench.FieldDistance:
		return fieldColumns{true, "distance_m", []any{&v.Distance}}, nil
	case bench.FieldName:
		return fieldColumns{true, "name", []any{optionalText{&v.Text}}}, nil
	case bench.FieldExcluded:
		return fieldColumns{true, "excluded", []any{&v.Excluded}}, nil
	case bench.FieldHeight:
		return fieldColumns{false, "near_height_m, far_height_m", bothEnds(&v.Height)}, nil
	case bench.FieldGain:
		return fieldColumns{false, "near_gain_dbi, far_gain_dbi", bothEnds(&v.Gain)}, nil
	case bench.FieldCableLoss:
		return fieldColumns{false, "near_cable_loss_db, far_cable_loss_db", bothEnds(&v.CableLoss)}, nil
	case bench.FieldOrigin:
		return fieldColumns{false, "origin_latitude, origin_longitude", []any{&v.Latitude, &v.Longitude}}, nil
	case bench.FieldNote:
		return fieldColumns{false, "note", []any{optionalText{&v.Text}}}, nil
	case bench.FieldTrack:
		return fieldColumns{false, "moving", []any{&v.Moving}}, nil
	}
	return fieldColumns{}, message.Errorf("%.40q is not a field that can be edited", field)
}

func bothEnds[T radio.Meters | radio.DB](pair **[2]T) []any {
	if *pair == nil {
		*pair = new([2]T)
	}
	return []any{&(*pair)[0], &(*pair)[1]}
}

// row returns the table and the condition that find the columns.
func (c fieldColumns) row(run bench.RunID, spot int) (table, where string, args []any) {
	if c.ofSpot {
		return "spots", "run_id = ? AND spot = ?", []any{run, spot}
	}
	return "runs", "id = ?", []any{run}
}

func (e *editor) read(field bench.Field, spot int) (v bench.FieldValue, err error) {
	columns, err := columnsOf(field, &v)
	if err != nil {
		return v, err
	}

	table, where, args := columns.row(e.run, spot)
	err = e.tx.QueryRow("SELECT "+columns.names+" FROM "+table+" WHERE "+where, args...).Scan(columns.members...)
	switch {
	case errors.Is(err, sql.ErrNoRows) && columns.ofSpot:
		return v, message.Errorf("run %d has no spot %d", e.run, spot)
	case errors.Is(err, sql.ErrNoRows):
		return v, message.Errorf("there is no run %d", e.run)
	}
	return v, err
}

func (e *editor) write(field bench.Field, spot int, v bench.FieldValue) error {
	columns, err := columnsOf(field, &v)
	if err != nil {
		return err
	}

	table, where, args := columns.row(e.run, spot)
	marks := "?" + strings.Repeat(", ?", len(columns.members)-1)
	_, err = e.tx.Exec("UPDATE "+table+" SET ("+columns.names+") = ("+marks+") WHERE "+where, append(columns.members, args...)...)
	if err != nil || field != bench.FieldDistance {
		return err
	}

	_, err = e.tx.Exec(`UPDATE packets SET distance_m = ? WHERE run_id = ? AND spot = ?`, v.Distance, e.run, spot)
	return err
}

// optionalText is a string that is stored as NULL when it is empty.
type optionalText struct{ text *string }

func (t optionalText) Scan(value any) error {
	*t.text, _ = value.(string)
	return nil
}

func (t optionalText) Value() (driver.Value, error) {
	return sql.NullString{String: *t.text, Valid: *t.text != ""}.Value()
}
