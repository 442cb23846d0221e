package present

import (
	"fmt"
	"slices"
	"strings"

	"lra1bench/bench"
	"lra1bench/bench/analysis"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
	"lra1bench/internal/phrase"
)

// WholeGrid returns one of up to so many cells, or nil if a summary's has all.
func WholeGrid(c *analysis.Comparison, cells int) *Table {
	if _, whole := newGrid(c, mostSettings, mostSpots); whole || c.Run.Moving || c.Run.Kind == bench.KindTune || c.Run.Kind == bench.KindSurvey {
		return nil
	}
	const widestPage = 12
	t, _ := newGrid(c, max(cells/len(c.Places), 1), max(cells/widestPage, 1))
	return t
}

// newGrid has a row for each place and a column for each setting, or the other way round where
// the settings are many. It keeps to so many of each, and reports whether that is all.
func newGrid(c *analysis.Comparison, mostSettings, mostPlaces int) (t *Table, whole bool) {
	var rows []analysis.Row
	var wanted []setting
	if r := c.Recommended(); r != nil {
		wanted = append(wanted, setting{r.Mode, r.Power, true})
	}
	var places []*analysis.Place
	for i, place := range slices.Backward(c.Places) {
		places = append(places, &c.Places[i])
		rows = append(rows, place.Rows...)
		if best := c.Best(place); best != nil {
			wanted = append(wanted, settingOf(*best))
		}
	}
	slices.Reverse(places)
	all := settingsOf(rows)
	if len(all) == 0 {
		return nil, true
	}

	g := grid{settings: spread(all, mostSettings, wanted...), places: spread(places, mostPlaces), wanted: wanted}
	const widest = 8
	if len(g.settings) > max(widest, len(g.places)) {
		t = g.bySetting()
	} else {
		t = g.byPlace()
	}

	whole = len(g.settings) == len(all) && len(g.places) == len(places)
	if !whole {
		t.Legend = append(t.Legend, message.New("Shown: %d of %d settings, at %d of %d places.", len(g.settings), len(all), len(g.places), len(places)))
	}
	t.Legend = slices.Concat(t.Legend, []message.Message{message.New("A number is the margin in dB, of which %g are needed.", c.Run.Criteria.Margin)}, g.key.sentences())
	return t, whole
}

type grid struct {
	settings, wanted []setting
	places           []*analysis.Place
	key              legend
}

func (g *grid) cell(s setting, place *analysis.Place) Cell {
	r := s.in(*place)
	g.key.note(r)
	return resultCell(r)
}

func (g *grid) byPlace() *Table {
	heads, shared := shortNames(g.settings)
	t := &Table{Columns: []Column{{Head: message.New("spot"), Clips: true}}}
	if !shared.Empty() {
		t.Legend = append(t.Legend, message.New("All with %v.", shared))
	}
	for i, s := range g.settings {
		column := Column{Head: heads[i], Drop: i + 1}
		if at := slices.Index(g.wanted, s); at == 0 {
			column.Drop = 0
		} else if at > 0 {
			column.Drop += len(g.settings)
		}
		t.Columns = append(t.Columns, column)
	}

	for _, place := range g.places {
		row := cells(phrase.Of(place.Where()))
		for _, s := range g.settings {
			row = append(row, g.cell(s, place))
		}
		t.Rows = append(t.Rows, Row{Cells: row})
	}
	return t
}

func (g *grid) bySetting() *Table {
	t := &Table{Columns: []Column{{Head: message.New("setting")}}}
	for _, place := range g.places {
		t.Columns = append(t.Columns, Column{Head: phrase.Of(place.Where())})
	}
	for _, s := range g.settings {
		row := cells(s.name())
		for _, place := range g.places {
			row = append(row, g.cell(s, place))
		}
		t.Rows = append(t.Rows, Row{Cells: row})
	}
	return t
}

// shortNames names each setting by what sets it apart, and says what they all share.
func shortNames(settings []setting) (names []message.Message, shared message.Message) {
	first := settings[0]
	allLoRa := !slices.ContainsFunc(settings, func(s setting) bool { return s.mode.SF() == 0 })
	oneRate := allLoRa && share(settings, func(s setting) int { return s.mode.CR() })
	oneBand := oneRate && share(settings, func(s setting) radio.Bandwidth { return s.mode.BW() })
	onePower := shareOnePower(settings)

	var suffix string
	switch {
	case oneBand:
		suffix = fmt.Sprintf("BW%vCR4/%d", first.mode.BW(), first.mode.CR())
	case oneRate:
		suffix = fmt.Sprintf("CR4/%d", first.mode.CR())
	}

	for _, s := range settings {
		name := phrase.Mode(s.mode)
		if suffix != "" {
			name = message.Text(strings.TrimSuffix(s.mode.String(), suffix))
		}
		if !onePower && s.powerKnown {
			name = message.Lines(name, message.Textf("%d dBm", s.power))
		}
		names = append(names, name)
	}
	if onePower && first.powerKnown {
		return names, message.List(message.Text(suffix), message.Textf("%d dBm", first.power))
	}
	return names, message.Text(suffix)
}
