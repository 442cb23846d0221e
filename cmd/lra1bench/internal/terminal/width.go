package terminal

import (
	"os"
	"strconv"
	"strings"
	"sync"
	"unicode"

	"golang.org/x/term"
	"golang.org/x/text/width"

	"lra1bench/bench/wording"
)

const (
	defaultColumns = 100
	leastColumns   = 20
)

// Columns returns the width that standard output must fit.
func Columns() int { return columnsOf(os.Stdout) }

// columnsOf takes the width from COLUMNS, or else from the terminal.
func columnsOf(f *os.File) int {
	columns, err := strconv.Atoi(os.Getenv("COLUMNS"))
	if err == nil && columns > 0 {
		return max(columns, leastColumns)
	}

	columns, _, err = term.GetSize(int(f.Fd()))
	if err == nil && columns > 0 {
		return max(columns, leastColumns) - spareColumns
	}
	return defaultColumns
}

var onJapaneseConsole = sync.OnceValue(japaneseConsole)

// Width returns the columns that text takes.
func Width(text string) int {
	columns := 0
	for _, r := range text {
		columns += runeWidth(r)
	}
	return columns
}

func runeWidth(r rune) int {
	switch {
	case r <= unicode.MaxASCII:
		return 1
	case unicode.In(r, unicode.Mn, unicode.Me):
		return 0
	case isWide(r):
		return 2
	case width.LookupRune(r).Kind() == width.EastAsianAmbiguous && (wording.Current() != wording.English || onJapaneseConsole()):
		return 2 // such as ± and ○, which Japanese fonts draw wide
	}
	return 1
}

func isWide(r rune) bool {
	kind := width.LookupRune(r).Kind()
	return kind == width.EastAsianWide || kind == width.EastAsianFullwidth
}

// Clip shortens text to a number of columns, and marks the cut.
func Clip(text string, columns int) string {
	const mark = "..."
	switch {
	case Width(text) <= columns:
		return text
	case columns <= len(mark):
		return prefix(text, columns)
	}
	return strings.TrimRight(prefix(text, columns-len(mark)), " ") + mark
}

// prefix returns as many whole characters as fit.
func prefix(text string, columns int) string {
	for i, r := range text {
		columns -= runeWidth(r)
		if columns < 0 {
			return text[:i]
		}
	}
	return text
}
