package gps

import (
	"cmp"
	"context"
	"io"
	"slices"
	"time"
)

// UsualBaud is the rate to open a receiver's port at when its own is unknown.
const UsualBaud = 9600

// bauds are the rates that receivers use, commonest first.
var bauds = []int{UsualBaud, 4800, 38400, 115200, 19200, 57600, 230400, 460800}

const (
	// hearing outlasts the second between a receiver's reports.
	hearing = 1300 * time.Millisecond
	// lapse is how long a rate that has worked may bring no NMEA before others are tried.
	lapse       = 10 * time.Second
	redialPause = 200 * time.Millisecond
)

// Line is a serial port that can only be listened to. A Read with nothing to
// return gives 0, nil within a fraction of a second.
type Line interface {
	io.ReadCloser
	SetBaud(int) error
	// Keep tells the line that it has proved to be the receiver's.
	Keep()
}

// Follower feeds a Tracker from a serial receiver, through any replugging.
type Follower struct {
	Tracker *Tracker
	// Baud is the receiver's rate, or 0 to find it.
	Baud int
	// Redial opens a port that may be the receiver's.
	Redial func() (Line, error)
}

// Run reads line, which is known to be the receiver's, and then whichever port
// turns out to speak NMEA. It returns when ctx ends, with every port closed.
func (f Follower) Run(ctx context.Context, line Line) {
	s := search{tracker: f.Tracker, rates: bauds, baud: cmp.Or(f.Baud, UsualBaud)}
	if f.Baud != 0 {
		s.rates = []int{f.Baud}
	}

	s.read(ctx, line, true)
	for {
		select {
		case <-ctx.Done():
			return
		case <-time.After(redialPause):
		}
		if line, err := f.Redial(); err == nil {
			s.read(ctx, line, false)
		}
	}
}

// search looks for NMEA among baud rates.
type search struct {
	tracker *Tracker
	rates   []int
	baud    int // the last that worked
}

// heard is what came of listening at one rate.
type heard int

const (
	heardNothing heard = iota
	heardRubbish
	heardNMEA
)

// read closes line once it fails or, unless it is known to be the receiver's,
// once it has shown that it is not.
func (s *search) read(ctx context.Context, line Line, known bool) {
	defer func() { _ = line.Close() }() // nothing was written

	if known {
		line.Keep()
	}
	for ctx.Err() == nil {
		found, err := s.scan(ctx, line, known)
		if err != nil || !found && !known {
			return
		}
		known = true
		line.Keep()

		for found {
			result, err := s.listen(ctx, line, lapse)
			if err != nil {
				return
			}
			found = result == heardNMEA
		}
	}
}

// scan tries each rate, starting with the last that worked, and reports whether
// one brings NMEA.
func (s *search) scan(ctx context.Context, line Line, known bool) (bool, error) {
	others := slices.DeleteFunc(slices.Clone(s.rates), func(baud int) bool { return baud == s.baud })
	for i, baud := range append([]int{s.baud}, others...) {
		if err := line.SetBaud(baud); err != nil && i > 0 {
			continue // not every bridge has every rate; a dead port fails when it is read
		}

		result, err := s.listen(ctx, line, hearing)
		switch {
		case err != nil:
			return false, err
		case result == heardNMEA:
			s.baud = baud
			return true, nil
		case result == heardNothing && i == 0 && !known:
			return false, nil // at a wrong rate a receiver gives rubbish, not silence
		}
	}
	return false, nil
}

// listen feeds the tracker until a GGA or RMC has come, or limit has passed.
func (s *search) listen(ctx context.Context, line Line, limit time.Duration) (heard, error) {
	result := heardNothing
	before := s.tracker.reportCount()
	buffer := make([]byte, 1024)
	for start := s.tracker.now(); s.tracker.now().Sub(start) < limit; {
		n, err := line.Read(buffer)
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return result, err
		}
		if n == 0 {
			continue
		}

		_, _ = s.tracker.Write(buffer[:n]) // never fails
		if s.tracker.reportCount() > before {
			return heardNMEA, nil
		}
		result = heardRubbish
	}
	return result, nil
}
