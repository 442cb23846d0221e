package view

import (
	"lra1bench/bench/wording"
	"lra1bench/driver/radio"
	"lra1bench/internal/present"
	"lra1bench/predict"
	"lra1bench/predict/propagation"
)

// PredictionJSON is the output of predict.
type PredictionJSON struct {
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
}

type rangeJSON struct {
	Range      *radio.Meters `json:"range_m"`
	DeratedMin *radio.Meters `json:"derated_min_m"`
	DeratedMax *radio.Meters `json:"derated_max_m"`
}

func newRangeJSON(r propagation.Range) rangeJSON {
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
	Mode    radio.Mode       `json:"mode"`
	Margin  *radio.DB        `json:"margin_db"`
	Zone    propagation.Zone `json:"zone"`
	Advised bool             `json:"within_advice"`
}

// NewPredictionJSON returns the document.
func NewPredictionJSON(m present.Model) PredictionJSON {
	l := m.Link
	p := PredictionJSON{
		Power: m.Power, Frequency: l.Frequency, Channel: m.Channel, Payload: m.Payload, Horizon: round(l.Horizon()), LastNull: round(l.LastNull()),
		Distances: []distanceJSON{}, Findings: List(m.Findings), Warnings: List(wording.English.Sentences(m.Findings)),
	}
	for _, mode := range m.Modes {
		p.Modes = append(p.Modes, modeJSON{
			mode.Mode, round(mode.Sensitivity()), newRangeJSON(mode.Range), round(mode.FullRange), mode.Airtime.Milliseconds(), mode.Allowed,
		})
	}
	for _, d := range m.Distances {
		at := distanceJSON{Distance: d, TwoRay: round(l.TwoRay(d, m.Power)), FreeSpace: round(l.FreeSpace(d, m.Power))}
		for _, mode := range m.Modes {
			zone := mode.Range.Zone(d)
			at.Modes = append(at.Modes, marginJSON{mode.Mode, round(m.Margin(mode, d)), zone, zone.Advised()})
		}
		p.Distances = append(p.Distances, at)
	}
	return p
}
