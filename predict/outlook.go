package predict

import (
	"slices"

	"lra1bench/driver/radio"
	"lra1bench/predict/internal/budget"
)

// Outlook is what the packets so far say of any setting at one spot, measured or not.
type Outlook struct{ view *placeView }

// Outlook returns nil until a level has been measured at the spot in both directions.
func (e *Evidence) Outlook(spot int, c Criteria) *Outlook {
	p := e.places[placeID{spot: spot}]
	if p == nil {
		return nil
	}
	v := e.view(p, c)
	if both := v.receptions[true]; both[0] == nil || both[1] == nil {
		return nil
	}
	return &Outlook{v}
}

func (o *Outlook) trial(s Setting) *trial {
	id := settingID{s.Mode, s.Power, true}
	if t := o.view.index[id]; t != nil {
		return t
	}
	return &trial{settingID: id, place: o.view.placeEvidence}
}

// Assess judges one setting.
func (o *Outlook) Assess(s Setting) Assessment { return o.view.assess(o.trial(s)) }

// Levels counts the levels behind the outlook, in the direction that has fewer.
func (o *Outlook) Levels() int {
	both := o.view.receptions[true]
	return min(both[0].N, both[1].N)
}

// Spare returns by how much a setting's margin exceeds what the criteria call
// for, with the noise as high as it may be.
func (o *Outlook) Spare(s Setting) radio.DB { return o.view.reserve(o.trial(s)).leastSpare }

// Fades returns the share of a setting's packets that fading is expected to take.
func (o *Outlook) Fades(s Setting) float64 {
	share := 0.0
	for _, r := range o.view.receptions[true] {
		share = max(share, r.fades(r.leastMargin(settingID{s.Mode, s.Power, true})))
	}
	return share
}

// Choice is the modes worth choosing from at one spot, fastest first, with their chances.
type Choice struct {
	Ladder
	spare         []radio.DB
	standardError radio.DB
}

// Choice ranks modes by their airtime for the payload, and by what they have to spare here.
func (o *Outlook) Choice(modes []radio.Mode, power radio.Power, payload int) Choice {
	spare := map[radio.Mode]radio.DB{}
	for _, m := range modes {
		spare[m] = o.Spare(Setting{m, power})
	}
	ladder := rank(modes, o.view.evidence.Channel, payload, func(m radio.Mode) radio.DB { return spare[m] })

	c := Choice{Ladder: ladder, standardError: o.view.reserve(o.trial(Setting{modes[0], power})).standardError}
	for _, rung := range ladder {
		c.spare = append(c.spare, spare[rung.Mode])
	}
	return c
}

// Meeting returns the first rung with so much to spare, or the number of rungs.
func (c Choice) Meeting(spare radio.DB) int {
	if i := slices.IndexFunc(c.spare, func(s radio.DB) bool { return s >= spare }); i >= 0 {
		return i
	}
	return len(c.spare)
}

// Chance returns the probability that a rung, or the number of rungs for none, is
// the right choice: that it meets the criteria, and no rung that does is more
// than airtimeTolerance times faster.
func (c Choice) Chance(rung int) float64 {
	meets := func(i int) float64 { return Exceeds(c.spare[i], c.standardError) }
	if rung == len(c.spare) {
		return 1 - meets(rung-1)
	}
	for faster := rung - 1; faster >= 0; faster-- {
		if float64(c.Ladder[faster].Airtime)*airtimeTolerance < float64(c.Ladder[rung].Airtime) {
			return meets(rung) - meets(faster)
		}
	}
	return meets(rung)
}

// Pick returns the fastest rung that meets the criteria, or the number of rungs
// for none. On a borderline it takes a slower one, if that has the better Chance.
func (c Choice) Pick() int {
	rung := c.Meeting(0)
	for rung+1 < len(c.spare) && c.Chance(rung+1) > c.Chance(rung)+worthwhileChance {
		rung++
	}
	return rung
}

// NoiseProbe returns a setting in which a few packets would tell more of the noise
// at an end that cannot read it. A saturated SNR comes down into its exact range
// at a lower power and in a wider band.
func (o *Outlook) NoiseProbe(modes []radio.Mode, highest radio.Power) (probe Setting, useful bool) {
	v := o.view
	untried := v.farNoiseUntried()
	if !untried && !v.boundedNoise() {
		return probe, false
	}

	snr := func(s Setting) radio.DB { return radio.DB(s.Power) - budget.Widening(s.Mode) }
	toBeat := radio.DB(radio.MaxPower) + 2*probeStep
	for _, t := range v.trials {
		if t.mode != radio.GFSK && t.legs[0].Levels.N > 0 {
			toBeat = min(toBeat, snr(Setting{t.mode, t.power})-probeStep)
		}
	}

	byAirtime := slices.SortedStableFunc(slices.Values(modes), func(a, b radio.Mode) int {
		return int(v.evidence.airtime(a) - v.evidence.airtime(b))
	})
	for _, m := range byAirtime {
		if m == radio.GFSK || useful && v.evidence.airtime(m) > slowestProbe {
			continue
		}
		for s := (Setting{m, radio.MinPower}); s.Power <= highest && snr(s) <= toBeat; s.Power++ {
			if o.Fades(s) < probeLoss {
				probe, useful = s, true
				toBeat = snr(s) - probeStep
			}
		}
	}
	return probe, useful
}

// boundedNoise reports whether an end has only an upper bound on its noise.
func (v *placeView) boundedNoise() bool {
	both := v.receptions[true]
	return slices.ContainsFunc(both[:], func(r *reception) bool { return r != nil && r.noise.atMost && r.noise.level != nil })
}
