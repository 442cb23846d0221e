// Package terminal is the user's side of a command: messages, a status line and
// questions, all on standard error.
package terminal

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"

	"lra1bench/bench/textfile"
	"lra1bench/bench/wording"
	"lra1bench/internal/message"
)

// Terminal may be used from several goroutines.
type Terminal struct {
	in       io.Reader
	out      io.Writer
	language wording.Language
	lines    func() <-chan string

	mu       sync.Mutex
	status   int // width of the status line now shown
	statusAt time.Time
}

// New returns the terminal on the given streams.
func New(in io.Reader, out io.Writer, language wording.Language) *Terminal {
	return &Terminal{in: in, out: out, language: language, statusAt: time.Now(), lines: sync.OnceValue(func() <-chan string {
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
func (t *Terminal) Attended() bool { return term.IsTerminal(descriptor(t.in)) }

// Lines gives what is typed, until the input ends.
func (t *Terminal) Lines() <-chan string { return t.lines() }

// Ask shows a question and returns the answer, or io.EOF.
func (t *Terminal) Ask(ctx context.Context, question message.Message) (string, error) {
	screen := t.Screen()
	screen.Columns--
	t.Show(strings.TrimSuffix(screen.Wrap(screen.Say(question), "", ""), "\n") + " ")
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

// Screen is what messages are laid out for.
func (t *Terminal) Screen() Screen { return ScreenOf(t.out, t.language) }

func (t *Terminal) isLog() bool { return !term.IsTerminal(descriptor(t.out)) }

// Sayf shows a message in the user's language. In a log its lines stay whole, for searching.
func (t *Terminal) Sayf(format string, args ...any) {
	text := t.language.Sprintf(format, args...)
	if t.isLog() {
		t.Show(textfile.Printable(text, true) + "\n")
		return
	}
	t.Show(t.Screen().Wrap(text, "", ""))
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
func (t *Terminal) Status(line func() message.Message) {
	t.showStatus(line, t.Screen().Clip)
}

// Progress is Status behind a bar for the share of the work that is done. A log gets no bar.
func (t *Terminal) Progress(share float64, line func() message.Message) {
	t.showStatus(line, func(text string, columns int) string { return t.Screen().withBar(share, text, columns) })
}

func (t *Terminal) showStatus(line func() message.Message, fit func(text string, columns int) string) {
	t.mu.Lock()
	defer t.mu.Unlock()

	since := time.Since(t.statusAt)
	if since < 50*time.Millisecond && t.status > 0 {
		return
	}
	if t.isLog() {
		if since >= 5*time.Second {
			fmt.Fprintln(t.out, textfile.Printable(t.Screen().Say(line()), false))
			t.statusAt = time.Now()
		}
		return
	}

	room := t.Screen().Columns - 1 - len("^C")
	text := fit(textfile.Printable(t.Screen().Say(line()), false), room)
	leftOver := max(min(t.status, room)-t.Screen().Width(text), 0)
	fmt.Fprint(t.out, "\r"+text+strings.Repeat(" ", leftOver))
	t.status = t.Screen().Width(text)
	t.statusAt = time.Now()
}

// withBar sizes the bar by the terminal alone, so that it stays still while the text changes.
func (s Screen) withBar(share float64, text string, columns int) string {
	if !(share > 0) { // or NaN, when there is no work
		share = 0
	}
	share = min(share, 1)

	length := min(max((columns-36)/4, 5), 20)
	done := int(share * float64(length))
	bar := fmt.Sprintf("[%s%s] %2d%% ", strings.Repeat("#", done), strings.Repeat("-", length-done), int(share*100))
	return bar + s.Clip(text, columns-len(bar))
}
