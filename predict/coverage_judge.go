package predict

import (
	"gonum.org/v1/gonum/mathext"

	"lra1bench/driver/radio"
)

// Verdict is the judge's answer for a place that was not measured.
type Verdict string

// The verdicts. The first two are shown at 95% confidence.
const (
	VerdictHolds    Verdict = "holds"
	VerdictFails    Verdict = "does_not_hold"
	VerdictNotKnown Verdict = "not_known"
)

// The doubts that leave a verdict not known, beside FewPackets and BorderlineMargin.
const (
	FarFromPackets Doubt = "far_from_packets"
	UnseenLoss     Doubt = "unseen_loss"
	NoThreshold    Doubt = "no_threshold"
)

// Forecast is what a model expects of a place, in the weaker direction.
type Forecast struct {
	// Level is the mean there, and StandardError how well that is known.
	Level         radio.DBm
	StandardError radio.DB
	// Fading is the spread from packet to packet.
	Fading radio.DB
	// Early is how far above its threshold the receiver was seen to give out.
	Early radio.DB
	// Stray is the share lost at any level. It is as sure as if StrayPackets had shown it.
	Stray, StrayPackets float64
	// Far marks a place of which no packet tells, and Blind a record that cannot show loss.
	Far, Blind bool
}

// Ruling is the judgement of a Forecast.
type Ruling struct {
	Verdict Verdict
	// Doubt says why a verdict is not known.
	Doubt  Doubt
	Margin radio.DB
	// Confidence is the probability that the criteria are met.
	Confidence float64
}

// JudgeForecast applies the criteria to a predicted level, for a receiver with the given threshold.
func JudgeForecast(f Forecast, threshold radio.DBm, c Criteria) Ruling {
	margin := f.Level.Over(threshold)
	if f.Early >= leastEarly {
		margin -= f.Early
	}

	// Fading may take only what stray loss leaves of the allowance.
	ofFading := c
	if f.Stray < allowedLoss(c) {
		ofFading.Reliability = min(c.Reliability/(1-f.Stray), 1-allowedLoss(c)/10)
	}
	usable, _ := Signal{Mean: f.Level, Fading: f.Fading, N: 1}.Usable(ofFading)
	ofMargin := Exceeds(margin-f.Level.Over(usable), f.StandardError)

	ofDelivery, atBest := 1.0, 1.0
	if !f.Blind {
		ofDelivery, atBest = f.strayWithin(c)
	}

	r := Ruling{Verdict: VerdictNotKnown, Margin: margin, Confidence: ofMargin * ofDelivery}
	switch {
	case f.Far:
		r.Doubt = FarFromPackets
	case ofMargin*atBest <= 1-sureEnough:
		r.Verdict = VerdictFails
	case f.Blind:
		r.Doubt = UnseenLoss
	case r.Confidence >= sureEnough:
		r.Verdict = VerdictHolds
	case ofDelivery < ofMargin:
		r.Doubt = FewPackets
	default:
		r.Doubt = BorderlineMargin
	}
	return r
}

// strayWithin returns the confidence that stray loss is within the allowance,
// by each of Clopper and Pearson's bounds: one to show that it is, one that it is not.
func (f Forecast) strayWithin(c Criteria) (least, most float64) {
	const some = 1e-6 // the beta function takes no zero
	lost := max(f.Stray*f.StrayPackets, some)
	arrived := max(f.StrayPackets-lost, some)
	return mathext.RegIncBeta(lost+1, arrived, allowedLoss(c)), mathext.RegIncBeta(lost, arrived+1, allowedLoss(c))
}
