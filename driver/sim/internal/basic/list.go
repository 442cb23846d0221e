package basic

import (
	"bytes"
	"fmt"
	"strconv"
)

// listBuffer is the size of the buffer in which List builds a line, unchecked.
const listBuffer = 256

// lister prints a program from its bytes, as List does. After a label it copies
// bytes up to a delimiter, even from inside a number or a comment, and reads
// what follows as items. So a listing is no faithful copy.
type lister struct {
	rest []byte
	text []byte // of the present line

	spaced   bool // a statement needs no space before it
	spaceDue bool
}

// list returns the lines from first to last. It is incomplete if the firmware
// would overflow its buffer or run off the program's end.
func (p Program) list(first, last int32) (lines []string, complete bool) {
	l := lister{rest: p.Bytes()}
	if len(p) == 0 {
		return nil, true
	}

	for len(l.rest) > 0 {
		length := int(l.take(1)[0])
		if length == endMark {
			return lines, true
		}

		if len(l.rest) > 0 && isDecimalMark(l.rest[0]) {
			number, _ := readNumber(l.rest)
			if number < first || number > last {
				l.take(length)
				continue
			}
		}
		if !l.line() {
			break
		}
		text, _, _ := bytes.Cut(l.text, []byte{0})
		lines = append(lines, string(text))
	}
	return lines, false
}

func (l *lister) take(n int) []byte {
	taken := l.rest[:min(n, len(l.rest))]
	l.rest = l.rest[len(taken):]
	return taken
}

func (l *lister) keep(n int) { l.text = append(l.text, l.take(n)...) }

func (l *lister) nextIs(c byte) bool { return len(l.rest) > 0 && l.rest[0] == c }

// line builds one line, and reports whether it came to an end that fits.
func (l *lister) line() bool {
	*l = lister{rest: l.rest}
	for items := 0; len(l.rest) > 0 && len(l.text) < listBuffer; items++ {
		if l.nextIs(endMark) {
			l.take(1)
			return true
		}

		afterNumber := items == 1 && !l.spaced && !l.spaceDue
		if afterNumber || l.spaceDue && !l.nextIs(':') {
			l.text = append(l.text, ' ')
			l.spaced = true
		}
		l.item()
	}
	return false
}

func (l *lister) item() {
	wasSpaced := l.spaced
	l.spaced = false
	l.spaceDue = false

	switch c := l.rest[0]; {
	case c == ':':
		l.keep(1)
		l.spaced = true
	case c == indentMark:
		mark := l.take(2)
		l.text = append(l.text, bytes.Repeat([]byte{' '}, int(mark[len(mark)-1]-1)+1)...)
	case isNumberMark(c):
		v, length := readNumber(l.rest)
		l.take(length)
		if isDecimalMark(c) {
			l.text = strconv.AppendInt(l.text, int64(v), 10)
		} else {
			l.text = fmt.Appendf(l.text, "$%X", uint32(v))
		}
	case c == '"':
		l.keep(2 + span(l.rest[1:], func(c byte) bool { return c != '"' }))
	case c == '\'':
		l.keep(span(l.rest, func(c byte) bool { return c != endMark }))
	case c == '_':
		l.keep(span(l.rest, func(c byte) bool { return !isDelimiter(c) }))
	default:
		l.word(wasSpaced)
	}
}

// word lists a keyword, or else the byte as it is.
func (l *lister) word(wasSpaced bool) {
	word, length := readKeyword(l.rest)
	last := l.take(length)[length-1]
	if word == "" {
		l.text = append(l.text, last)
		l.spaced = isEncoding(last) && (l.nextIs(byte(codeOf["Print"])) || l.nextIs(byte(codeOf["Uprint"])))
		return
	}

	if classOf[word] == statementWord && !wasSpaced {
		l.text = append(l.text, ' ')
	}
	l.text = append(l.text, word...)
	l.spaceDue = IsStatement(word) && !l.nextIs('.')
}

// list is the List command.
func (m *Machine) list() {
	Require(!m.host.Protected(), ErrPermission)
	first, last := m.lineRange(1, lastLineNumber)

	lines, complete := m.program.list(first, last)
	for _, text := range lines {
		m.host.Write([]byte(text + "\r\n"))
	}
	if !complete {
		m.host.Crash()
	}
	m.host.Write(fmt.Appendf(nil, "[%d/%d bytes]\r\n", m.program.size(), programArea))
}
