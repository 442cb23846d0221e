package predict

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
