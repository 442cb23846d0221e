package basic

import "strings"

// Polling reports whether the Delay whose time was just read starts a line of the
// form `Delay D:If … Then <this line>`, whose condition changes nothing and can
// turn only once as time passes: it has Stat, variables, numbers, and one `Tick<`.
func (m *Machine) Polling() bool {
	if !m.running() {
		return false
	}
	line := m.program[m.at.line]
	tokens := line.tokens
	const condition = 4 // Delay, its time, the colon and If
	if m.at.token != 2 || len(tokens) < condition+3 || !tokens[2].isSymbol(':') || !tokens[3].is("If") {
		return false
	}

	ticks := 0
	for i := condition; i+2 < len(tokens); i++ {
		switch t, next := tokens[i], tokens[i+1]; {
		case t.is("Then"):
			return next.kind == decimal && next.value == line.number && ticks <= 1
		case t.is("Tick"):
			opens := i == condition || tokens[i-1].isSymbol('&') || tokens[i-1].isSymbol('|')
			if !opens || !next.isSymbol('<') || tokens[i+2].kind == symbol {
				return false
			}
			ticks++
		case t.is("Stat"), t.kind == variable, t.kind == decimal:
		case t.kind != symbol || !strings.ContainsRune("<>=&|", t.value):
			return false
		}
	}
	return false
}

// WouldPollAgain evaluates the condition of a Polling line, and leaves the position as it is.
func (m *Machine) WouldPollAgain() bool {
	at := m.at
	defer func() { m.at = at }()
	m.at.token += 2
	return m.Expr() != 0
}
