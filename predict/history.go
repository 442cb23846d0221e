package predict

import (
	"maps"
	"slices"
	"time"
)

const (
	mostSteps = 512
	// shortestStep doubles into an hour exactly.
	shortestStep = time.Hour / 4096
	// briefest is the time under which a trial is not cut into windows.
	briefest = time.Minute
)

// history is a trial's packets over time, in steps that widen as it grows.
type history struct {
	origin      time.Time
	step        time.Duration
	steps       map[int64]*stretch
	first, last int64

	silences [2]silence
	longest  Outage
}

// stretch sums the packets of some time.
type stretch struct {
	start, end time.Time
	legs       [2]struct {
		sent, lost int
		levels     Levels
	}
}

func (s *stretch) merge(other *stretch) {
	if s.start.IsZero() || other.start.Before(s.start) {
		s.start = other.start
	}
	if other.end.After(s.end) {
		s.end = other.end
	}
	for way := range s.legs {
		s.legs[way].sent += other.legs[way].sent
		s.legs[way].lost += other.legs[way].lost
		s.legs[way].levels.Merge(other.legs[way].levels)
	}
}

func (h *history) add(s *Sample) {
	if s.Time.IsZero() || s.Fate == HeldBack {
		return
	}
	if h.steps == nil {
		h.origin, h.step, h.steps = s.Time, shortestStep, map[int64]*stretch{}
	}

	packet := stretch{start: s.Time, end: s.Time}
	part := &packet.legs[s.way()]
	part.sent = 1
	if s.Fate != Arrived {
		part.lost = 1
	} else if s.Level != nil {
		part.levels.Add(*s.Level)
	}
	h.put(&packet)
	for h.last-h.first >= mostSteps {
		h.widen()
	}

	if outage := h.silences[s.way()].follow(s); outage.Length > h.longest.Length {
		h.longest = outage
	}
}

func (h *history) put(s *stretch) {
	since := s.start.Sub(h.origin)
	index := int64(since / h.step)
	if since%h.step < 0 {
		index--
	}
	h.first, h.last = min(h.first, index), max(h.last, index)

	into := h.steps[index]
	if into == nil {
		into = &stretch{}
		h.steps[index] = into
	}
	into.merge(s)
}

func (h *history) widen() {
	finer := h.inOrder()
	h.step *= 2
	h.steps, h.first, h.last = map[int64]*stretch{}, 0, 0
	for _, s := range finer {
		h.put(s)
	}
}

func (h *history) inOrder() []*stretch {
	var steps []*stretch
	for _, index := range slices.Sorted(maps.Keys(h.steps)) {
		steps = append(steps, h.steps[index])
	}
	return steps
}

func (h *history) span() time.Duration {
	if h.steps == nil {
		return 0
	}
	return h.steps[h.last].end.Sub(h.steps[h.first].start)
}

func (h *history) timed() bool { return h.span() > 0 }

// window is the length of time that is judged by itself: an hour, or a third of a shorter trial.
func (h *history) window() time.Duration { return min(h.span()/3, time.Hour) }

// windows slides a window over the history. A brief history is one window.
func (h *history) windows() []stretch {
	if !h.timed() {
		return nil
	}
	width := h.last - h.first + 1
	if h.span() >= briefest {
		width = max(int64((h.window()+h.step/2)/h.step), 1)
	}

	var windows []stretch
	for from := h.first; from+width-1 <= h.last; from++ {
		var w stretch
		for index := from; index < from+width; index++ {
			if s := h.steps[index]; s != nil {
				w.merge(s)
			}
		}
		if !w.start.IsZero() {
			windows = append(windows, w)
		}
	}
	return windows
}

// Outage is a time in which no packet got through in one direction. It runs from
// the first packet that was lost to the next that arrived.
type Outage struct {
	Start  time.Time
	Length time.Duration
	Lost   int
}

// silence follows the outage under way in one direction.
type silence struct {
	Outage
	previous time.Time
	pace     time.Duration // the usual time between packets
}

// follow returns the outage that the packet is part of or ends, if any.
func (s *silence) follow(packet *Sample) Outage {
	var gap time.Duration
	if !s.previous.IsZero() {
		gap = packet.Time.Sub(s.previous).Abs()
	}
	s.previous = packet.Time

	switch {
	case s.pace == 0:
		s.pace = gap
	case gap > max(10*s.pace, time.Minute): // nothing was sent, so the link was not seen to be down
		s.Outage = Outage{}
		s.pace *= 2
	default:
		s.pace += (gap - s.pace) / 8
	}

	if s.Lost > 0 {
		s.Length += gap
	}
	if packet.Fate == Arrived {
		ended := s.Outage
		s.Outage = Outage{}
		return ended
	}
	if s.Lost == 0 || packet.Time.Before(s.Start) {
		s.Start = packet.Time
	}
	s.Lost++
	return s.Outage
}
