package driver

import (
	"context"
	"io"
	"time"
)

// Port is the part of a go.bug.st/serial port that a Module needs. A Read that
// times out returns 0, nil, and a Write may be short.
type Port interface {
	io.ReadWriteCloser
	SetReadTimeout(time.Duration) error
	Break(time.Duration) error
}

// Clock is the time that a Port's timeouts run on.
type Clock interface {
	Now() time.Time
	// Sleep returns early, with the context's error, when the context ends.
	Sleep(context.Context, time.Duration) error
}

// WallClock is real time.
type WallClock struct{}

// Now returns the current time.
func (WallClock) Now() time.Time { return time.Now() }

// Sleep waits for d or until ctx ends.
func (WallClock) Sleep(ctx context.Context, d time.Duration) error {
	if d > 0 {
		timer := time.NewTimer(d)
		defer timer.Stop()
		select {
		case <-timer.C:
		case <-ctx.Done():
		}
	}
	return ctx.Err()
}

// DefaultBaud is the module's factory rate.
const DefaultBaud = 115200

// Options are the optional arguments of New.
type Options struct {
	// Name stands for the port in errors and in the trace.
	Name string
	// Baud is the port's rate, for deadlines. The default is DefaultBaud.
	Baud int
	// Clock defaults to WallClock.
	Clock Clock
	// Trace receives a timed transcript of the UART, less what may hold the AES key.
	Trace io.Writer
	// Redial, if set, is called repeatedly once the port has failed, and opens a
	// port that may lead to the same module.
	Redial func() (Port, error)
	// Patience limits how long Redial is tried. Zero is until the context ends.
	Patience time.Duration
	// Notify is told, in a sentence, when the port goes and when it returns, and
	// if the module must be typed at slowly.
	Notify func(message string)
}
