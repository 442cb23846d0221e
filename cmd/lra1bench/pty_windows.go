package main

import (
	"context"
	"errors"
	"io"
)

type pseudoTerminal struct {
	io.ReadWriter
	name string
}

func openPseudoTerminal(context.Context) (*pseudoTerminal, error) {
	return nil, errors.New("there are no pseudo-terminals on Windows: give --sim to sweep, tune, walk or doctor instead")
}
