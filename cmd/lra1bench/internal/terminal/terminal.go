// Package terminal is the user's side of a command: messages, a status line and
// questions, all on standard error.
package terminal

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"
	"golang.org/x/text/width"

	"lra1bench/bench/textfile"
)

// Columns is the width that all output fits.
const Columns = 100

// Terminal may be used from several goroutines.
type Terminal struct {
	in, out *os.File
	lines   func() <-chan string

	mu       sync.Mutex
	status   int // width of the status line now shown
	statusAt time.Time
}

// New returns the terminal on the given files.
func New(in, out *os.File) *Terminal {
	return &Terminal{in: in, out: out, statusAt: time.Now(), lines: sync.OnceValue(func() <-chan string {
		lines := make(chan string)
		go func() {
			defer close(lines)
			for s := bufio.NewScanner(in); s.Scan(); {
				lines <- strings.TrimSpace(s.Text())
			}
		}()
		return lines
	})}
}

// Attended reports whether there is someone to ask.
func (t *Terminal) Attended() bool { return term.IsTerminal(int(t.in.Fd())) }

// Lines gives what is typed, until the input ends.
func (t *Terminal) Lines() <-chan string { return t.lines() }

// Ask shows a question and returns the answer, or io.EOF.
func (t *Terminal) Ask(ctx context.Context, question string) (string, error) {
	t.Show(strings.TrimSuffix(Wrap(question, "", ""), "\n") + " ")
	select {
	case answer, open := <-t.lines():
		if open {
			return answer, nil
		}
		t.Show("\n")
		return "", io.EOF
	case <-ctx.Done():
		t.Show("\n")
		return "", ctx.Err()
	}
}

// Sayf shows a message. In a log its lines stay whole, for searching.
func (t *Terminal) Sayf(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); term.IsTerminal(int(t.out.Fd())) {
		t.Show(Wrap(text, "", ""))
	} else {
		t.Show(textfile.Printable(text, true) + "\n")
	}
}

// Beep sounds the terminal's bell.
func (t *Terminal) Beep() { fmt.Fprint(t.out, "\a") }

// Clear removes the status line.
func (t *Terminal) Clear() { t.Show("") }

// Show shows text that is printable and laid out already.
func (t *Terminal) Show(text string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.status > 0 { // spaces, because older Windows consoles print escape codes
		text, t.status = "\r"+strings.Repeat(" ", t.status+len("^C"))+"\r"+text, 0
	}
	fmt.Fprint(t.out, text)
}

// Status shows a line that the next one replaces. In a log it appears every five seconds.
func (t *Terminal) Status(line func() string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	since := time.Since(t.statusAt)
	if since < 50*time.Millisecond && t.status > 0 {
		return
	}
	columns, _, err := term.GetSize(int(t.out.Fd()))
	switch {
	case err == nil:
		text := line()
		if columns > 10 {
			text = text[:min(len(text), columns-1-len("^C"))]
		}
		fmt.Fprintf(t.out, "\r%-*s", t.status, text)
		t.status, t.statusAt = len(text), time.Now()
	case since >= 5*time.Second:
		fmt.Fprintln(t.out, line())
		t.statusAt = time.Now()
	}
}

// Width returns the columns that text takes.
func Width(text string) (n int) {
	for _, r := range text {
		if n++; r > 0x7f && (width.LookupRune(r).Kind() == width.EastAsianWide || width.LookupRune(r).Kind() == width.EastAsianFullwidth) {
			n++
		}
	}
	return n
}

// Wrap makes text printable and breaks it at spaces, with one prefix for its
// first line and another for the rest. A `command` stays whole, for copying.
func Wrap(text, first, rest string) string {
	var out strings.Builder
	line := first
	for paragraph := range strings.SplitSeq(textfile.Printable(text, true), "\n") {
		quoted := false
		words := strings.FieldsFunc(paragraph, func(r rune) bool {
			quoted = quoted != (r == '`')
			return r == ' ' && !quoted
		})
		indent := paragraph[:len(paragraph)-len(strings.TrimLeft(paragraph, " "))]
		for i, word := range words {
			switch {
			case i == 0:
				line += indent + word
			case Width(line)+1+Width(word) > Columns:
				out.WriteString(line + "\n")
				line = rest + indent + word
			default:
				line += " " + word
			}
		}
		out.WriteString(line + "\n")
		line = rest
	}
	return out.String()
}
