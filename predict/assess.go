package predict

import (
	"cmp"
	"slices"

	"lra1bench/driver/radio"
)

// Status is how one setting fared against the criteria.
type Status string

// The statuses, best first.
const (
	Holds       Status = "holds"       // shown, at 95% confidence
	Unconfirmed Status = "unconfirmed" // looks as if it holds, on too little evidence
	Delivers    Status = "delivers"    // but its margin is not known
	Heard       Status = "heard"       // in a record that cannot show loss
	Marginal    Status = "marginal"    // delivers, without the margin
	Lossy       Status = "lossy"
	Dead        Status = "dead"
	Blocked     Status = "blocked" // nothing could be sent
	Unknown     Status = "unknown"
)

var statusOrder = []Status{Holds, Unconfirmed, Delivers, Heard, Marginal, Lossy, Dead, Blocked, Unknown}

// Good reports whether a setting with the status may be recommended.
func (s Status) Good() bool { return s == Holds || s == Unconfirmed }

func (s Status) rank() int { return slices.Index(statusOrder, s) }

// The doubts.
const (
	FewPackets       Doubt = "few_packets"
	BorderlineMargin Doubt = "borderline_margin"
	// LongSilence is one in which a responder may have been off, or out of reach.
	LongSilence Doubt = "long_silence"
	// BusyChannel hides loss, since frames are sent only in its gaps.
	BusyChannel Doubt = "busy_channel"
	UnseenNoise Doubt = "unseen_noise"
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
	witnessed  [2][]witness
	proofs     []*Proof
}

func (e *Evidence) view(p *placeEvidence, c Criteria) *placeView {
	v := &placeView{placeEvidence: p, evidence: e, criteria: c, receptions: map[bool][2]*reception{}}
	for _, known := range []bool{true, false} {
		trials := slices.DeleteFunc(slices.Clone(p.trials), func(t *trial) bool { return t.powerKnown != known })
		v.receptions[known] = [2]*reception{receive(trials, 0, p.Noise), receive(trials, 1, p.Noise)}
	}
	v.witnessed = [2][]witness{v.witnesses(0), v.witnesses(1)}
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

	a.Status, a.Doubt = a.decide(v.criteria)
	if v.evidence.Blind() && (a.Status.Good() || a.Status == Delivers) {
		a.Status, a.Doubt, a.DeliveryConfidence = Heard, "", 0
	}
	if a.Status.Good() && t.powerKnown {
		a.LowestPower = new(a.reserve.lowestPower(t.power))
	}
	return a
}

func (a *Assessment) decide(c Criteria) (Status, Doubt) {
	known, atWorst := LossOf(a.Out, a.Back)
	sent := a.Out.Sent() + a.Back.Sent()
	gagged := func(t Tally) bool { return t.Blocked > 0 && t.Sent() == 0 }
	busy := func(t Tally) bool {
		return t.Blocked > 1 && float64(t.Blocked) > allowedLoss(c)*float64(t.Blocked+t.Sent())
	}

	switch {
	case known == 1 && a.Out.Received+a.Back.Received == 0:
		return Dead, ""
	case known > allowedLoss(c):
		return Lossy, ""
	case atWorst > allowedLoss(c):
		return Unknown, ""
	case gagged(a.Out) || gagged(a.Back):
		return Blocked, ""
	case sent == 0:
		return Unknown, ""
	case a.loss.share > allowedLoss(c) || a.Timeline.denies():
		return Lossy, ""
	case a.Margin == nil:
		return Delivers, ""
	case a.Missing != nil:
		return Marginal, ""
	case a.Timeline != nil && a.Timeline.inDoubt:
		return Unconfirmed, LongSilence
	case busy(a.Out) || busy(a.Back):
		return Unconfirmed, BusyChannel
	case a.DeliveryConfidence < sureEnough:
		return Unconfirmed, FewPackets
	}
	if doubt := a.reserve.doubt(); doubt != "" {
		return Unconfirmed, doubt
	}
	return Holds, ""
}

// compare orders settings from the best: the fastest that holds, at the lowest
// power that does, or else the one that came closest.
func (e *Evidence) compare(a, b *Assessment) int {
	if by := cmp.Compare(e.rank(a), e.rank(b)); by != 0 {
		return by
	}
	byMargin := cmp.Compare(orZero(b.Margin), orZero(a.Margin))
	switch a.Status {
	case Holds, Unconfirmed, Delivers, Heard:
		byAirtime := cmp.Compare(e.airtime(a.Mode), e.airtime(b.Mode))
		return cmp.Or(e.byPick(a, b), byAirtime, cmp.Compare(orZero(a.Power), orZero(b.Power)), byMargin)
	case Lossy:
		return cmp.Or(cmp.Compare(a.loss.share, b.loss.share), byMargin)
	}
	return cmp.Or(byMargin, cmp.Compare(a.Mode.Sensitivity(), b.Mode.Sensitivity()))
}

// rank puts a mode that must not be sent on the channel behind all that may.
func (e *Evidence) rank(a *Assessment) int {
	if e.Channel.Complies(a.Mode) != nil {
		return len(statusOrder) + a.Status.rank()
	}
	return a.Status.rank()
}

// byPick puts a search's own pick first: on a borderline it has passed over a faster mode on purpose.
func (e *Evidence) byPick(a, b *Assessment) int {
	switch {
	case e.Search == nil || a.Mode == b.Mode:
		return 0
	case a.Mode == e.Search.Pick:
		return -1
	case b.Mode == e.Search.Pick:
		return 1
	}
	return 0
}

func orZero[T radio.Power | radio.DB | radio.Meters](p *T) T {
	if p == nil {
		return 0
	}
	return *p
}
