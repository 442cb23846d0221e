package pathloss

import (
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"lra1bench/driver/radio"
	"lra1bench/predict/internal/budget"
	"lra1bench/predict/internal/stats"
	"lra1bench/predict/sitefit"
)

// What is assumed of a site until its packets say otherwise.
const (
	// usualSpread is the textbook shadowing from path to path. It counts as much as usualSpreadWorth paths.
	usualSpread      = 8.0 // dB
	usualSpreadWorth = 2.0
	// driftPerDecade is the standard error added for each factor of ten outside the distances measured.
	driftPerDecade = 10.0 // dB

	usualFading radio.DB = 3
)

// MeasuredPath sums the packets sent over one path, as differences from Link.OverTerrain.
// The zero value with a Distance is ready to use.
type MeasuredPath struct {
	Distance radio.Meters

	heard stats.Levels
	// lost counts packets by their threshold, in whole dB over the model.
	lost map[int]int
}

// Heard takes a packet that arrived so far above the model's level.
func (m *MeasuredPath) Heard(overModel radio.DB) { m.heard.Add(radio.DBm(overModel)) }

// Lost takes a packet that would have arrived at so far above the model's level.
func (m *MeasuredPath) Lost(threshold radio.DB) {
	if m.lost == nil {
		m.lost = map[int]int{}
	}
	m.lost[int(math.Round(float64(threshold)))]++
}

// observe sums the path up as one level or, if nothing arrived, as a level below the lowest threshold.
func (m *MeasuredPath) observe() (sitefit.Observation, budget.Signal) {
	trials := []budget.Trial{{Levels: m.heard}}
	lowest := radio.DBm(math.Inf(1))
	for _, threshold := range slices.Sorted(maps.Keys(m.lost)) {
		trials = append(trials, budget.Trial{Sensitivity: radio.DBm(threshold), Lost: m.lost[threshold]})
		lowest = min(lowest, radio.DBm(threshold))
	}

	signal, heard := budget.EstimateSignal(trials)
	if !heard {
		return sitefit.Observation{Distance: m.Distance, Threshold: lowest, Level: radio.DBm(math.NaN())}, signal
	}
	const noThreshold = -200
	return sitefit.Observation{Distance: m.Distance, Threshold: noThreshold, Received: true, Level: signal.Mean}, signal
}

// Calibration is how a site's paths differ from Link.OverTerrain.
type Calibration struct {
	// Paths counts those measured, and Silent those among them over which nothing arrived.
	Paths, Silent     int
	Nearest, Farthest radio.Meters
	// PerDecade is how the offset changes over a factor of ten in distance. It is 0 unless the paths show it.
	PerDecade radio.DB
	// Spread is the standard deviation from path to path, and Fading that from packet to packet.
	Spread, Fading radio.DB
	// AssumedFlat marks paths whose terrain was not known. What they show above the
	// model may be their terrain's doing, and is not credited to another path.
	AssumedFlat bool

	offsetAtOneMeter radio.DB
}

// Calibrate learns a site from its paths, each of which counts once however many
// packets crossed it. It returns nil if no packet arrived with a level.
func Calibrate(paths []*MeasuredPath) *Calibration {
	c := &Calibration{Nearest: radio.Meters(math.Inf(1)), Fading: usualFading}
	var observations []sitefit.Observation
	var survey sitefit.Survey
	var variances, repeats float64
	for _, path := range paths {
		if path.heard.N == 0 && len(path.lost) == 0 {
			continue
		}
		o, signal := path.observe()
		observations = append(observations, o)
		survey.Add(o)
		if o.Received {
			c.Nearest = min(c.Nearest, o.Distance)
			c.Farthest = max(c.Farthest, o.Distance)
			variances += float64(signal.N-1) * float64(signal.Fading*signal.Fading)
			repeats += float64(signal.N - 1)
		} else {
			c.Silent++
		}
	}
	c.Paths = len(observations)
	if c.Paths == c.Silent {
		return nil
	}

	const enoughRepeats = 10
	if repeats >= enoughRepeats {
		c.Fading = radio.DB(math.Sqrt(variances / repeats))
	}
	survey.LossUnseen = true // delivery is not asked for
	c.PerDecade = shownTrend(survey.Learn().Censored)
	c.fitOffset(observations)
	return c
}

// shownTrend returns the line's slope if it is surely not level.
func shownTrend(l *sitefit.Line) radio.DB {
	if l == nil || l.ExponentInterval == nil || l.ExponentInterval.Low*l.ExponentInterval.High <= 0 {
		return 0
	}
	return radio.DB(-10 * l.Exponent)
}

func (c *Calibration) trend(d radio.Meters) radio.DB {
	return c.PerDecade * radio.DB(math.Log10(float64(d)))
}

// fitOffset finds the mean and the spread by expectation-maximisation. A silent path
// counts in full as a weak one, however well the others did: it may be the next path's fate.
func (c *Calibration) fitOffset(observations []sitefit.Observation) {
	n := float64(len(observations))
	mean, spread := 0.0, usualSpread
	for range 200 {
		var sum, squares float64
		for _, o := range observations {
			level, variance := float64(o.Level.Plus(-c.trend(o.Distance))), 0.0
			if !o.Received {
				z := (float64(o.Threshold.Plus(-c.trend(o.Distance))) - mean) / spread
				_, mills := stats.LogBelow(z)
				level = mean - spread*mills
				variance = spread * spread * max(1-z*mills-mills*mills, 0)
			}
			sum += level
			squares += level*level + variance
		}
		mean = sum / n
		spread = math.Sqrt((squares - n*mean*mean + usualSpreadWorth*usualSpread*usualSpread) / (n - 1 + usualSpreadWorth))
	}
	c.offsetAtOneMeter = radio.DB(mean)
	c.Spread = radio.DB(spread)
}

// Offset returns what to add to Link.OverTerrain for a path of length d. A trend
// is followed beyond the distances measured only where that lowers the level.
func (c *Calibration) Offset(d radio.Meters) radio.DB {
	offset := c.offsetAtOneMeter + min(c.trend(d), c.trend(c.withinMeasured(d)))
	if c.AssumedFlat {
		return min(offset, 0)
	}
	return offset
}

func (c *Calibration) withinMeasured(d radio.Meters) radio.Meters {
	return min(max(d, c.Nearest), c.Farthest)
}

// decadesOutside returns how far d lies outside the distances at which packets arrived.
func (c *Calibration) decadesOutside(d radio.Meters) float64 {
	return math.Abs(math.Log10(float64(d / c.withinMeasured(d))))
}

// errorAt returns the distribution of the error in the mean level of a new path of length d.
func (c *Calibration) errorAt(d radio.Meters) distuv.StudentsT {
	heard := float64(c.Paths - c.Silent)
	scale := math.Hypot(float64(c.Spread)*math.Sqrt(1+1/heard), driftPerDecade*c.decadesOutside(d))
	return distuv.StudentsT{Sigma: scale, Nu: heard - 1 + usualSpreadWorth}
}
