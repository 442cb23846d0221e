// Package finding has the type in which the judge, the models and the fits say what they
// found. It lies below them all, and package predict gives it its public name.
package finding

import (
	"time"

	"lra1bench/driver/radio"
)

// Code names a kind of Finding. A released code keeps its meaning.
type Code string

// Role is the part that a Finding plays in an answer.
type Role string

// The roles.
const (
	Conclusion Role = "conclusion"
	// Caveat qualifies a conclusion, and belongs beside it.
	Caveat Role = "caveat"
	// Remark helps to read the figures, and changes no conclusion.
	Remark Role = "remark"
)

// Direction is the way that packets went.
type Direction string

// Out is from the near end to the far one.
const (
	Out  Direction = "out"
	Back Direction = "back"
)

// Limit is what a margin is counted from.
type Limit string

// The limits.
const (
	BySignal Limit = "signal" // the receiver's sensitivity
	ByNoise  Limit = "noise"
)

// Seconds is a length of time as JSON gives it.
type Seconds float64

// Duration converts the time.
func (s Seconds) Duration() time.Duration { return time.Duration(float64(s) * float64(time.Second)) }

// Place is a spot or, on the move, a band of distance. Nil and zero are not known.
type Place struct {
	Spot        int              `json:"spot,omitzero"`
	Name        string           `json:"name,omitzero"`
	Distance    *radio.Meters    `json:"distance_m,omitzero"`
	Band        *[2]radio.Meters `json:"band_m,omitzero"`
	Attenuation *radio.DB        `json:"attenuation_db,omitzero"`
}

// Finding is one thing that the evidence shows, as a code and its figures. Each
// code sets the few figures that it needs. Package wording puts it into words.
type Finding struct {
	Code Code  `json:"code"`
	Role Role  `json:"role"`
	Run  int64 `json:"run,omitzero"`

	Place
	Mode      radio.Mode   `json:"mode,omitzero"`
	Power     *radio.Power `json:"power_dbm,omitzero"`
	Direction Direction    `json:"direction,omitzero"`
	HeldAt    *radio.Power `json:"held_at_dbm,omitzero"`
	DroppedAt *radio.Power `json:"dropped_at_dbm,omitzero"`

	Level     *radio.DBm `json:"level_dbm,omitzero"`
	Noise     *radio.DBm `json:"noise_dbm,omitzero"`
	Margin    *radio.DB  `json:"margin_db,omitzero"`
	LimitedBy Limit      `json:"limited_by,omitzero"`
	Missing   *radio.DB  `json:"missing_db,omitzero"`
	Fading    *radio.DB  `json:"fading_db,omitzero"`
	// Error is the RMS error of a prediction, and OtherError that of what it is compared with.
	Error      *radio.DB `json:"error_db,omitzero"`
	OtherError *radio.DB `json:"other_error_db,omitzero"`
	Difference *radio.DB `json:"difference_db,omitzero"`

	Sent        *int     `json:"sent,omitzero"`
	Lost        *int     `json:"lost,omitzero"`
	Loss        *float64 `json:"loss,omitzero"`
	Reliability *float64 `json:"reliability,omitzero"`
	Confidence  *float64 `json:"confidence,omitzero"`
	Doubt       Doubt    `json:"doubt,omitzero"`
	// Count is of whatever the code is about, out of Total.
	Count int `json:"count,omitzero"`
	Total int `json:"total,omitzero"`

	From         *radio.Meters `json:"from_m,omitzero"`
	To           *radio.Meters `json:"to_m,omitzero"`
	Bearing      *Bearing      `json:"bearing_deg,omitzero"`
	OtherBearing *Bearing      `json:"other_bearing_deg,omitzero"`

	Start    time.Time `json:"start,omitzero"`
	Duration *Seconds  `json:"duration_s,omitzero"`

	// Pairs hold the near end's value, then the far end's.
	Heights   *[2]radio.Meters `json:"heights_m,omitzero"`
	Gains     *[2]radio.DB     `json:"gains_dbi,omitzero"`
	CableLoss *[2]radio.DB     `json:"cable_loss_db,omitzero"`

	Payload int      `json:"payload_bytes,omitzero"`
	Airtime *Seconds `json:"airtime_s,omitzero"`
	Pause   *Seconds `json:"pause_s,omitzero"`
	PerHour int      `json:"packets_per_hour,omitzero"`

	// Old is what was first recorded, and New what it was corrected to.
	Old *Recorded `json:"old,omitzero"`
	New *Recorded `json:"new,omitzero"`

	// Command is one that the finding calls for. The judge leaves it to its caller.
	Command string `json:"command,omitzero"`
}

// Bearing is a direction from the fixed end, in degrees clockwise from north.
type Bearing float64

// Recorded is the value of one thing that can be corrected. Nil is not known.
type Recorded struct {
	Distance  *radio.Meters    `json:"distance_m,omitzero"`
	Text      string           `json:"text,omitzero"`
	Excluded  *bool            `json:"excluded,omitzero"`
	Height    *[2]radio.Meters `json:"height_m,omitzero"`
	Gain      *[2]radio.DB     `json:"gain_dbi,omitzero"`
	CableLoss *[2]radio.DB     `json:"cable_loss_db,omitzero"`
	Latitude  *float64         `json:"latitude,omitzero"`
	Longitude *float64         `json:"longitude,omitzero"`
}

// Doubt is what keeps a verdict open.
type Doubt string
