package predict

import "lra1bench/driver/radio"

// What was changed in a run after it was recorded. All but CodeExcluded have Old and New.
const (
	CodeEditedDistance  Code = "edited_distance"
	CodeEditedName      Code = "edited_name"
	CodeEditedHeight    Code = "edited_height"
	CodeEditedGain      Code = "edited_gain"
	CodeEditedCableLoss Code = "edited_cable_loss"
	CodeEditedOrigin    Code = "edited_origin"
	CodeEditedNote      Code = "edited_note"
	// CodeEditedTrack has the track's name in New, and counts the packets that it placed.
	CodeEditedTrack Code = "edited_track"
	CodeExcluded    Code = "excluded_spot"
	CodeIncluded    Code = "included_spot"
)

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
