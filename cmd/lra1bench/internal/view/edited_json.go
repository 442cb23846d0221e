package view

import (
	"lra1bench/bench"
	"lra1bench/bench/track"
	"lra1bench/driver/radio"
	"lra1bench/internal/present"
)

// EditOutcomeJSON is the document of `runs edit`.
type EditOutcomeJSON struct {
	Run       bench.RunID      `json:"run"`
	Simulated bool             `json:"simulated"`
	Changed   bool             `json:"changed"`
	Spots     []editedSpotJSON `json:"spots"`
	Edits     []bench.Edit     `json:"edits"`
	Undone    *bench.Edit      `json:"undone"`
	Placing   *track.Result    `json:"placing"`
}

type editedSpotJSON struct {
	Spot        int           `json:"spot"`
	Name        *string       `json:"name"`
	Distance    *radio.Meters `json:"distance_m"`
	Attenuation *radio.DB     `json:"attenuation_db"`
	Excluded    bool          `json:"excluded"`
}

// NewEditOutcomeJSON returns the outcome's document.
func NewEditOutcomeJSON(o present.EditOutcome) EditOutcomeJSON {
	j := EditOutcomeJSON{
		Run: o.Run.ID, Simulated: o.Run.Simulated, Changed: o.Edited() || o.Undone != nil,
		Spots: []editedSpotJSON{}, Edits: List(o.Run.Edits), Undone: o.Undone, Placing: o.Placing,
	}
	for _, s := range o.Spots {
		j.Spots = append(j.Spots, editedSpotJSON{s.Spot, OrNull(s.Name), s.Distance, s.Attenuation, s.Excluded})
	}
	return j
}
