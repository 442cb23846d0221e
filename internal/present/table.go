package present

import (
	"slices"

	"lra1bench/internal/message"
	"lra1bench/predict"
)

// Table is rows under their heads.
type Table struct {
	Columns []Column
	Rows    []Row
	// Legend follows what the columns that are shown have to say of themselves.
	Legend []message.Message
	// Labels marks a table without heads, whose last column is text.
	Labels bool
	// Optional tables give way before a warning does.
	Optional bool
}

// Column says how one part of a table looks, and how it gives way where there is little room.
type Column struct {
	// Head may have two lines.
	Head  message.Message
	Means message.Message
	Right bool
	// Drop is its turn to give way, from 1. With 0 it always stays.
	Drop int
	// Marks makes it give way by shrinking to a star and a footnote. Its cells are empty or all the same.
	Marks bool
	// Clips is set for free text, which may be cut short.
	Clips bool
}

// Row is one line of a table.
type Row struct {
	// Title starts a new group of rows.
	Title message.Message
	Cells []Cell
}

// Cell is a text, with the status that colours it.
type Cell struct {
	Text   message.Message
	Status predict.Status
}

// Add adds a row of plain cells.
func (t *Table) Add(texts ...message.Message) {
	t.Rows = append(t.Rows, Row{Cells: cells(texts...)})
}

func cells(texts ...message.Message) []Cell {
	row := make([]Cell, len(texts))
	for i, text := range texts {
		row[i].Text = text
	}
	return row
}

// withoutEmptyColumns drops the columns in which no row has anything to say.
func (t *Table) withoutEmptyColumns() *Table {
	for i := len(t.Columns) - 1; i > 0; i-- {
		if slices.ContainsFunc(t.Rows, func(r Row) bool { return !r.Cells[i].Text.Empty() }) {
			continue
		}
		t.Columns = slices.Delete(t.Columns, i, i+1)
		for j := range t.Rows {
			t.Rows[j].Cells = slices.Delete(t.Rows[j].Cells, i, i+1)
		}
	}
	return t
}

// spread picks at most so many of the items, in their order: first those that are wanted, then others at even steps.
func spread[T comparable](items []T, most int, wanted ...T) []T {
	picked := map[T]bool{}
	for _, item := range wanted {
		if len(picked) < most && slices.Contains(items, item) {
			picked[item] = true
		}
	}
	rest := slices.DeleteFunc(slices.Clone(items), func(item T) bool { return picked[item] })
	room := min(most-len(picked), len(rest))
	for i := range room {
		picked[rest[i*(len(rest)-1)/max(room-1, 1)]] = true
	}
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool { return !picked[item] })
}
