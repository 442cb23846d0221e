package driver

import (
	"regexp"
	"strconv"
	"strings"

	"lra1bench/internal/message"
)

var (
	lineStart = regexp.MustCompile(`^(\d+)( *)`)
	// A single letter is a variable. Items that List runs together read as one
	// token here, which makes the size come out too small.
	listedToken = regexp.MustCompile(`"[^"]*"|'.*|_[\w.]*|\d+|\$[0-9A-F]+|#\?|(?:Wan_|Ext_)?[A-Za-z][A-Za-z0-9]*|[^ ]`)

	// From a label to the next delimiter List prints bytes undecoded. This matches
	// a label followed by bytes that mean the same when typed, and what ends them.
	afterLabel = regexp.MustCompile(`^_[\w.]*(?:[-+*/%&|^~!<>=(),;@\[\]][A-Z0]?|_[\w.]*|"[^":]*")*(?:$|[:']| Else| EndIf)`)
	// In a comment behind a label, List takes the bytes A4 to A6 for keywords, and
	// decodes what follows a colon as if it were code.
	decodedComment = regexp.MustCompile(` Else| EndIf|:.*[^ !%&(-\[\]^]`)
	decodedString  = regexp.MustCompile(`"[^"]*( Else| EndIf)[^"]*"`)

	// These take items with nothing between them, as in ?13 0.
	takesItems = regexp.MustCompile(`^(?:[LU]?[Pp]rint|Send|Txd|Auto|AesKey|Wan_Tx|[#^.]|".*)$`)
)

// CheckListing returns an error that wraps [ErrNoCopy] if a line shows the signs
// of having been garbled by List, or could not be typed as it stands.
func (p Program) CheckListing() error {
	for _, line := range p.Lines {
		number, _, _ := strings.Cut(line, " ")
		switch {
		case !numberedLine.MatchString(line) || garbled(line):
			return message.Errorf("%w: List garbles what follows a label, as in line %.5s", ErrNoCopy, printable(number))
		case !typable(line):
			return message.Errorf("%w: line %.5s cannot be typed as it is listed", ErrNoCopy, printable(number))
		}
	}
	return nil
}

// checkUnambiguous is CheckListing, and also makes sure that no other program of
// the same size lists alike.
func (p Program) checkUnambiguous() error {
	if err := p.CheckListing(); err != nil {
		return err
	}
	if p.Size == 0 && len(p.Lines) > 0 {
		return message.Errorf("%w: the firmware does not tell its size, by which a listing is checked", ErrNoCopy)
	}

	for _, line := range p.Lines {
		if number := ambiguousNumber(line); number != "" {
			return message.Errorf("%w: %s in line %s may be two items that List runs together",
				ErrNoCopy, number, lineStart.FindStringSubmatch(line)[1])
		}
	}
	return nil
}

// checkFaithful proves, without typing anything, that typing the listing gives
// the program back.
func (p Program) checkFaithful() error {
	if err := p.checkUnambiguous(); err != nil {
		return err
	}

	size := min(len(p.Lines), 1) // the end mark
	for _, line := range p.Lines {
		size += storedSize(line)
	}
	if size != p.Size {
		return message.Errorf("%w: it takes %d bytes, but its listing accounts for %d", ErrNoCopy, p.Size, size)
	}
	return nil
}

func garbled(line string) bool {
	for _, at := range listedToken.FindAllStringIndex(line, -1) {
		rest := line[at[0]:]
		if rest[0] != '_' {
			continue
		}

		raw := afterLabel.FindString(rest)
		if raw == "" || decodedString.MatchString(raw) {
			return true
		}
		if strings.HasSuffix(raw, "'") && decodedComment.MatchString(rest[len(raw):]) {
			return true
		}
	}
	return false
}

// typable follows the line editor, which takes every byte over 7F for part of a
// UTF-8 character: it drops a stray one, and waits for the rest of a short one.
func typable(line string) bool {
	if len(line) > lineLimit && len(compact(line)) > lineLimit {
		return false
	}

	missing := 0
	for _, c := range []byte(line) {
		switch {
		case c < ' ' || c == 0x7f:
			return false
		case missing > 0:
			missing--
		case c >= 0xc0:
			for lead := c << 1; lead >= 0x80 && missing < 5; lead <<= 1 {
				missing++
			}
		case c >= 0x80:
			return false
		}
	}
	return missing == 0
}

// storedSize is the bytes that a line takes once it is typed.
func storedSize(line string) int {
	const (
		frame      = 2 // its length, and its end
		lineNumber = 3
		indent     = 2
	)
	start := lineStart.FindStringSubmatch(line)
	if start == nil {
		return 0
	}
	size := frame + lineNumber
	if len(start[2]) > 1 {
		size += indent
	}

	previous := ""
	for _, token := range listedToken.FindAllString(line[len(start[0]):], -1) {
		if isDigit(token[0]) && takesLineNumber(previous) {
			size += lineNumber
		} else {
			size += tokenSize(token)
		}
		previous = token
	}
	return size
}

func isDigit(c byte) bool { return c >= '0' && c <= '9' }

func isNumber(token string) bool { return isDigit(token[0]) || token[0] == '$' && len(token) > 1 }

func takesLineNumber(token string) bool {
	switch token {
	case "Goto", "Gosub", "Then", "Else", "Catch", "Run", "Restore":
		return true
	}
	return false
}

func tokenSize(token string) int {
	switch {
	case token == "0":
		return 1
	case isNumber(token):
		return numberSize(token)
	case strings.IndexByte(`"'_`, token[0]) >= 0:
		return len(token)
	case strings.HasPrefix(token, "Wan_"):
		return 2
	}
	return 1
}

func numberSize(token string) int {
	value, err := strconv.ParseUint(strings.Replace(token, "$", "0x", 1), 0, 32)
	switch {
	case err != nil || value > 0x7fff:
		return 5
	case value > 0x7f:
		return 3
	}
	return 2
}

// ambiguousNumber returns a number that could as well be several items of the
// same total size, or "". Elsewhere than among items those would not run.
func ambiguousNumber(line string) string {
	amongItems := false
	depth := 0
	for _, token := range listedToken.FindAllString(line, -1) {
		switch {
		case token == ":" || token == "Else" || token == "ElseIf" || token == "EndIf":
			amongItems = false
			depth = 0
		case token == "(":
			depth++
		case token == ")":
			depth--
		case takesItems.MatchString(token):
			amongItems = true
		case amongItems && depth == 0 && isNumber(token) && splits(token, tokenSize(token)):
			return token
		}
	}
	return ""
}

var listedItem = regexp.MustCompile(`^(?:0|[1-9]\d*|[A-F]|\$0|\$[1-9A-F][0-9A-F]*)$`)

// splits reports whether text is two or more items that take size bytes in all.
func splits(text string, size int) bool {
	for cut := 1; cut < len(text) && size > 0; cut++ {
		first, rest := text[:cut], text[cut:]
		if !listedItem.MatchString(first) {
			continue
		}

		left := size - tokenSize(first)
		if listedItem.MatchString(rest) && tokenSize(rest) == left || splits(rest, left) {
			return true
		}
	}
	return false
}
