package present

import (
	"slices"

	"lra1bench/bench/analysis"
	"lra1bench/internal/message"
)

// links answers for a table of links between many places, for which only a plan can choose a setting.
func (v *verdict) links() *Table {
	v.take(ofOneSpot...)
	heard := 0
	for _, place := range v.Places {
		if slices.ContainsFunc(place.Rows, func(r analysis.Row) bool { return r.Out.Received+r.Back.Received > 0 }) {
			heard++
		}
	}
	v.page.Add(Answer, message.New("Packets arrive on %d of %d links. `lra1bench network %d` chooses a setting and relays from them.",
		heard, len(v.Places), v.Run.ID))

	if v.depth == Details {
		return nil
	}
	t, _ := newGrid(v.Comparison, mostSettings, mostSpots)
	return t
}
