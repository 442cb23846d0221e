package view

import (
	"slices"
	"strings"

	"lra1bench/bench/textfile"
	"lra1bench/cmd/lra1bench/internal/terminal"
	"lra1bench/internal/message"
	"lra1bench/internal/present"
)

const (
	star = "*"
	// readable is the width down to which free text is cut before other columns give way.
	readable = 16
)

// layout is a table in words, with the columns that fit the terminal. One that is left out has no width.
type layout struct {
	terminal.Screen
	columns []present.Column
	heads   [][]string // one row for each line
	rows    [][]string
	widths  []int
	gap     int
	// turn is the last at which columns gave way.
	turn int
}

func newLayout(t *present.Table, screen terminal.Screen) *layout {
	l := &layout{Screen: screen, columns: t.Columns, widths: make([]int, len(t.Columns))}
	for i, c := range t.Columns {
		lines := strings.Split(screen.Say(c.Head), "\n")
		for len(l.heads) < len(lines) {
			l.heads = slices.Insert(l.heads, 0, make([]string, len(t.Columns)))
		}
		for line, head := range lines { // a head of one line stands beside the last of the others
			l.heads[len(l.heads)-len(lines)+line][i] = textfile.Printable(head, false)
		}
	}
	for _, row := range t.Rows {
		texts := make([]string, len(row.Cells))
		for i, cell := range row.Cells {
			texts[i] = textfile.Printable(screen.Say(cell.Text), false)
		}
		l.rows = append(l.rows, texts)
	}
	for _, row := range slices.Concat(l.heads, l.rows) {
		for i, text := range row {
			l.widths[i] = max(l.widths[i], screen.Width(text))
		}
	}
	return l
}

// fit lets columns give way, and reports false if not even those that must stay fit side by side.
func (l *layout) fit() bool {
	natural := slices.Clone(l.widths)
	lastTurn := slices.MaxFunc(l.columns, func(a, b present.Column) int { return a.Drop - b.Drop }).Drop
	for l.turn = 0; l.turn <= lastTurn; l.turn++ {
		for i := range l.columns {
			switch {
			case l.isMarked(i):
				l.widths[i] = len(star)
			case l.gaveWay(i):
				l.widths[i] = 0
			default:
				l.widths[i] = natural[i]
			}
		}
		if l.squeeze() {
			return true
		}
	}
	l.turn = 0
	return false
}

func (l *layout) gaveWay(i int) bool  { return l.columns[i].Drop > 0 && l.columns[i].Drop <= l.turn }
func (l *layout) isMarked(i int) bool { return l.columns[i].Marks && l.gaveWay(i) }

func (l *layout) width() int {
	total := -l.gap
	for _, w := range l.widths {
		if w > 0 {
			total += w + l.gap
		}
	}
	return total
}

// squeeze narrows the gaps and then the free text, and reports whether that is enough.
func (l *layout) squeeze() bool {
	l.gap = 2
	if l.width() > l.Columns {
		l.gap = 1
	}
	for i, c := range l.columns {
		if excess := l.width() - l.Columns; c.Clips && excess > 0 && l.widths[i] > readable {
			l.widths[i] = max(l.widths[i]-excess, readable)
		}
	}
	return l.width() <= l.Columns
}

func (l *layout) line(row []string) string {
	var cells []string
	for i, cell := range row {
		if l.isMarked(i) && cell != "" {
			cell = star
		}
		if l.widths[i] > 0 {
			cells = append(cells, l.pad(l.Clip(cell, l.widths[i]), i))
		}
	}
	return strings.TrimRight(strings.Join(cells, strings.Repeat(" ", l.gap)), " ") + "\n"
}

func (l *layout) pad(cell string, column int) string {
	padding := strings.Repeat(" ", l.widths[column]-l.Width(cell))
	if l.columns[column].Right {
		return padding + cell
	}
	return cell + padding
}

// table adds rows under their heads, with as many columns as fit.
func (w *writer) table(t *present.Table) {
	l := newLayout(t, w.Screen)
	if t.Labels {
		w.labelled(l)
		return
	}

	sideBySide := l.fit()
	for i, row := range l.rows {
		title := t.Rows[i].Title
		if !title.Empty() && i > 0 {
			w.WriteString("\n")
		}
		if !title.Empty() {
			w.line(title)
		}

		if !sideBySide {
			w.stack(l, row)
			continue
		}
		if i == 0 || !title.Empty() {
			for _, heads := range l.heads {
				w.WriteString(l.line(heads))
			}
		}
		w.WriteString(l.line(row))
	}
	w.legend(t, l)
}

// legend explains the columns that are shown.
func (w *writer) legend(t *present.Table, l *layout) {
	var sentences []message.Message
	lacksColumns := false
	for i, c := range l.columns {
		switch marked := slices.IndexFunc(l.rows, func(row []string) bool { return row[i] != "" }); {
		case !l.gaveWay(i):
			sentences = append(sentences, c.Means)
		case !c.Marks:
			lacksColumns = true
		case marked >= 0:
			w.line(message.Text(star + " " + l.rows[marked][i]))
		}
	}

	sentences = append(sentences, t.Legend...)
	if lacksColumns && !w.saidNarrow {
		sentences = append(sentences, message.New("A wider terminal shows more columns."))
		w.saidNarrow = true
	}
	if legend := message.Sentences(sentences...); !legend.Empty() {
		w.line(legend)
	}
}

// stack gives each cell a line of its own.
func (w *writer) stack(l *layout, row []string) {
	w.line(message.Text(row[0]))
	for i := 1; i < len(row); i++ {
		if head := strings.ReplaceAll(w.Say(l.columns[i].Head), "\n", " "); row[i] != "" {
			w.line(message.Text("  " + strings.TrimPrefix(head+": "+row[i], ": ")))
		}
	}
}

// labelled wraps the last column where it is too long.
func (w *writer) labelled(l *layout) {
	for _, row := range l.rows {
		last := len(row) - 1
		labels := ""
		for i, cell := range row[:last] {
			labels += l.pad(cell, i) + "  "
		}

		whole := strings.TrimRight(labels+l.pad(row[last], last), " ")
		hanging := w.Wrap(row[last], labels, strings.Repeat(" ", w.Width(labels)))
		tooWide := func(line string) bool { return w.Width(line) > w.Columns }
		switch {
		case !tooWide(whole):
			w.WriteString(whole + "\n")
		case w.Columns-w.Width(labels) >= readable && !slices.ContainsFunc(strings.Split(hanging, "\n"), tooWide):
			w.WriteString(hanging)
		default:
			w.WriteString(w.Wrap(labels+row[last], "", "    "))
		}
	}
}
