// Package terminal is the user's side of a command: messages, a status line and
// questions, all on standard error. Only Ask and Flush wait for the display.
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
	"lra1bench/cmd/lra1bench/internal/spool"
	"lra1bench/internal/message"
)

// stalledBacklog is how many bytes must be waiting for the display before status lines are dropped.
const stalledBacklog = 512

// Terminal may be used from several goroutines.
type Terminal struct {
	in       io.Reader
	display  io.Writer // only asked for its size; out writes to it
	out      *spool.Writer
	isLog    bool
	language wording.Language
	lines    func() <-chan string

	mu       sync.Mutex
	screen   Screen
	status   int // width of the status line now shown
	statusAt time.Time
}

// New returns the terminal on the given streams. Flush must follow its last use.
func New(in io.Reader, out io.Writer, language wording.Language) *Terminal {
	onJapaneseConsole() // asked now, before the console can be stalled

	t := &Terminal{in: in, display: out, out: spool.New(out), language: language, statusAt: time.Now()}
	t.isLog = !term.IsTerminal(descriptor(out))
	t.lines = sync.OnceValue(func() <-chan string {
		lines := make(chan string)
		go func() {
			defer close(lines)
			for s := bufio.NewScanner(in); s.Scan(); {
				lines <- strings.TrimSpace(s.Text())
			}
		}()
		return lines
	})
	t.screen = ScreenOf(out, language)
	return t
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
	case <-t.out.Drained(): // no answer counts before the question is shown
	case <-ctx.Done():
		t.Show("\n")
		return "", ctx.Err()
	}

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
func (t *Terminal) Screen() Screen {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.currentScreen()
}

// currentScreen keeps the last size during a write, which under Windows a query would wait for.
func (t *Terminal) currentScreen() Screen {
	if t.out.Backlog() == 0 {
		t.screen = ScreenOf(t.display, t.language)
	}
	return t.screen
}

// Sayf shows a message in the user's language. In a log its lines stay whole, for searching.
func (t *Terminal) Sayf(format string, args ...any) {
	text := t.language.Sprintf(format, args...)
	if t.isLog {
		t.Show(textfile.Printable(text, true) + "\n")
		return
	}
	t.Show(t.Screen().Wrap(text, "", ""))
}

// Beep sounds the terminal's bell.
func (t *Terminal) Beep() {
	t.mu.Lock()
	defer t.mu.Unlock()
	fmt.Fprint(t.out, "\a")
}

// Flush removes the status line, and waits until all else has been shown.
// It comes before a write to standard output, which may be the same display.
func (t *Terminal) Flush() {
	t.Show("")
	<-t.out.Drained()
}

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
	t.showStatus(line, Screen.Clip)
}

// Progress is Status behind a bar for the share of the work that is done. A log gets no bar.
func (t *Terminal) Progress(share float64, line func() message.Message) {
	t.showStatus(line, func(s Screen, text string, columns int) string { return s.withBar(share, text, columns) })
}

func (t *Terminal) showStatus(line func() message.Message, fit func(s Screen, text string, columns int) string) {
	t.mu.Lock()
	defer t.mu.Unlock()

	since := time.Since(t.statusAt)
	if since < 50*time.Millisecond && t.status > 0 || t.out.Backlog() > stalledBacklog {
		return
	}
	if t.isLog {
		if since >= 5*time.Second {
			fmt.Fprintln(t.out, textfile.Printable(t.screen.Say(line()), false))
			t.statusAt = time.Now()
		}
		return
	}

	screen := t.currentScreen()
	room := screen.Columns - 1 - len("^C")
	text := fit(screen, textfile.Printable(screen.Say(line()), false), room)
	leftOver := max(min(t.status, room)-screen.Width(text), 0)
	fmt.Fprint(t.out, "\r"+text+strings.Repeat(" ", leftOver))
	t.status = screen.Width(text)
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
