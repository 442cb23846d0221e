package view

import (
	"lra1bench/bench"
	"lra1bench/bench/analysis"
	"lra1bench/bench/wording"
	"lra1bench/driver/radio"
	"lra1bench/predict"
	"lra1bench/predict/pathloss"
	"lra1bench/predict/propagation"
)

// PathJSON is the output of path.
type PathJSON struct {
	Simulated  bool             `json:"simulated"`
	Calibrated bool             `json:"calibrated"`
	Distance   *radio.Meters    `json:"distance_m"`
	Power      radio.Power      `json:"power_dbm"`
	Frequency  radio.MHz        `json:"frequency_mhz"`
	Heights    [2]radio.Meters  `json:"heights_m"`
	Grounds    [2]*radio.Meters `json:"grounds_m"`

	Diffraction   *radio.DB    `json:"diffraction_db"`
	Level         *radio.DBm   `json:"level_dbm"`
	LevelInterval *[2]*float64 `json:"level_interval"`
	FreeSpace     *radio.DBm   `json:"free_space_dbm"`
	TwoRay        *radio.DBm   `json:"two_ray_dbm"`
	Required      *radio.DB    `json:"required_margin_db"`
	Wanted        *radio.DB    `json:"promising_margin_db"`

	Clearance   *float64             `json:"clearance"`
	Obstacle    obstacleJSON         `json:"worst_obstacle"`
	Clearings   []clearingJSON       `json:"clearing_heights"`
	Modes       []pathModeJSON       `json:"modes"`
	Calibration *pathCalibrationJSON `json:"calibration"`
	Relays      []relayJSON          `json:"relays"`

	Verdict  []string          `json:"verdict"`
	Warnings []string          `json:"warnings"`
	Findings []predict.Finding `json:"findings"`
	Credit   *string           `json:"credit"`
}

type obstacleJSON struct {
	Distance      *radio.Meters `json:"distance_m"`
	Ground        *radio.Meters `json:"ground_m"`
	Cover         *radio.Meters `json:"cover_m"`
	Gap           *radio.Meters `json:"clearance_m"`
	FresnelRadius *radio.Meters `json:"fresnel_radius_m"`
}

type clearingJSON struct {
	Raise     pathloss.Raise  `json:"raise"`
	Heights   [2]radio.Meters `json:"heights_m"`
	Gain      *radio.DB       `json:"gain_db"`
	Practical bool            `json:"practical"`
}

type pathModeJSON struct {
	Mode        radio.Mode        `json:"mode"`
	Sensitivity *radio.DBm        `json:"sensitivity_dbm"`
	Airtime     int64             `json:"airtime_ms"`
	Allowed     bool              `json:"allowed"`
	Level       *radio.DBm        `json:"level_dbm"`
	Margin      *radio.DB         `json:"margin_db"`
	Chance      *float64          `json:"chance"`
	Prospect    pathloss.Prospect `json:"prospect"`
	FlatMargin  *radio.DB         `json:"two_ray_margin_db"`
	FlatZone    propagation.Zone  `json:"two_ray_zone"`
}

type pathCalibrationJSON struct {
	Runs        []bench.RunID `json:"runs"`
	Places      int           `json:"places"`
	Silent      int           `json:"silent_places"`
	OverTerrain bool          `json:"over_terrain"`
	Offset      *radio.DB     `json:"offset_db"`
	PerDecade   *radio.DB     `json:"trend_db_per_decade"`
	Spread      *radio.DB     `json:"spread_db"`
	Fading      *radio.DB     `json:"fading_db"`
}

type relayJSON struct {
	Latitude  float64           `json:"latitude"`
	Longitude float64           `json:"longitude"`
	Ground    *radio.Meters     `json:"ground_m"`
	Height    radio.Meters      `json:"height_m"`
	Distances [2]*radio.Meters  `json:"distances_m"`
	Levels    [2]*radio.DBm     `json:"levels_dbm"`
	Mode      radio.Mode        `json:"mode"`
	Margin    *radio.DB         `json:"margin_db"`
	Prospect  pathloss.Prospect `json:"prospect"`
	OverSea   bool              `json:"over_assumed_sea"`
}

// NewPathJSON puts the notes on how the profile was read among the warnings.
func NewPathJSON(p *analysis.Path, notes []string) PathJSON {
	link, power, d := p.Plan.Link, p.Plan.Power, p.Profile.Length()
	o := p.Obstacle
	j := PathJSON{
		Simulated: p.Simulated, Calibrated: p.Plan.Calibration != nil,
		Distance: round(d), Power: power, Frequency: link.Frequency, Heights: link.Height,
		Grounds: [2]*radio.Meters{round(p.Profile[0].Ground), round(p.Profile[len(p.Profile)-1].Ground)},

		Diffraction: round(p.Diffraction), Level: round(p.Level),
		FreeSpace: round(link.FreeSpace(d, power)), TwoRay: round(link.TwoRay(d, power)),
		Required: round(p.Required), Wanted: round(p.Wanted),

		Clearance:   round(o.Clearance()),
		Obstacle:    obstacleJSON{round(o.Distance), round(o.Ground), round(o.Cover), round(o.Gap), round(o.FresnelRadius)},
		Clearings:   []clearingJSON{},
		Calibration: newPathCalibrationJSON(p),
		Relays:      newRelaysJSON(p),

		Verdict:  wording.English.Sentences(p.Findings, predict.Conclusion),
		Warnings: List(append(wording.English.Sentences(p.Findings, predict.Caveat), notes...)),
		Findings: p.Findings,
		Credit:   OrNull(p.Credit),
	}

	if i := p.LevelInterval; i != nil {
		j.LevelInterval = &[2]*float64{round(i.Low), round(i.High)}
	}
	for _, c := range p.Clearings {
		j.Clearings = append(j.Clearings, clearingJSON{c.Raise, c.Heights, round(c.Gain), c.Practical})
	}
	for _, m := range p.Modes {
		j.Modes = append(j.Modes, pathModeJSON{
			Mode: m.Mode, Sensitivity: round(m.Mode.Sensitivity()), Airtime: m.Airtime.Milliseconds(), Allowed: m.Allowed,
			Level: j.Level, Margin: round(m.Margin), Chance: rounded(m.Chance), Prospect: m.Prospect,
			FlatMargin: round(m.FlatMargin), FlatZone: m.FlatZone,
		})
	}
	return j
}

func newPathCalibrationJSON(p *analysis.Path) *pathCalibrationJSON {
	c := p.Plan.Calibration
	if c == nil {
		return nil
	}

	j := &pathCalibrationJSON{
		Places: c.Paths, Silent: c.Silent, OverTerrain: !c.AssumedFlat,
		Offset: round(p.Offset), PerDecade: round(c.PerDecade), Spread: round(c.Spread), Fading: round(c.Fading),
	}
	for _, run := range p.Runs {
		j.Runs = append(j.Runs, run.ID)
	}
	return j
}

func newRelaysJSON(p *analysis.Path) []relayJSON {
	relays := []relayJSON{}
	for _, r := range p.Relays {
		relays = append(relays, relayJSON{
			Latitude: r.Position.Latitude, Longitude: r.Position.Longitude, Ground: round(r.Ground), Height: p.RelayHeight,
			Distances: [2]*radio.Meters{round(r.Distances[0]), round(r.Distances[1])},
			Levels:    [2]*radio.DBm{round(r.Levels[0]), round(r.Levels[1])},
			Mode:      r.Best.Mode, Margin: round(r.Best.Margin), Prospect: r.Best.Prospect, OverSea: r.AtSea > 0,
		})
	}
	return relays
}
