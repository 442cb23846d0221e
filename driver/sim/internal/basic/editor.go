package basic

import (
	"cmp"
	"encoding/binary"
	"slices"
)

// store inserts, replaces or, given only a number, deletes a line.
func (m *Machine) store(l line) {
	Require(m.edit != 0, errEditMode)
	Require(l.number != 0, ErrSyntax)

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
		m.requireEditing()
		m.End()
		m.program = nil
		m.clearVariables()
	case "List":
		m.list()
	case "Delete":
		m.deleteLines()
	case "Renum":
		m.renumber()
	case "Pload":
		m.load()
	case "Psave":
		m.save()
	default:
		return false
	}
	return true
}

func (m *Machine) requireEditing() {
	Require(!m.running(), errRunMode)
	Require(m.edit != 0, errEditMode)
}

// lineRange reads "a", "a,", ",b" or "a,b". What is left out stays as given.
func (m *Machine) lineRange(first, last int32) (from, to int32) {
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
	return first, last
}

func (m *Machine) deleteLines() {
	m.requireEditing()
	first, last := m.lineRange(0, 0)
	Require(last != 0, ErrParameter)

	inRange := func(l line) bool { return l.number >= first && l.number <= last }
	Require(first == 0 || slices.ContainsFunc(m.program, inRange), errLabel)
	m.program = slices.DeleteFunc(slices.Clone(m.program), inRange)
}

func (m *Machine) renumber() {
	const step = 10
	m.requireEditing()
	start := cmp.Or(m.Count(), step)
	if m.program.torn() {
		m.host.Crash()
	}

	renamed := map[int32]uint16{}
	for i, l := range m.program {
		renamed[l.number] = uint16(start + int32(i)*step)
	}

	var edited Program
	for _, l := range m.program {
		code := slices.Clone(l.code)
		binary.LittleEndian.PutUint16(code[2:], renamed[l.number])
		for i, t := range l.tokens {
			number, exists := renamed[t.value]
			if exists && t.kind == decimal && i > 0 && l.tokens[i-1].kind == keyword && takesLineNumber(l.tokens[i-1].text) {
				binary.LittleEndian.PutUint16(code[int(t.offset)+1:], number)
			}
		}
		edited = append(edited, decode(code))
	}
	m.program = edited
}

func (m *Machine) load() {
	if m.host.Knows(Export) && m.Accept('&') {
		m.importProgram()
		return
	}
	Require(!m.peek().isSymbol('%'), errDevice) // over the air

	run := m.Accept('!')
	m.End()
	Require(!m.running(), errRunMode)
	m.importKey = 0
	stored := m.host.LoadProgram()
	Require(stored != nil, errNoProgram)
	m.program = stored
	m.stopped = nil

	if run {
		m.doRun()
	}
}

func (m *Machine) save() {
	Require(!m.running(), errRunMode)
	if m.host.Knows(Export) && m.Accept('&') {
		m.exportProgram()
		return
	}
	Require(!m.peek().isSymbol('%'), errDevice) // over the air

	if m.importKey == 0 {
		Require(!m.host.Protected(), ErrPermission)
		Require(m.edit != 0, errEditMode)
	}
	var argument int32
	if !m.AtEnd() {
		argument = m.Expr()
		m.End()
	}

	Require(argument <= 0, ErrParameter)
	var program Program
	if argument == 0 {
		Require(len(m.program) > 0, errNoProgram)
		program = m.program
	}
	m.host.SaveProgram(program)
	if m.importKey < 0 { // which makes the protection last
		m.host.Statement("Ssave")
	}
}
