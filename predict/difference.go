package predict

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"lra1bench/driver/radio"
	"lra1bench/predict/internal/stats"
)

// Errors of a margin that more packets do not lessen, as standard deviations.
const (
	// roundingError is that of a level read in whole dB.
	roundingError = 0.29
	// noiseError is that of the noise, which comes from two such readings or from a peak.
	noiseError = 0.6
)

// Difference is how two set-ups compare at the places that they share. Its pairs
// hold the first one's value, then the second's.
type Difference struct {
	// Mode and Power are the one setting for which all margins are calculated.
	Mode  radio.Mode
	Power *radio.Power
	// Places counts those at which both have a margin. With none, the margins are not known.
	Places    int
	Margins   [2]radio.DB // means
	LimitedBy [2]Limit
	// Interval is that of the second's margin less the first's.
	Interval Interval
	// Silent counts the places at which only the other was heard.
	Silent [2]int
	// Stray is the share lost of the packets that had ample margin.
	Stray [2]float64
	// NoiseUnseen means that the noise was not measured at one end at least.
	NoiseUnseen bool
	// Better is 0 or 1, or nil if no difference is shown. More margin does not
	// count for a set-up that is silent at more places, or loses more to other causes.
	Better *int
}

// Differ compares two set-ups by their margin, noise included. It returns nil if they share no place with a level.
func Differ(first, second []*PlaceJudgement) *Difference {
	pairs := sharedPlaces(first, second)
	setting, found := commonSetting(pairs)
	if !found {
		return nil
	}

	d := &Difference{Mode: setting.mode, Power: setting.knownPower(), LimitedBy: [2]Limit{BySignal, BySignal}}
	var gaps, variances []float64
	for _, pair := range pairs {
		a, b := pair[0].view.reserveIn(setting), pair[1].view.reserveIn(setting)
		switch {
		case a != nil && b != nil:
			gaps = append(gaps, float64(b.margin-a.margin))
			variances = append(variances, a.variance()+b.variance())
			d.add(0, a, pair[0].view)
			d.add(1, b, pair[1].view)
		case a != nil && pair[1].dead():
			d.Silent[1]++
		case b != nil && pair[0].dead():
			d.Silent[0]++
		}
	}

	if d.Places = len(gaps); d.Places > 0 {
		d.Margins[0] /= radio.DB(d.Places)
		d.Margins[1] /= radio.DB(d.Places)
		d.Interval = meanInterval(gaps, variances)
	} else if d.Silent == [2]int{} {
		return nil
	}
	d.decide(pairs)
	return d
}

func (d *Difference) add(side int, r *reserve, v *placeView) {
	d.Margins[side] += r.margin
	if r.limit == ByNoise {
		d.LimitedBy[side] = ByNoise
	}
	for _, heard := range v.receptions[d.Power != nil] {
		d.NoiseUnseen = d.NoiseUnseen || heard != nil && (heard.noise.level == nil || heard.noise.atMost)
	}
}

func (d *Difference) decide(pairs [][2]*PlaceJudgement) {
	var sent, lost [2]int
	for side := range 2 {
		for _, pair := range pairs {
			s, l := count(slices.Concat(pair[side].view.strong[:]...))
			sent[side] += s
			lost[side] += l
		}
		d.Stray[side] = float64(lost[side]) / float64(max(sent[side], 1))
	}

	ahead := [2]bool{d.Interval.High < 0, d.Interval.Low > 0}
	if d.Places == 0 {
		ahead = [2]bool{d.Silent[0] == 0, d.Silent[1] == 0}
	}
	for side, other := range [2]int{1, 0} {
		losesMore := Wilson(lost[side], sent[side]).Low > max(Wilson(lost[other], sent[other]).High, fadesLittle)
		if ahead[side] && !losesMore && d.Silent[side] <= d.Silent[other] {
			d.Better = &side
		}
	}
}

// meanInterval rests on the packets' own scatter, unless the places disagree by more than that explains.
func meanInterval(values, variances []float64) Interval {
	n, mean := float64(len(values)), stat.Mean(values, nil)
	within := stat.Mean(variances, nil)
	half := stats.Z95 * math.Sqrt(within/n)
	if n > 1 {
		between := stat.Variance(values, nil)
		if (distuv.ChiSquared{K: n - 1}).CDF((n-1)*between/within) > sureEnough {
			half = distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(0.975) * math.Sqrt(between/n)
		}
	}
	return Interval{Low: mean - half, High: mean + half}
}

func (r *reserve) variance() float64 {
	variance := float64(r.standardError*r.standardError) + roundingError*roundingError
	if r.limit == ByNoise {
		variance += noiseError * noiseError
	}
	return variance
}

// reserveIn calculates the margin of a setting, tried here or not. It returns nil without a level.
func (v *placeView) reserveIn(s settingID) *reserve {
	return v.calculate(cmp.Or(v.index[s], &trial{settingID: s, place: v.placeEvidence}))
}

func (p *PlaceJudgement) dead() bool { return p.Best != nil && p.Best.Status == Dead }

func sharedPlaces(first, second []*PlaceJudgement) (pairs [][2]*PlaceJudgement) {
	alone := len(first) == 1 && len(second) == 1
	second = slices.Clone(second)
	for _, a := range first {
		i := slices.IndexFunc(second, func(b *PlaceJudgement) bool { return samePlace(a.Place, b.Place, alone) })
		if i >= 0 {
			pairs = append(pairs, [2]*PlaceJudgement{a, second[i]})
			second = slices.Delete(second, i, i+1)
		}
	}
	return pairs
}

// samePlace takes two runs of one spot each for one place, unless their records say otherwise.
func samePlace(a, b Place, alone bool) bool {
	const alike = 0.02 // of the distance, for the error of a fix
	switch {
	case a.Band != nil || b.Band != nil:
		return a.Band != nil && b.Band != nil && *a.Band == *b.Band
	case a.Name != "" && a.Name == b.Name:
		return true
	case a.Distance != nil && b.Distance != nil:
		return math.Abs(float64(*a.Distance-*b.Distance)) <= alike*float64(*a.Distance)
	case a.Attenuation != nil || b.Attenuation != nil:
		return a.Attenuation != nil && b.Attenuation != nil && *a.Attenuation == *b.Attenuation
	}
	return alone
}

// commonSetting is the first set-up's best at the farthest place, or else the second's.
func commonSetting(pairs [][2]*PlaceJudgement) (settingID, bool) {
	for side := range 2 {
		for _, pair := range slices.Backward(pairs) {
			if best := pair[side].Best; best != nil && best.Margin != nil {
				return settingID{best.Mode, orZero(best.Power), best.Power != nil}, true
			}
		}
	}
	return settingID{}, false
}
