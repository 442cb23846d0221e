package session

import "lra1bench/internal/message"

// User is told what a run has to say. A run's result does not go here.
// Its methods are called while measuring, so they must not wait for a display.
type User interface {
	// Sayf gives a notice, in whole sentences.
	Sayf(format string, args ...any)
	// Status gives a line that the next one replaces. It need not be called for.
	Status(line func() message.Message)
}
