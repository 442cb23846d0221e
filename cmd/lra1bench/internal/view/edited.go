package view

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"lra1bench/bench"
	"lra1bench/bench/analysis"
	"lra1bench/bench/track"
	"lra1bench/bench/wording"
	"lra1bench/driver/radio"
)

// EditOutcome is a run as `runs edit` leaves it.
type EditOutcome struct {
	Run   bench.Run
	Spots []bench.Spot
	// Made is nil if no change was asked for, and has no changes if all was so already.
	Made   *bench.Edit
	Undone *bench.Edit
	// Placing is set if the edit put packets on a track.
	Placing *track.Result
}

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

func (o EditOutcome) edited() bool { return o.Made != nil && len(o.Made.Changes) > 0 }

// JSON returns the outcome's document.
func (o EditOutcome) JSON() EditOutcomeJSON {
	j := EditOutcomeJSON{
		Run: o.Run.ID, Simulated: o.Run.Simulated, Changed: o.edited() || o.Undone != nil,
		Spots: []editedSpotJSON{}, Edits: List(o.Run.Edits), Undone: o.Undone, Placing: o.Placing,
	}
	for _, s := range o.Spots {
		j.Spots = append(j.Spots, editedSpotJSON{s.Spot, OrNull(s.Name), s.Distance, s.Attenuation, s.Excluded})
	}
	return j
}

// Edited adds a run's spots and edits, and what has just been done to it.
func (p *Page) Edited(o EditOutcome) {
	if o.Run.Simulated {
		p.Linef(SimulatedLabel)
	}
	p.Linef("%s", analysis.Title(o.Run))
	p.Linef("Link: %s", analysis.LinkText(o.Run.Link))
	if o.Run.Origin != nil {
		p.Linef("Origin: %v", *o.Run.Origin)
	}
	p.spots(o.Spots)

	for _, edit := range o.Run.Edits {
		p.List(wording.Tf("Edit %d, %s", edit.Number, edit.Time.Format("2006-01-02 15:04")), analysis.EditSentences(o.Run.ID, o.Spots, edit))
	}
	if o.Undone != nil {
		p.List(wording.Tf("Edit %d is taken back, and this no longer applies:", o.Undone.Number), analysis.EditSentences(o.Run.ID, o.Spots, *o.Undone))
	}

	if o.Placing != nil {
		p.Gap()
		for _, sentence := range o.Placing.Sentences() {
			p.Linef("%s", wording.T(sentence))
		}
	}

	switch {
	case o.edited():
		p.Gap()
		p.Linef("Edit %d is stored. `lra1bench runs edit %d --undo` takes it back.", o.Made.Number, o.Run.ID)
	case o.Made != nil:
		p.Gap()
		p.Linef("Nothing was changed: the run has those values already.")
	case len(o.Run.Edits) == 0:
		p.Gap()
		p.Linef("The run has no edits.")
	}
}

func (p *Page) spots(spots []bench.Spot) {
	if len(spots) == 0 {
		return
	}

	var rows [][]string
	for _, s := range spots {
		distance := wording.T("unknown")
		if s.Distance != nil {
			distance = s.Distance.String()
		} else if s.Attenuation != nil {
			distance = fmt.Sprintf("%g dB", *s.Attenuation)
		}
		state := spotState(s.State)
		if s.Excluded {
			state = wording.T("EXCLUDED")
		}
		rows = append(rows, []string{strconv.Itoa(s.Spot), distance, state, Clip(s.Name, 48)})
	}
	p.Gap()
	p.table(headed(wording.T("spot|distance|state|name"), []column{{right: true}, {right: true}, {}, {clips: true, drop: 1}}), rows)
}

func spotState(s bench.SpotState) string {
	names := strings.Split(wording.T("planned|measured|unreached"), "|")
	if i := slices.Index([]bench.SpotState{bench.Planned, bench.Measured, bench.Unreached}, s); i >= 0 {
		return names[i]
	}
	return string(s)
}
