// Package track places packets on a GPX track by their times.
//
// It interpolates between neighbouring points and never beyond them: a packet
// that flew before the track, after it or in a gap gets no position.
package track

import (
	"slices"
	"sort"
	"time"

	"lra1bench/driver/gps"
)

const (
	// On the move, a step of over gapSteps usual ones is a gap, within these bounds.
	gapSteps    = 3
	shortestGap = 30 * time.Second
	longestGap  = 3 * time.Minute

	// Many apps record nothing while the phone stands still.
	standingMeters = 25
	longestStand   = 30 * time.Minute

	// Two recordings of one moment that lie further apart are of different walkers.
	agreeingMeters = 50
)

// Track is where a phone was, over time.
type Track struct {
	stretches []stretch // by their starts
	// latestEnd[i] is the latest end among stretches[:i+1].
	latestEnd []time.Time
	// notes say what was assumed or left out in reading the file.
	notes []string
}

type point struct {
	time     time.Time
	position gps.Position
}

// stretch is points in order of time, with no gap between them.
type stretch []point

func (s stretch) start() time.Time { return s[0].time }
func (s stretch) end() time.Time   { return s[len(s)-1].time }

// newTrack takes at least one segment, and no empty one.
func newTrack(segments [][]point) *Track {
	t := &Track{}
	for _, segment := range segments {
		slices.SortStableFunc(segment, func(a, b point) int { return a.time.Compare(b.time) })
		t.stretches = append(t.stretches, splitAtGaps(segment)...)
	}
	slices.SortStableFunc(t.stretches, func(a, b stretch) int { return a.start().Compare(b.start()) })

	latest := t.stretches[0].end()
	for _, s := range t.stretches {
		if s.end().After(latest) {
			latest = s.end()
		}
		t.latestEnd = append(t.latestEnd, latest)
	}
	return t
}

func splitAtGaps(segment []point) []stretch {
	longestStep := min(max(gapSteps*usualStep(segment), shortestGap), longestGap)

	var stretches []stretch
	start := 0
	for i := 1; i < len(segment); i++ {
		from, to := segment[i-1], segment[i]
		step := to.time.Sub(from.time)
		if step <= longestStep || step <= longestStand && from.position.MetersTo(to.position) <= standingMeters {
			continue
		}
		stretches = append(stretches, segment[start:i])
		start = i
	}
	return append(stretches, segment[start:])
}

// usualStep is the median time between points.
func usualStep(segment []point) time.Duration {
	if len(segment) < 2 {
		return 0
	}

	steps := make([]time.Duration, len(segment)-1)
	for i := range steps {
		steps[i] = min(segment[i+1].time.Sub(segment[i].time), longestGap)
	}
	slices.Sort(steps)
	return steps[(len(steps)-1)/2]
}

func (t *Track) span() span {
	return span{t.stretches[0].start(), t.latestEnd[len(t.latestEnd)-1]}
}

// coverage is what a track knows of a moment.
type coverage int

const (
	covered coverage = iota
	outside
	inGap
	contested
)

func (t *Track) at(when time.Time) (gps.Position, coverage) {
	if whole := t.span(); when.Before(whole.first) || when.After(whole.last) {
		return gps.Position{}, outside
	}

	var found gps.Position
	state := inGap
	begun := sort.Search(len(t.stretches), func(i int) bool { return t.stretches[i].start().After(when) })
	for i := begun - 1; i >= 0 && !t.latestEnd[i].Before(when); i-- {
		if t.stretches[i].end().Before(when) {
			continue
		}
		position := t.stretches[i].at(when)
		if state == inGap {
			found, state = position, covered
		} else if found.MetersTo(position) > agreeingMeters {
			return gps.Position{}, contested
		}
	}
	return found, state
}

// at takes a time within the stretch.
func (s stretch) at(when time.Time) gps.Position {
	next, exact := slices.BinarySearchFunc(s, when, func(p point, t time.Time) int { return p.time.Compare(t) })
	if exact {
		return s[next].position
	}

	from, to := s[next-1], s[next]
	share := float64(when.Sub(from.time)) / float64(to.time.Sub(from.time))
	north := to.position.Latitude - from.position.Latitude
	east := wrapLongitude(to.position.Longitude - from.position.Longitude)
	return gps.Position{
		Latitude:  from.position.Latitude + share*north,
		Longitude: wrapLongitude(from.position.Longitude + share*east),
	}
}

func wrapLongitude(degrees float64) float64 {
	switch {
	case degrees > 180:
		return degrees - 360
	case degrees < -180:
		return degrees + 360
	}
	return degrees
}
