package bench

import (
	"lra1bench/driver/radio"
	"lra1bench/predict"
)

// Finding is the kind of answer that Tune came to.
type Finding string

// The findings.
const (
	Holds       Finding = "holds"
	Unconfirmed Finding = "unconfirmed" // the mode looks as if it holds, on too little evidence
	TooWeak     Finding = "too_weak"    // no mode was found to have the margin
	Lossy       Finding = "lossy"       // the margin is there, but too many packets are lost
	Silent      Finding = "silent"      // in one direction at least, nothing arrived
)

// Advice is the answer to "which settings here?". Nil is not known.
type Advice struct {
	Finding Finding `json:"finding"`
	// Mode is the recommendation. If none holds, it is the one that came closest.
	// A search that was given no Advisable mode recommends none, and Mode is only the best of them.
	Mode    radio.Mode  `json:"mode"`
	Power   radio.Power `json:"power_dbm"`
	Payload int         `json:"payload_bytes"`
	// Level, Fading and Margin are those of the weaker direction.
	Level  *radio.DBm `json:"level_dbm"`
	Fading *radio.DB  `json:"fading_db"`
	Margin *radio.DB  `json:"margin_db"`
	// MarginConfidence is the probability that Mode has the margin, and
	// DeliveryConfidence that it has the reliability in both directions.
	MarginConfidence   float64 `json:"margin_confidence"`
	DeliveryConfidence float64 `json:"delivery_confidence"`
	// Sent and Received count Mode's packets, both ways together.
	Sent     int `json:"sent"`
	Received int `json:"received"`
	// LowestPower still meets the criteria.
	LowestPower *radio.Power `json:"lowest_power_dbm"`
	// Missing is how much stronger the signal must be. After Silent it is a lower bound.
	Missing *radio.DB `json:"missing_db"`
	// Proof is the result of stepping the power down, if that was asked for.
	Proof *Proof `json:"proof"`
}

// Proof is how a mode fared as the power was lowered.
type Proof struct {
	// HeldAt is the lowest power down to which the mode delivered.
	HeldAt radio.Power `json:"held_at_dbm"`
	// DroppedAt is nil if the module's lowest power still held.
	DroppedAt *radio.Power `json:"dropped_at_dbm"`
}

// Advise sums up the judgement of a search's spot. payload is the user's own.
func Advise(spot *predict.PlaceJudgement, c predict.Criteria, payload int) *Advice {
	if spot == nil || spot.Best == nil {
		return nil
	}
	best := spot.Best
	a := &Advice{
		Mode: best.Mode, Power: *best.Power, Payload: payload, Level: best.Level, Fading: best.Fading, Margin: best.Margin,
		MarginConfidence: best.MarginConfidence, DeliveryConfidence: best.DeliveryConfidence, LowestPower: best.LowestPower,
		Sent: best.Out.Sent() + best.Back.Sent(), Received: best.Out.Received + best.Back.Received, Missing: best.Missing,
	}
	if p := best.Proof; p != nil {
		a.Proof = &Proof{HeldAt: p.HeldAt, DroppedAt: p.DroppedAt}
	}

	switch verdict := spot.Findings[0]; {
	case best.Status == predict.Holds:
		a.Finding = Holds
	case best.Status == predict.Unconfirmed:
		a.Finding = Unconfirmed
	case verdict.Code == predict.CodeTooWeak:
		a.Finding = TooWeak
		a.Mode, a.Level, a.Margin, a.Missing = verdict.Mode, verdict.Level, verdict.Margin, verdict.Missing
	case best.Out.Received == 0 || best.Back.Received == 0:
		a.Finding = Silent
		a.Missing = &c.Margin
	case best.Missing != nil:
		a.Finding = TooWeak
	default:
		a.Finding = Lossy
	}
	return a
}
