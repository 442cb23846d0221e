package predict

import (
	"lra1bench/driver/radio"
)

// noiseFloor is what is known of the noise at one receiver, in 125 kHz.
type noiseFloor struct {
	// level is nil if nothing is known.
	level *radio.DBm
	// atMost means that the noise may lie anywhere below level.
	atMost bool
}

// noiseOf prefers the SNR of packets, then the reading of the idle channel.
// A saturated SNR sets only an upper bound.
func noiseOf(trials []*trial, way int, readings [2]*radio.DBm) noiseFloor {
	reading := readings[1-way]
	var exact Levels
	var bound *radio.DBm
	saturated := true
	for _, t := range trials {
		l := &t.legs[way]
		if l.noise.N == 0 {
			continue
		}
		if float64(l.clearNoise.N) >= exactSNRShare*float64(l.noise.N) {
			exact.Merge(l.clearNoise)
		}
		if mean := l.noise.Mean(); bound == nil || *mean < *bound {
			bound = mean
			saturated = radio.DB(*l.snrs.Mean()) >= saturatedSNR
		}
	}

	switch {
	case exact.N > 0 && *exact.Mean() < QuietNoise+levelResolution:
		return noiseFloor{level: new(min(*exact.Mean(), QuietNoise))}
	case exact.N > 0:
		return noiseFloor{level: exact.Mean()}
	case reading != nil:
		level := readNoise(*reading)
		if bound != nil {
			level = min(level, *bound)
		}
		return noiseFloor{level: &level}
	}
	return noiseFloor{level: bound, atMost: saturated}
}

func readNoise(peak radio.DBm) radio.DBm {
	if level := peak.Plus(-peakOverMean); level > QuietNoise+quietScatter {
		return level
	}
	return QuietNoise
}

// threshold returns the level at which a mode gives out, as far as the noise is known.
func (n noiseFloor) threshold(m radio.Mode) (radio.DBm, Limit) {
	if n.atMost {
		return Threshold(m, nil)
	}
	return Threshold(m, n.level)
}

// PlaceNoise is the noise in 125 kHz at the near end and the far one, or nil where it was not measured.
type PlaceNoise struct {
	Place
	Level [2]*radio.DBm
}

// Noise returns the noise that the judge takes for each place, nearest first.
func (e *Evidence) Noise() []PlaceNoise {
	var all []PlaceNoise
	for _, p := range e.inOrder() {
		noise := PlaceNoise{Place: p.Place}
		for way := range directions {
			if floor := noiseOf(p.trials, way, p.Noise); !floor.atMost {
				noise.Level[1-way] = floor.level
			}
		}
		all = append(all, noise)
	}
	return all
}
