package basic

import (
	"math/bits"
	"strings"
)

// Expr evaluates an expression. Every level runs left to right, and nothing
// short-circuits.
func (m *Machine) Expr() int32 {
	v := m.comparison()
	for {
		switch {
		case m.nextSymbol() == 0:
			return v
		case m.acceptPair('&', '&'):
			v = truth(m.comparison() != 0 && v != 0)
		case m.acceptPair('|', '|'):
			v = truth(m.comparison() != 0 || v != 0)
		case m.Accept('&'):
			v &= m.comparison()
		case m.Accept('|'):
			v |= m.comparison()
		case m.Accept('^'):
			v ^= m.comparison()
		default:
			return v
		}
	}
}

func (m *Machine) comparison() int32 {
	v := m.sum()
	for {
		if c := m.nextSymbol(); c != '<' && c != '>' && c != '=' && c != '!' {
			return v
		}
		switch {
		case m.acceptPair('<', '<'):
			v = apply('<', v, m.sum())
		case m.acceptPair('>', '>'):
			v = apply('>', v, m.sum())
		case m.acceptPair('<', '>') || m.acceptPair('!', '='):
			v = truth(v != m.sum())
		case m.acceptPair('<', '='):
			v = truth(v <= m.sum())
		case m.acceptPair('>', '='):
			v = truth(v >= m.sum())
		case m.acceptPair('=', '=') || m.Accept('='):
			v = truth(v == m.sum())
		case m.Accept('<'):
			v = truth(v < m.sum())
		case m.Accept('>'):
			v = truth(v > m.sum())
		default:
			return v
		}
	}
}

func (m *Machine) sum() int32 {
	v := m.product()
	for op := m.operator("+-"); op != 0; op = m.operator("+-") {
		v = apply(op, v, m.product())
	}
	return v
}

func (m *Machine) product() int32 {
	v := m.operand()
	for op := m.operator("*/%"); op != 0; op = m.operator("*/%") {
		if op == '*' && m.Accept('*') {
			v = power(v, m.operand())
		} else {
			v = apply(op, v, m.operand())
		}
	}
	return v
}

func power(base, exponent int32) int32 {
	v := int32(1)
	for ; exponent > 0; exponent, base = exponent/2, base*base {
		if exponent%2 == 1 {
			v *= base
		}
	}
	return v
}

// operator consumes and returns the next symbol if it is one of those given.
func (m *Machine) operator(among string) byte {
	c := m.nextSymbol()
	for i := 0; c != 0 && i < len(among); i++ {
		if among[i] == c {
			m.at.token++
			return c
		}
	}
	return 0
}

func (m *Machine) acceptPair(a, b byte) bool {
	if m.nextSymbol() != a || !m.locate(position{m.at.line, m.at.token + 1}).isSymbol(b) {
		return false
	}
	m.at.token += 2
	return true
}

// apply does arithmetic; '<' and '>' are the shifts, and anything else assigns.
func apply(op byte, a, b int32) int32 {
	Require(b != 0 || op != '/' && op != '%', errDivision)
	switch op {
	case '+':
		return a + b
	case '-':
		return a - b
	case '*':
		return a * b
	case '/':
		return a / b
	case '%':
		return a % b
	case '&':
		return a & b
	case '|':
		return a | b
	case '^':
		return a ^ b
	case '<':
		return a << uint8(b) // the Cortex-M0+ shifts by the count's low byte
	case '>':
		return a >> uint8(b)
	}
	return b
}

func truth(b bool) int32 {
	if b {
		return 1
	}
	return 0
}

func (m *Machine) operand() int32 {
	switch t := m.next(); {
	case t.kind == decimal || t.kind == hexadecimal:
		return t.value
	case t.kind == variable || t.isSymbol('@'):
		m.at.token--
		return *m.target()
	case t.kind == endOfLine: // so "A=" at the end of a line assigns 0
		m.at.token--
		return 0
	case t.kind == label:
		return m.labelNumber(t.text)
	case t.kind == quoted || t.isSymbol('$') || t.isSymbol('%') || t.isSymbol('&') || t.kind == keyword && packedWidths[t.text] > 0:
		m.at.token--
		return leadingNumber(string(m.text(asNumber)))
	case t.kind == keyword:
		return m.function(t.text)
	case t.isSymbol('#'):
		return m.function("Rxd")
	case t.isSymbol('^'):
		panic(errDevice)
	case t.isSymbol('('):
		m.at.token--
		return m.Argument()
	case t.isSymbol('-'):
		return -m.operand()
	case t.isSymbol('!'):
		return truth(m.operand() == 0)
	case t.isSymbol('~'):
		return ^m.operand()
	}
	panic(ErrSyntax)
}

// labelNumber is a label's value: its line's number, or 0.
func (m *Machine) labelNumber(name string) int32 {
	i := m.labelled(name)
	if i < 0 {
		return 0
	}
	return m.program[i].number
}

// leadingNumber is a string's value.
func leadingNumber(s string) int32 {
	if digits, found := strings.CutPrefix(s, "$"); found {
		return wrapped(digits[:span(digits, isHex)], 16)
	}

	sign := int32(1)
	if strings.HasPrefix(s, "-") {
		sign = -1
	}
	if sign < 0 || strings.HasPrefix(s, "+") {
		s = s[1:]
	}
	return sign * wrapped(s[:span(s, isDigit)], 10)
}

func (m *Machine) function(word string) int32 {
	switch word {
	case "Abs":
		v := m.Argument()
		return max(v, -v)
	case "Rnd":
		v := m.random.Int32N(1 << 27)
		if limit := m.Argument(); limit != 0 && limit != -1 {
			v %= limit + 1
		}
		return v
	case "Int8":
		return int32(int8(m.Argument()))
	case "Int16":
		return int32(int16(m.Argument()))
	case "Int24":
		return m.Argument() << 8 >> 8
	case "Bswap16":
		return int32(bits.RotateLeft32(bits.ReverseBytes32(uint32(m.Argument())), 16))
	case "Bswap32":
		return int32(bits.ReverseBytes32(uint32(m.Argument())))
	case "List":
		return int32(m.program.size())
	case "True":
		return 1
	case "False", "Null":
		return 0
	case "Error":
		if m.Accept('#') {
			return m.errorLine
		}
		return int32(m.lastError)
	case "Edit":
		return m.edit
	}
	v, known := m.host.Value(word)
	Require(known || !IsStatement(word), ErrSyntax)
	Require(known, errDevice)
	return v
}

// Argument reads an expression in parentheses.
func (m *Machine) Argument() int32 {
	m.Expect('(')
	v := m.Expr()
	m.Expect(')')
	return v
}

// Indexed reports whether an index follows.
func (m *Machine) Indexed() bool { return m.peek().isSymbol('(') || m.peek().isSymbol('[') }

// Index reads an index from 0 to last, in either kind of brackets.
func (m *Machine) Index(last int) int {
	var v int32
	if m.Accept('[') {
		v = m.Expr()
		m.Expect(']')
	} else {
		v = m.Argument()
	}
	Require(v >= 0 && int(v) <= last, errIndex)
	return int(v)
}

func (m *Machine) target() *int32 {
	t := m.next()
	if t.kind == variable {
		return &m.vars[t.value]
	}
	Require(t.isSymbol('@'), ErrSyntax)
	return &m.array[m.Index(len(m.array)-1)]
}

// Update reads "=x", "+=x", "++" or the like, and applies it to *v.
func (m *Machine) Update(v *int32) {
	var op byte
	switch {
	case m.acceptPair('+', '+'):
		m.End()
		*v++
		return
	case m.acceptPair('-', '-'):
		m.End()
		*v--
		return
	case m.acceptPair('<', '<'):
		op = '<'
	case m.acceptPair('>', '>'):
		op = '>'
	default:
		op = m.operator("+-*/%&|^")
	}
	m.Expect('=')
	operand := m.Expr()
	*v = apply(op, *v, operand)
}

// Assigned reads "=x", the only form of assignment that settings take.
func (m *Machine) Assigned() int32 {
	m.Expect('=')
	Require(m.peek().kind != endOfLine, ErrSyntax)
	return m.Expr()
}
