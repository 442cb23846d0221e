package terminal

import (
	"io"
	"os"
	"strconv"
	"strings"
	"sync"

	"github.com/mattn/go-runewidth"
	"golang.org/x/term"

	"lra1bench/bench/wording"
	"lra1bench/internal/message"
)

const (
	defaultColumns = 100
	leastColumns   = 20
)

// Screen is what text is laid out for.
type Screen struct {
	Columns  int
	Language wording.Language
}

// ScreenOf takes the width from COLUMNS, or else from the terminal behind the output.
func ScreenOf(out io.Writer, language wording.Language) Screen {
	if columns, err := strconv.Atoi(os.Getenv("COLUMNS")); err == nil && columns > 0 {
		return Screen{max(columns, leastColumns), language}
	}
	if columns, _, err := term.GetSize(descriptor(out)); err == nil && columns > 0 {
		return Screen{max(columns, leastColumns) - spareColumns, language}
	}
	return Screen{defaultColumns, language}
}

// descriptor returns -1, which is no terminal's, for a stream that is not a file.
func descriptor(stream any) int {
	if f, ok := stream.(*os.File); ok {
		return int(f.Fd())
	}
	return -1
}

// Say puts a message into the screen's language.
func (s Screen) Say(m message.Message) string { return s.Language.Sprintf("%v", m) }

// Japanese fonts draw such characters as ± and ○ wide.
var (
	narrowSigns = &runewidth.Condition{}
	wideSigns   = &runewidth.Condition{EastAsianWidth: true}
)

var onJapaneseConsole = sync.OnceValue(japaneseConsole)

func (s Screen) widths() *runewidth.Condition {
	if s.Language == wording.Japanese || onJapaneseConsole() {
		return wideSigns
	}
	return narrowSigns
}

// Width returns the columns that text takes.
func (s Screen) Width(text string) int { return s.widths().StringWidth(text) }

// Clip shortens text to a number of columns, and marks the cut.
func (s Screen) Clip(text string, columns int) string {
	const mark = "..."
	switch {
	case s.Width(text) <= columns:
		return text
	case columns <= len(mark):
		return s.widths().Truncate(text, columns, "")
	}
	return strings.TrimRight(s.widths().Truncate(text, columns-len(mark), ""), " ") + mark
}

func isWide(r rune) bool { return narrowSigns.RuneWidth(r) == 2 }
