package basic

import (
	"encoding/base64"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"strconv"
	"strings"
)

// textLimit is what the firmware's 256-byte buffer leaves for a string.
const textLimit = 253

var packedWidths = map[string]int{"Chr": 1, "WChr": 2, "MChr": 3, "LChr": 4}

// textUse is what a string is read for, which decides how it ends.
type textUse int

const (
	asData textUse = iota
	asOutput
	asNumber
)

// Text reads the items of Send or of a string assignment.
func (m *Machine) Text() []byte { return m.text(asData) }

func (m *Machine) text(use textUse) []byte {
	printing := use == asOutput
	var out []byte
	lineEnd := printing
	for !m.AtEnd() {
		if p := m.peek(); use == asNumber && (p.isSymbol(',') || p.isSymbol(')') || p.isSymbol(']')) {
			break
		}

		t := m.next()
		lineEnd = printing && !t.isSymbol(',') && !t.isSymbol(';')
		switch {
		case t.kind == quoted:
			out = append(out, t.text...)
		case (t.isSymbol('$') || t.kind == decimal && t.value == 0) && m.peek().isSymbol('('):
			panic(errDevice) // short for Form
		case t.isSymbol('$') || t.isSymbol('%') || t.isSymbol('&'):
			encoded := m.next()
			Require(encoded.kind == quoted, ErrSyntax)
			out = append(out, decoders[byte(t.value)](encoded.text)...)
		case t.isSymbol(',') && printing:
			out = append(out, '\t')
		case t.isSymbol(',') || t.isSymbol(';') || t.is("Null"):
		case t.kind == comment: // not a comment here: the firmware reads on into its text
			panic(ErrSyntax)
		default:
			out = append(out, m.item(t)...)
		}
		Require(len(out) <= textLimit, errOverflow)
	}
	if lineEnd {
		out = append(out, "\r\n"...)
	}
	return out
}

// item renders the keyword or expression that starts with the consumed token t.
func (m *Machine) item(t token) []byte {
	if t.isSymbol('#') {
		t = token{kind: keyword, text: "Rxd"}
	}
	if t.kind == keyword {
		if width := packedWidths[t.text]; width > 0 {
			return binary.LittleEndian.AppendUint32(nil, uint32(m.Argument()))[:width]
		}
		if text, known := m.host.Text(t.text); known {
			return text
		}
	}
	m.at.token--
	return strconv.AppendInt(nil, int64(m.Expr()), 10)
}

var decoders = map[byte]func(string) []byte{'$': decodeHex, '%': decodePercent, '&': decodeBase64}

func decodePercent(s string) (out []byte) {
	for s != "" {
		c := s[0]
		s = s[1:]
		switch digits := min(span(s, isHex), 2); {
		case c == '+':
			c = ' '
		case c == '%' && digits > 0:
			c = byte(wrapped(s[:digits], 16))
			s = s[digits:]
		}
		out = append(out, c)
	}
	return out
}

// decodeBase64 skips what is not of the alphabet and stops at padding, as the firmware does.
func decodeBase64(s string) []byte {
	s, _, _ = strings.Cut(s, "=")
	var digits []byte
	for _, c := range []byte(s) {
		if isLetter(c) || isDigit(c) || c == '+' || c == '/' {
			digits = append(digits, c)
		}
	}
	if len(digits)%4 == 1 { // less than a byte
		digits = digits[:len(digits)-1]
	}

	out, _ := base64.RawStdEncoding.AppendDecode(nil, digits) // only digits are left
	return out
}

// decodeHex skips what is not a digit, and pads an odd digit, as the firmware does.
func decodeHex(s string) []byte {
	var digits []byte
	for _, c := range []byte(s) {
		if isHex(c) {
			digits = append(digits, c)
		}
	}
	if len(digits)%2 == 1 {
		digits = append(digits, '0')
	}
	out, _ := hex.AppendDecode(nil, digits) // only digits are left
	return out
}

// Encoding consumes and returns the encoding symbol that is next, or 0.
func (m *Machine) Encoding() byte {
	if !m.peek().isEncoding() {
		return 0
	}
	return byte(m.next().value)
}

// Encode renders data in the encoding that the symbol names.
func Encode(data []byte, symbol byte) []byte {
	switch symbol {
	case '$':
		return hex.AppendEncode(nil, data)
	case '&':
		return base64.StdEncoding.AppendEncode(nil, data)
	case '!':
		return fmt.Appendf(nil, "\x02%s\x03", data)
	case '*':
		return nil
	case '%':
		var out []byte
		for _, c := range data {
			if isName(c) || strings.IndexByte("-.~!()*'", c) >= 0 {
				out = append(out, c)
			} else {
				out = fmt.Appendf(out, "%%%02x", c)
			}
		}
		return out
	}
	return data
}
