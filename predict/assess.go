package predict

import (
	"slices"

	"lra1bench/driver/radio"
)

// Assessment is the judgement of one setting at one place. Nil is not known.
type Assessment struct {
	Mode      radio.Mode
	Power     *radio.Power
	Distance  *radio.Meters // within a band, the mean
	Out, Back Tally

	Status Status
	Doubt  Doubt
	// Level, Fading and Margin are those of the direction with least to spare.
	Level     *radio.DBm
	Fading    *radio.DB
	Margin    *radio.DB
	LimitedBy Limit
	// Missing is how much more signal the criteria call for.
	Missing *radio.DB
	// LowestPower still meets the criteria.
	LowestPower *radio.Power

	MarginConfidence, DeliveryConfidence float64
	Proof                                *Proof
	Timeline                             *Timeline

	loss    lossEstimate // of the worse direction
	counted lossCount
	reserve *reserve
}

// placeView is a place's evidence, read by some criteria.
type placeView struct {
	*placeEvidence
	evidence *Evidence
	criteria Criteria
	// receptions pool the trials of known power apart from the others.
	receptions map[bool][2]*reception
	strong     [2][]strongLeg
	proofs     []*Proof
	extents    []Extent // of a walk
}

func (e *Evidence) view(p *placeEvidence, c Criteria) *placeView {
	v := &placeView{placeEvidence: p, evidence: e, criteria: c, receptions: map[bool][2]*reception{}}
	for _, known := range []bool{true, false} {
		trials := slices.DeleteFunc(slices.Clone(p.trials), func(t *trial) bool { return t.powerKnown != known })
		v.receptions[known] = [2]*reception{receive(trials, 0, p.Noise), receive(trials, 1, p.Noise)}
	}
	v.strong = [2][]strongLeg{v.strongLegs(0), v.strongLegs(1)}
	v.proofs = v.prove()
	return v
}

func (v *placeView) reception(t *trial, way int) *reception {
	return v.receptions[t.powerKnown][way].of(t)
}

func (v *placeView) assess(t *trial) Assessment {
	a := Assessment{
		Mode: t.mode, Power: t.knownPower(), Distance: t.distance(), Out: t.legs[0].tally(), Back: t.legs[1].tally(),
		Proof: v.proofOf(t.settingID), Timeline: v.timeline(t), reserve: v.reserve(t), DeliveryConfidence: 1,
	}
	leastSure := 1.0
	for way := range t.legs {
		if t.legs[way].Sent() == 0 && !v.evidence.TwoWay {
			continue
		}
		loss := v.loss(t, way)
		a.DeliveryConfidence = min(a.DeliveryConfidence, loss.confidence)
		if confidence := loss.counted.confidence(allowedLoss(v.criteria)); confidence < leastSure || confidence == leastSure && loss.share >= a.loss.share {
			a.counted, leastSure = loss.counted, confidence
		}
		if loss.share >= a.loss.share {
			a.loss = loss
		}
	}

	if r := a.reserve; r != nil {
		a.LimitedBy = r.limit
		a.MarginConfidence = Exceeds(r.leastSpare, r.standardError)
		if a.Out.Levels.N+a.Back.Levels.N > 0 {
			a.Level, a.Fading, a.Margin = &r.level, &r.fading, &r.margin
		}
		if r.spare < 0 {
			a.Missing = new(-r.spare)
		}
	}

	reach := v.confirmedReach(t)
	a.Status, a.Doubt = v.decide(&a, reach != nil)

	if a.Status == Heard {
		a.DeliveryConfidence = 0
	}
	if a.Status == Holds && a.doubt(allowedLoss(v.criteria)) != "" {
		a.counted = reach.counted
	}
	if a.Status.Good() && t.powerKnown && a.reserve != nil {
		a.LowestPower = new(a.reserve.lowestPower(t.power))
	}
	return a
}

// confirmedReach returns the setting's reach if the place is a band within it, and else nil.
func (v *placeView) confirmedReach(t *trial) *Extent {
	for _, x := range v.extents {
		holds, confirmed := x.everywhere()
		sameSetting := x.Mode == t.mode && orZero(x.Power) == orZero(t.knownPower())
		if sameSetting && confirmed && v.Band != nil && v.farthest <= holds {
			return new(x.worst())
		}
	}
	return nil
}

func orZero[T radio.Power | radio.DB | radio.Meters](p *T) T {
	if p == nil {
		return 0
	}
	return *p
}
