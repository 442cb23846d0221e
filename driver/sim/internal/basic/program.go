package basic

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

const programArea = 8192

type line struct {
	number int32
	tokens []token
	size   int
	torn   bool // stands for erased flash where the end mark should be
}

// Program is a stored program. Editing copies it, so it can be shared.
type Program []line

func (p Program) size() int {
	total := min(len(p), 1) // the end mark
	for _, l := range p {
		total += l.size
	}
	return total
}

// Torn returns what a power cut leaves of a program that is being saved.
func (p Program) Torn() Program {
	if len(p) == 0 {
		return nil
	}
	return append(slices.Clone(p[:len(p)/2]), line{number: 0xffff, tokens: []token{{kind: symbol, value: 0xff}}, torn: true})
}

// Listing returns the program's lines as List prints them.
func (p Program) Listing() []string {
	var out []string
	for _, l := range p {
		out = append(out, l.String())
	}
	return out
}

func (l line) String() string {
	var b strings.Builder
	fmt.Fprintf(&b, "%d ", l.number)
	spaced, spaceDue := true, false
	for _, t := range l.tokens {
		statement := t.kind == keyword && isStatement[t.text]
		if !t.isSymbol(':') && (spaceDue || statement && !spaced) {
			b.WriteByte(' ')
		}
		b.WriteString(t.String())
		spaceDue = statement
		spaced = t.isSymbol(':') || t.isEncoding()
	}
	return b.String()
}

// store inserts, replaces or, given only a number, deletes a line.
func (m *Machine) store(l line) {
	edited := slices.Clone(m.program)
	i, exists := slices.BinarySearchFunc(edited, l.number, func(have line, number int32) int {
		return cmp.Compare(have.number, number)
	})
	if exists {
		edited = slices.Delete(edited, i, i+1)
	}
	if len(l.tokens) > 0 {
		edited = slices.Insert(edited, i, l)
	}
	Require(edited.size() <= programArea-2, errTooBig)
	m.program = edited
}

// editor runs the statement if word is one that manages the program.
func (m *Machine) editor(word string) bool {
	switch word {
	case "Edit":
		Require(!m.host.Protected(), ErrPermission)
		Require(!m.running(), errRunMode)
		mode := m.Count()
		Require(mode <= 2, ErrParameter)
		m.edit = mode
	case "New":
		Require(!m.running(), errRunMode)
		Require(m.edit != 0, errEditMode)
		m.End()
		m.program = nil
		m.clearVariables()
	case "List":
		m.list()
	case "Pload":
		m.End()
		Require(!m.running(), errRunMode)
		stored := m.host.LoadProgram()
		Require(stored != nil, errNoProgram)
		m.program = stored
	case "Psave":
		m.save()
	default:
		return false
	}
	return true
}

func (m *Machine) list() {
	Require(!m.host.Protected(), ErrPermission)
	first, last := int32(1), int32(0xffff)
	if !m.AtEnd() && !m.peek().isSymbol(',') {
		first = m.Expr()
		if !m.peek().isSymbol(',') {
			last = first
		}
	}
	if m.Accept(',') && !m.AtEnd() {
		last = m.Expr()
	}
	m.End()
	Require(first <= last, ErrParameter)
	for _, l := range m.program {
		if l.torn {
			m.host.Crash()
		}
		if l.number >= first && l.number <= last {
			m.host.Write([]byte(l.String() + "\r\n"))
		}
	}
	m.host.Write(fmt.Appendf(nil, "[%d/%d bytes]\r\n", m.program.size(), programArea))
}

func (m *Machine) save() {
	Require(!m.running(), errRunMode)
	Require(!m.host.Protected(), ErrPermission)
	Require(m.edit != 0, errEditMode)
	var argument int32
	if !m.AtEnd() {
		argument = m.Expr()
		m.End()
	}
	Require(argument <= 0, ErrParameter)
	if argument < 0 {
		m.host.SaveProgram(nil)
		return
	}
	Require(len(m.program) > 0, errNoProgram)
	m.host.SaveProgram(m.program)
}
