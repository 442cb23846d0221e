// Package spool writes in the background, so that a terminal or pipe that holds
// its output does not hold up the program.
package spool

import (
	"io"
	"os"
	"sync"
)

// memoryLimit is how many bytes may wait in memory. More wait in a temporary file.
const memoryLimit = 256 << 10

// Writer passes on what it is given, in order. It may be used from several goroutines.
type Writer struct {
	out io.Writer

	mu      sync.Mutex
	backlog int           // bytes that out has yet to accept
	drained chan struct{} // closed while there is no backlog
	memory  []byte

	// overflow, if there is one, follows memory. Its bytes from start to end are waiting.
	overflow   *os.File
	start, end int64
}

// New returns a Writer to out, whose errors are ignored.
func New(out io.Writer) *Writer {
	w := &Writer{out: out, drained: make(chan struct{})}
	close(w.drained)
	return w
}

// Write never waits for the output. It fails only if the temporary file is needed and cannot be written.
func (w *Writer) Write(p []byte) (int, error) {
	w.mu.Lock()
	defer w.mu.Unlock()

	if w.overflow == nil && len(w.memory)+len(p) <= memoryLimit {
		w.memory = append(w.memory, p...)
	} else if err := w.writeOverflow(p); err != nil {
		return 0, err
	}

	if w.backlog == 0 && len(p) > 0 {
		w.drained = make(chan struct{})
		go w.drain()
	}
	w.backlog += len(p)
	return len(p), nil
}

// Backlog returns how many bytes the output has yet to accept. At 0 no write to it is under way.
func (w *Writer) Backlog() int {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.backlog
}

// Drained returns a channel that closes once there is no backlog.
func (w *Writer) Drained() <-chan struct{} {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.drained
}

func (w *Writer) writeOverflow(p []byte) error {
	if w.overflow == nil {
		f, err := os.CreateTemp("", "lra1bench-output")
		if err != nil {
			return err
		}
		_ = os.Remove(f.Name()) // so that a crash leaves nothing; Windows refuses while it is open
		w.overflow, w.start, w.end = f, 0, 0
	}

	if _, err := w.overflow.WriteAt(p, w.end); err != nil {
		return err
	}
	w.end += int64(len(p))
	return nil
}

func (w *Writer) drain() {
	w.mu.Lock()
	defer w.mu.Unlock()

	for chunk := w.take(); len(chunk) > 0; chunk = w.take() {
		w.mu.Unlock()
		_, _ = w.out.Write(chunk)
		w.mu.Lock()
		w.backlog -= len(chunk)
	}
	w.backlog = 0 // even if the temporary file could not be read
	close(w.drained)
}

// take removes and returns the oldest bytes that wait, if any.
func (w *Writer) take() []byte {
	chunk := w.memory
	w.memory = nil
	if len(chunk) > 0 || w.overflow == nil {
		return chunk
	}

	chunk = make([]byte, min(w.end-w.start, memoryLimit))
	n, err := w.overflow.ReadAt(chunk, w.start)
	w.start += int64(n)
	if err != nil || w.start == w.end {
		_ = w.overflow.Close()
		_ = os.Remove(w.overflow.Name())
		w.overflow = nil
	}
	return chunk[:n]
}
