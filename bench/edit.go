package bench

import (
	"time"

	"lra1bench/driver/gps"
	"lra1bench/driver/radio"
)

// Edit is the changes that were made to a stored run at once, and are undone together.
type Edit struct {
	// Number counts from 1 within the run.
	Number  int       `json:"edit"`
	Time    time.Time `json:"time"`
	Changes []Change  `json:"changes"`
}

// Field is what a Change corrects.
type Field string

// The fields of a spot, and then those of a run.
const (
	FieldDistance Field = "distance"
	FieldName     Field = "name"
	FieldExcluded Field = "excluded"

	FieldHeight    Field = "height"
	FieldGain      Field = "gain"
	FieldCableLoss Field = "cable_loss"
	FieldOrigin    Field = "origin"
	FieldNote      Field = "note"
	// FieldTrack is the placing of every packet by its time.
	FieldTrack Field = "track"
)

// Change is the correction of one field.
type Change struct {
	// Spot is 0 for a field of the run.
	Spot  int        `json:"spot,omitzero"`
	Field Field      `json:"field"`
	Old   FieldValue `json:"old"`
	New   FieldValue `json:"new"`
}

// FieldValue is the value of a Field, in the members that belong to it. Nil is not known.
type FieldValue struct {
	Distance *radio.Meters `json:"distance_m,omitzero"`
	// Text is a name, a note or the name of a track.
	Text      string           `json:"text,omitzero"`
	Excluded  *bool            `json:"excluded,omitzero"`
	Height    *[2]radio.Meters `json:"height_m,omitzero"`
	Gain      *[2]radio.DB     `json:"gain_dbi,omitzero"`
	CableLoss *[2]radio.DB     `json:"cable_loss_db,omitzero"`
	Latitude  *float64         `json:"latitude,omitzero"`
	Longitude *float64         `json:"longitude,omitzero"`

	// Unlisted means that the spot was known only from its packets, as in an imported log.
	Unlisted bool `json:"unlisted,omitzero"`

	// Moving is the run's, around a track, which covered Placed packets and missed Unplaced.
	Moving   bool `json:"moving,omitzero"`
	Placed   int  `json:"placed,omitzero"`
	Unplaced int  `json:"unplaced,omitzero"`
}

// OriginValue returns a position as the value of FieldOrigin.
func OriginValue(p gps.Position) FieldValue {
	return FieldValue{Latitude: &p.Latitude, Longitude: &p.Longitude}
}

// Origin returns the value of FieldOrigin, or nil.
func (v FieldValue) Origin() *gps.Position {
	if v.Latitude == nil || v.Longitude == nil {
		return nil
	}
	return &gps.Position{Latitude: *v.Latitude, Longitude: *v.Longitude}
}
