package view

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"lra1bench/bench/analysis"
	"lra1bench/bench/covermap"
	"lra1bench/bench/wording"
	"lra1bench/driver/gps"
	"lra1bench/driver/radio"
	"lra1bench/predict"
)

// Coverage is the result of the coverage command.
type Coverage struct {
	Site *covermap.Site
	// Map is nil if only places were asked for.
	Map *covermap.Map
	// File is where the map was written, if anywhere.
	File string

	places []predictedPlace
}

type predictedPlace struct {
	analysis.CoveragePoint
	name string
	// fastest is zero if no mode is shown to hold.
	fastest      radio.Mode
	lacksTerrain bool
}

// Predict adds a place.
func (c *Coverage) Predict(name string, at gps.Position) {
	fastest, _ := c.Site.Fastest(at)
	c.places = append(c.places, predictedPlace{c.Site.At(at, c.Site.Mode), name, fastest, c.Site.LacksTerrain(at)})
}

func (c *Coverage) caveats() []string {
	caveats := c.Site.Caveats()
	if c.Map != nil {
		caveats = List(c.Map.Caveats)
	}

	lacking := 0
	for _, place := range c.places {
		if place.lacksTerrain {
			lacking++
		}
	}
	if lacking > 0 {
		caveats = append(caveats, fmt.Sprintf("Places asked about with terrain missing on the way: %d of %d.", lacking, len(c.places)))
	}
	return caveats
}

func (c *Coverage) packets() (received, lost int) {
	for _, cell := range c.Site.Packets {
		received += cell.Received
		lost += cell.Lost
	}
	return received, lost
}

// Coverage adds the predictions for places, and a summary of the map.
func (p *Page) Coverage(c *Coverage) {
	site := c.Site
	if site.Fit.Simulated {
		p.Linef(SimulatedLabel)
	}
	p.Linef("%s", wording.T(site.Title()))
	received, lost := c.packets()
	if runs := runList(runIDs(site.Fit.Runs)); len(site.Fit.Runs) == 1 {
		p.Linef("From run %s: %d packets, %d of them lost. The fixed end is at %v.", runs, received+lost, lost, site.Origin)
	} else {
		p.Linef("From runs %s: %d packets, %d of them lost. The fixed end is at %v.", runs, received+lost, lost, site.Origin)
	}
	p.antennas(site.Fit)

	if len(c.places) > 0 {
		p.predictedPlaces(c.places)
	}
	if c.Map != nil {
		p.mapSummary(c.Map)
	}
	p.Gap()
	p.Linef("%s", wording.T(site.Basis()))
	p.List(wording.T("How good the prediction is"), inLanguage(site.Notes(), site.Findings))
	p.List(wording.T("Warnings"), inLanguage(c.caveats(), site.Findings))

	if credit := site.Credit(); credit != "" {
		p.Gap()
		p.Linef("%s", wording.T(credit))
	}
	if c.File != "" {
		p.Gap()
		p.Linef("Wrote %s.", c.File)
	} else if c.Map != nil {
		p.Gap()
		p.Linef("To see the map, add -o map.png, -o map.geojson or -o map.kml. For one place, add --at LAT,LON.")
	}
}

var verdictNames = map[predict.Verdict]string{
	predict.VerdictHolds: "holds", predict.VerdictFails: "does not hold", predict.VerdictNotKnown: "not known",
}

var doubtTexts = map[predict.Doubt]string{
	predict.FarFromPackets:   "Too far from any packet, so the figures are extrapolated.",
	predict.UnseenLoss:       "The log cannot show loss.",
	predict.NoThreshold:      "Nothing tells where this radio gives out: give --sensitivity.",
	predict.FewPackets:       "The packets do not show that enough would be delivered.",
	predict.BorderlineMargin: "The margin may or may not be enough.",
}

// predictedPlaces numbers the reasons for "not known" as footnotes, to keep the table narrow.
func (p *Page) predictedPlaces(places []predictedPlace) {
	var rows [][]string
	footnoteOf := map[predict.Doubt]int{}
	var footnotes []string
	for _, place := range places {
		verdict := wording.T(verdictNames[place.Verdict])
		if why := doubtTexts[place.Doubt]; why != "" {
			if footnoteOf[place.Doubt] == 0 {
				footnotes = append(footnotes, wording.T(why))
				footnoteOf[place.Doubt] = len(footnotes)
			}
			verdict = fmt.Sprintf("%s [%d]", verdict, footnoteOf[place.Doubt])
		}

		fastest := wording.T("none shown")
		if place.fastest.Known() {
			fastest = place.fastest.String()
		}
		rows = append(rows, []string{
			cmp.Or(Clip(place.name, 24), place.Position.String()), wholeMeters(place.Distance), fmt.Sprintf("%.1f", place.Level),
			wording.Tf("%.0f to %.0f", math.Floor(float64(place.Interval[0])), math.Ceil(float64(place.Interval[1]))),
			chance(place.Probability), verdict, fastest,
		})
	}

	allNamed := !slices.ContainsFunc(places, func(place predictedPlace) bool { return place.name == "" }) // a position stays whole
	p.Gap()
	p.table(headed(wording.Tf("place|distance|dBm|95%% interval|delivery|verdict|fastest to hold"), []column{
		{clips: allNamed}, {right: true, drop: 2}, {right: true, drop: 4}, {right: true, drop: 3}, {right: true}, {}, {drop: 1},
	}), rows)
	for i, why := range footnotes {
		p.Linef("[%d] %s", i+1, why)
	}
	p.Linef("The interval and the chance of delivery are for one packet.")
}

func wholeMeters(d radio.Meters) string {
	if d >= 1000 {
		return fmt.Sprintf("%.1f km", d/1000)
	}
	return fmt.Sprintf("%.0f m", d)
}

// chance never rounds to certainty.
func chance(probability *float64) string {
	if probability == nil {
		return "-"
	}
	return wording.WholePercent(min(max(*probability, 1e-9), 1-1e-9))
}

func (p *Page) mapSummary(m *covermap.Map) {
	width, height := m.Size()
	p.Gap()
	p.Linef("The map is %s by %s, in %d by %d cells:", wholeMeters(width), wholeMeters(height), m.Columns, m.Rows)
	var rows [][]string
	for _, area := range m.Areas {
		rows = append(rows, []string{"", wording.WholePercent(area.Share), wording.T(area.Name)})
	}
	p.Table("lrl", rows)
	if len(m.Next) == 0 {
		return
	}

	p.Gap()
	p.Linef("Another measurement would teach most at these places:")
	rows = nil
	for i, next := range m.Next {
		rows = append(rows, []string{"", strconv.Itoa(i + 1), next.Position.String(), wording.Tf("%s from the fixed end", wholeMeters(next.Distance))})
	}
	p.Table("lrlr", rows)
}
