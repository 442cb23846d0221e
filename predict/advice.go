package predict

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"lra1bench/driver/radio"
)

// Criteria say when a link holds.
type Criteria struct {
	// Margin is how far the mean level must lie above the sensitivity.
	Margin radio.DB
	// Reliability is the share of packets that must arrive, in each direction.
	Reliability float64
}

// DefaultCriteria returns 10 dB and 95%.
func DefaultCriteria() Criteria { return Criteria{Margin: 10, Reliability: 0.95} }

// Validate says which of the criteria is impossible, or returns nil.
func (c Criteria) Validate() error {
	if !(c.Margin >= 0 && c.Margin <= 60) {
		return fmt.Errorf("a margin of %g dB is out of range: give 0 to 60", c.Margin)
	}
	if !(c.Reliability >= 0.01 && c.Reliability <= 0.9999) {
		return fmt.Errorf("a reliability of %.6g%% is out of range: give 1%% to 99.99%%", 100*c.Reliability)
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
	var all, ladder Ladder
	for _, m := range modes {
		all = append(all, Rung{m, m.Airtime(c, payload)})
	}
	slices.SortStableFunc(all, func(a, b Rung) int {
		return cmp.Or(cmp.Compare(a.Airtime, b.Airtime), cmp.Compare(a.Mode.Sensitivity(), b.Mode.Sensitivity()))
	})
	for _, r := range all {
		if len(ladder) == 0 || r.Mode.Sensitivity() < ladder[len(ladder)-1].Mode.Sensitivity()-0.05 {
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
	for range 30 { // expectation-maximisation
		n, sum, squares := float64(seen.N), seen.Sum, seen.SumSquares
		for _, t := range trials {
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
	}
	return Signal{Mean: radio.DBm(mean), Fading: radio.DB(sd), N: seen.N}, true
}

// Usable returns the worst sensitivity that meets the criteria, and its standard
// error. Deep fading can call for more than the margin.
func (s Signal) Usable(c Criteria) (sensitivity radio.DBm, standardError radio.DB) {
	const receiverEdge = 1 // dB over which a receiver goes from all to nothing
	z := quantile(c.Reliability)
	// Few levels also leave the fading itself uncertain, as in Student's t.
	standardError = s.Fading * radio.DB((1+2/float64(s.N))/math.Sqrt(float64(s.N)))
	if reserve := radio.DB(z * math.Hypot(float64(s.Fading), receiverEdge)); reserve > c.Margin {
		return s.Mean.Plus(-reserve), standardError * radio.DB(math.Sqrt(1+z*z/2))
	}
	return s.Mean.Plus(-c.Margin), standardError
}

// Right returns the probability that a rung, or len(l) for none, is the right
// choice: that it meets the criteria, and no rung that does is more than 1.2
// times faster.
func (l Ladder) Right(rung int, usable radio.DBm, standardError radio.DB) float64 {
	const tolerance = 1.2
	meets := func(i int) float64 { return Exceeds(usable.Over(l[i].Mode.Sensitivity()), standardError) }
	if rung == len(l) {
		return 1 - meets(rung-1)
	}
	for faster := rung - 1; faster >= 0; faster-- {
		if float64(l[faster].Airtime)*tolerance < float64(l[rung].Airtime) {
			return meets(rung) - meets(faster)
		}
	}
	return meets(rung)
}

// Choose returns the fastest rung that meets the criteria, or len(l) for none,
// and how likely that is Right. On a borderline it takes a slower rung if that is
// more likely to be.
func (l Ladder) Choose(usable radio.DBm, standardError radio.DB) (rung int, sure float64) {
	const worthwhile = 0.02
	rung = l.Reaching(usable)
	for rung+1 < len(l) && l.Right(rung+1, usable, standardError) > l.Right(rung, usable, standardError)+worthwhile {
		rung++
	}
	return rung, l.Right(rung, usable, standardError)
}
