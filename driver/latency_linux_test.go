package driver

import (
	"testing"

	"golang.org/x/sys/unix"
)

func TestLowLatencyIsPutBackAsFound(t *testing.T) {
	const other = 0x40
	for name, c := range map[string]struct {
		found, held int32
		refused     uintptr
	}{
		"off":        {found: other, held: other | asyncLowLatency},
		"on already": {found: other | asyncLowLatency, held: other | asyncLowLatency},
		"unreadable": {found: other, held: other, refused: unix.TIOCGSERIAL},
		"read-only":  {found: other, held: other, refused: unix.TIOCSSERIAL},
	} {
		flags := c.found
		undo := lowerLatency(func(request uintptr, info *serialInfo) bool {
			switch request {
			case c.refused:
				return false
			case unix.TIOCGSERIAL:
				info.flags = flags
			case unix.TIOCSSERIAL:
				flags = info.flags
			}
			return true
		})

		held := flags
		undo()
		if held != c.held || flags != c.found {
			t.Errorf("%s: flags %#x while open and %#x after", name, held, flags)
		}
	}
}
