package gps

import (
	"math"
	"time"
)

// Fix is a position and its quality. Satellites and HDOP are 0 if not reported.
type Fix struct {
	Position
	Satellites int
	HDOP       float64
}

// Graded reports whether the receiver said anything of the fix's quality.
func (f Fix) Graded() bool { return f.Satellites != 0 || f.HDOP != 0 }

// State is how far a receiver can be trusted. Later states are better.
type State int

const (
	// Silent is no GGA or RMC within MaxAge.
	Silent State = iota
	// NoFix includes dead reckoning.
	NoFix
	// Poor is a fix that may be hundreds of metres off, and counts as none.
	Poor
	// Fair will do for one packet, but not for a place that many depend on.
	Fair
	// Settling is a good fix that has not lasted long enough to judge.
	Settling
	// Moving is a good fix that does not stay in one place.
	Moving
	// Steady is a good fix that has stayed in one place.
	Steady
)

// A fix is good with at least GoodSatellites and at most GoodHDOP.
const (
	GoodSatellites = 5
	GoodHDOP       = 3.0
)

const (
	// With three satellites a receiver has to guess its height.
	usableSatellites = 4
	usableHDOP       = 10.0

	steadyTime = 5 * time.Second
	// blindSteadyTime is longer because steadiness is then the only evidence.
	blindSteadyTime = 10 * time.Second
	steadySamples   = 4
	sampleSpacing   = 900 * time.Millisecond
	longestGap      = 6 * time.Second

	scatterLimitMeters = 10
	// driftLimitMeters lies between the window's halves, and is less than a walk.
	driftLimitMeters = 3
)

func (f Fix) usable() bool { return f.meets(usableSatellites, usableHDOP) }
func (f Fix) good() bool   { return f.meets(GoodSatellites, GoodHDOP) }

func (f Fix) meets(satellites int, hdop float64) bool {
	return (f.Satellites == 0 || f.Satellites >= satellites) && f.HDOP <= hdop
}

// window is the latest unbroken run of good fixes, about one a second, and no
// longer than it takes to judge them.
type window []reading

func (w *window) add(r reading) {
	if n := len(*w); n > 0 {
		switch gap := r.at.Sub((*w)[n-1].at); {
		case gap < sampleSpacing:
			(*w)[n-1].Fix = r.Fix // of a backlog that arrives at once, only the last is the present
			return
		case gap > longestGap:
			*w = nil
		}
	}

	*w = append(*w, r)
	for (*w)[1:].full() {
		*w = (*w)[1:]
	}
}

func (w window) full() bool {
	if len(w) < steadySamples {
		return false
	}
	last := w[len(w)-1]
	span := last.at.Sub(w[0].at)
	if !last.Graded() {
		return span >= blindSteadyTime
	}
	return span >= steadyTime
}

func (w window) still() bool {
	center := w.mean()
	for _, r := range w {
		if center.MetersTo(r.Position) > scatterLimitMeters {
			return false
		}
	}
	half := len(w) / 2
	return w[:half].mean().MetersTo(w[half:].mean()) <= driftLimitMeters
}

// mean averages offsets from the first position, so that it holds across the date line.
func (w window) mean() Position {
	first := w[0].Position
	var north, east float64
	for _, r := range w {
		north += r.Latitude - first.Latitude
		east += math.Remainder(r.Longitude-first.Longitude, 360)
	}
	n := float64(len(w))
	return Position{first.Latitude + north/n, math.Remainder(first.Longitude+east/n, 360)}
}
