package view

import (
	"slices"
	"strings"

	"lra1bench/bench/textfile"
	"lra1bench/bench/wording"
	"lra1bench/cmd/lra1bench/internal/terminal"
)

// column says how one part of a table looks, and how it gives way on a narrow terminal.
type column struct {
	head  string
	right bool
	// least is a width that lines up tables which are written one at a time.
	least int
	// drop is its turn to give way, from 1. With 0 it always stays.
	drop int
	// marks makes it give way by shrinking to a star and a footnote. Its cells are empty or all the same.
	marks bool
	// clips is set for free text, which may be cut short.
	clips bool
	// standsIn shows it only from that turn on, in place of the columns dropped then.
	standsIn int
}

const (
	star = "*"
	// readable is the width down to which free text is cut before other columns give way.
	readable = 16
)

// headed gives the columns their heads, which are one message so that each is translated in its context.
func headed(heads string, columns []column) []column {
	for i, head := range strings.Split(heads, "|") {
		columns[i].head = head
	}
	return columns
}

// without removes the columns from one index up to another.
func without(columns []column, rows [][]string, from, to int) ([]column, [][]string) {
	for i, row := range rows {
		rows[i] = slices.Delete(row, from, to)
	}
	return slices.Delete(columns, from, to), rows
}

// layout is the columns that fit the terminal. One that is left out has no width.
type layout struct {
	columns []column
	widths  []int
	gap     int
	// turn is the last at which columns gave way.
	turn int
	// stacked means that not even the columns that must stay fit side by side.
	stacked bool
}

func newLayout(columns []column, rows [][]string, room int) layout {
	natural := naturalWidths(columns, rows)
	lastTurn := slices.MaxFunc(columns, func(a, b column) int { return a.drop - b.drop }).drop
	for turn := 0; turn <= lastTurn; turn++ {
		l := layout{columns: columns, widths: make([]int, len(columns)), turn: turn}
		for i, c := range columns {
			switch {
			case l.isMarked(i):
				l.widths[i] = min(natural[i], len(star))
			case !l.gaveWay(i) && turn >= c.standsIn:
				l.widths[i] = natural[i]
			}
		}
		if l.squeezeInto(room) {
			return l
		}
	}
	return layout{columns: columns, widths: natural, stacked: true}
}

func naturalWidths(columns []column, rows [][]string) []int {
	widths := make([]int, len(columns))
	for i, c := range columns {
		widths[i] = max(c.least, terminal.Width(c.head))
		for _, row := range rows {
			widths[i] = max(widths[i], terminal.Width(textfile.Printable(row[i], false)))
		}
	}
	return widths
}

func (l *layout) gaveWay(i int) bool  { return l.columns[i].drop > 0 && l.columns[i].drop <= l.turn }
func (l *layout) isMarked(i int) bool { return l.columns[i].marks && l.gaveWay(i) }
func (l *layout) shows(i int) bool    { return l.widths[i] > 0 }

// lacksColumns reports whether a wider terminal would show more.
func (l *layout) lacksColumns() bool {
	for i, c := range l.columns {
		if l.gaveWay(i) && !c.marks {
			return true
		}
	}
	return false
}

func (l *layout) width() int {
	total := -l.gap
	for _, w := range l.widths {
		if w > 0 {
			total += w + l.gap
		}
	}
	return total
}

// squeezeInto narrows the gaps and then the free text, and reports whether that is enough.
func (l *layout) squeezeInto(room int) bool {
	l.gap = 2
	if l.width() > room {
		l.gap = 1
	}
	for i, c := range l.columns {
		if excess := l.width() - room; c.clips && excess > 0 && l.widths[i] > readable {
			l.widths[i] = max(l.widths[i]-excess, readable)
		}
	}
	return l.width() <= room
}

func (l *layout) line(row []string) string {
	var cells []string
	for i, cell := range row {
		if !l.shows(i) {
			continue
		}
		if l.isMarked(i) && cell != "" {
			cell = star
		}
		cell = terminal.Clip(textfile.Printable(cell, false), l.widths[i])
		cells = append(cells, pad(cell, l.widths[i], l.columns[i].right))
	}
	return strings.TrimRight(strings.Join(cells, strings.Repeat(" ", l.gap)), " ") + "\n"
}

func pad(cell string, width int, right bool) string {
	padding := strings.Repeat(" ", width-terminal.Width(cell))
	if right {
		return padding + cell
	}
	return cell + padding
}

// table adds rows under their heads, with as many columns as fit.
func (p *Page) table(columns []column, rows [][]string) {
	l := newLayout(columns, rows, terminal.Columns())
	p.rows(l, rows)
	p.mentionHiddenColumns(l)
}

func (p *Page) rows(l layout, rows [][]string) {
	if l.stacked {
		p.stack(l.columns, rows)
		return
	}

	var heads []string
	for _, c := range l.columns {
		heads = append(heads, c.head)
	}
	p.WriteString(l.line(heads))
	for _, row := range rows {
		p.WriteString(l.line(row))
	}

	for i := range l.columns {
		first := slices.IndexFunc(rows, func(row []string) bool { return row[i] != "" })
		if l.isMarked(i) && first >= 0 {
			p.Linef("%s %s", star, rows[first][i])
		}
	}
}

// stack gives each cell a line of its own.
func (p *Page) stack(columns []column, rows [][]string) {
	for _, row := range rows {
		p.Linef("%s", row[0])
		for i, c := range columns {
			if i > 0 && row[i] != "" && c.standsIn == 0 {
				p.Linef("  %s", strings.TrimPrefix(c.head+": "+row[i], ": "))
			}
		}
	}
}

func (p *Page) mentionHiddenColumns(l layout) {
	if l.lacksColumns() && !p.saidNarrow {
		p.WriteString(terminal.Wrap(wording.T("A wider terminal shows more columns."), "", "  "))
		p.saidNarrow = true
	}
}

// Table adds labelled values in columns, each aligned as the 'l' or 'r' in its place says.
// The last is text, which wraps where it is too long.
func (p *Page) Table(alignment string, rows [][]string) {
	columns := make([]column, len(alignment))
	for i := range columns {
		columns[i].right = alignment[i] == 'r'
	}
	widths := naturalWidths(columns, rows)
	room := terminal.Columns()

	for _, row := range rows {
		last := len(row) - 1
		labels := ""
		for i, cell := range row[:last] {
			labels += pad(textfile.Printable(cell, false), widths[i], columns[i].right) + "  "
		}

		text := textfile.Printable(row[last], false)
		whole := strings.TrimRight(labels+pad(text, widths[last], columns[last].right), " ")
		hanging := terminal.WrapTo(room, text, labels, strings.Repeat(" ", terminal.Width(labels)))
		switch {
		case terminal.Width(whole) <= room:
			p.WriteString(whole + "\n")
		case room-terminal.Width(labels) >= readable && widest(hanging) <= room:
			p.WriteString(hanging)
		default:
			p.WriteString(terminal.WrapTo(room, labels+text, "", "    "))
		}
	}
}

func widest(text string) int {
	columns := 0
	for line := range strings.SplitSeq(text, "\n") {
		columns = max(columns, terminal.Width(line))
	}
	return columns
}
