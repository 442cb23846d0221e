package importer

import (
	"math"
	"slices"

	"lra1bench/driver/radio"
)

// levelIn returns the number in a row's RSSI cell, or 0.
func (t *table) levelIn(row []string) float64 {
	cell := cellOf(row, t.index[rssiColumn])
	if cell == "" || t.marksLoss(cell) {
		return 0
	}
	v, _, _ := parseNumber(cell, small, t.mark) // a bad cell fails in its turn
	return v
}

func mayHaveWrapped(v float64) bool {
	return v >= lowestWrapped && v <= math.MaxInt8 && v == math.Trunc(v)
}

// findUnwrappable returns the lines whose positive RSSI is no wrapped byte, to judge by the levels
// before and after it. Positive values in a row stand or fall together.
func (t *table) findUnwrappable() map[int]bool {
	found := map[int]bool{}
	var lines []int
	var values []float64
	before := math.Inf(1)

	judge := func(after float64) {
		gap := func(level float64) float64 { return min(math.Abs(level-before), math.Abs(level-after)) }
		fits := func(v float64) bool {
			const same, near, far = 6, 20, 40 // dB
			unwrapped, negated := gap(v-256), gap(-v)
			return unwrapped < near || negated > same && unwrapped < max(far, negated+near)
		}
		if !slices.ContainsFunc(values, fits) {
			for _, line := range lines {
				found[line] = true
			}
		}
		lines, values, before = lines[:0], values[:0], after
	}

	for line, row := range t.reread {
		switch v := t.levelIn(row); {
		case line <= t.line:
		case mayHaveWrapped(v):
			lines, values = append(lines, line), append(values, v)
		case v < 0:
			judge(v)
		}
	}
	if !math.IsInf(before, 1) { // a file without any negative level is refused for that
		judge(before)
	}
	return found
}

// noiseTrend is the regression of the RSSI on a negative SNR.
type noiseTrend struct {
	n, x, y, xx, xy, yy float64
	nearest, farthest   radio.Meters
}

func (r *noiseTrend) add(snr, rssi float64, distance *radio.Meters) {
	if distance == nil {
		return
	}
	if r.n == 0 {
		r.nearest = *distance
	}
	r.nearest = min(r.nearest, *distance)
	r.farthest = max(r.farthest, *distance)

	r.n++
	r.x += snr
	r.y += rssi
	r.xx += snr * snr
	r.xy += snr * rssi
	r.yy += rssi * rssi
}

// standsStill reports whether the RSSI is only the noise floor. An LRA1's falls by a decibel with each
// of the SNR. Strong levels, or a single place, prove nothing: there the noise may be what changed.
func (r *noiseTrend) standsStill() bool {
	const (
		fewest       = 6
		leastSpread  = 3    // dB of SNR
		highestFloor = -100 // dBm
		steepest     = 0.4
		leastRatio   = 1.5 // of the distances
	)
	if r.n < fewest || r.y/r.n > highestFloor || r.farthest < r.nearest*leastRatio {
		return false
	}

	xx, xy, yy := r.xx-r.x*r.x/r.n, r.xy-r.x*r.y/r.n, r.yy-r.y*r.y/r.n
	if xx/r.n < leastSpread*leastSpread {
		return false
	}
	slope := xy / xx
	standardError := math.Sqrt(max(yy-slope*xy, 0) / (r.n - 2) / xx)
	return slope+2*standardError < steepest
}
