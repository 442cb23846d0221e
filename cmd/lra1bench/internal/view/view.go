// Package view lays results out for standard output: pages as text, and the documents of --json.
package view

import (
	"slices"
	"strings"

	"lra1bench/bench/textfile"
	"lra1bench/cmd/lra1bench/internal/terminal"
	"lra1bench/internal/message"
	"lra1bench/internal/present"
)

const (
	// summaryColumns is the width at which a summary's lines are counted, so that what it says does not depend on the terminal.
	summaryColumns = 80
	// spareLines are left, where notes alone need give way, for what a measurement says as it starts.
	spareLines = 4
)

// Text lays a page out. All of it is made printable.
func Text(page present.Page, screen terminal.Screen) string {
	if page.Screen > 0 {
		page.Blocks = summarise(page, terminal.Screen{Columns: summaryColumns, Language: screen.Language})
	}
	return layOut(page.Blocks, screen)
}

// summarise leaves out notes, then optional tables, and only then warnings, until the page fits its screen.
func summarise(page present.Page, screen terminal.Screen) []present.Block {
	blocks := slices.Clone(page.Blocks)
	hiddenWarnings := 0
	fits := func(lines int) bool { return fitsIn(lines, withHint(blocks, hiddenWarnings), screen) }
	dropUntil := func(lines int, spare func(present.Block) bool) {
		for i := len(blocks) - 1; i >= 0 && !fits(lines); i-- {
			if !spare(blocks[i]) {
				continue
			}
			if blocks[i].Kind == present.Warning {
				hiddenWarnings++
			}
			blocks = slices.Delete(blocks, i, i+1)
		}
	}

	dropUntil(page.Screen-spareLines, func(b present.Block) bool { return b.Kind == present.Note })
	if !fits(page.Screen-spareLines) && fitsIn(page.Screen, blocks, screen) {
		return blocks // the hint matters less than the room
	}
	dropUntil(page.Screen, func(b present.Block) bool { return b.Table != nil && b.Table.Optional })
	dropUntil(page.Screen, func(b present.Block) bool { return b.Kind == present.Warning })
	return withHint(blocks, hiddenWarnings)
}

func fitsIn(lines int, blocks []present.Block, screen terminal.Screen) bool {
	// Counting blocks first saves laying out a page of hundreds of notes once for each note dropped.
	atLeast := 0
	for _, b := range blocks {
		if b.Kind != present.Gap {
			atLeast++
		}
	}
	return atLeast <= lines && height(blocks, screen) <= lines
}

// height counts the lines, with those of a command that the terminal folds.
func height(blocks []present.Block, screen terminal.Screen) (lines int) {
	for line := range strings.Lines(layOut(blocks, screen)) {
		lines += 1 + max(screen.Width(line)-1, 0)/screen.Columns
	}
	return lines
}

func withHint(blocks []present.Block, hiddenWarnings int) []present.Block {
	hint := message.New("--details shows more.")
	if hiddenWarnings > 0 {
		hint = message.New("Warnings left out for room: %d. Read them with --details.", hiddenWarnings)
	}
	return append(slices.Clip(blocks), present.Block{Kind: present.Statement, Text: hint})
}

// writer is text in the making.
type writer struct {
	strings.Builder
	terminal.Screen
	// saidNarrow is set once the page has said that columns are left out.
	saidNarrow bool
}

func layOut(blocks []present.Block, screen terminal.Screen) string {
	w := &writer{Screen: screen}
	gap := false
	for _, b := range blocks {
		if b.Kind == present.Gap {
			gap = w.Len() > 0
			continue
		}
		if gap {
			w.WriteString("\n")
			gap = false
		}
		w.block(b)
	}
	return w.String()
}

func (w *writer) block(b present.Block) {
	switch b.Kind {
	case present.Tabular:
		w.table(b.Table)
	case present.Command:
		w.command(w.Say(b.Text))
	case present.Verbatim:
		w.WriteString(textfile.Printable(w.Say(b.Text), false) + "\n")
	case present.Warning:
		w.WriteString(w.Wrap(w.Say(b.Text), "! ", "  "))
	case present.Item:
		w.WriteString(w.Wrap(w.Say(b.Text), "- ", "  "))
	default:
		w.line(b.Text)
	}
}

func (w *writer) line(text message.Message) { w.WriteString(w.Wrap(w.Say(text), "", "")) }

// command stays on its line, for copying.
func (w *writer) command(line string) {
	line = textfile.Printable(line, false)
	indent := "  "
	if w.Width(indent+line) > w.Columns && w.Width(line) <= w.Columns {
		indent = ""
	}
	w.WriteString(indent + line + "\n")
}
