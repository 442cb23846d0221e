package importer

import (
	"strings"
	"time"
)

// DateOrder is which comes first in a date such as 01/02/2026.
type DateOrder string

// time returns the time of the present row, or the zero time.
func (t *table) time() time.Time {
	at, readable := t.clock.read(strings.TrimSpace(t.cells[dateColumn] + " " + t.cells[timeColumn]))
	if !readable {
		t.skip("times that are ambiguous or unreadable, such as 01/02/2024 (their packets are kept)", t.rowAt)
	}
	return at
}
