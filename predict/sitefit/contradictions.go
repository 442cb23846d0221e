package sitefit

import (
	"cmp"
	"math"

	"lra1bench/driver/radio"
	"lra1bench/predict/internal/finding"
	"lra1bench/predict/internal/stats"
)

// Contradictions holds a reach against the packets, since an average over places
// can be wrong for any one. It gives the nearest place within the reach that surely
// failed, and the farthest beyond it that delivered.
func (s *Survey) Contradictions(reach radio.Meters, threshold radio.DBm, reliability float64) (findings []finding.Finding) {
	const tolerance = 0.1 // dB
	same := func(t radio.DBm) bool { return math.Abs(float64(t-threshold)) <= tolerance }
	better := func(t radio.DBm) bool { return t <= threshold+tolerance }
	worse := func(t radio.DBm) bool { return t >= threshold-tolerance }

	fallback := s.estimateThreshold()
	contradiction := func(p *place, code finding.Code, shows func(sent, lost int, reliability float64) bool, others func(radio.DBm) bool) *finding.Finding {
		sent, lost := p.count(fallback, same)
		if sent == 0 {
			sent, lost = p.count(fallback, others)
		}
		if !shows(sent, lost, reliability) {
			return nil
		}
		return &finding.Finding{
			Code: code, Role: finding.Caveat, Place: finding.Place{Distance: new(p.nearest)},
			To: &reach, Sent: &sent, Lost: &lost, Reliability: &reliability,
		}
	}

	// What a better receiver lost, this one would have; and the other way round.
	var failed, delivered *finding.Finding
	for _, p := range s.places.sorted() {
		if p.nearest <= reach && failed == nil {
			failed = contradiction(p, CodeFailedWithinReach, surelyFails, better)
		}
		if p.nearest > reach*placeDepth {
			delivered = cmp.Or(contradiction(p, CodeDeliveredBeyondReach, deliversShare, worse), delivered)
		}
	}

	for _, f := range []*finding.Finding{failed, delivered} {
		if f != nil {
			findings = append(findings, *f)
		}
	}
	return findings
}

func surelyFails(sent, lost int, reliability float64) bool {
	const leastLost = 3 // one or two strays turn up somewhere on any walk
	return lost >= leastLost && stats.Wilson(lost, sent).Low > 1-reliability
}

func deliversShare(sent, lost int, reliability float64) bool {
	const leastSent = 20
	return sent >= leastSent && float64(sent-lost) >= reliability*float64(sent)
}

// count sums the packets whose receiver's threshold is wanted.
func (p *place) count(fallback *radio.DBm, wanted func(radio.DBm) bool) (sent, lost int) {
	for key, c := range p.cells {
		threshold := radio.DBm(c.threshold)
		if key.threshold == unknownThreshold && fallback != nil {
			threshold = *fallback
		}
		if wanted(threshold) {
			sent += int(c.packets())
			lost += int(c.lost)
		}
	}
	return sent, lost
}
