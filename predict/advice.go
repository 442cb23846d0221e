package predict

import (
	"cmp"
	"slices"
	"time"

	"lra1bench/driver/radio"
)

// Rung is a mode that no faster mode matches in sensitivity.
type Rung struct {
	Mode    radio.Mode
	Airtime time.Duration
}

// Ladder holds the modes worth choosing from, fastest first.
type Ladder []Rung

// NewLadder ranks modes by their airtime for the payload. It leaves out those that
// are not Advisable, unless none is.
func NewLadder(modes []radio.Mode, c radio.Channel, payload int) Ladder {
	return rank(modes, c, payload, func(m radio.Mode) radio.DB { return -radio.DB(m.Sensitivity()) })
}

// rank drops each mode that a faster one matches in strength.
func rank(modes []radio.Mode, c radio.Channel, payload int, strength func(radio.Mode) radio.DB) Ladder {
	modes = preferring(modes, func(m radio.Mode) bool { return m.Advisable(c, payload) == nil })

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
