package basic

import (
	"bytes"
	"slices"
)

const (
	programArea    = 8192
	lastLineNumber = 0xffff
)

// Program is a stored program. Editing copies it, so it can be shared.
type Program []line

// parseProgram splits stored bytes into lines.
func parseProgram(image []byte) (p Program) {
	for len(image) > 0 && image[0] != endMark {
		length := min(int(image[0])+1, len(image))
		p = append(p, decode(image[:length]))
		image = image[length:]
	}
	return p
}

// Bytes returns the program as the firmware stores it.
func (p Program) Bytes() []byte {
	var image []byte
	for _, l := range p {
		image = append(image, l.code...)
	}
	if len(p) == 0 || p.torn() {
		return image
	}
	return append(image, endMark)
}

func (p Program) size() int {
	total := min(len(p), 1) // the end mark
	for _, l := range p {
		total += len(l.code)
	}
	return total
}

// Torn returns what a power cut leaves of a program that is being saved.
func (p Program) Torn() Program {
	if len(p) == 0 {
		return nil
	}
	erased := line{
		code: bytes.Repeat([]byte{0xff}, longestLine+1), number: lastLineNumber,
		tokens: []token{{kind: symbol, value: 0xff}}, torn: true,
	}
	return append(slices.Clone(p[:len(p)/2]), erased)
}

func (p Program) torn() bool { return len(p) > 0 && p[len(p)-1].torn }

// Listing returns the lines that List prints, garbled where it garbles them.
func (p Program) Listing() []string {
	lines, _ := p.list(1, lastLineNumber)
	return lines
}

// Program returns the program in RAM.
func (m *Machine) Program() Program { return m.program }
