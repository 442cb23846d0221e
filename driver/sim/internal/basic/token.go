package basic

import (
	"bytes"
	"strings"
)

type kind uint8

const (
	endOfLine kind = iota
	symbol
	variable
	decimal
	hexadecimal
	quoted
	comment
	label
	keyword
	indent
)

// token is one item of a stored line, as the interpreter reads it.
type token struct {
	kind   kind
	offset uint8  // in the line's bytes
	value  int32  // a number, a variable's index or a symbol's byte
	text   string // a keyword in its listed spelling, or literal text
}

// line is a line's stored bytes, and what they mean.
type line struct {
	code   []byte
	number int32
	tokens []token // after the number
	torn   bool    // stands for erased flash where the end mark should be
}

// decode reads a stored line. The interpreter runs on this alone, so what
// encoding loses, such as the space in "_a B", is lost to it as well.
func decode(code []byte) line {
	l := line{code: code, tokens: make([]token, 0, len(code))}
	at := 1
	if l.numbered() {
		number, length := readNumber(code[at:])
		l.number = number
		at += length
	}

	startsStatement := true
	for at < len(code) && code[at] != endMark {
		t, length := readToken(code[at:])
		t.offset = uint8(at)
		if t.kind == label && startsStatement { // all up to a colon is passed over
			length = span(code[at:], func(c byte) bool { return c != ':' && c != endMark })
		}

		l.tokens = append(l.tokens, t)
		at += length
		startsStatement = t.isSymbol(':') || t.kind == indent
	}
	return l
}

func (l line) numbered() bool { return len(l.code) > 1 && isDecimalMark(l.code[1]) }

func readToken(code []byte) (t token, length int) {
	switch c := code[0]; {
	case c == indentMark:
		return token{kind: indent}, 2
	case isNumberMark(c):
		t.kind = hexadecimal
		if isDecimalMark(c) {
			t.kind = decimal
		}
		t.value, length = readNumber(code)
		return t, length
	case c == '0':
		return token{kind: decimal}, 1
	case c >= 'A' && c <= 'Z':
		return token{kind: variable, value: int32(c - 'A')}, 1
	case c == '"':
		text, _, _ := bytes.Cut(code[1:], []byte{'"'})
		return token{kind: quoted, text: string(text)}, len(text) + 2
	case c == '\'':
		return token{kind: comment}, len(code)
	case c == '_':
		length = span(code, isLabel)
		return token{kind: label, text: string(code[:length])}, length
	}

	word, length := readKeyword(code)
	if word == "" {
		return token{kind: symbol, value: int32(code[length-1])}, length
	}
	return token{kind: keyword, text: word}, length
}

// readNumber reads a numberMark and its value, which is unsigned unless it has four bytes.
func readNumber(code []byte) (v int32, length int) {
	length = min(1+max(numberWidth(code[0]&3).bytes(), 1), len(code))
	for i, c := range code[1:length] {
		v |= int32(c) << (8 * i)
	}
	return v, length
}

// readKeyword returns "" for bytes that are no keyword.
func readKeyword(code []byte) (word string, length int) {
	if code[0] == wanPrefix && len(code) > 1 {
		return wordAt[wanCodes|keywordCode(code[1])], 2
	}
	return wordAt[keywordCode(code[0])], 1
}

func (t token) is(word string) bool { return t.kind == keyword && t.text == word }

func (t token) isSymbol(c byte) bool { return t.kind == symbol && t.value == int32(c) }

func (t token) isEncoding() bool { return t.kind == symbol && isEncoding(byte(t.value)) }

func isEncoding(c byte) bool { return strings.IndexByte("$%&!~*", c) >= 0 }

func (t token) endsStatement() bool {
	return t.kind == endOfLine || t.isSymbol(':') || t.is("Else") || t.is("ElseIf") || t.is("EndIf")
}
