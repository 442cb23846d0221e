package gps

import (
	"sync"
	"time"
)

const (
	// MaxAge is how long a fix counts as the present position.
	MaxAge = 3 * time.Second

	// ggaMemory is how long a GGA vouches for, or against, the RMCs that follow,
	// which carry no quality. Some receivers send GGA only every 5 s.
	ggaMemory = 10 * time.Second

	// The standard allows 82 characters; precise receivers send somewhat more.
	sentenceLimit = 200
)

// reading is what one sentence said.
type reading struct {
	Fix
	fixed bool
	at    time.Time
}

// Tracker follows a receiver's output. Its methods may be called concurrently.
type Tracker struct {
	now func() time.Time

	mu       sync.Mutex
	sentence []byte // nil outside a sentence
	reports  int    // GGAs and RMCs so far
	latest   reading
	gga      reading
	recent   window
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
	if report == unrelated {
		return
	}

	r := reading{Fix: fix, fixed: report == fixGGA || report == fixRMC, at: t.now()}
	switch {
	case report == fixGGA || report == noFixGGA:
		t.gga = r
	case r.at.Sub(t.gga.at) <= ggaMemory:
		r.Satellites, r.HDOP = t.gga.Satellites, t.gga.HDOP
		r.fixed = r.fixed && t.gga.fixed
	}
	t.latest = r
	t.reports++

	if r.fixed && r.good() {
		t.recent.add(r)
	} else {
		t.recent = nil
	}
}

// Status returns how far the receiver can be trusted at present, and its fix.
// A Steady fix is the mean of the last few seconds.
func (t *Tracker) Status() (State, Fix) {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.status()
}

func (t *Tracker) status() (State, Fix) {
	fix := t.latest.Fix
	switch {
	case t.reports == 0 || t.now().Sub(t.latest.at) > MaxAge:
		return Silent, Fix{}
	case !t.latest.fixed:
		return NoFix, Fix{}
	case !fix.usable():
		return Poor, fix
	case !fix.good():
		return Fair, fix
	case !t.recent.full():
		return Settling, fix
	case !t.recent.still():
		return Moving, fix
	}
	fix.Position = t.recent.mean()
	return Steady, fix
}

// Fix returns the present position, if the receiver gave one within MaxAge that
// is better than Poor, and has not reported losing it since.
func (t *Tracker) Fix() (Fix, bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if state, _ := t.status(); state <= Poor {
		return Fix{}, false
	}
	return t.latest.Fix, true
}

// Talking reports whether any GGA or RMC has arrived, with or without a fix.
func (t *Tracker) Talking() bool { return t.reportCount() > 0 }

func (t *Tracker) reportCount() int {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.reports
}
