package present

import (
	"lra1bench/bench"
	"lra1bench/bench/analysis"
	"lra1bench/bench/track"
	"lra1bench/internal/message"
	"lra1bench/internal/phrase"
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

// Edited reports whether a change was stored.
func (o EditOutcome) Edited() bool { return o.Made != nil && len(o.Made.Changes) > 0 }

// Edited adds a run's spots and edits, and what has just been done to it.
func (p *Page) Edited(o EditOutcome) {
	p.Label(o.Run.Simulated)
	p.Add(Title, phrase.Title(o.Run))
	p.Linef("Link: %v", phrase.Link(o.Run.Link))
	if o.Run.Origin != nil {
		p.Linef("Origin: %v", *o.Run.Origin)
	}
	p.Table(spotList(o.Spots))

	for _, edit := range o.Run.Edits {
		p.List(message.New("Edit %d, %v", edit.Number, phrase.Clock(edit.Time)), phrase.Findings(analysis.EditFindings(o.Run.ID, o.Spots, edit)))
	}
	if o.Undone != nil {
		p.List(message.New("Edit %d is taken back, and this no longer applies:", o.Undone.Number), phrase.Findings(analysis.EditFindings(o.Run.ID, o.Spots, *o.Undone)))
	}

	if o.Placing != nil {
		p.Gap()
		for _, sentence := range o.Placing.Sentences() {
			p.Add(Statement, message.Released(sentence))
		}
	}

	switch {
	case o.Edited():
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

var spotStates = map[bench.SpotState]message.Message{
	bench.Planned: message.New("planned"), bench.Measured: message.New("measured"), bench.Unreached: message.New("unreached"),
}

func spotList(spots []bench.Spot) *Table {
	if len(spots) == 0 {
		return nil
	}
	t := &Table{Columns: []Column{
		{Head: message.New("spot"), Right: true},
		{Head: message.New("distance"), Right: true},
		{Head: message.New("state")},
		{Head: message.New("name"), Clips: true, Drop: 1},
	}}
	for _, s := range spots {
		distance := message.New("unknown")
		if s.Distance != nil {
			distance = message.Text(s.Distance.String())
		} else if s.Attenuation != nil {
			distance = message.Textf("%g dB", *s.Attenuation)
		}
		state := spotStates[s.State]
		if s.Excluded {
			state = message.New("EXCLUDED")
		}
		t.Add(message.Textf("%d", s.Spot), distance, state, message.Text(s.Name))
	}
	return t
}
