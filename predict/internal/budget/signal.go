package budget

import (
	"math"

	"lra1bench/driver/radio"
	"lra1bench/predict/internal/stats"
)

const (
	// ReceiverEdge is the spread, in dB, of the level at which a receiver gives out.
	ReceiverEdge = 1
	// leastFading, in dB, is what whole-number levels can hide.
	leastFading = 0.5
	// usualFading, in dB, stands in until there are two levels.
	usualFading = 3.0
	// otherLoss is the share expected to be lost at any level, which tells nothing of the level.
	otherLoss = 0.02
)

// Trial is what packets of one mode showed in one direction.
type Trial struct {
	Sensitivity radio.DBm
	Levels      stats.Levels
	Lost        int
}

// Signal is the level at one place.
type Signal struct {
	Mean   radio.DBm
	Fading radio.DB // standard deviation from packet to packet
	N      int      // levels behind the estimate
}

// EstimateSignal pools trials of any modes at one power. It returns false if no
// level was measured.
//
// A lost packet counts as a level below the sensitivity to the extent that
// fading explains it, so interference does not drag the estimate down.
func EstimateSignal(trials []Trial) (Signal, bool) {
	var seen stats.Levels
	for _, t := range trials {
		seen.Merge(t.Levels)
	}
	if seen.N == 0 {
		return Signal{}, false
	}
	mean, sd := float64(*seen.Mean()), usualFading
	if spread := seen.Spread(); spread != nil {
		sd = max(float64(*spread), leastFading)
	}
	const settled = 1e-3 // dB
	for range 30 {       // expectation-maximisation
		meanBefore, sdBefore := mean, sd
		n, sum, squares := float64(seen.N), seen.Sum, seen.SumSquares
		for _, t := range trials {
			if t.Lost == 0 {
				continue
			}
			z := (float64(t.Sensitivity) - mean) / sd
			weight := float64(t.Lost) * stats.Below(z) / (stats.Below(z) + otherLoss)
			_, mills := stats.LogBelow(z)
			expected := mean - sd*mills
			n, sum = n+weight, sum+weight*expected
			squares += weight * (expected*expected + sd*sd*(1-z*mills-mills*mills))
		}
		if mean = sum / n; n >= 2 {
			sd = max(math.Sqrt(max(squares-n*mean*mean, 0)/(n-1)), leastFading)
		}
		if math.Abs(mean-meanBefore)+math.Abs(sd-sdBefore) < settled {
			break
		}
	}
	return Signal{Mean: radio.DBm(mean), Fading: radio.DB(sd), N: seen.N}, true
}

// Usable returns the worst sensitivity that meets the criteria, and its standard
// error. Deep fading can call for more than the margin.
func (s Signal) Usable(c Criteria) (sensitivity radio.DBm, standardError radio.DB) {
	z := stats.Quantile(c.Reliability)
	// Few levels also leave the fading itself uncertain, as in Student's t.
	standardError = s.Fading * radio.DB((1+2/float64(s.N))/math.Sqrt(float64(s.N)))
	if reserve := radio.DB(z * math.Hypot(float64(s.Fading), ReceiverEdge)); reserve > c.Margin {
		return s.Mean.Plus(-reserve), standardError * radio.DB(math.Sqrt(1+z*z/2))
	}
	return s.Mean.Plus(-c.Margin), standardError
}
