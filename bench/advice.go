package bench

import "lra1bench/driver/radio"

// Finding is the kind of answer that Tune came to.
type Finding string

// The findings.
const (
	Holds   Finding = "holds"
	TooWeak Finding = "too_weak" // no mode has the margin
	Lossy   Finding = "lossy"    // the margin is there, but too many packets are lost
	Silent  Finding = "silent"   // in one direction at least, nothing arrived
)

// Advice is the answer to "which settings here?". Nil is not known.
type Advice struct {
	Finding Finding `json:"finding"`
	// Mode is the recommendation. If none holds, it is the one that came closest.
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
	// HeldAt is the lowest power at which no packet was lost.
	HeldAt radio.Power `json:"held_at_dbm"`
	// DroppedAt is nil if the module's lowest power still held.
	DroppedAt *radio.Power `json:"dropped_at_dbm"`
}
