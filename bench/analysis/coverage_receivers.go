package analysis

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"lra1bench/bench"
	"lra1bench/driver/radio"
	"lra1bench/predict"
	"lra1bench/predict/sitefit"
)

// receivers knows the level at which each mode gives out.
type receivers struct {
	measured []radio.Mode
	// own is the threshold of the radio that measured, given or estimated, where the vendor's does not apply.
	own *radio.DBm
	// foreign means that own goes for the known modes too.
	foreign bool
	noise   map[bench.RunID]runNoise
	latest  bench.RunID
}

func newReceivers(f *Fit, given *radio.DBm) receivers {
	r := receivers{own: cmp.Or(given, f.EstimatedThreshold), noise: f.surveyed.noise, latest: f.Latest().ID}
	r.measured = slices.SortedFunc(maps.Keys(f.surveyed.modes), func(a, b radio.Mode) int { return cmp.Compare(a.String(), b.String()) })
	r.foreign = given != nil || slices.ContainsFunc(f.Findings, func(f predict.Finding) bool { return f.Code == sitefit.CodeForeignLevels })
	return r
}

// threshold returns false if nothing tells where the mode gives out.
func (r receivers) threshold(mode radio.Mode, noise *radio.DBm) (radio.DBm, bool) {
	switch {
	case mode.Known() && !r.foreign:
		threshold, _ := predict.Threshold(mode, noise)
		return threshold, true
	case r.own == nil:
		return 0, false
	case mode.Known() && len(r.measured) == 1 && r.measured[0].Known(): // other modes keep their distance from it
		return r.own.Plus(mode.Sensitivity().Over(r.measured[0].Sensitivity())), true
	}
	return *r.own, !mode.Known() || slices.Contains(r.measured, mode)
}

// measuredWith returns the threshold that a packet met. Where none is known, no loss counts as a low level.
func (r receivers) measuredWith(mode radio.Mode, run bench.RunID, end int) radio.DBm {
	const belowAnyLevel = -200
	var noise *radio.DBm
	if r.noise[run].rise(end) > 0 {
		noise = r.noise[run].typical[end]
	}
	if threshold, known := r.threshold(mode, noise); known {
		return threshold
	}
	return belowAnyLevel
}

// lowest returns the level down to which the mode, or any that was measured, gives readings.
func (r receivers) lowest(mode radio.Mode) radio.DBm {
	lowest := r.measuredWith(mode, r.latest, 1)
	for _, m := range r.measured {
		lowest = min(lowest, r.measuredWith(m, r.latest, 1))
	}
	return lowest
}

// noiseAt returns the latest run's noise at its louder end, or any that is louder and was measured at about the distance.
func (r receivers) noiseAt(d radio.Meters) *radio.DBm {
	loudest := predict.QuietNoise
	consider := func(levels [2]*radio.DBm) {
		for _, level := range levels {
			if level != nil && level.Over(predict.QuietNoise) >= leastRise {
				loudest = max(loudest, *level)
			}
		}
	}

	const alike = 0.1
	consider(r.noise[r.latest].typical)
	for _, p := range r.noise[r.latest].places {
		inBand := p.Band != nil && p.Band[0] <= d && d <= p.Band[1]
		if inBand || p.Distance != nil && math.Abs(float64(*p.Distance-d)) <= alike*float64(d) {
			consider(p.Level)
		}
	}
	if loudest == predict.QuietNoise {
		return nil
	}
	return &loudest
}
