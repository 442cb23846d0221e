// Package present turns results into headings, cells and statements. It decides
// what is said and in which order; the terminal and the report only lay a Page out.
//
// A page is in no language until it is printed.
package present

import "lra1bench/internal/message"

// Kind is the part that a Block plays on its page.
type Kind string

// The kinds of block.
const (
	Simulated Kind = "simulated"
	Title     Kind = "title"
	Answer    Kind = "answer"
	Statement Kind = "statement"
	// A Warning qualifies the answer. Those that matter most come first.
	Warning Kind = "warning"
	// A Note is worth its room only where there is some. Those that matter most come first.
	Note    Kind = "note"
	Heading Kind = "heading"
	Item    Kind = "item"
	// A LeadIn introduces a Command, which stays on one line for copying.
	LeadIn  Kind = "lead-in"
	Command Kind = "command"
	// Verbatim text is neither wrapped nor indented.
	Verbatim Kind = "verbatim"
	Tabular  Kind = "table"
	Gap      Kind = "gap"
)

// Block is a paragraph or a table.
type Block struct {
	Kind  Kind
	Text  message.Message
	Table *Table
}

// Page is a result, ready to be laid out.
type Page struct {
	Blocks []Block
	// Screen is the lines of 80 columns that a summary must fit, or 0 for a page that is shown whole.
	Screen int
}

// Depth is how much of a result is shown.
type Depth int

// The depths.
const (
	Summary Depth = iota
	Details
)

// usualScreen is the height of a terminal.
const usualScreen = 24

// Add adds a block for each text that says something.
func (p *Page) Add(kind Kind, texts ...message.Message) {
	for _, text := range texts {
		if !text.Empty() {
			p.Blocks = append(p.Blocks, Block{Kind: kind, Text: text})
		}
	}
}

// Linef adds a statement.
func (p *Page) Linef(format string, args ...any) { p.Add(Statement, message.New(format, args...)) }

// Gap parts what follows from what came before.
func (p *Page) Gap() { p.Blocks = append(p.Blocks, Block{Kind: Gap}) }

// List adds a heading and its items, if there are any.
func (p *Page) List(heading message.Message, items []message.Message) {
	if len(items) > 0 {
		p.Gap()
		p.Add(Heading, heading)
		p.Add(Item, items...)
	}
}

// Table adds a table, unless it is nil.
func (p *Page) Table(t *Table) {
	if t != nil {
		p.Gap()
		p.Blocks = append(p.Blocks, Block{Kind: Tabular, Table: t})
	}
}

// Values adds rows of labelled values. Each column is aligned as the 'l' or 'r' in its place says.
func (p *Page) Values(alignment string, rows ...[]message.Message) {
	t := &Table{Labels: true}
	for _, side := range alignment {
		t.Columns = append(t.Columns, Column{Right: side == 'r'})
	}
	for _, row := range rows {
		t.Add(row...)
	}
	p.Blocks = append(p.Blocks, Block{Kind: Tabular, Table: t})
}

// Label heads all that comes from the simulator.
func (p *Page) Label(simulated bool) {
	if simulated {
		p.Add(Simulated, message.New("SIMULATED: these results come from the simulator, not from a radio."))
	}
}
