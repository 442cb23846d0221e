// Package basic interprets the LRA1's BASIC with the firmware's limits and
// quirks. The Host supplies everything that touches hardware.
//
// Words that are not simulated can be stored and listed, but running them
// gives "Device access error".
package basic

import (
	"fmt"
	"math/rand/v2"
)

// Host is the module that a Machine runs on. Its methods read their own
// arguments from the Machine, and raise errors with Require.
type Host interface {
	// Knows reports whether this firmware has the keyword.
	Knows(word string) bool
	Write(p []byte)
	// Step passes one statement's time, and raises Break if the user asked for it.
	Step()
	// Statement runs the command or assignment that starts with word.
	Statement(word string) (known bool)
	Value(word string) (v int32, known bool)
	// Text gives what word prints as, if that is not its Value.
	Text(word string) (text []byte, known bool)
	// ReadLine waits for a typed line, and raises Break if the user asks for it.
	ReadLine() string
	Protected() bool
	Protect()
	Keys() Keys
	DeviceID() [8]byte
	// Crash hangs until the watchdog resets the module.
	Crash()
	// SaveProgram and LoadProgram reach the one program in flash; nil is none.
	SaveProgram(Program)
	LoadProgram() Program
}

// position is a place in the program, or in the typed line when line is typed.
type position struct{ line, token int }

const typed = -1

// Machine is the interpreter's state, which a reset discards.
type Machine struct {
	host    Host
	random  *rand.Rand
	program Program
	direct  []token
	edit    int32
	// importKey is the pass key of the last import. Unless it is 0, Psave works outside edit mode.
	importKey int32

	at        position
	stack     []frame
	catcher   *position
	stopped   *position // where Resume goes on
	datum     position  // where Read goes on
	lastError Error
	errorLine int32
	vars      [26]int32
	array     [256]int32
}

// New returns a Machine as it is after power-on.
func New(host Host, random *rand.Rand) *Machine {
	return &Machine{host: host, random: random, at: position{line: typed}}
}

// Prompt returns what the console shows when it waits for a line.
func (m *Machine) Prompt() string {
	if m.edit != 0 {
		return ">>"
	}
	return ">"
}

// Enter takes one typed line and reports whether "OK" is due after it.
func (m *Machine) Enter(text string) (ok bool) {
	m.at = position{line: typed}
	ok = true
	err := attempt(func() {
		switch l := decode(m.encode(text)); {
		case l.numbered():
			m.store(l)
			ok = false
		case len(l.tokens) == 0:
			ok = false
		default:
			m.direct = l.tokens
			m.run()
		}
	})
	if err != 0 {
		m.Report(err)
	}
	m.at = position{line: typed}
	return ok
}

// Await runs f, which waits outside any statement, and reports what it raises.
func (m *Machine) Await(f func()) (completed bool) {
	err := attempt(f)
	if err != 0 {
		m.Report(err)
	}
	return err == 0
}

// Report prints an error as the console does.
func (m *Machine) Report(err Error) {
	m.remember(err)
	where := ""
	if m.errorLine != 0 {
		where = fmt.Sprintf(" in %d", m.errorLine)
	}
	m.host.Write([]byte("\r\n" + err.Error() + where + "\r\n"))
}

// remember keeps an error for Error and Error#, and a break for Resume.
func (m *Machine) remember(err Error) {
	m.lastError = err
	m.errorLine = m.lineNumber()
	if err == Break && m.running() {
		at := m.at
		m.stopped = &at
	}
}

// lineNumber is 0 on the typed line.
func (m *Machine) lineNumber() int32 {
	if !m.running() || m.at.line >= len(m.program) {
		return 0
	}
	return m.program[m.at.line].number
}

func (m *Machine) running() bool { return m.at.line != typed }

func (m *Machine) run() {
	for {
		err := attempt(func() {
			for m.nextStatement() {
				m.host.Step()
				m.statement()
			}
		})
		if err == 0 {
			return
		}
		Require(m.running() && m.catcher != nil, err)
		m.remember(err)
		m.at = *m.catcher
		m.catcher = nil
	}
}

// nextStatement moves to the start of a statement, if any is left.
func (m *Machine) nextStatement() bool {
	for {
		switch t := m.peek(); {
		case t.isSymbol(':') || t.kind == indent || t.kind == comment || t.kind == label:
			m.at.token++
		case t.kind != endOfLine:
			return true
		case !m.running():
			return false
		case m.at.line+1 >= len(m.program):
			m.stopped = nil
			return false
		default:
			m.at = position{line: m.at.line + 1}
		}
	}
}

func (m *Machine) statement() {
	switch t := m.next(); {
	case t.kind == variable || t.isSymbol('@'):
		m.at.token--
		m.Update(m.target())
	case t.isSymbol('='):
		m.Expr()
	case t.isEncoding():
		Require(m.next().is("Print"), ErrSyntax)
		m.host.Write(Encode(m.text(asOutput), byte(t.value)))
	case t.is("Print"):
		m.host.Write(m.text(asOutput))
	case t.isSymbol('#'):
		m.host.Statement("Txd")
	case t.isSymbol('^') || t.isSymbol('.'):
		panic(errDevice)
	case t.kind != keyword:
		panic(ErrSyntax)
	case t.is("Swap"):
		m.swap()
	case t.is("Error"):
		m.raise()
	case m.control(t.text) || m.editor(t.text) || m.data(t.text) || m.host.Statement(t.text):
	case IsStatement(t.text):
		panic(errDevice)
	default:
		// A value that is not simulated says so, and any other cannot be assigned.
		Require(attempt(func() { m.function(t.text) }) != errDevice, errDevice)
		panic(ErrSyntax)
	}
}

func (m *Machine) swap() {
	a := m.target()
	m.Expect(',')
	b := m.target()
	*a, *b = *b, *a
}

// raise is "Error=", where 0 forgets the last error.
func (m *Machine) raise() {
	m.Accept('#')
	err := Error(m.Assigned())
	m.lastError = 0
	m.errorLine = 0
	Require(err == 0, err)
}

func (m *Machine) clearVariables() {
	m.vars, m.array = [26]int32{}, [256]int32{}
	m.stack = nil
	m.catcher = nil
	m.stopped = nil
	m.datum = position{}
	m.lastError, m.errorLine = 0, 0
	m.direct = nil // the firmware wipes the typed line too, so nothing after Run or New runs
}

func (m *Machine) tokenAt(p position) token { return *m.locate(p) }

var noToken token

// locate copies nothing: a responder's idle loop looks at tokens a billion times in a simulated day.
func (m *Machine) locate(p position) *token {
	tokens := m.direct
	if p.line != typed {
		if p.line >= len(m.program) {
			return &noToken
		}
		tokens = m.program[p.line].tokens
	}
	if p.token >= len(tokens) {
		return &noToken
	}
	return &tokens[p.token]
}

// nextSymbol returns the next token's character, or 0 if that is no symbol.
func (m *Machine) nextSymbol() byte {
	if t := m.locate(m.at); t.kind == symbol {
		return byte(t.value)
	}
	return 0
}

func (m *Machine) peek() token { return m.tokenAt(m.at) }

func (m *Machine) next() token {
	t := m.peek()
	m.at.token++
	return t
}

// Accept consumes the symbol c if it is next.
func (m *Machine) Accept(c byte) bool {
	if m.nextSymbol() != c {
		return false
	}
	m.at.token++
	return true
}

// Expect consumes the symbol c, which must be next.
func (m *Machine) Expect(c byte) { Require(m.Accept(c), ErrSyntax) }

// AtEnd reports whether the statement has no more arguments.
func (m *Machine) AtEnd() bool { return m.peek().endsStatement() }

// End requires that the statement has no more arguments.
func (m *Machine) End() { Require(m.AtEnd(), ErrSyntax) }

// Count reads a last argument that is 0 if omitted and may not be negative.
func (m *Machine) Count() int32 {
	if m.AtEnd() {
		return 0
	}
	v := m.Expr()
	m.End()
	Require(v >= 0, ErrParameter)
	return v
}
