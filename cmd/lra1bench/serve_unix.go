//go:build !windows

package main

import "os"

// enableColour reports whether a terminal takes escape sequences.
func enableColour(*os.File) bool { return os.Getenv("TERM") != "dumb" }
