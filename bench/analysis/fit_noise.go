package analysis

import (
	"math"
	"slices"

	"lra1bench/bench"
	"lra1bench/bench/store"
	"lra1bench/driver/radio"
	"lra1bench/predict"
)

const (
	// quietChannel is the noise in 125 kHz at which the sensitivities hold.
	quietChannel radio.DBm = -117
	// peakOverMean is how far a reading of the idle channel lies above the noise.
	peakOverMean radio.DB = 3
	// leastRise is what a noise reading or a whole-number SNR can show.
	leastRise radio.DB = 3
)

// runNoise is the noise that a run met. Its pairs hold the near end's, then the far end's.
type runNoise struct {
	typical [2]*radio.DBm
	spots   []bench.Spot
}

func receivingEnd(d bench.Direction) int {
	if d == bench.Back {
		return 0
	}
	return 1
}

// towardsEnd is the direction of the packets that each end receives.
var towardsEnd = [2]predict.Direction{predict.Back, predict.Out}

// rise is how much more than its sensitivity a mode needs at one end.
func (n runNoise) rise(end int) radio.DB {
	if n.typical[end] == nil || n.typical[end].Over(quietChannel) < leastRise {
		return 0
	}
	return n.typical[end].Over(quietChannel)
}

// worst returns the end that limits a link which has to work both ways.
func (n runNoise) worst() (end int, rise radio.DB) {
	if n.rise(0) > n.rise(1) {
		return 0, n.rise(0)
	}
	return 1, n.rise(1)
}

func readNoise(db *store.Store, runs []bench.Run) (map[bench.RunID]runNoise, error) {
	noise := map[bench.RunID]runNoise{}
	for _, run := range runs {
		results, err := db.Results(run.ID)
		if err != nil {
			return nil, err
		}
		spots, err := db.Spots(run.ID)
		if err != nil {
			return nil, err
		}
		noise[run.ID] = runNoise{[2]*radio.DBm{typicalNoise(results, spots, 0), typicalNoise(results, spots, 1)}, spots}
	}
	return noise, nil
}

// typicalNoise is the median at one end, by the SNR or else by the readings.
// The SNR saturates, so only a negative one tells.
func typicalNoise(results []bench.Result, spots []bench.Spot, end int) *radio.DBm {
	var levels []radio.DBm
	for _, r := range results {
		t := [2]bench.Tally{r.Back, r.Out}[end]
		if r.Mode.Known() && r.Mode != radio.GFSK && t.SNR != nil && *t.SNR < 0 && t.Levels.N > 0 {
			wider := radio.DB(10 * math.Log10(float64(r.Mode.BW())/float64(radio.BW125)))
			levels = append(levels, t.Levels.Mean().Plus(-*t.SNR-wider))
		}
	}
	if len(levels) == 0 {
		for _, spot := range spots {
			if level := noiseAt(spot)[end]; level != nil {
				levels = append(levels, *level)
			}
		}
	}
	if len(levels) == 0 {
		return nil
	}

	slices.Sort(levels)
	return &levels[len(levels)/2]
}

func noiseAt(spot bench.Spot) (levels [2]*radio.DBm) {
	for end, peak := range spot.Noise {
		if peak != nil {
			levels[end] = new(peak.Plus(-peakOverMean))
		}
	}
	return levels
}

// noiseFindings says what noise the reach allows for, and the loudest that it does not.
func (f *Fit) noiseFindings(noise map[bench.RunID]runNoise) []predict.Finding {
	var c caveats
	latest := noise[f.Latest().ID]
	end, _ := latest.worst()
	c.add(f.NoiseRise > 0, predict.Finding{
		Code: predict.CodeNoiseAllowed, Run: int64(f.Latest().ID), Direction: towardsEnd[end],
		Noise: latest.typical[end], Difference: new(f.NoiseRise), LimitedBy: predict.ByNoise,
	})

	allowed := quietChannel.Plus(f.NoiseRise + leastRise)
	loudest := predict.Finding{Code: predict.CodeNoiseNotAllowed, Noise: &allowed}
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
		for _, spot := range noise[run.ID].spots {
			consider(noiseAt(spot), spot.Distance)
		}
	}
	c.add(*loudest.Noise > allowed, loudest)
	return c
}
