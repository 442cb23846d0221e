package driver

import (
	"fmt"
	"io"
	"regexp"
	"time"
)

// Directions in a transcript.
const (
	toModule   = '>'
	fromModule = '<'
)

var longHex = regexp.MustCompile(`[0-9A-Fa-f]{8,}`)

// trace writes one line for each run of bytes in one direction, so that a key
// is never split beyond recognition.
type trace struct {
	out   io.Writer
	name  string
	muted bool
	// wary is for the output of the user's own program, in which a key could be cut in two.
	wary bool

	direction byte
	started   time.Time
	pending   []byte
}

func (t *trace) add(now time.Time, direction byte, p []byte) {
	if t.out == nil || len(p) == 0 {
		return
	}
	if direction != t.direction {
		t.flush()
	}
	if len(t.pending) == 0 {
		t.direction, t.started = direction, now
	}
	t.pending = append(t.pending, p...)
}

func (t *trace) mute(on bool) {
	t.flush()
	t.muted = on
}

func (t *trace) flush() {
	if len(t.pending) == 0 {
		return
	}
	text := redact(string(t.pending))
	if t.wary {
		text = longHex.ReplaceAllString(text, "(withheld)")
	}
	text = fmt.Sprintf("%+q", text)
	if t.muted {
		text = "(withheld)"
	}
	// A full disk must not stop a measurement for the sake of its trace.
	_, _ = fmt.Fprintf(t.out, "%s %s %c %s\n", t.started.Format("15:04:05.000"), t.name, t.direction, text)
	t.pending = t.pending[:0]
}
