package main

import (
	"context"
	"io"

	"lra1bench/internal/message"
)

type pseudoTerminal struct {
	io.ReadWriter
	name string
}

func openPseudoTerminal(context.Context) (*pseudoTerminal, error) {
	return nil, message.Errorf("there are no pseudo-terminals on Windows: give --sim to sweep, tune, walk or doctor instead")
}
