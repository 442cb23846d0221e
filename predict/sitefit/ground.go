package sitefit

import (
	"math"
	"math/cmplx"

	"lra1bench/driver/radio"
	"lra1bench/predict/internal/finding"
	"lra1bench/predict/propagation"
)

// groundGain is the two-ray gain from the rays' true lengths. TwoRay's closed
// form misplaces the nulls close to high antennas.
func groundGain(l propagation.Link, d radio.Meters) float64 {
	const deepestNull = 0.03 // of the direct ray: 30 dB down
	direct := math.Hypot(float64(d), float64(l.Height[0]-l.Height[1]))
	reflected := math.Hypot(float64(d), float64(l.Height[0]+l.Height[1]))
	detour := 4 * float64(l.Height[0]*l.Height[1]) / (direct + reflected)

	sum := cmplx.Abs(1 - cmplx.Rect(direct/reflected, 2*math.Pi*detour/l.Wavelength()))
	if d < l.Breakpoint() {
		sum = max(sum, deepestNull)
	}
	return sum * l.Wavelength() / (4 * math.Pi * direct)
}

// equivalent returns the distance at which l's far limit loses as much as the two
// rays of another link do at d. Over it, lobes and nulls lie on one straight line.
func equivalent(l, other propagation.Link, d radio.Meters) radio.Meters {
	return radio.Meters(math.Sqrt(float64(l.Height[0]*l.Height[1]) / groundGain(other, d)))
}

// farthestAt undoes equivalent, for the last lobe that is strong enough. It
// returns 0 if none is.
func farthestAt(l propagation.Link, target radio.Meters) radio.Meters {
	if math.IsInf(float64(target), 1) {
		return target
	}
	for d := target; d > 0.1; d *= 0.999 {
		if equivalent(l, l, d) <= target {
			return d
		}
	}
	return 0
}

// shape is how the level is taken to fall with distance.
type shape int

const (
	straight shape = iota
	twoRay
	farOnly // straight, without the places before the breakpoint
)

// chooseShape lets the packets decide, since real ground may reflect nothing and
// the heights may be wrong. It returns the places to fit delivery to.
func (s *Survey) chooseShape(fallback *radio.DBm) (shape, placeSet) {
	far := s.beyondBreakpoint()
	if len(far) == len(s.places) && !s.heightsDiffer {
		return straight, s.places
	}

	chosen, places := straight, s.places
	scatter, likelihood := places.trial(fallback)
	if twoRayScatter, l := s.overGround.trial(fallback); l > likelihood {
		chosen, places, scatter = twoRay, s.overGround, twoRayScatter
	}

	// Fewer places fit more closely by chance, so leaving some out has to gain much.
	const leastPlaces, worthIt = 4, 0.6
	if !s.heightsDiffer && far.withLevels() >= leastPlaces && far.tooLittle() == nil {
		if farScatter, _ := far.trial(fallback); farScatter < worthIt*scatter {
			return farOnly, far
		}
	}
	return chosen, places
}

func (s *Survey) beyondBreakpoint() placeSet {
	far := placeSet{}
	for key, p := range s.places {
		if p.nearest >= s.Link.Breakpoint() || s.Link == (propagation.Link{}) {
			far[key] = p
		}
	}
	return far
}

// trial fits a line that allows for stray loss, and says how well it does.
func (ps placeSet) trial(fallback *radio.DBm) (scatter, likelihood float64) {
	blocks := ps.blocks(fallback, false)
	m, _, likelihood := mostLikely(blocks, leastSquares(blocks))
	places := float64(ps.withLevels())
	return m.sigma * math.Sqrt(places/max(places-2, 1)), likelihood
}

// groundFindings says what was done about the places before the breakpoint.
func (s *Survey) groundFindings(chosen shape) []finding.Finding {
	near := len(s.places) - len(s.beyondBreakpoint())
	if near == 0 {
		return nil
	}
	code := [...]finding.Code{straight: CodeStraightLine, twoRay: CodeFollowsTwoRay, farOnly: CodeNearLeftOut}[chosen]
	return []finding.Finding{{
		Code: code, Role: finding.Caveat, Count: near, Total: len(s.places),
		From: new(s.Link.LastNull()), To: new(s.Link.Breakpoint()), Heights: new(s.Link.Height),
	}}
}

// FollowsTwoRay reports whether reach and delivery follow the two-ray curve, and
// so allow for nulls and for other heights.
func (s *Site) FollowsTwoRay() bool { return s.shape == twoRay }

// Abscissa returns the figure in which the site's level falls along a straight
// line: log10 of the distance, or of its equivalent over reflecting ground.
func (s *Site) Abscissa(d radio.Meters) float64 {
	if s.shape == twoRay {
		d = equivalent(s.link, s.link, d)
	}
	return math.Log10(float64(d))
}

// distance undoes abscissa.
func (s *Site) distance(x float64) radio.Meters {
	d := radio.Meters(math.Pow(10, x))
	if s.shape == twoRay {
		return farthestAt(s.link, d)
	}
	return d
}
