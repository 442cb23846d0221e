package predict

import (
	"math"
	"slices"
	"time"

	"lra1bench/driver/radio"
	"lra1bench/predict/propagation"
)

var statusCodes = map[Status]Code{
	Holds: CodeHolds, Unconfirmed: CodeUnconfirmed, Delivers: CodeDelivers, Heard: CodeHeard, Marginal: CodeMarginal,
	Lossy: CodeLossy, Dead: CodeDead, Blocked: CodeBlocked, Unknown: CodeUnknown,
}

// about returns a conclusion with the figures of one setting.
func (p *PlaceJudgement) about(code Code, a *Assessment) Finding {
	return Finding{
		Code: code, Role: Conclusion, Place: p.Place, Mode: a.Mode, Power: a.Power,
		Margin: a.Margin, LimitedBy: a.LimitedBy, Missing: a.Missing, Doubt: a.Doubt,
		Sent: new(a.Out.Sent() + a.Back.Sent()), Lost: new(a.Out.Lost + a.Back.Lost), Loss: &a.loss.share,
		Reliability: &p.view.criteria.Reliability, Confidence: &a.DeliveryConfidence,
	}
}

func (p *PlaceJudgement) conclude() []Finding {
	best := p.Best
	if best == nil || best.Status == Unknown && best.Out.Received == 0 {
		return []Finding{{Code: CodeUnreached, Role: Conclusion, Place: p.Place}}
	}

	findings := []Finding{p.verdict()}
	if search := p.view.evidence.Search; search != nil {
		findings = p.concludeSearch(search, findings[0])
	}
	outage := 0
	if best.Timeline != nil {
		findings = append(findings, best.Timeline.findings(p.view.criteria)...)
		outage = best.Timeline.LongestOutage.Lost
	}
	if f := p.view.interference(); f != nil && *f.Lost > 2*outage {
		findings = append(findings, *f)
	}
	return findings
}

func (p *PlaceJudgement) verdict() Finding {
	best := p.Best
	f := p.about(statusCodes[best.Status], best)
	if best.Missing != nil {
		f.Heights = p.heightsFor(*best.Missing)
	}
	switch {
	case p.view.evidence.Blind():
		f.Count = *f.Sent
		f.Sent, f.Lost, f.Loss, f.Confidence = nil, nil, nil, nil
	case best.Status == Lossy && best.loss.share <= allowedLoss(p.view.criteria):
		f.Code = CodeUnsteady
	case best.Status == Lossy:
		f.Sent, f.Lost = &best.loss.sent, &best.loss.lost
		f.Confidence = new(1 - best.loss.chance(allowedLoss(p.view.criteria)))
	}
	return f
}

// concludeSearch speaks of the modes that a search passed over, too.
func (p *PlaceJudgement) concludeSearch(search *Search, verdict Finding) []Finding {
	best := p.Best
	if best.Status.Good() {
		return append([]Finding{verdict}, p.pickDetails()...)
	}
	if best.reserve == nil {
		return []Finding{verdict}
	}

	outlook := Outlook{p.view}
	choice := outlook.Choice(search.Modes, search.Power, p.view.evidence.Payload)
	rung := choice.Meeting(0)
	candidate := outlook.Assess(Setting{choice.Ladder[min(rung, len(choice.Ladder)-1)].Mode, search.Power})
	r := candidate.reserve
	f := Finding{Role: Conclusion, Place: p.Place, Mode: candidate.Mode, Power: &search.Power, Level: &r.level, Margin: &r.margin, LimitedBy: r.limit}

	findings := []Finding{verdict}
	switch {
	case r.spare < 0:
		f.Code, f.Missing, f.Heights = CodeTooWeak, new(-r.spare), p.heightsFor(-r.spare)
		findings = []Finding{f}
	case best.Missing != nil:
		f.Code = CodeUntried
		findings = append(findings, f)
	}
	return append(findings, p.proofs()...)
}

func (p *PlaceJudgement) pickDetails() []Finding {
	best := p.Best
	level := Finding{
		Code: CodeLevel, Role: Conclusion, Place: p.Place, Mode: best.Mode, Power: best.Power, Direction: directions[best.reserve.way],
		Level: best.Level, Fading: best.Fading, Margin: best.Margin, LimitedBy: best.LimitedBy,
	}
	lowest := Finding{
		Code: CodeLowestPower, Role: Conclusion, Place: p.Place, Mode: best.Mode, Power: best.LowestPower,
		Margin: &p.view.criteria.Margin, Difference: new(radio.DB(*best.Power - *best.LowestPower)),
	}
	return slices.Concat([]Finding{level}, p.proofs(), []Finding{lowest})
}

func (p *PlaceJudgement) proofs() []Finding {
	var findings []Finding
	for _, proof := range p.view.proofs {
		findings = append(findings, Finding{
			Code: CodeProof, Role: Conclusion, Place: p.Place, Mode: proof.Mode, Power: &proof.Power,
			Margin: new(proof.margin()), HeldAt: &proof.HeldAt, DroppedAt: proof.DroppedAt,
		})
	}
	return findings
}

// heightsFor returns the antenna heights that gain so much by the model, or nil if raising them would not.
func (p *PlaceJudgement) heightsFor(gain radio.DB) *[2]radio.Meters {
	if p.view.Indoors {
		return nil
	}
	link := p.view.link(p.view.evidence.Link)
	raised := link
	for end, h := range link.Height {
		raised.Height[end] = radio.Meters(math.Ceil(float64(h)*propagation.HeightFactor(gain)*10) / 10)
	}

	if p.Attenuation != nil || p.Distance != nil && raised.TwoRay(*p.Distance, 0).Over(link.TwoRay(*p.Distance, 0)) < gain-heightTolerance {
		return nil
	}
	return &raised.Height
}

// boundedNoise says where a setting's margin rests on noise that was not seen.
func (p *PlaceJudgement) boundedNoise(a *Assessment) []Finding {
	setting := settingID{a.Mode, *a.Power, true}
	var findings []Finding
	for way, r := range p.view.receptions[true] {
		if r == nil || r.noise.level == nil {
			continue
		}
		if least := r.leastMargin(setting); r.noise.atMost && least < *a.Margin-noticeableBound {
			findings = append(findings, Finding{
				Code: CodeNoiseBounded, Role: Caveat, Place: p.Place, Mode: a.Mode, Power: a.Power,
				Direction: directions[way], Noise: r.noise.level, Margin: &least,
			})
		}
	}
	return findings
}

func seconds(d time.Duration) *Seconds { return new(Seconds(d.Seconds())) }
