package gps

import (
	"sync"
	"time"
)

const (
	// MaxAge is how long a fix counts as the present position.
	MaxAge = 3 * time.Second

	// The standard allows 82 characters; precise receivers send somewhat more.
	sentenceLimit = 200
)

// Fix is a position and its quality. Satellites and HDOP are 0 if not reported.
type Fix struct {
	Position
	Satellites int
	HDOP       float64
}

// Tracker follows a receiver's output. Its methods may be called concurrently.
type Tracker struct {
	now func() time.Time

	mu       sync.Mutex
	sentence []byte // nil outside a sentence
	talking  bool
	fix      Fix
	fixedAt  time.Time
	ggaAt    time.Time
}

// NewTracker returns a Tracker that tells the age of fixes by the given clock.
func NewTracker(now func() time.Time) *Tracker { return &Tracker{now: now} }

// Write takes the receiver's bytes as they arrive, cut anywhere. It never fails.
func (t *Tracker) Write(p []byte) (int, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, c := range p {
		switch n := len(t.sentence); {
		case c == '$':
			t.sentence = make([]byte, 0, 82)
		case t.sentence == nil:
		case c < ' ' || c > '~' || n == sentenceLimit:
			t.sentence = nil
		case n >= 2 && t.sentence[n-2] == '*': // the checksum's second digit ends it
			t.take(string(append(t.sentence, c)))
			t.sentence = nil
		default:
			t.sentence = append(t.sentence, c)
		}
	}
	return len(p), nil
}

func (t *Tracker) take(sentence string) {
	fix, report := parse(sentence)
	now := t.now()
	switch report {
	case unrelated:
		return
	case noFix:
		t.fixedAt = time.Time{}
	case fixGGA:
		t.fix, t.fixedAt, t.ggaAt = fix, now, now
	case fixRMC:
		if now.Sub(t.ggaAt) <= MaxAge {
			fix.Satellites, fix.HDOP = t.fix.Satellites, t.fix.HDOP
		}
		t.fix, t.fixedAt = fix, now
	}
	t.talking = true
}

// Fix returns the present position, if the receiver gave one within MaxAge and
// has not reported losing it since.
func (t *Tracker) Fix() (Fix, bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.fixedAt.IsZero() || t.now().Sub(t.fixedAt) > MaxAge {
		return Fix{}, false
	}
	return t.fix, true
}

// Talking reports whether any GGA or RMC has arrived, with or without a fix.
func (t *Tracker) Talking() bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.talking
}
