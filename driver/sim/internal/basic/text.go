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

// Text reads the items of Send or of a string assignment.
func (m *Machine) Text() []byte { return m.text(false) }

func (m *Machine) text(printing bool) []byte {
	var out []byte
	lineEnd := printing
	for !m.AtEnd() {
		t := m.next()
		lineEnd = printing && !t.isSymbol(',') && !t.isSymbol(';')
		switch {
		case t.kind == quoted:
			out = append(out, t.text...)
		case t.isSymbol('$'):
			digits := m.next()
			Require(digits.kind == quoted, ErrSyntax)
			out = append(out, decodeHex(digits.text)...)
		case t.isSymbol(',') && printing:
			out = append(out, '\t')
		case t.isSymbol(',') || t.isSymbol(';'):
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
