package basic

import (
	"encoding/binary"
	"strings"
)

// A stored line is a length byte, its items, and endMark. Symbols, variables,
// strings, comments and labels are stored as typed.
const (
	endMark    = 0x00 // of a line, and in place of a length, of the program
	indentMark = 0x01 // followed by a count of spaces
	numberMark = 0x10 // plus hexFlag and a width, followed by the value
	hexFlag    = 0x08

	longestLine = 255
)

// numberWidth is the low two bits of a numberMark.
type numberWidth byte

const (
	oneByte numberWidth = iota + 1
	twoBytes
	fourBytes
)

func (w numberWidth) bytes() int { return [...]int{0, 1, 2, 4}[w] }

func isNumberMark(c byte) bool  { return c&0xf0 == numberMark }
func isDecimalMark(c byte) bool { return c&0xf8 == numberMark }

func isLetter(c byte) bool { return c|0x20 >= 'a' && c|0x20 <= 'z' }
func isDigit(c byte) bool  { return c >= '0' && c <= '9' }
func isHex(c byte) bool    { return isDigit(c) || c|0x20 >= 'a' && c|0x20 <= 'f' }
func isName(c byte) bool   { return isLetter(c) || isDigit(c) || c == '_' }
func isLabel(c byte) bool  { return isName(c) || c == '.' }

func span[Text string | []byte](s Text, belongs func(byte) bool) int {
	n := 0
	for n < len(s) && belongs(s[n]) {
		n++
	}
	return n
}

// wrapped reads digits as the firmware does: overflow wraps round.
func wrapped(digits string, base int32) (v int32) {
	for _, c := range []byte(digits) {
		if isDigit(c) {
			v = v*base + int32(c-'0')
		} else {
			v = v*base + int32((c|0x20)-'a') + 10
		}
	}
	return v
}

// encoder turns one typed line into the bytes that the firmware stores.
type encoder struct {
	knows       func(word string) bool
	keepsIndent bool

	rest string
	code []byte
	word string // the keyword just read, if the last item was one
}

func (m *Machine) encode(text string) []byte {
	e := encoder{knows: m.host.Knows, keepsIndent: m.edit == 2, rest: text, code: make([]byte, 1, len(text)+8)}
	for {
		e.take(span(e.rest, func(c byte) bool { return c <= ' ' }))
		if e.rest == "" {
			break
		}
		e.item()
		Require(len(e.code) < longestLine, errTooBig)
	}

	e.code[0] = byte(len(e.code))
	return append(e.code, endMark)
}

func (e *encoder) take(n int) string {
	taken := e.rest[:n]
	e.rest = e.rest[n:]
	return taken
}

func (e *encoder) keep(n int) { e.code = append(e.code, e.take(n)...) }

func (e *encoder) item() {
	previous := e.word
	e.word = ""

	switch s, c := e.rest, e.rest[0]; {
	case c == '?':
		e.keyword("Print", 1)
	case strings.HasPrefix(s, "#?"):
		e.keyword("#?", 2)
	case c == '#':
		e.wanShorthand()
	case isLetter(c) && (len(s) == 1 || !isLetter(s[1]) && !isDigit(s[1])):
		e.code = append(e.code, strings.ToUpper(e.take(1))...)
	case isLetter(c):
		word := e.match(s)
		Require(word != "", ErrSyntax)
		e.keyword(word, len(word))
	case isDigit(c):
		e.decimal(takesLineNumber(previous))
	case c == '$' && len(s) > 1 && isHex(s[1]):
		e.take(1)
		v := wrapped(e.take(span(e.rest, isHex)), 16)
		e.number(v, hexFlag, widthFor(v))
	case c == '"':
		end := strings.IndexByte(s[1:], '"')
		Require(end >= 0, ErrSyntax)
		e.keep(end + 2)
	case c == '\'':
		e.keep(len(s))
	case c == '_':
		e.keep(span(s, isLabel))
	case c == '@':
		Require(strings.HasPrefix(s, "@(") || strings.HasPrefix(s, "@["), ErrSyntax)
		e.keep(1)
	default:
		Require(c < '?' || strings.IndexByte("^|~[]", c) >= 0, ErrSyntax)
		e.keep(1)
	}
}

// match returns the longest keyword at the start of s that no letter follows, or "".
func (e *encoder) match(s string) string {
	upper := strings.ToUpper(s[:min(span(s, isName), longestKeyword)])
	for n := len(upper); n > 1; n-- {
		word, found := spelling[upper[:n]]
		if found && (n == len(s) || !isLetter(s[n])) && e.knows(word) {
			return word
		}
	}
	return ""
}

// wanShorthand reads "#", which before a LoRaWAN word stands for "Wan_".
func (e *encoder) wanShorthand() {
	word := e.match(wanName + e.rest[1:])
	if word == "" {
		e.keep(1)
		return
	}
	e.keyword(word, len(word)-len(wanName)+1)
}

func (e *encoder) keyword(word string, typedLength int) {
	e.take(typedLength)
	e.word = word

	code := codeOf[word]
	if code >= wanCodes {
		e.code = append(e.code, wanPrefix)
	}
	e.code = append(e.code, byte(code))
}

func (e *encoder) decimal(isTarget bool) {
	first := len(e.code) == 1
	v := wrapped(e.take(span(e.rest, isDigit)), 10)
	switch {
	case v == 0:
		e.code = append(e.code, '0')
		return
	case first || isTarget:
		e.number(v, 0, twoBytes)
	default:
		e.number(v, 0, widthFor(v))
	}

	spaces := span(e.rest, func(c byte) bool { return c == ' ' })
	if first && e.keepsIndent && spaces > 1 {
		e.code = append(e.code, indentMark, byte(spaces-1))
	}
}

func (e *encoder) number(v int32, base byte, width numberWidth) {
	var value [4]byte
	binary.LittleEndian.PutUint32(value[:], uint32(v))
	e.code = append(e.code, numberMark|base|byte(width))
	e.code = append(e.code, value[:width.bytes()]...)
}

func widthFor(v int32) numberWidth {
	switch {
	case v < 0 || v > 0x7fff:
		return fourBytes
	case v > 0x7f:
		return twoBytes
	}
	return oneByte
}
