package basic

import (
	"strconv"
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

type token struct {
	kind  kind
	value int32  // a number, a variable's index, a symbol's byte or an indent's width
	text  string // a keyword in its listed spelling, or literal text
}

// Every word that the firmware knows, so that any user's program can be stored
// and listed. List sets statements off with spaces, and other words not.
const (
	statementWords = `Print Input Goto Gosub Return For Next Do Loop While If Run Resume Stop End New List
		Renum Edit Delete Pload Psave Ver Delay Pause Exit Continue Randomize Data Read Restore Reset Sleep
		Deep Outp Swap Else ElseIf EndIf Lclr Lprint #? Nop Default Sload Ssave Send Recv RxStop Comm Txif
		TxWave Sens Bme I2cR I2cW Aload Asave Utrans Pwm Ugps Datetime Uprint Then To Step Distance Catch Cad`
	valueWords = `Null Tick Clock Inkey Auto False True Baud Echo Lpos Lcont Modem Pwr Sf Bw Cr Ch Frq Gid Own
		Dst Snr Rssi DevId Stat Period Ctrl Txd Rxd Txdw Rxdw Txdl Rxdl Txdm Rxdm Pass BrkCh Level I2cD Sn
		Drift MpuId Xtal32k Rnd Abs Chr WChr MChr LChr Form Inp Adc Int8 Int16 Int24 IsFree Ubaud Uinkey Atan2
		Sqrt Pow AesKey Error Gets Ugets TxLen Hop FwdConf Cause SpiBaud SpiTRx Bswap16 Bswap32 Bup1 Bup2
		TimeVal Milisec Bcc Sum ToInt Wan_Mode`
)

var (
	spelling    = map[string]string{} // upper case to listed form
	isStatement = map[string]bool{}
)

func init() {
	for _, w := range strings.Fields(statementWords + " " + valueWords) {
		spelling[strings.ToUpper(w)] = w
	}
	for _, w := range strings.Fields(statementWords) {
		isStatement[w] = true
	}
}

func isLetter(c byte) bool { return c|0x20 >= 'a' && c|0x20 <= 'z' }
func isDigit(c byte) bool  { return c >= '0' && c <= '9' }
func isHex(c byte) bool    { return isDigit(c) || c|0x20 >= 'a' && c|0x20 <= 'f' }
func isName(c byte) bool   { return isLetter(c) || isDigit(c) || c == '_' }

func span(s string, belongs func(byte) bool) int {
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

// tokenize turns a typed line into tokens, and counts the bytes that the
// firmware would need for them.
func (m *Machine) tokenize(src string) (tokens []token, size int) {
	tokens, size = make([]token, 0, len(src)/2+1), 2
	for {
		src = src[span(src, func(c byte) bool { return c <= ' ' }):]
		if src == "" {
			return tokens, size
		}
		t, length := m.scan(src)
		src = src[length:]
		first := len(tokens) == 0
		switch {
		case t.kind == decimal && (first && t.value != 0 || !first && takesLineNumber(tokens[len(tokens)-1])):
			t.value &= 0xffff
			size += 3
		case t.kind == decimal || t.kind == hexadecimal:
			size += numberSize(t)
		case t.kind == quoted || t.kind == comment || t.kind == label:
			size += length
		default:
			size++
		}
		tokens = append(tokens, t)
		if spaces := span(src, func(c byte) bool { return c == ' ' }); first && t.kind == decimal && m.edit == 2 && spaces > 1 {
			tokens = append(tokens, token{kind: indent, value: int32(spaces - 1)})
			size += 2
		}
		Require(size < 256, errTooBig)
	}
}

func (m *Machine) scan(s string) (t token, length int) {
	switch c := s[0]; {
	case c == '?':
		return token{kind: keyword, text: "Print"}, 1
	case strings.HasPrefix(s, "#?"):
		return token{kind: keyword, text: "#?"}, 2
	case isLetter(c) && (len(s) == 1 || !isLetter(s[1]) && !isDigit(s[1])):
		return token{kind: variable, value: int32((c | 0x20) - 'a')}, 1
	case isLetter(c):
		return m.scanKeyword(s)
	case isDigit(c):
		n := span(s, isDigit)
		return token{kind: decimal, value: wrapped(s[:n], 10)}, n
	case c == '$' && len(s) > 1 && isHex(s[1]):
		n := 1 + span(s[1:], isHex)
		return token{kind: hexadecimal, value: wrapped(s[1:n], 16)}, n
	case c == '"':
		end := strings.IndexByte(s[1:], '"')
		Require(end >= 0, ErrSyntax)
		return token{kind: quoted, text: s[1 : 1+end]}, end + 2
	case c == '\'':
		return token{kind: comment, text: s[1:]}, len(s)
	case c == '_':
		n := span(s, isName)
		return token{kind: label, text: s[:n]}, n
	case c == '@':
		Require(strings.HasPrefix(s, "@(") || strings.HasPrefix(s, "@["), ErrSyntax)
	default:
		Require(c < '?' || strings.IndexByte("^|~[]", c) >= 0, ErrSyntax)
	}
	return token{kind: symbol, value: int32(s[0])}, 1
}

// scanKeyword finds the longest keyword that no letter follows.
func (m *Machine) scanKeyword(s string) (t token, length int) {
	upper := strings.ToUpper(s[:min(span(s, isName), len("Randomize"))])
	for n := len(upper); n > 1; n-- {
		if w, ok := spelling[upper[:n]]; ok && (n == len(s) || !isLetter(s[n])) && m.host.Knows(w) {
			return token{kind: keyword, text: w}, n
		}
	}
	panic(ErrSyntax)
}

func takesLineNumber(t token) bool {
	if t.kind != keyword {
		return false
	}
	switch t.text {
	case "Goto", "Gosub", "Then", "Else", "Catch", "Run", "Restore":
		return true
	}
	return false
}

func numberSize(t token) int {
	switch v := t.value; {
	case v == 0 && t.kind == decimal:
		return 1
	case v < 0 || v > 0x7fff:
		return 5
	case v > 0x7f:
		return 3
	}
	return 2
}

// String gives the token as List prints it.
func (t token) String() string {
	switch t.kind {
	case symbol:
		return string(t.value)
	case variable:
		return string('A' + t.value)
	case decimal:
		return strconv.Itoa(int(t.value))
	case hexadecimal:
		return "$" + strings.ToUpper(strconv.FormatUint(uint64(uint32(t.value)), 16))
	case quoted:
		return `"` + t.text + `"`
	case comment:
		return "'" + t.text
	case indent:
		return strings.Repeat(" ", int(t.value))
	}
	return t.text
}

func (t token) is(word string) bool { return t.kind == keyword && t.text == word }

func (t token) isSymbol(c byte) bool { return t.kind == symbol && t.value == int32(c) }

func (t token) isEncoding() bool {
	return t.kind == symbol && strings.ContainsRune("$%&!~*", t.value)
}

func (t token) endsStatement() bool {
	return t.kind == endOfLine || t.isSymbol(':') || t.is("Else") || t.is("ElseIf") || t.is("EndIf")
}
