package view

import (
	"time"

	"lra1bench/bench"
	"lra1bench/bench/analysis"
	"lra1bench/driver/radio"
	"lra1bench/predict"
)

type extentJSON struct {
	Mode       radio.Mode       `json:"mode"`
	Power      *radio.Power     `json:"power_dbm"`
	Bearing    *predict.Bearing `json:"bearing_deg,omitzero"`
	Holds      *radio.Meters    `json:"holds_m"`
	Delivers   *radio.Meters    `json:"delivers_m"`
	Confirmed  bool             `json:"confirmed"`
	Directions []*extentJSON    `json:"directions,omitzero"`
}

func newExtentJSON(x *predict.Extent) *extentJSON {
	if x == nil {
		return nil
	}
	j := &extentJSON{Mode: x.Mode, Power: x.Power, Bearing: x.Bearing, Holds: rounded(x.Holds), Delivers: rounded(x.Delivers), Confirmed: x.Confirmed}
	for _, d := range x.Directions {
		j.Directions = append(j.Directions, newExtentJSON(&d))
	}
	return j
}

type timelineJSON struct {
	Distance      *radio.Meters `json:"distance_m"`
	Mode          radio.Mode    `json:"mode"`
	Power         *radio.Power  `json:"power_dbm"`
	Watched       float64       `json:"watched_s"`
	Unwatched     float64       `json:"unwatched_s"`
	Availability  *float64      `json:"availability"`
	NeededMargin  *radio.DB     `json:"needed_margin_db"`
	Unexplained   float64       `json:"longest_unexplained_s"`
	LongestOutage float64       `json:"longest_outage_s"`
	OutageStart   *time.Time    `json:"longest_outage_start"`
	Worst         windowJSON    `json:"worst_window"`
}

type windowJSON struct {
	Start    time.Time  `json:"start"`
	Duration float64    `json:"duration_s"`
	Sent     int        `json:"sent"`
	Lost     int        `json:"lost"`
	Loss     *float64   `json:"loss"`
	Level    *radio.DBm `json:"level_dbm"`
	Margin   *radio.DB  `json:"margin_db"`
}

func newTimelineJSON(t *predict.Timeline) *timelineJSON {
	if t == nil {
		return nil
	}
	w := t.Worst
	j := &timelineJSON{
		Distance: rounded(t.Distance), Mode: t.Mode, Power: t.Power, LongestOutage: t.LongestOutage.Length.Seconds(),
		Watched: t.Watched.Seconds(), Unwatched: t.Unwatched.Seconds(), Availability: round(t.Availability),
		NeededMargin: rounded(t.NeededMargin), Unexplained: t.Unexplained.Length.Seconds(),
		Worst: windowJSON{w.Start, w.Length.Seconds(), w.Sent, w.Lost, round(w.Loss()), rounded(w.Level), rounded(w.Margin)},
	}
	if t.LongestOutage.Lost > 0 {
		j.OutageStart = &t.LongestOutage.Start
	}
	return j
}

func failsAt(c *analysis.Comparison) []*radio.Meters {
	distances := []*radio.Meters{}
	for _, f := range c.Findings {
		if f.Code == predict.CodeFailsNearer || f.Code == predict.CodeFailsFarther {
			distances = append(distances, rounded(f.Distance))
		}
	}
	return distances
}

// differenceJSON is the second run less the first.
type differenceJSON struct {
	Mode     radio.Mode   `json:"mode"`
	Power    *radio.Power `json:"power_dbm"`
	Places   int          `json:"places"`
	Margin   *radio.DB    `json:"margin_db"`
	Interval *[2]float64  `json:"interval"`
	Better   *bench.RunID `json:"better"`
}

func newDifferenceJSON(first, second *analysis.Comparison) *differenceJSON {
	d := analysis.Differ(first, second)
	if d == nil {
		return nil
	}
	j := &differenceJSON{Mode: d.Mode, Power: d.Power, Places: d.Places}
	if d.Places > 0 {
		j.Margin, j.Interval = round(d.Margins[1]-d.Margins[0]), interval(d.Interval)
	}
	if d.Better != nil {
		j.Better = new([...]bench.RunID{first.Run.ID, second.Run.ID}[*d.Better])
	}
	return j
}
