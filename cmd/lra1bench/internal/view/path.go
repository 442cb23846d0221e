package view

import (
	"fmt"
	"slices"

	"lra1bench/bench/analysis"
	"lra1bench/bench/wording"
	"lra1bench/predict"
)

// Path adds the forecast for one link, and the notes on how its profile was read.
func (p *Page) Path(path *analysis.Path, notes []string) {
	if path.Simulated {
		p.Linef("%s", SimulatedLabel)
	}
	p.Linef("A path of %v at %d dBm: %s", path.Profile.Length(), path.Plan.Power, analysis.LinkText(path.Plan.Link))
	p.List("Forecast", wording.English.Sentences(path.Findings, predict.Conclusion, predict.Remark))

	p.pathLevels(path)
	p.pathModes(path)
	p.clearings(path.Clearings)
	p.relays(path)

	p.List("Warnings", append(wording.English.Sentences(path.Findings, predict.Caveat), notes...))
	if path.Credit != "" {
		p.Gap()
		p.Linef("%s", path.Credit)
	}
}

func (p *Page) pathLevels(path *analysis.Path) {
	link, power, profile := path.Plan.Link, path.Plan.Power, path.Profile
	rows := [][]string{
		{"free space", fmt.Sprintf("%.1f", link.FreeSpace(profile.Length(), power)), "dBm"},
		{"diffraction loss", fmt.Sprintf("%.1f", path.Diffraction), "dB"},
	}

	certainty := "dBm, uncalibrated"
	if i := path.LevelInterval; i != nil {
		rows = append(rows, []string{"site's further loss", analysis.Decimal(new(0 - path.Offset)), "dB"})
		certainty = fmt.Sprintf("dBm, 95%% interval %.0f to %.0f", i.Low, i.High)
	}

	rows = append(rows,
		[]string{"predicted level", fmt.Sprintf("%.1f", path.Level), certainty},
		[]string{"vendor's flat ground", fmt.Sprintf("%.1f", link.TwoRay(profile.Length(), power)), "dBm"},
		[]string{"clearance", fmt.Sprintf("%.2f", path.Obstacle.Clearance()), "of the first Fresnel zone's radius; 0.6 is clear"},
		[]string{"ground at the near end", fmt.Sprintf("%.1f", float64(profile[0].Ground)), "m"},
		[]string{"ground at the far end", fmt.Sprintf("%.1f", float64(profile[len(profile)-1].Ground)), "m"},
	)
	p.Gap()
	p.Table("lrl", rows)
}

func (p *Page) pathModes(path *analysis.Path) {
	const chanceColumn = 3
	rows := [][]string{{"mode", "airtime", "margin (dB)", "chance", "prospect", "flat ground (dB)", "vendor's advice"}}
	for _, m := range path.Modes {
		chance, prospect := "", string(m.Prospect)
		if m.Chance != nil {
			chance = wording.WholePercent(min(max(*m.Chance, 0.001), 0.999)) // a forecast is never certain
		}
		if !m.Allowed {
			prospect = "forbidden"
		}
		rows = append(rows, []string{
			m.Mode.String(), fmt.Sprintf("%d ms", m.Airtime.Milliseconds()), analysis.Decimal(&m.Margin), chance, prospect,
			analysis.Decimal(&m.FlatMargin), analysis.ZoneText(m.FlatZone),
		})
	}

	alignment := "lrrrlrl"
	if path.Plan.Calibration == nil {
		alignment = "lrrlrl"
		for i, row := range rows {
			rows[i] = slices.Delete(row, chanceColumn, chanceColumn+1)
		}
	}
	p.Gap()
	p.Table(alignment, rows)
	p.Linef("The criteria call for %.1f dB of margin. To allow for error, promising takes %.1f dB.", path.Required, path.Wanted)
}

func (p *Page) clearings(clearings []predict.Clearing) {
	if len(clearings) == 0 {
		return
	}

	names := map[predict.Raise]string{predict.RaiseNear: "the near end alone", predict.RaiseFar: "the far end alone", predict.RaiseBoth: "both ends"}
	rows := [][]string{{"to clear the path, raise", "near (m)", "far (m)", "gain (dB)", ""}}
	for _, c := range clearings {
		remark := ""
		if !c.Practical {
			remark = "beyond any ordinary mast"
		}
		rows = append(rows, []string{names[c.Raise], analysis.Decimal(&c.Heights[0]), analysis.Decimal(&c.Heights[1]), analysis.Decimal(&c.Gain), remark})
	}
	p.Gap()
	p.Table("lrrrl", rows)
}

func (p *Page) relays(path *analysis.Path) {
	if len(path.Relays) == 0 {
		return
	}

	rows := [][]string{{"relay site", "ground (m)", "from near", "to far", "mode", "margin (dB)", "prospect"}}
	for _, r := range path.Relays {
		rows = append(rows, []string{
			fmt.Sprintf("%.6f,%.6f", r.Position.Latitude, r.Position.Longitude), fmt.Sprintf("%.0f", float64(r.Ground)),
			r.Distances[0].String(), r.Distances[1].String(), r.Best.Mode.String(), analysis.Decimal(&r.Best.Margin), string(r.Best.Prospect),
		})
	}
	p.Gap()
	p.Table("lrrrlrl", rows)
	p.Linef("The relay's antenna is %v high, and the margin is that of the weaker hop.", path.RelayHeight)

	for i, r := range path.Relays {
		if r.AtSea > 0 {
			p.Linef("The hops of site %d cross points without elevation, taken as sea: check that on a map.", i+1)
		}
	}
}
