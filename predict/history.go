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
)

// history is a trial's packets over time, in steps that widen as it grows.
type history struct {
	origin      time.Time
	step        time.Duration
	steps       map[int64]*stretch
	first, last int64

	silences [2]silences
	slid     []stretch // the windows, until the next packet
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

func (h *history) add(s *Sample, c *Circumstances) {
	if s.Time.IsZero() {
		return
	}
	switch {
	case !c.Answering:
		h.silences[s.way()].follow(s, c.Interval)
	case s.Direction == Back || s.Fate != Arrived: // a probe that was heard is through only with its answer
		h.silences[0].follow(s, c.Interval)
	}

	if s.Fate == HeldBack || s.Fate == Unanswered {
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
	h.slid = nil
	for h.last-h.first >= mostSteps {
		h.widen()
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

// window is the length of time that is judged by itself: an hour, or a third of a short trial.
func (h *history) window() time.Duration {
	if h.span() > hourlyFrom {
		return time.Hour
	}
	return h.span() / 3
}

// windows slides a window over the history. A brief history is one window.
func (h *history) windows() []stretch {
	if h.slid != nil || !h.timed() {
		return h.slid
	}
	width := h.last - h.first + 1
	if h.span() >= shortestWindowed {
		width = max(int64((h.window()+h.step/2)/h.step), 1)
	}

	steps := make([]*stretch, h.last-h.first+1)
	for index, s := range h.steps {
		steps[index-h.first] = s
	}
	for from := int64(0); from+width <= int64(len(steps)); from++ {
		var w stretch
		for _, s := range steps[from : from+width] {
			if s != nil {
				w.merge(s)
			}
		}
		if !w.start.IsZero() {
			h.slid = append(h.slid, w)
		}
	}
	return h.slid
}
