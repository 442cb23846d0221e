package driver

import (
	"regexp"

	"lra1bench/internal/message"
)

// Errors that callers may tell apart with errors.Is. The errors returned add the
// port and what to do.
var (
	ErrNoPort     = message.Errorf("no such port")
	ErrPermission = message.Errorf("no permission to open the port")
	ErrInUse      = message.Errorf("the port is in use")
	ErrSilent     = message.Errorf("no readable answer")
	ErrNotLRA1    = message.Errorf("the device is not an LRA1")
	ErrLoRaWAN    = message.Errorf("the module is in LoRaWAN mode")
	ErrProtected  = message.Errorf("the module is protected")
	ErrUnplugged  = message.Errorf("the port was unplugged")
	// ErrMaintenance means that a setting has a value that cannot be typed back.
	ErrMaintenance = message.Errorf("a setting needs maintenance mode")
	// ErrBreakChar means that BrkCh is a character that no command line can do without.
	ErrBreakChar = message.Errorf("the module's break character is in the way")
	// ErrRefused means that the firmware does not accept a setting or lacks a feature.
	ErrRefused = message.Errorf("the firmware refuses it")
	// ErrGlitch means that a serial error or a reboot spoiled one operation, so
	// that its outcome is unknown. The Module recovers by itself at the next call.
	ErrGlitch = message.Errorf("serial error or module reboot")
)

// refusal is a complete answer that lacks the numbers asked for.
func refusal(format string, args ...any) error {
	return message.Tagged(message.New("the firmware refuses it (%v)", message.New(format, args...)), ErrRefused)
}

// unplugging is ErrUnplugged with the system's reason.
func unplugging(cause error) error {
	return message.Tagged(message.New("the port was unplugged (%v)", cause), ErrUnplugged, cause)
}

var keyAssignment = regexp.MustCompile(`(?i)(AesKey\s*=)[^:\r\n]*`)

// redact removes a key from text that may be a user's own command line.
func redact(text string) string { return keyAssignment.ReplaceAllString(text, "$1(withheld)") }

var leaveLoRaWAN = message.New("in a terminal program, type Wan_Mode=0:Ssave:Reset")
