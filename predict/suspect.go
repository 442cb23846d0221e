package predict

import (
	"math"
	"slices"

	"lra1bench/driver/radio"
	"lra1bench/predict/propagation"
)

// The codes of a level that does not go with its distance. Difference is over what was expected.
const (
	// CodeSuspectDistance counts the other spots, which it is out of line with.
	CodeSuspectDistance Code = "suspect_distance"
	// CodeSuspectPair is for two spots alone, of which either may be wrong. To is the other's distance.
	CodeSuspectPair Code = "suspect_pair"
	// CodeSuspectSilence is for a spot at which nothing arrived. With one other spot, To is its distance.
	CodeSuspectSilence Code = "suspect_silence"
	// CodeAboveFreeSpace needs no other spot.
	CodeAboveFreeSpace Code = "above_free_space"
)

// What a site is taken to be like until its spots show otherwise.
const (
	usualNearExponent = 2.5 // before the two-ray breakpoint
	usualFarExponent  = 3.5
	usualExponentSD   = 0.6
	usualScatter      = 5.0 // dB from spot to spot
	usualScatterSpots = 4   // the weight of usualScatter
)

const (
	// leastSurprise is what a tenfold distance costs even in free space.
	leastSurprise radio.DB = 20
	// mostOverFreeSpace is 6 dB from the ground's reflection, and 6 for antennas and the reading.
	mostOverFreeSpace radio.DB = 12
	// mostSuspects is where slips of the finger stop being the likely cause.
	mostSuspects = 3
)

// SuspectDistances names the spots whose level is so far out of line that their
// distance may have been mistyped.
func SuspectDistances(link propagation.Link, places []*PlaceJudgement) []Finding {
	var findings []Finding
	var spots []spotLevel
	for _, p := range places {
		spot, known := levelOfSpot(link, p)
		switch {
		case !known:
		case spot.overFreeSpace > mostOverFreeSpace:
			findings = append(findings, Finding{Code: CodeAboveFreeSpace, Role: Caveat, Place: p.Place, Difference: &spot.overFreeSpace})
		default:
			spots = append(spots, spot)
		}
	}

	for len(findings) < mostSuspects {
		worst, f := mostSuspect(spots)
		if worst < 0 {
			break
		}
		findings = append(findings, f)
		spots = slices.Delete(spots, worst, worst+1)
	}
	return findings[:min(len(findings), mostSuspects)]
}

// spotLevel is a spot's level, beside that of the usual site.
type spotLevel struct {
	Place
	decibelDistance float64 // 10 log d, over which a slope is an exponent
	overUsual       float64
	overFreeSpace   radio.DB // 0 if it is not known

	// atMost means that so many packets were lost that the true level may be far lower.
	atMost   bool
	silent   bool
	nearNull bool
	// amongNulls means that a null would be here if the antenna heights were somewhat off.
	amongNulls bool
}

// reliable reports whether other spots may be judged by this one.
func (s spotLevel) reliable() bool { return !s.atMost && !s.nearNull }

func levelOfSpot(link propagation.Link, p *PlaceJudgement) (spot spotLevel, known bool) {
	if p.Distance == nil || p.Band != nil || p.Attenuation != nil {
		return spot, false
	}
	if p.view != nil {
		if p.view.Indoors {
			return spot, false
		}
		link = p.view.link(link)
	}
	d := *p.Distance
	spot = spotLevel{Place: p.Place, decibelDistance: 10 * math.Log10(float64(d)), nearNull: mayBeInNull(link, d)}
	spot.amongNulls = d < 1.5*link.LastNull()

	// Levels are brought to 0 dBm sent. An unknown power is taken as the highest.
	var sound, flattered Levels
	silentBelow := radio.DBm(math.Inf(1))
	powerKnown := true
	for _, a := range p.Settings {
		power := radio.DB(radio.MaxPower)
		if a.Power != nil {
			power = radio.DB(*a.Power)
		}
		powerKnown = powerKnown && a.Power != nil

		for _, t := range []Tally{a.Out, a.Back} {
			switch {
			case t.Levels.N > 0 && t.Lost <= t.Received:
				sound.Add(t.Levels.Mean().Plus(-power))
			case t.Levels.N > 0:
				flattered.Add(t.Levels.Mean().Plus(-power))
			case t.Received == 0 && t.Lost > 0 && a.Mode.Known():
				silentBelow = min(silentBelow, a.Mode.Sensitivity().Plus(-power))
			}
		}
	}

	level := silentBelow
	switch {
	case sound.N > 0:
		level = *sound.Mean()
		if powerKnown {
			spot.overFreeSpace = level.Over(link.FreeSpace(d, 0))
		}
	case flattered.N > 0:
		level = *flattered.Mean()
		spot.atMost = true
	case slices.ContainsFunc(p.Settings, func(a *Assessment) bool { return a.Out.Received+a.Back.Received > 0 }):
		return spot, false
	default:
		spot.atMost = true
		spot.silent = true
	}

	breakpoint := 10 * math.Log10(float64(link.Breakpoint()))
	beyond := spot.decibelDistance - breakpoint
	spot.overUsual = float64(level) + usualNearExponent*min(beyond, 0) + usualFarExponent*max(beyond, 0)
	return spot, !math.IsInf(spot.overUsual, 0)
}

// mayBeInNull allows for heights and distances that are a little off.
func mayBeInNull(link propagation.Link, d radio.Meters) bool {
	const slack = 1.15
	order := float64(link.LastNull() / d) // nulls lie where this is whole
	_, nearer := link.NearNull(d / slack)
	_, farther := link.NearNull(d * slack)
	return nearer || farther || math.Floor(order*slack) >= math.Ceil(order/slack)
}

// mostSuspect returns the index of the spot that the others explain worst, or -1 if they explain all.
func mostSuspect(spots []spotLevel) (worst int, f Finding) {
	var all trendSums
	for _, s := range spots {
		all.add(s, 1)
	}

	worst = -1
	// Among more spots, chance alone brings a greater deviation.
	highest := 1.4 + math.Sqrt(2*math.Log(float64(len(spots))))
	for i, s := range spots {
		others := all
		others.add(s, -1)
		if others.n == 0 {
			continue
		}

		expected, deviation := others.expect(s.decibelDistance)
		surprise := radio.DB(s.overUsual - expected)
		excused := surprise > 0 && s.atMost || surprise < 0 && s.amongNulls
		score := math.Abs(float64(surprise)) / deviation
		if excused || math.Abs(float64(surprise)) < float64(leastSurprise) || score <= highest {
			continue
		}
		worst, highest = i, score
		f = Finding{Code: CodeSuspectDistance, Role: Caveat, Place: s.Place, Difference: &surprise, Count: int(others.n)}
	}

	switch {
	case worst < 0:
	case spots[worst].silent:
		f.Code = CodeSuspectSilence
		if f.Count == 1 {
			f.To = spots[slices.IndexFunc(spots, spotLevel.reliable)].Distance
		}
	case f.Count == 1:
		return asPair(spots, worst, f)
	}
	return worst, f
}

// asPair puts the spot that was measured later first, since nothing tells which is wrong.
func asPair(spots []spotLevel, suspect int, f Finding) (int, Finding) {
	other := slices.IndexFunc(spots, func(s spotLevel) bool { return s.reliable() && s.Spot != spots[suspect].Spot })
	if other < 0 {
		return suspect, f
	}
	if spots[other].Spot > spots[suspect].Spot {
		suspect, other = other, suspect
		f.Difference = new(-*f.Difference)
	}

	f.Code = CodeSuspectPair
	f.Place = spots[suspect].Place
	f.To = spots[other].Distance
	return suspect, f
}

// trendSums are those of a straight line through the reliable spots.
type trendSums struct{ n, x, y, xx, xy, yy float64 }

func (t *trendSums) add(s spotLevel, weight float64) {
	if !s.reliable() {
		return
	}
	x, y := s.decibelDistance, s.overUsual
	t.n += weight
	t.x += weight * x
	t.y += weight * y
	t.xx += weight * x * x
	t.xy += weight * x * y
	t.yy += weight * y * y
}

// expect returns the line's value at x and a spot's standard deviation about it.
// With few spots, slope and scatter stay close to the usual ones.
func (t trendSums) expect(x float64) (expected, deviation float64) {
	meanX, meanY := t.x/t.n, t.y/t.n
	xx := t.xx - t.x*meanX
	xy := t.xy - t.x*meanY
	yy := t.yy - t.y*meanY

	leverage := xx + usualScatter*usualScatter/(usualExponentSD*usualExponentSD)
	slope := xy / leverage
	variance := (usualScatterSpots*usualScatter*usualScatter + yy - slope*xy) / (usualScatterSpots + t.n - 1)

	offset := x - meanX
	return meanY + slope*offset, math.Sqrt(variance * (1 + 1/t.n + offset*offset/leverage))
}
