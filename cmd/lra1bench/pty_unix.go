//go:build unix

package main

import (
	"context"
	"io"
	"os/signal"
	"slices"
	"syscall"
	"time"

	"lra1bench/internal/message"

	"github.com/creack/pty"
	"golang.org/x/sys/unix"
	"golang.org/x/term"
)

// pseudoTerminal is our end of a port that other programs open by name. Like a
// UART, it drops what nobody takes.
type pseudoTerminal struct {
	io.Reader
	name    string
	pending chan []byte
}

func openPseudoTerminal(ctx context.Context) (*pseudoTerminal, error) {
	signal.Ignore(syscall.SIGTTIN) // as a background job, do without typed lines rather than be stopped
	// Holding their end open too keeps ours usable between clients.
	ours, theirs, err := pty.Open()
	if err != nil {
		return nil, message.Errorf("opening a pseudo-terminal: %w", err)
	}
	if _, err := term.MakeRaw(int(theirs.Fd())); err != nil {
		return nil, err
	}
	p := &pseudoTerminal{Reader: ours, name: theirs.Name(), pending: make(chan []byte, 1024)}
	go func() {
		for data := range p.pending {
			_, _ = ours.Write(data)
		}
	}()
	go func() {
		for tick := time.Tick(500 * time.Millisecond); ctx.Err() == nil; <-tick {
			// A killed client would leave the port marked exclusive for good.
			_ = unix.IoctlSetInt(int(theirs.Fd()), unix.TIOCNXCL, 0)
		}
	}()
	return p, nil
}

func (p *pseudoTerminal) Write(data []byte) (int, error) {
	select {
	case p.pending <- slices.Clone(data):
	default:
	}
	return len(data), nil
}
