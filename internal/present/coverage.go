package present

import (
	"cmp"
	"math"
	"slices"

	"lra1bench/bench/analysis"
	"lra1bench/bench/covermap"
	"lra1bench/bench/wording"
	"lra1bench/driver/gps"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
	"lra1bench/internal/phrase"
	"lra1bench/predict"
)

// Coverage is the result of the coverage command.
type Coverage struct {
	Site *covermap.Site
	// Map is nil if only places were asked for.
	Map    *covermap.Map
	Places []PredictedPlace
	// File is where the map was written, if anywhere.
	File string
}

// PredictedPlace is one that was asked about.
type PredictedPlace struct {
	analysis.CoveragePoint
	Name string
	// Fastest is zero if no mode is shown to hold.
	Fastest      radio.Mode
	LacksTerrain bool
}

// Predict adds a place.
func (c *Coverage) Predict(name string, at gps.Position) {
	fastest, _ := c.Site.Fastest(at)
	c.Places = append(c.Places, PredictedPlace{c.Site.At(at, c.Site.Mode), name, fastest, c.Site.LacksTerrain(at)})
}

// Caveats returns the findings' own, then those of the map and of the places.
func (c *Coverage) Caveats() []message.Message {
	caveats := phrase.Findings(c.Site.Findings, predict.Caveat)
	english := c.Site.Caveats()
	if c.Map != nil {
		english = c.Map.Caveats
	}
	caveats = append(caveats, released(english[len(caveats):])...)

	lacking := 0
	for _, place := range c.Places {
		if place.LacksTerrain {
			lacking++
		}
	}
	if lacking > 0 {
		caveats = append(caveats, message.New("Places asked about with terrain missing on the way: %d of %d.", lacking, len(c.Places)))
	}
	return caveats
}

// Packets counts those on the map.
func (c *Coverage) Packets() (received, lost int) {
	for _, cell := range c.Site.Packets {
		received += cell.Received
		lost += cell.Lost
	}
	return received, lost
}

// Coverage adds the predictions for places, and a summary of the map.
func (p *Page) Coverage(c *Coverage) {
	site := c.Site
	p.Label(site.Fit.Simulated)
	p.Add(Title, phrase.CoverageTitle(site.Mode, site.Fit.Power))
	received, lost := c.Packets()
	p.Linef("From %v: %d packets, %d of them lost. The fixed end is at %v.", runList(site.Fit.Runs), received+lost, lost, site.Origin)
	p.Add(Statement, antennas(site.Fit))

	p.Table(predictedPlaces(c.Places))
	if c.Map != nil {
		p.mapSummary(c.Map)
	}

	p.Gap()
	p.Add(Statement, phrase.CoverageBasis(site.Criteria))
	p.List(message.New("How good the prediction is"), phrase.Findings(site.Findings, predict.Conclusion, predict.Remark))
	p.List(message.New("Warnings"), c.Caveats())
	p.Gap()
	p.Add(Statement, message.Released(site.Credit()))
	if c.File != "" {
		p.Linef("Wrote %s.", c.File)
	} else if c.Map != nil {
		p.Linef("To see the map, add -o map.png, -o map.geojson or -o map.kml. For one place, add --at LAT,LON.")
	}
}

var verdictNames = map[predict.Verdict]message.Message{
	predict.VerdictHolds: message.New("holds"), predict.VerdictFails: message.New("does not hold"), predict.VerdictNotKnown: message.New("not known"),
}

var forecastDoubts = map[predict.Doubt]message.Message{
	predict.FarFromPackets:   message.New("Too far from any packet, so the figures are extrapolated."),
	predict.UnseenLoss:       message.New("The log cannot show loss."),
	predict.NoThreshold:      message.New("Nothing tells where this radio gives out: give --sensitivity."),
	predict.FewPackets:       message.New("The packets do not show that enough would be delivered."),
	predict.BorderlineMargin: message.New("The margin may or may not be enough."),
}

// predictedPlaces numbers the reasons for "not known" as footnotes, to keep the table narrow.
func predictedPlaces(places []PredictedPlace) *Table {
	if len(places) == 0 {
		return nil
	}
	allNamed := !slices.ContainsFunc(places, func(place PredictedPlace) bool { return place.Name == "" }) // a position stays whole
	t := &Table{Columns: []Column{
		{Head: message.New("place"), Clips: allNamed},
		{Head: message.New("distance"), Right: true, Drop: 2},
		{Head: message.New("level\n(dBm)"), Right: true, Drop: 4},
		{Head: message.New("95%%\ninterval"), Right: true, Drop: 3},
		{Head: message.New("delivery"), Right: true},
		{Head: message.New("verdict")},
		{Head: message.New("fastest\nto hold"), Drop: 1},
	}}

	var reasons []predict.Doubt
	for _, place := range places {
		verdict := verdictNames[place.Verdict]
		if place.Doubt != "" {
			if !slices.Contains(reasons, place.Doubt) {
				reasons = append(reasons, place.Doubt)
				t.Legend = append(t.Legend, message.New("[%d] %v", len(reasons), forecastDoubts[place.Doubt]))
			}
			verdict = message.New("%v [%d]", verdict, slices.Index(reasons, place.Doubt)+1)
		}
		fastest := message.New("none shown")
		if place.Fastest.Known() {
			fastest = phrase.Mode(place.Fastest)
		}
		t.Add(message.Text(cmp.Or(place.Name, place.Position.String())), wholeMeters(place.Distance), phrase.Decimal(&place.Level),
			message.New("%v to %v", math.Floor(float64(place.Interval[0])), math.Ceil(float64(place.Interval[1]))),
			phrase.Probability(place.Probability), verdict, fastest)
	}
	t.Legend = append(t.Legend, message.New("The interval and the chance of delivery are for one packet."))
	return t
}

func wholeMeters(d radio.Meters) message.Message {
	if d >= 1000 {
		return message.Textf("%.1f km", float64(d/1000))
	}
	return message.Textf("%.0f m", float64(d))
}

func (p *Page) mapSummary(m *covermap.Map) {
	width, height := m.Size()
	p.Gap()
	p.Linef("The map is %v by %v, in %d by %d cells:", wholeMeters(width), wholeMeters(height), m.Columns, m.Rows)
	var rows [][]message.Message
	for _, area := range m.Areas {
		rows = append(rows, []message.Message{{}, message.Text(wording.WholePercent(area.Share)), phrase.Area(predict.Verdict(area.Kind))})
	}
	p.Values("lrl", rows...)
	p.Gap()
	p.NextPlaces(m)
}

// NextPlaces adds those at which to measure next, numbered as on the map.
func (p *Page) NextPlaces(m *covermap.Map) {
	if len(m.Next) == 0 {
		return
	}
	p.Linef("Another measurement would teach most at these places:")
	var rows [][]message.Message
	for i, next := range m.Next {
		rows = append(rows, []message.Message{
			{}, message.Textf("%d", i+1), message.Text(next.Position.String()), message.New("%v from the fixed end", wholeMeters(next.Distance)),
		})
	}
	p.Values("lrlr", rows...)
}
