// Package view lays results out for standard output, as text and as JSON.
package view

import (
	"cmp"
	"math"
	"strings"
	"time"

	"lra1bench/bench/textfile"
	"lra1bench/bench/wording"
	"lra1bench/cmd/lra1bench/internal/terminal"
	"lra1bench/driver/radio"
	"lra1bench/predict"
)

// SimulatedLabel heads all that comes from the simulator.
const SimulatedLabel = "SIMULATED: these results come from the simulator, not from a radio."

// Page is text in the making. Whatever is added to it is made printable.
type Page struct {
	strings.Builder
	// saidNarrow is set once the page has said that columns are left out.
	saidNarrow bool
}

// Linef adds a line in the user's language, wrapped if need be.
func (p *Page) Linef(format string, args ...any) {
	p.WriteString(terminal.Wrap(wording.Tf(format, args...), "", "  "))
}

// leadInf adds a line that wraps without an indent, so that the command under it stands out.
func (p *Page) leadInf(format string, args ...any) {
	p.WriteString(terminal.Wrap(wording.Tf(format, args...), "", ""))
}

// Command adds one that stays on its line, for copying.
func (p *Page) Command(line string) {
	line = textfile.Printable(line, false)
	indent := "  "
	if terminal.Width(indent+line) > terminal.Columns() && terminal.Width(line) <= terminal.Columns() {
		indent = ""
	}
	p.WriteString(indent + line + "\n")
}

// Gap adds an empty line.
func (p *Page) Gap() { p.WriteString("\n") }

// List adds a heading and its items, if there are any.
func (p *Page) List(heading string, items []string) {
	if len(items) == 0 {
		return
	}
	p.Gap()
	p.Linef("%s", wording.T(heading))
	for _, item := range items {
		p.WriteString(terminal.Wrap(item, "- ", "  "))
	}
}

// Clip shortens text to a number of columns.
func Clip(text string, columns int) string { return terminal.Clip(text, columns) }

// Duration writes a time as precisely as someone waiting cares.
func Duration(d time.Duration) string {
	switch s := int(math.Ceil(d.Seconds())); {
	case s < 60:
		return wording.Tf("%d s", s)
	case s < 3600 && s%60 == 0:
		return wording.Tf("%d min", s/60)
	case s < 3600:
		return wording.Tf("%d min %d s", s/60, s%60)
	default:
		return wording.Tf("%d h %d min", s/3600, s%3600/60)
	}
}

// inLanguage translates sentences that JSON keeps in English, some of which word the findings.
func inLanguage(english []string, findings []predict.Finding) []string {
	worded := map[string]string{}
	for _, f := range findings {
		worded[wording.English.Sentence(f)] = wording.Current().Sentence(f)
	}

	var sentences []string
	for _, sentence := range english {
		sentences = append(sentences, cmp.Or(worded[sentence], wording.T(sentence)))
	}
	return sentences
}

func modeName(m radio.Mode) string {
	if m.Known() {
		return m.String()
	}
	return wording.T(m.String())
}

// round keeps JSON free of digits that mean nothing, and of what it cannot hold.
func round[T ~float64](v T) *T {
	if math.IsInf(float64(v), 0) || math.IsNaN(float64(v)) {
		return nil
	}
	return new(T(math.Round(float64(v)*1e4) / 1e4))
}

func rounded[T ~float64](v *T) *T {
	if v == nil {
		return nil
	}
	return round(*v)
}

// List makes a nil slice an empty JSON array.
func List[T any](items []T) []T { return append([]T{}, items...) }

// OrNull makes empty text a JSON null.
func OrNull[T ~string](text T) *T {
	if text == "" {
		return nil
	}
	return &text
}
