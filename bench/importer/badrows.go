package importer

import (
	"strconv"
	"strings"

	"lra1bench/internal/message"
	"lra1bench/internal/option"
)

// So many bad rows are described, and so many more are given by their line.
const (
	mostDescribed = 20
	mostNumbered  = 200
)

// badRow is the error of a row that cannot be read, while the rest of the file may be.
type badRow struct {
	error
	// hint is a remedy for the whole column, which is of no use if most of its rows can be read.
	hint message.Message
}

func (b badRow) withHint() error {
	if b.hint.Empty() {
		return b.error
	}
	return message.Errorf("%w\n%v", b.error, b.hint)
}

// badRows gathers a table's bad rows, to tell of them all at once.
type badRows struct {
	described []badRow
	lines     []string // of those that follow
	count     int
	// good counts the rows that were read and had a received packet.
	good int
}

func (t *table) cellError(column int, problem message.Message) error {
	cell := ""
	if column < len(t.row) {
		cell = t.row[column]
	}
	return message.Errorf("line %d, column %d (%.30s): %.40q %v", t.rowAt, column+1, clean(t.names[column]), cell, problem)
}

// fail notes the first problem with a row.
func (t *table) fail(column int, format string, args ...any) {
	t.failWithHint(column, message.New(format, args...), message.Message{})
}

func (t *table) failWithHint(column int, problem, hint message.Message) {
	switch {
	case t.failed != nil:
	case len(t.row) <= t.index[rssiColumn]: // its cells may have shifted, so none is to blame
		t.failed = badRow{error: message.Errorf("line %d has only %d cells under a header of %d", t.rowAt, len(t.row), len(t.names))}
	default:
		t.failed = badRow{t.cellError(column, problem), hint}
	}
}

// doubt stops at a cell that is sound, but needs an option. Skipping such rows could hide loss.
func (t *table) doubt(column int, format string, args ...any) {
	if t.failed == nil {
		t.failed = t.cellError(column, message.New(format, args...))
	}
}

// setAside notes the present row as bad, so that reading can go on.
func (t *table) setAside(row badRow) {
	t.failed = nil
	if t.cells[distanceColumn] != "" {
		t.above = nil
	}
	t.skip("rows that cannot be read", t.rowAt)

	t.bad.count++
	if len(t.bad.described) < mostDescribed {
		t.bad.described = append(t.bad.described, row)
	} else if len(t.bad.lines) < mostNumbered {
		t.bad.lines = append(t.bad.lines, strconv.Itoa(t.rowAt))
	}
}

// finishBadRows offers to skip bad rows only if that leaves something to import.
func (t *table) finishBadRows() error {
	bad := &t.bad
	switch {
	case bad.count == 0:
		return nil
	case bad.good == 0:
		return bad.described[0].withHint()
	case t.SkipBadRows:
		t.note("A skipped row counts as lost only where a counter or an interval shows its gap. Elsewhere it may hide a loss.")
		return nil
	}

	lines := []message.Message{message.New("rows that cannot be read: %d. Correct them, or give %v to import the rest.", bad.count, option.SkipBadRows)}
	for i, row := range bad.described {
		err := row.error
		if i == 0 && bad.count >= bad.good {
			err = row.withHint()
		}
		lines = append(lines, message.New("  %v", err))
	}
	if bad.count > mostDescribed+mostNumbered {
		bad.lines = append(bad.lines, "…")
	}
	if len(bad.lines) > 0 {
		lines = append(lines, message.New("  The others are on lines %s", strings.Join(bad.lines, ", ")))
	}
	return message.Tagged(message.Lines(lines...))
}
