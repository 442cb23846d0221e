package basic

import "slices"

const stackDepth = 16

type frameKind uint8

const (
	gosubFrame frameKind = iota
	forFrame
	doFrame
)

type frame struct {
	kind        frameKind
	resume      position
	counter     *int32
	limit, step int32
}

// control runs the statement if word is one that steers execution.
func (m *Machine) control(word string) bool {
	switch word {
	case "Goto":
		m.at = m.destination()
	case "Gosub":
		to := m.destination()
		m.push(frame{kind: gosubFrame, resume: m.at})
		m.at = to
	case "Return":
		m.doReturn()
	case "For":
		m.doFor()
	case "Next":
		m.doNext()
	case "Do":
		m.End()
		m.push(frame{kind: doFrame, resume: position{m.at.line, m.at.token - 1}})
	case "While":
		m.doWhile()
	case "Loop":
		m.doLoop()
	case "Exit":
		m.findLoopEnd(errExit)
		m.stack = m.stack[:len(m.stack)-1]
		m.skipStatement()
	case "Continue":
		m.findLoopEnd(errContinue)
		m.at.token--
	case "If":
		m.doIf()
	case "Else", "ElseIf":
		Require(m.seek("EndIf") != "", errNoEndIf)
	case "EndIf":
		m.End()
	case "Catch":
		m.doCatch()
	case "Run":
		m.doRun()
	case "End":
		m.End()
		m.at, m.direct = position{line: typed}, nil
		m.stopped = nil
	case "Resume":
		m.End()
		Require(m.stopped != nil, errResume)
		m.at = *m.stopped
	case "Stop":
		m.End()
		panic(Break)
	case "Then", "To", "Step":
		panic(ErrSyntax)
	case "Nop":
	default:
		return false
	}
	return true
}

// destination reads a line number or a label and finds its line.
func (m *Machine) destination() position {
	var i int
	if m.peek().kind == label {
		i = m.labelled(m.next().text)
	} else {
		i = m.numbered(m.Expr())
	}

	Require(i >= 0, errLabel)
	return position{line: i}
}

// labelled returns the index of the line that starts with the label, or -1.
// A bare "_" is the present line.
func (m *Machine) labelled(name string) int {
	if name == "_" {
		return m.at.line
	}
	return slices.IndexFunc(m.program, func(l line) bool {
		i := slices.IndexFunc(l.tokens, func(t token) bool { return t.kind != indent })
		return i >= 0 && l.tokens[i].kind == label && l.tokens[i].text == name
	})
}

func (m *Machine) push(f frame) {
	Require(len(m.stack) < stackDepth, errStack)
	m.stack = append(m.stack, f)
}

func (m *Machine) pop(ifEmpty Error) frame {
	Require(len(m.stack) > 0, ifEmpty)
	f := m.stack[len(m.stack)-1]
	m.stack = m.stack[:len(m.stack)-1]
	return f
}

func (m *Machine) doReturn() {
	m.End()
	f := m.pop(errReturn)
	for f.kind != gosubFrame {
		f = m.pop(errReturn)
	}
	m.at = f.resume
}

func (m *Machine) doFor() {
	f := frame{kind: forFrame, counter: m.target(), step: 1}
	m.Expect('=')
	from := m.Expr()
	Require(m.next().is("To"), ErrSyntax)
	f.limit = m.Expr()
	if m.peek().is("Step") {
		m.at.token++
		f.step = m.Expr()
	}
	f.resume = m.at
	m.push(f)
	*f.counter = from
}

func (m *Machine) doNext() {
	m.End()
	f := m.pop(errNext)
	Require(f.kind == forFrame, errNext)
	if *f.counter == f.limit {
		return
	}
	*f.counter += f.step
	if f.step > 0 && *f.counter > f.limit || f.step <= 0 && *f.counter < f.limit {
		return
	}
	m.push(f)
	m.at = f.resume
}

func (m *Machine) doWhile() {
	start := position{m.at.line, m.at.token - 1}
	holds := m.Expr() != 0
	m.End()
	if holds {
		m.push(frame{kind: doFrame, resume: start})
		return
	}
	Require(m.seekClosing("Loop", "Do", "While"), errNoLoop)
	m.skipStatement()
}

func (m *Machine) doLoop() {
	f := m.pop(errLoop)
	Require(f.kind == doFrame, errLoop)
	again := true
	if m.peek().is("While") {
		m.at.token++
		again = m.Expr() != 0
	}
	m.End()
	if again {
		m.at = f.resume
	}
}

// findLoopEnd moves just past the Next or Loop of the innermost loop.
func (m *Machine) findLoopEnd(otherwise Error) {
	m.End()
	Require(len(m.stack) > 0, otherwise)
	switch m.stack[len(m.stack)-1].kind {
	case forFrame:
		Require(m.seekClosing("Next", "For"), otherwise)
	case doFrame:
		Require(m.seekClosing("Loop", "Do", "While"), otherwise)
	default:
		panic(otherwise)
	}
}

func (m *Machine) numbered(number int32) int {
	for i := range m.program {
		if m.program[i].number == number {
			return i
		}
	}
	if m.program.torn() { // the search finds no end mark
		m.host.Crash()
	}
	return -1
}

func (m *Machine) doIf() {
	for found := "ElseIf"; found == "ElseIf"; {
		holds := m.Expr() != 0
		Require(m.next().is("Then"), ErrSyntax)
		if holds {
			break
		}
		found = m.seek("Else", "ElseIf", "EndIf")
		Require(found != "", errNoEndIf)
		if found == "EndIf" {
			return
		}
	}
	if k := m.peek().kind; k == decimal || k == hexadecimal || k == label {
		m.at = m.destination()
	}
}

func (m *Machine) doCatch() {
	Require(!m.AtEnd(), ErrParameter)
	if t := m.peek(); t.kind == decimal && t.value == 0 {
		m.at.token++
		m.catcher = nil
		return
	}
	to := m.destination()
	m.catcher = &to
}

func (m *Machine) doRun() {
	var start position
	if !m.AtEnd() {
		start = m.destination()
	}
	m.clearVariables()
	m.at = start
}

func (m *Machine) skipStatement() {
	for !m.AtEnd() {
		m.at.token++
	}
}

// seek moves just past the next of the words outside any nested If, and returns
// it. It returns "" and stays put if there is none.
func (m *Machine) seek(words ...string) string {
	nested := 0
	for p := m.at; ; {
		t := m.tokenAt(p)
		p.token++
		switch {
		case t.kind == endOfLine:
			if !m.running() || p.line+1 >= len(m.program) {
				return ""
			}
			p = position{line: p.line + 1}
		case t.is("If"):
			nested++
		case t.is("EndIf") && nested > 0:
			nested--
		case t.kind == keyword && nested == 0 && slices.Contains(words, t.text):
			m.at = p
			return t.text
		}
	}
}

// seekClosing moves past the word that closes the present loop.
func (m *Machine) seekClosing(closing string, opening ...string) bool {
	for depth := 1; depth > 0; {
		switch m.seek(append(opening, closing)...) {
		case "":
			return false
		case closing:
			if depth--; depth > 0 && m.peek().is("While") {
				m.at.token++
			}
		default:
			depth++
		}
	}
	return true
}
