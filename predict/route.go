package predict

import (
	"math"

	"lra1bench/driver/radio"
)

// Hop is what one spot's packets say of a setting, whether or not that was tried there.
// Its pairs hold out, then back.
type Hop struct {
	// Status is Unknown where the packets say nothing of the setting.
	Status          Status
	Margin, Missing *radio.DB
	// Level is nil where the packets have none.
	Level  [2]*radio.DBm
	Fading radio.DB
	// Loss is the share that is expected to be lost.
	Loss [2]float64

	counted lossCount
}

// Carries reports whether a route may use the hop.
func (h *Hop) Carries() bool { return h.Status.Good() || h.Status == Delivers }

// Hop judges a setting by its own packets or, if it has too few, by the levels and
// the stray loss of the others. Only its own packets can make it hold.
func (p *PlaceJudgement) Hop(s Setting) Hop {
	v := p.view
	t := v.index[settingID{s.Mode, s.Power, true}]
	own := p.find(s)
	h := v.forecastHop(s)

	switch {
	case own == nil:
	case h.Status == Unknown || min(own.Out.Sent(), own.Back.Sent()) >= fewestOwn || !own.Status.Good() && own.Out.Lost+own.Back.Lost > 1:
		v.measureHop(&h, t, own)
	}
	if h.Carries() && max(h.Loss[0], h.Loss[1]) > allowedLoss(v.criteria) {
		h.Status = Lossy
	}
	if v.Unreached && h.Status != Holds && (h.Carries() || h.Status == Unknown) { // whatever its first packets promised
		h.Status = Dead
	}
	return h
}

// forecastHop needs levels in both directions.
func (v *placeView) forecastHop(s Setting) Hop {
	h := Hop{Status: Unknown, Loss: [2]float64{1, 1}}
	both, id := v.receptions[true], settingID{s.Mode, s.Power, true}
	if both[0] == nil || both[1] == nil || v.evidence.Blind() {
		return h
	}

	for way, r := range both {
		margin, _ := r.margin(id)
		sent, lost := count(v.strong[way])
		stray := float64(lost) / float64(max(sent, 1))
		h.Loss[way] = 1 - (1-r.fades(margin))*(1-stray)
		h.Level[way] = new(r.level(id))
		h.Fading = max(h.Fading, r.Fading)
	}

	r := v.reserve(&trial{settingID: id})
	h.Margin = &r.margin
	h.Status = Unconfirmed
	if r.spare < 0 {
		h.Status, h.Missing = Marginal, new(-r.spare)
	}
	return h
}

func (v *placeView) measureHop(h *Hop, t *trial, own *Assessment) {
	forecast := h.Status != Unknown
	h.Status, h.Margin, h.Missing, h.counted = own.Status, own.Margin, own.Missing, own.counted
	for way := range t.legs {
		l := &t.legs[way]
		switch {
		case l.known() == 0 && h.Carries(): // a route needs both directions
			h.Status = Unknown
		case l.known() == 0:
		case forecast:
			h.Loss[way] = max(h.Loss[way], float64(l.Lost)/float64(l.known()))
		case l.Received > 0: // Jeffreys' estimate, since without a margin a few packets are all the evidence
			h.Loss[way] = (float64(l.Lost) + 0.5) / (float64(l.known()) + 1)
		}
	}
}

// JudgeRoute judges hops end to end. Each must be turned so that out leads along the
// route. besides is the share that is calculated to be lost in collisions, out and back.
// Holds means that the packets show the route's delivery apart from those.
func JudgeRoute(hops []Hop, besides [2]float64, c Criteria) (status Status, loss [2]float64) {
	status = Holds
	arrives := [2]float64{1 - besides[0], 1 - besides[1]}
	whole := lossCount{worthSent: math.Inf(1)}
	for _, h := range hops {
		if h.Status.rank() > status.rank() {
			status = h.Status
		}
		for way := range arrives {
			arrives[way] *= 1 - h.Loss[way]
		}
		// Packets of the hops, paired off, are trials of the route.
		whole.worthSent = min(whole.worthSent, h.counted.worthSent)
		whole.worthLost += h.counted.worthLost
		whole.fades += h.counted.fades
	}

	loss = [2]float64{1 - arrives[0], 1 - arrives[1]}
	switch {
	case status.rank() <= Delivers.rank() && max(loss[0], loss[1]) > allowedLoss(c):
		status = Lossy
	case status == Holds && len(hops) > 1 && whole.confidence(allowedLoss(c)) < sureEnough:
		status = Unconfirmed
	}
	return status, loss
}
