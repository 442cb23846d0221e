package predict

import (
	"cmp"
	"math"
	"slices"

	"lra1bench/driver/radio"
)

// Extent is how far one setting got on a walk. Nil is nowhere, or not known.
type Extent struct {
	Mode  radio.Mode
	Power *radio.Power
	// Bearing is nil for several directions together.
	Bearing *Bearing
	// Holds is as far as it met the criteria, and Delivers as far as it met the reliability.
	Holds, Delivers *radio.Meters
	// Confirmed means that the packets up to Holds show the reliability.
	Confirmed bool
	// Directions replace Holds and Delivers where they disagree.
	Directions []Extent
	// Towards are the directions in which packets were sent about as far as the reach, if there is one for all.
	Towards []Bearing

	// failsFrom is where loss becomes significant, or 0 if it never does.
	failsFrom radio.Meters
	findings  []Finding
	counted   lossCount // the packets up to Holds
}

// delivering returns how many rings, from the first, come before the loss is
// significant, and whether it is anywhere. A cumulative sum finds where the
// losses start, so that stray ones nearer in do not end the reach.
func delivering(rings []*ring, c Criteria) (count int, fails bool) {
	good := allowedLoss(c)
	bad := min(failingLoss*good, (1+good)/2)

	type run struct {
		start             int
		sum, missed, sent float64
	}
	var runs [2]run
	for i, r := range rings {
		for way := range runs {
			run := &runs[way]
			missed, sent := r.missed(way)
			run.sum += missed*math.Log(bad/good) + (sent-missed)*math.Log((1-bad)/(1-good))
			run.missed += missed
			run.sent += sent

			if run.sum <= 0 {
				run.start, run.sum, run.missed, run.sent = i+1, 0, 0, 0
			} else if chanceOfLosing(run.missed, run.sent, good) < reachChance {
				return run.start, true
			}
		}
	}

	// The walk may have ended just as the losses began.
	count = len(rings)
	for _, run := range runs {
		if run.missed > 1 || run.missed == run.sent && run.sent > 0 {
			count = min(count, run.start)
		}
	}
	return count, false
}

// holding returns how many rings, from the first, have the margin, and what limits the last.
func (e *Evidence) holding(t *track, rings []*ring, c Criteria) (count int, last *reserve) {
	// On the move, the spread of a few levels is that of places and nulls, and no
	// measure of fading. The loss that fading causes ends the reach by itself.
	c.Reliability = 0.5

	for from := 0; from < len(rings); {
		to := from + 1
		group := sumRings(rings[from:to])
		for to < len(rings) && max(group.legs[0].Levels.N, group.legs[1].Levels.N) < fewestLevels && rings[to].farthest <= deepestStretch*group.nearest {
			group.merge(rings[to])
			to++
		}

		stretch := &trial{settingID: t.settingID, legs: group.legs}
		r := e.view(&placeEvidence{Spot: e.spot(0), trials: []*trial{stretch}}, c).reserve(stretch)
		if r != nil && r.spare < 0 {
			return count, r
		} else if r != nil {
			count, last = to, r
		}
		from = to
	}
	return count, last
}

func (e *Evidence) extent(t *track, rings []*ring, bearing *Bearing, c Criteria) Extent {
	x := Extent{Mode: t.mode, Power: t.knownPower(), Bearing: bearing}
	about := Finding{Role: Conclusion, Mode: x.Mode, Power: x.Power, Bearing: bearing, Reliability: &c.Reliability}
	add := func(code Code, within *ring) *Finding {
		f := about
		f.Code, f.From, f.To = code, &within.nearest, &within.farthest
		loss, confidence := within.delivery(c)
		f.Loss, f.Confidence = &loss, &confidence
		counted := within.count(c)
		f.Sent, f.Lost = &counted.sent, &counted.lost
		x.findings = append(x.findings, f)
		return &x.findings[len(x.findings)-1]
	}

	if e.Blind() {
		heard := about
		heard.Code, heard.To = CodeHeardTo, &rings[len(rings)-1].farthest
		x.findings = []Finding{heard}
		return x
	}

	count, fails := delivering(rings, c)
	if fails {
		x.failsFrom = rings[count].nearest
	}
	delivered := sumRings(rings[:count])
	if loss, _ := delivered.delivery(c); count == 0 || loss > allowedLoss(c) {
		add(CodeNoReach, sumRings(rings[:max(count, 1)]))
	} else {
		x.Delivers = &delivered.farthest
		e.addHolding(&x, t, rings[:count], c, add)
		code := CodeDeliversTo
		if count == len(rings) {
			code = CodeDeliversThroughout
		}
		add(code, delivered)
	}

	if hole, beyond := holeAfter(rings, count, c); fails && hole != nil {
		add(CodeHole, hole).Role = Caveat
		add(CodeDeliversAgain, beyond).Role = Caveat
	}
	for _, r := range slices.Backward(rings[count:]) {
		if r.legs[0].Received+r.legs[1].Received > 0 {
			add(CodeLastHeard, r)
			break
		}
	}
	return x
}

func (e *Evidence) addHolding(x *Extent, t *track, rings []*ring, c Criteria, add func(Code, *ring) *Finding) {
	count, last := e.holding(t, rings, c)
	held := sumRings(rings[:count])
	loss, confidence := held.delivery(c)
	if count == 0 || loss > allowedLoss(c) {
		return
	}

	x.Holds = &held.farthest
	x.counted = held.count(c)
	x.Confirmed = confidence >= sureEnough
	code := CodeHoldsTo
	if !x.Confirmed {
		code = CodeUnconfirmedTo
	}
	f := add(code, held)
	f.Margin, f.LimitedBy = &c.Margin, last.limit
}

// holeAfter looks beyond the first rings for a stretch that is shown to deliver again.
func holeAfter(rings []*ring, first int, c Criteria) (hole, beyond *ring) {
	for from := first + 1; from < len(rings); from++ {
		if loss, _ := rings[from].delivery(c); loss > 0 {
			continue
		}
		count, _ := delivering(rings[from:], c)
		beyond = sumRings(rings[from : from+count])
		if _, confidence := beyond.delivery(c); count > 0 && confidence >= sureEnough {
			return sumRings(rings[first:from]), beyond
		}
	}
	return nil, nil
}

// reach judges each setting of a walk, the one that got farthest first. Those that may not be recommended come last.
func (e *Evidence) reach(c Criteria) []Extent {
	var extents []Extent
	for _, t := range e.tracks {
		rings := t.allRings()
		if len(rings) == 0 {
			continue
		}
		x := e.extent(t, rings, t.onlyBearing(), c)
		x.Towards = t.towards(orZero(cmp.Or(x.Holds, x.Delivers)))
		if apart := e.byDirection(t, c); apart != nil {
			x = *apart
		}
		extents = append(extents, x)
	}
	slices.SortStableFunc(extents, func(a, b Extent) int {
		switch advisableA, advisableB := e.advisable(a.Mode), e.advisable(b.Mode); {
		case advisableA && !advisableB:
			return -1
		case advisableB && !advisableA:
			return 1
		}
		holdsA, _ := a.everywhere()
		holdsB, _ := b.everywhere()
		return cmp.Or(cmp.Compare(holdsB, holdsA), cmp.Compare(orZero(b.Delivers), orZero(a.Delivers)),
			cmp.Compare(e.airtime(a.Mode), e.airtime(b.Mode)))
	})
	return extents
}

// everywhere returns how far the setting holds in every direction that was walked, or 0.
func (x *Extent) everywhere() (holds radio.Meters, confirmed bool) {
	worst := x.worst()
	return orZero(worst.Holds), worst.Confirmed
}

// worst returns the extent of the direction in which the setting holds least far.
func (x *Extent) worst() Extent {
	if len(x.Directions) == 0 {
		return *x
	}
	return slices.MinFunc(x.Directions, func(a, b Extent) int { return cmp.Compare(orZero(a.Holds), orZero(b.Holds)) })
}
