package predict

import (
	"cmp"
	"math"
	"slices"
	"time"

	"lra1bench/driver/radio"
	"lra1bench/internal/message"
)

// Criteria say when a link holds.
type Criteria struct {
	// Margin is the reserve that the mean level must have, over the sensitivity and over the noise.
	Margin radio.DB
	// Reliability is the share of packets that must arrive, in each direction.
	Reliability float64
}

// DefaultCriteria returns 10 dB and 95%.
func DefaultCriteria() Criteria { return Criteria{Margin: 10, Reliability: 0.95} }

// Validate says which of the criteria is impossible, or returns nil.
func (c Criteria) Validate() error {
	if !(c.Margin >= 0 && c.Margin <= 60) {
		return message.Errorf("a margin of %g dB is out of range: give 0 to 60", c.Margin)
	}
	if !(c.Reliability >= 0.01 && c.Reliability <= 0.9999) {
		return message.Errorf("a reliability of %.6g%% is out of range: give 1%% to 99.99%%", 100*c.Reliability)
	}
	return nil
}

// Rung is a mode that no faster mode matches in sensitivity.
type Rung struct {
	Mode    radio.Mode
	Airtime time.Duration
}

// Ladder holds the modes worth choosing from, fastest first.
type Ladder []Rung

// NewLadder ranks modes by their airtime for the payload.
func NewLadder(modes []radio.Mode, c radio.Channel, payload int) Ladder {
	return rank(modes, c, payload, func(m radio.Mode) radio.DB { return -radio.DB(m.Sensitivity()) })
}

// rank drops each mode that a faster one matches in strength.
func rank(modes []radio.Mode, c radio.Channel, payload int, strength func(radio.Mode) radio.DB) Ladder {
	var all, ladder Ladder
	for _, m := range modes {
		all = append(all, Rung{m, m.Airtime(c, payload)})
	}
	slices.SortStableFunc(all, func(a, b Rung) int {
		return cmp.Or(cmp.Compare(a.Airtime, b.Airtime), cmp.Compare(strength(b.Mode), strength(a.Mode)))
	})
	for _, r := range all {
		if len(ladder) == 0 || strength(r.Mode) > strength(ladder[len(ladder)-1].Mode)+0.05 {
			ladder = append(ladder, r)
		}
	}
	return ladder
}

// Reaching returns the first rung that receives the level, or len(l).
func (l Ladder) Reaching(level radio.DBm) int {
	if i := slices.IndexFunc(l, func(r Rung) bool { return r.Mode.Sensitivity() <= level }); i >= 0 {
		return i
	}
	return len(l)
}

// Trial is what packets of one mode showed in one direction.
type Trial struct {
	Sensitivity radio.DBm
	Levels      Levels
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
	const leastFading, otherLoss = 0.5, 0.02
	var seen Levels
	for _, t := range trials {
		seen.Merge(t.Levels)
	}
	if seen.N == 0 {
		return Signal{}, false
	}
	mean, sd := float64(*seen.Mean()), 3.0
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
			weight := float64(t.Lost) * below(z) / (below(z) + otherLoss)
			_, mills := logBelow(z)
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
	z := quantile(c.Reliability)
	// Few levels also leave the fading itself uncertain, as in Student's t.
	standardError = s.Fading * radio.DB((1+2/float64(s.N))/math.Sqrt(float64(s.N)))
	if reserve := radio.DB(z * math.Hypot(float64(s.Fading), receiverEdge)); reserve > c.Margin {
		return s.Mean.Plus(-reserve), standardError * radio.DB(math.Sqrt(1+z*z/2))
	}
	return s.Mean.Plus(-c.Margin), standardError
}

// quiet returns the Choice where noise plays no part.
func (l Ladder) quiet(usable radio.DBm, standardError radio.DB) Choice {
	c := Choice{Ladder: l, standardError: standardError}
	for _, r := range l {
		c.spare = append(c.spare, usable.Over(r.Mode.Sensitivity()))
	}
	return c
}

// Right is Choice.Chance on a quiet channel.
func (l Ladder) Right(rung int, usable radio.DBm, standardError radio.DB) float64 {
	return l.quiet(usable, standardError).Chance(rung)
}

// Choose is Choice.Pick on a quiet channel, with its Chance.
func (l Ladder) Choose(usable radio.DBm, standardError radio.DB) (rung int, sure float64) {
	c := l.quiet(usable, standardError)
	rung = c.Pick()
	return rung, c.Chance(rung)
}
