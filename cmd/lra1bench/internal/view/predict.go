package view

import (
	"fmt"
	"slices"

	"lra1bench/bench/analysis"
	"lra1bench/bench/wording"
	"lra1bench/driver/radio"
	"lra1bench/predict"
)

// Prediction is the output of predict.
type Prediction struct {
	Power     radio.Power       `json:"power_dbm"`
	Frequency radio.MHz         `json:"frequency_mhz"`
	Channel   radio.Channel     `json:"channel"`
	Payload   int               `json:"payload_bytes"`
	Horizon   *radio.Meters     `json:"horizon_m"`
	LastNull  *radio.Meters     `json:"last_null_m"`
	Modes     []modeJSON        `json:"modes"`
	Distances []distanceJSON    `json:"distances"`
	Warnings  []string          `json:"warnings"`
	Findings  []predict.Finding `json:"findings"`

	link predict.Link
}

type rangeJSON struct {
	Range      *radio.Meters `json:"range_m"`
	DeratedMin *radio.Meters `json:"derated_min_m"`
	DeratedMax *radio.Meters `json:"derated_max_m"`
}

func newRangeJSON(r predict.Range) rangeJSON {
	shortest, longest := r.Derated()
	return rangeJSON{round(radio.Meters(r)), round(shortest), round(longest)}
}

type modeJSON struct {
	Mode        radio.Mode `json:"mode"`
	Sensitivity *radio.DBm `json:"sensitivity_dbm"`
	rangeJSON
	FullRange *radio.Meters `json:"full_two_ray_range_m"`
	Airtime   int64         `json:"airtime_ms"`
	// Allowed is false if the channel or its airtime limit forbids the payload in this mode.
	Allowed bool `json:"allowed"`
}

type distanceJSON struct {
	Distance  radio.Meters `json:"distance_m"`
	TwoRay    *radio.DBm   `json:"two_ray_dbm"`
	FreeSpace *radio.DBm   `json:"free_space_dbm"`
	Modes     []marginJSON `json:"modes"`
}

type marginJSON struct {
	Mode    radio.Mode   `json:"mode"`
	Margin  *radio.DB    `json:"margin_db"`
	Zone    predict.Zone `json:"zone"`
	Advised bool         `json:"within_advice"`
}

// NewPrediction applies the model to the modes, and at the distances.
func NewPrediction(l predict.Link, power radio.Power, channel radio.Channel, payload int, modes []radio.Mode, distances []radio.Meters) Prediction {
	p := Prediction{
		Power: power, Frequency: l.Frequency, Channel: channel, Payload: payload, Horizon: round(l.Horizon()), LastNull: round(l.LastNull()),
		Distances: []distanceJSON{}, Findings: append([]predict.Finding{}, l.RangeFindings(modes, power)...), link: l,
	}
	for _, m := range modes {
		s := m.Sensitivity()
		p.Modes = append(p.Modes, modeJSON{
			m, round(s), newRangeJSON(l.Range(s, power)), round(l.FullRange(s, power)), m.Airtime(channel, payload).Milliseconds(), m.Usable(channel, payload) == nil,
		})
	}
	for _, d := range distances {
		at := distanceJSON{Distance: d, TwoRay: round(l.TwoRay(d, power)), FreeSpace: round(l.FreeSpace(d, power))}
		for _, m := range modes {
			zone := l.Range(m.Sensitivity(), power).Zone(d)
			at.Modes = append(at.Modes, marginJSON{m, round(l.TwoRay(d, power).Over(m.Sensitivity())), zone, zone.Advised()})
		}
		p.Distances = append(p.Distances, at)
		p.Findings = append(p.Findings, l.DistanceFindings(d)...)
	}
	p.Warnings = List(wording.English.Sentences(p.Findings))
	return p
}

// Prediction adds the model's table: once, or for each distance.
func (p *Page) Prediction(v Prediction) {
	p.Linef("The vendor's two-ray model at %d dBm: %s", v.Power, analysis.LinkText(v.link))
	if len(v.Distances) == 0 {
		p.Gap()
		p.ranges(v, nil)
	}
	for _, at := range v.Distances {
		p.Gap()
		p.Linef("At %v: two-ray model %.1f dBm, free space %.1f dBm", at.Distance, *at.TwoRay, *at.FreeSpace)
		p.ranges(v, at.Modes)
		var advised []modeJSON
		for i, m := range at.Modes {
			if m.Advised && v.Modes[i].Allowed {
				advised = append(advised, v.Modes[i])
			}
		}
		if len(advised) == 0 {
			p.Linef("No mode is within the vendor's advice at %v.", at.Distance)
			continue
		}
		fastest := slices.MinFunc(advised, func(a, b modeJSON) int { return int(a.Airtime - b.Airtime) })
		p.Linef("%d of %d modes are within the vendor's advice at %v. The fastest is %v.", len(advised), len(v.Modes), at.Distance, fastest.Mode)
	}
	p.Gap()
	p.Linef("A range is for comparing modes, not a promise: install at 1/100 to 1/10 of it, and check on site. The two rays "+
		"cancel at %v, and at a half, a third and so on of that. Airtime is for %d bytes on channel %d.", *v.LastNull, v.Payload, v.Channel)
	p.List(wording.T("Warnings"), wording.Current().Sentences(v.Findings))
}

func (p *Page) ranges(v Prediction, margins []marginJSON) {
	const fullColumn, installColumn, marginColumn = 3, 4, 6
	columns := headed(wording.T("mode|dBm|range (m)|full formula|install at (m)|airtime|margin|advice"), []column{
		{}, {right: true, drop: 2}, {right: true, drop: 5}, {right: true, drop: 4}, {right: true}, {right: true, drop: 3},
		{right: true}, {right: true}, {marks: true, drop: 1},
	})
	if margins != nil { // the advice then says the same of the distance asked about
		columns[installColumn].drop = 6
	}

	var rows [][]string
	for i, m := range v.Modes {
		var margin, advice, remark string
		if margins != nil {
			margin, advice = analysis.Decimal(margins[i].Margin), analysis.ZoneText(margins[i].Zone)
		}
		if !m.Allowed {
			remark = wording.T("forbidden")
		}
		rows = append(rows, []string{
			m.Mode.String(), analysis.Decimal(m.Sensitivity), fmt.Sprintf("%.0f", *m.Range), fmt.Sprintf("%.0f", *m.FullRange),
			fmt.Sprintf("%.0f-%.0f", *m.DeratedMin, *m.DeratedMax), fmt.Sprintf("%d ms", m.Airtime), margin, advice, remark,
		})
	}

	if margins == nil {
		columns, rows = without(columns, rows, marginColumn, marginColumn+2)
	}
	if !slices.ContainsFunc(v.Modes, func(m modeJSON) bool { return *m.FullRange < 0.95**m.Range }) {
		columns, rows = without(columns, rows, fullColumn, fullColumn+1)
	}
	p.table(columns, rows)
}
