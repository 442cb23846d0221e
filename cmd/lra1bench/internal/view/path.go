package view

import (
	"fmt"

	"lra1bench/bench/analysis"
	"lra1bench/bench/wording"
	"lra1bench/predict"
)

// Path adds the forecast for one link, and the notes on how its profile was read.
func (p *Page) Path(path *analysis.Path, notes []string) {
	if path.Simulated {
		p.Linef(SimulatedLabel)
	}
	p.Linef("A path of %v at %d dBm: %s", path.Profile.Length(), path.Plan.Power, analysis.LinkText(path.Plan.Link))
	p.List(wording.T("Forecast"), wording.Current().Sentences(path.Findings, predict.Conclusion, predict.Remark))

	p.pathLevels(path)
	p.pathModes(path)
	p.clearings(path.Clearings)
	p.relays(path)

	p.List(wording.T("Warnings"), append(wording.Current().Sentences(path.Findings, predict.Caveat), inLanguage(notes, nil)...))
	if path.Credit != "" {
		p.Gap()
		p.Linef("%s", wording.T(path.Credit))
	}
}

func (p *Page) pathLevels(path *analysis.Path) {
	link, power, profile := path.Plan.Link, path.Plan.Power, path.Profile
	rows := [][]string{
		{wording.T("free space"), fmt.Sprintf("%.1f", link.FreeSpace(profile.Length(), power)), "dBm"},
		{wording.T("diffraction loss"), fmt.Sprintf("%.1f", path.Diffraction), "dB"},
	}

	certainty := wording.T("dBm, uncalibrated")
	if i := path.LevelInterval; i != nil {
		rows = append(rows, []string{wording.T("site's further loss"), analysis.Decimal(new(0 - path.Offset)), "dB"})
		certainty = wording.Tf("dBm, 95%% interval %.0f to %.0f", i.Low, i.High)
	}

	rows = append(rows,
		[]string{wording.T("predicted level"), fmt.Sprintf("%.1f", path.Level), certainty},
		[]string{wording.T("vendor's flat ground"), fmt.Sprintf("%.1f", link.TwoRay(profile.Length(), power)), "dBm"},
		[]string{wording.T("clearance"), fmt.Sprintf("%.2f", path.Obstacle.Clearance()), wording.T("of the first Fresnel zone's radius; 0.6 is clear")},
		[]string{wording.T("ground at the near end"), fmt.Sprintf("%.1f", float64(profile[0].Ground)), "m"},
		[]string{wording.T("ground at the far end"), fmt.Sprintf("%.1f", float64(profile[len(profile)-1].Ground)), "m"},
	)
	p.Gap()
	p.Table("lrl", rows)
}

func (p *Page) pathModes(path *analysis.Path) {
	const chanceColumn = 3
	var rows [][]string
	for _, m := range path.Modes {
		chance, prospect := "", prospectText(m.Prospect)
		if m.Chance != nil {
			chance = wording.WholePercent(min(max(*m.Chance, 0.001), 0.999)) // a forecast is never certain
		}
		if !m.Allowed {
			prospect = wording.T("forbidden")
		}
		rows = append(rows, []string{
			m.Mode.String(), fmt.Sprintf("%d ms", m.Airtime.Milliseconds()), analysis.Decimal(&m.Margin), chance, prospect,
			analysis.Decimal(&m.FlatMargin), analysis.ZoneText(m.FlatZone),
		})
	}

	columns := headed(wording.T("mode|airtime|margin (dB)|chance|prospect|flat ground (dB)|vendor's advice"), []column{
		{}, {right: true, drop: 3}, {right: true}, {right: true, drop: 4}, {}, {right: true, drop: 1}, {drop: 2},
	})
	if path.Plan.Calibration == nil {
		columns, rows = without(columns, rows, chanceColumn, chanceColumn+1)
	}
	p.Gap()
	p.table(columns, rows)
	p.Linef("The criteria call for %.1f dB of margin. To allow for error, promising takes %.1f dB.", path.Required, path.Wanted)
}

func (p *Page) clearings(clearings []predict.Clearing) {
	if len(clearings) == 0 {
		return
	}

	names := map[predict.Raise]string{
		predict.RaiseNear: wording.T("the near end alone"), predict.RaiseFar: wording.T("the far end alone"), predict.RaiseBoth: wording.T("both ends"),
	}
	var rows [][]string
	for _, c := range clearings {
		remark := ""
		if !c.Practical {
			remark = wording.T("beyond any ordinary mast")
		}
		rows = append(rows, []string{names[c.Raise], analysis.Decimal(&c.Heights[0]), analysis.Decimal(&c.Heights[1]), analysis.Decimal(&c.Gain), remark})
	}
	p.Gap()
	p.table(headed(wording.T("to clear the path, raise|near (m)|far (m)|gain (dB)"), []column{
		{}, {right: true}, {right: true}, {right: true, drop: 2}, {marks: true, drop: 1},
	}), rows)
}

func (p *Page) relays(path *analysis.Path) {
	if len(path.Relays) == 0 {
		return
	}

	var rows [][]string
	for _, r := range path.Relays {
		rows = append(rows, []string{
			fmt.Sprintf("%.6f,%.6f", r.Position.Latitude, r.Position.Longitude), fmt.Sprintf("%.0f", float64(r.Ground)),
			r.Distances[0].String(), r.Distances[1].String(), r.Best.Mode.String(), analysis.Decimal(&r.Best.Margin), prospectText(r.Best.Prospect),
		})
	}
	p.Gap()
	p.table(headed(wording.T("relay site|ground (m)|from near|to far|mode|margin (dB)|prospect"), []column{
		{}, {right: true, drop: 1}, {right: true, drop: 2}, {right: true, drop: 2}, {}, {right: true, drop: 3}, {},
	}), rows)
	p.Linef("The relay's antenna is %v high, and the margin is that of the weaker hop.", path.RelayHeight)

	for i, r := range path.Relays {
		if r.AtSea > 0 {
			p.Linef("The hops of site %d cross points without elevation, taken as sea: check that on a map.", i+1)
		}
	}
}

func prospectText(p predict.Prospect) string {
	switch p {
	case predict.Promising:
		return wording.T("promising")
	case predict.Doubtful:
		return wording.T("doubtful")
	case predict.Unlikely:
		return wording.T("unlikely")
	}
	return string(p)
}
