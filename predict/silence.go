package predict

import "time"

// Outage is a time in which no packet got through. It runs from the first packet
// that did not to the next that did.
type Outage struct {
	Start  time.Time
	Length time.Duration
	Lost   int
}

// silences follows a series of packets, and keeps three kinds of silence apart.
type silences struct {
	// outage is the longest run of lost packets, and unexplained that of probes of unknown fate.
	outage, unexplained Outage
	// unwatched sums the times in which nothing was sent, as with a cable unplugged.
	unwatched time.Duration

	run      Outage
	fate     Fate // of the run
	previous time.Time
	pace     time.Duration // the usual time between packets
}

// follow takes the next packet. interval is the time meant to lie between two, or 0.
func (s *silences) follow(packet *Sample, interval time.Duration) {
	var gap time.Duration
	if !s.previous.IsZero() {
		gap = packet.Time.Sub(s.previous).Abs()
	}
	s.previous = packet.Time

	if s.interrupts(gap, interval) {
		s.unwatched += gap - interval
		s.run = Outage{}
	}
	if s.run.Lost > 0 {
		s.run.Length += gap
		s.note()
	}

	switch {
	case packet.Fate == HeldBack:
	case packet.Fate == Arrived:
		s.run = Outage{}
	case s.run.Lost == 0 || packet.Fate != s.fate:
		s.run, s.fate = Outage{Start: packet.Time, Lost: 1}, packet.Fate
	default:
		s.run.Lost++
		if packet.Time.Before(s.run.Start) { // a log that has the latest first
			s.run.Start = packet.Time
		}
		s.note()
	}
}

func (s *silences) interrupts(gap, interval time.Duration) bool {
	limit := max(10*s.pace, time.Minute)
	if interval > 0 {
		limit = 2*interval + slowestExchange
	}

	switch {
	case s.pace == 0 && interval == 0:
		s.pace = gap
	case gap > limit:
		s.pace *= 2
		return true
	default:
		s.pace += (gap - s.pace) / 8
	}
	return false
}

func (s *silences) note() {
	longest := &s.outage
	if s.fate == Unanswered {
		longest = &s.unexplained
	}
	if s.run.Length > longest.Length {
		*longest = s.run
	}
}

// worse returns the worse of two directions, kind by kind.
func worse(a, b silences) silences {
	if b.outage.Length > a.outage.Length {
		a.outage = b.outage
	}
	if b.unexplained.Length > a.unexplained.Length {
		a.unexplained = b.unexplained
	}
	a.unwatched = max(a.unwatched, b.unwatched)
	return a
}
