package predict

import (
	"slices"

	"gonum.org/v1/gonum/stat/distuv"
)

// allowedLoss is the share of packets that may be lost.
func allowedLoss(c Criteria) float64 { return 1 - c.Reliability + 1e-9 }

// chanceOfLosing returns the probability of so many losses or more, if each packet is lost with the given share.
func chanceOfLosing(lost, sent, share float64) float64 {
	switch {
	case lost <= 0 || share >= 1:
		return 1
	case share <= 0:
		return 0
	}
	return distuv.Beta{Alpha: lost, Beta: max(sent-lost, 0) + 1}.CDF(share)
}

// confidenceUnder is Clopper and Pearson's confidence that the true loss is under the share.
func confidenceUnder(lost, sent, share float64) float64 {
	if sent <= lost {
		return 0
	}
	return chanceOfLosing(lost+1, sent, share)
}

// lossEstimate is what a place shows of one setting's loss in one direction.
type lossEstimate struct {
	// share is the best guess, from sent packets of which lost were.
	share      float64
	sent, lost int
	// confidence is that in delivering the reliability.
	confidence float64
	counted    lossCount
}

// chance returns the probability of losing so many, if only the allowed share were lost on average.
func (e lossEstimate) chance(allowed float64) float64 {
	return chanceOfLosing(float64(e.lost), float64(e.sent), allowed)
}

// strongLeg is one direction of a trial whose signal was so strong that its losses have another cause.
type strongLeg struct {
	*leg
	airtime, fades float64
}

func (v *placeView) strongLegs(way int) []strongLeg {
	var all []strongLeg
	for _, t := range v.trials {
		l, r := &t.legs[way], v.reception(t, way)
		if r == nil || !t.mode.Known() || l.known() == 0 || t.legs[0].Unknown > 0 {
			continue
		}
		margin, _ := r.margin(t.settingID)
		if r.fades(margin) < fadesLittle {
			all = append(all, strongLeg{l, v.evidence.airtime(t.mode).Seconds(), r.fades(margin)})
		}
	}
	return all
}

// loss judges a trial by its own packets, and by what the others there tell.
func (v *placeView) loss(t *trial, way int) lossEstimate {
	own := &t.legs[way]
	doubt := t.legs[0].Unknown
	e := lossEstimate{sent: own.known(), lost: own.Lost}
	e.share = float64(e.lost) / float64(max(e.sent, 1))

	allowed := allowedLoss(v.criteria)
	bunching := own.bunching(e.share)
	e.counted = lossCount{sent: e.sent, lost: e.lost, worthSent: float64(e.sent+doubt) / bunching, worthLost: float64(e.lost+doubt) / bunching}
	e.confidence = e.counted.confidence(allowed)

	r := v.reception(t, way)
	if r == nil || !t.mode.Known() || e.sent == 0 {
		return e
	}
	self := strongLeg{leg: own, airtime: v.evidence.airtime(t.mode).Seconds()}
	pool := []strongLeg{self}
	for _, w := range v.strong[way] {
		if w.leg != own {
			pool = append(pool, w)
		}
	}

	// The luckiest of many settings must not pass for a better one.
	pooledSent, pooledLost := count(pool)
	expected := float64(pooledLost) / float64(pooledSent)
	better := confidenceUnder(float64(e.lost)/bunching, float64(e.sent)/bunching, expected) > 1-(1-sureEnough)/float64(len(pool))
	if expected > allowed && !better {
		e.sent, e.lost = pooledSent, pooledLost
		e.share, e.confidence = expected, 0
		e.counted = lossCount{sent: e.sent, lost: e.lost, pooled: len(pool) > 1}
		return e
	}

	if e.sent >= fewestOwn && doubt == 0 && e.share <= allowed/2 {
		margin, _ := r.margin(t.settingID)
		pool = slices.DeleteFunc(pool, func(w strongLeg) bool { return w.fades > fadesNothing })
		pooled := poolCounts(pool, self.airtime)
		pooled.fades = r.fades(margin)
		if confidence := pooled.confidence(allowed); confidence > e.confidence && e.confidence < sureEnough {
			e.counted = pooled
		}
		e.confidence = max(e.confidence, pooled.confidence(allowed))
	}
	return e
}

func count(pool []strongLeg) (sent, lost int) {
	for _, w := range pool {
		sent += w.known()
		lost += w.Lost
	}
	return sent, lost
}

// poolCounts counts a shorter frame as only part of a packet, since it is a smaller target.
func poolCounts(pool []strongLeg, airtime float64) lossCount {
	sent, lost := count(pool)
	exposed, bunching := 0.0, 1.0
	for _, w := range pool {
		exposed += float64(w.known()) * min(w.airtime/airtime, 1)
		bunching = max(bunching, w.bunching(float64(lost)/float64(sent)))
	}
	return lossCount{sent: sent, lost: lost, pooled: len(pool) > 1, worthSent: exposed / bunching, worthLost: float64(lost) / bunching}
}

// interference returns a finding if packets with ample margin were lost, or nil.
func (v *placeView) interference() *Finding {
	var found *Finding
	for way, pool := range v.strong {
		sent, lost := count(pool)
		faded := fadesNothing
		for _, w := range pool {
			faded = max(faded, w.fades)
		}
		if chanceOfLosing(float64(lost), float64(sent), faded) > interferenceChance {
			continue
		}
		f := &Finding{Code: CodeInterference, Role: Caveat, Place: v.Place, Direction: directions[way]}
		if found != nil {
			sent += *found.Sent
			lost += *found.Lost
			f.Direction = ""
		}
		f.Sent, f.Lost, f.Loss = &sent, &lost, new(float64(lost)/float64(sent))
		found = f
	}
	return found
}
