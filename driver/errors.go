package driver

import (
	"errors"
	"fmt"
	"regexp"
)

// Errors that callers may tell apart with errors.Is. The errors returned add the
// port and what to do.
var (
	ErrNoPort     = errors.New("no such port")
	ErrPermission = errors.New("no permission to open the port")
	ErrInUse      = errors.New("the port is in use")
	ErrSilent     = errors.New("no readable answer")
	ErrNotLRA1    = errors.New("the device is not an LRA1")
	ErrLoRaWAN    = errors.New("the module is in LoRaWAN mode")
	ErrProtected  = errors.New("the module is protected")
	ErrUnplugged  = errors.New("the port was unplugged")
	// ErrMaintenance means that a setting has a value that cannot be typed back.
	ErrMaintenance = errors.New("a setting needs maintenance mode")
	// ErrBreakChar means that BrkCh is a character that no command line can do without.
	ErrBreakChar = errors.New("the module's break character is in the way")
	// ErrRefused means that the firmware does not accept a setting or lacks a feature.
	ErrRefused = errors.New("the firmware refuses it")
	// ErrGlitch means that a serial error or a reboot spoiled one operation, so
	// that its outcome is unknown. The Module recovers by itself at the next call.
	ErrGlitch = errors.New("serial error or module reboot")
)

// refusal is a complete answer that lacks the numbers asked for.
type refusal struct{ text string }

func (r refusal) Error() string { return fmt.Sprintf("the firmware refuses it (%s)", r.text) }
func (r refusal) Unwrap() error { return ErrRefused }

// unplugging is ErrUnplugged with the system's reason.
type unplugging struct{ cause error }

func (u unplugging) Error() string   { return fmt.Sprintf("the port was unplugged (%v)", u.cause) }
func (u unplugging) Unwrap() []error { return []error{ErrUnplugged, u.cause} }

var keyAssignment = regexp.MustCompile(`(?i)(AesKey\s*=)[^:\r\n]*`)

// redact removes a key from text that may be a user's own command line.
func redact(text string) string { return keyAssignment.ReplaceAllString(text, "$1(withheld)") }
