package predict

import "slices"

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

// decide gives a setting its status, in three steps: delivery, margin and proof.
// inReach marks a band within a walk's confirmed reach. Crossed in a few packets,
// it shares in the evidence of the whole reach.
func (v *placeView) decide(a *Assessment, inReach bool) (Status, Doubt) {
	allowed := allowedLoss(v.criteria)
	switch failure := a.failure(allowed); {
	case failure == Lossy && inReach && a.loss.chance(allowed) > 1-sureEnough:
		return Unconfirmed, FewPackets
	case failure != "":
		return failure, ""
	}

	switch {
	case a.Margin != nil && a.Missing != nil:
		return Marginal, ""
	case v.evidence.Blind():
		return Heard, ""
	case a.Margin == nil:
		return Delivers, ""
	}

	if doubt := a.doubt(allowed); doubt != "" && !inReach {
		return Unconfirmed, doubt
	}
	return Holds, ""
}

// failure returns the status of a setting that did not deliver, or "".
func (a *Assessment) failure(allowed float64) Status {
	known, atWorst := LossOf(a.Out, a.Back)
	allBlocked := func(t Tally) bool { return t.Blocked > 0 && t.Sent() == 0 }
	switch {
	case known == 1 && a.Out.Received+a.Back.Received == 0:
		return Dead
	case known > allowed:
		return Lossy
	case atWorst > allowed:
		return Unknown
	case allBlocked(a.Out) || allBlocked(a.Back):
		return Blocked
	case a.Out.Sent()+a.Back.Sent() == 0:
		return Unknown
	case a.loss.share > allowed || a.Timeline.denies():
		return Lossy
	}
	return ""
}

// doubt says why a setting that delivered with the margin is not shown to hold, or returns "".
func (a *Assessment) doubt(allowed float64) Doubt {
	busy := func(t Tally) bool { return t.Blocked > 1 && float64(t.Blocked) > allowed*float64(t.Blocked+t.Sent()) }
	switch {
	case a.Timeline != nil && a.Timeline.inDoubt:
		return LongSilence
	case busy(a.Out) || busy(a.Back):
		return BusyChannel
	case a.DeliveryConfidence < sureEnough:
		return FewPackets
	}
	return a.reserve.doubt()
}
