package analysis

import (
	"slices"

	"lra1bench/bench"
	"lra1bench/driver/radio"
	"lra1bench/predict"
	"lra1bench/predict/sitefit"
)

// leastRise is what a noise reading or a whole-number SNR can show.
const leastRise radio.DB = 3

// runNoise is the noise that a run met. Its pairs hold the near end's, then the far end's.
type runNoise struct {
	typical [2]*radio.DBm
	places  []predict.PlaceNoise
}

func receivingEnd(d bench.Direction) int {
	if d == bench.Back {
		return 0
	}
	return 1
}

// towardsEnd is the direction of the packets that each end receives.
var towardsEnd = [2]predict.Direction{predict.Back, predict.Out}

// noiseCost is how much more than its sensitivity a mode needs where the noise has risen above that of a quiet channel.
func noiseCost(mode radio.Mode, rise radio.DB) radio.DB {
	if rise == 0 || !mode.Known() {
		return 0
	}
	threshold, _ := predict.Threshold(mode, new(predict.QuietNoise.Plus(rise)))
	return threshold.Over(mode.Sensitivity())
}

// rise is how far the noise at one end lies above that of a quiet channel.
func (n runNoise) rise(end int) radio.DB {
	if n.typical[end] == nil || n.typical[end].Over(predict.QuietNoise) < leastRise {
		return 0
	}
	return n.typical[end].Over(predict.QuietNoise)
}

// worst returns the end that limits a link which has to work both ways.
func (n runNoise) worst() (end int, rise radio.DB) {
	if n.rise(0) > n.rise(1) {
		return 0, n.rise(0)
	}
	return 1, n.rise(1)
}

func newRunNoise(evidence *bench.Evidence) runNoise {
	places := evidence.Noise()
	return runNoise{[2]*radio.DBm{medianNoise(places, 0), medianNoise(places, 1)}, places}
}

func medianNoise(places []predict.PlaceNoise, end int) *radio.DBm {
	var levels []radio.DBm
	for _, p := range places {
		if p.Level[end] != nil {
			levels = append(levels, *p.Level[end])
		}
	}
	if len(levels) == 0 {
		return nil
	}

	slices.Sort(levels)
	return &levels[len(levels)/2]
}

// noiseFindings says what noise the reach allows for, and the loudest that it does not.
func (f *Fit) noiseFindings(noise map[bench.RunID]runNoise) []predict.Finding {
	var c caveats
	latest := noise[f.Latest().ID]
	end, _ := latest.worst()
	c.add(f.NoiseRise > 0, predict.Finding{
		Code: sitefit.CodeNoiseAllowed, Run: int64(f.Latest().ID), Direction: towardsEnd[end],
		Noise: latest.typical[end], Difference: new(f.NoiseRise), LimitedBy: predict.ByNoise,
	})

	allowed := predict.QuietNoise.Plus(f.NoiseRise + leastRise)
	loudest := predict.Finding{Code: sitefit.CodeNoiseNotAllowed, Noise: &allowed}
	for _, run := range f.Runs {
		consider := func(levels [2]*radio.DBm, distance *radio.Meters) {
			for end, level := range levels {
				if level != nil && *level > *loudest.Noise {
					loudest = predict.Finding{
						Code: loudest.Code, Run: int64(run.ID), Place: predict.Place{Distance: distance}, Direction: towardsEnd[end], Noise: level,
					}
				}
			}
		}
		consider(noise[run.ID].typical, nil)
		for _, place := range noise[run.ID].places {
			consider(place.Level, place.Distance)
		}
	}
	c.add(*loudest.Noise > allowed, loudest)
	return c
}
