package present

import (
	"lra1bench/bench/analysis"
	"lra1bench/internal/message"
	"lra1bench/internal/phrase"
	"lra1bench/predict"
	"lra1bench/predict/pathloss"
)

// Path adds the forecast for one link, and the notes on how its profile was read.
func (p *Page) Path(path *analysis.Path, notes []string) {
	p.Label(path.Simulated)
	p.Linef("A path of %v at %d dBm: %v", path.Profile.Length(), path.Plan.Power, phrase.Link(path.Plan.Link))
	p.List(message.New("Forecast"), phrase.Findings(path.Findings, predict.Conclusion, predict.Remark))

	p.pathLevels(path)
	p.Table(pathModes(path))
	p.Table(clearings(path.Clearings))
	p.Table(relays(path))

	p.List(message.New("Warnings"), append(phrase.Findings(path.Findings, predict.Caveat), released(notes)...))
	if path.Credit != "" {
		p.Gap()
		p.Add(Statement, message.Released(path.Credit))
	}
}

func (p *Page) pathLevels(path *analysis.Path) {
	link, power, profile := path.Plan.Link, path.Plan.Power, path.Profile
	dBm, dB, meters := message.Text("dBm"), message.Text("dB"), message.Text("m")
	rows := [][]message.Message{
		{message.New("free space"), message.Textf("%.1f", link.FreeSpace(profile.Length(), power)), dBm},
		{message.New("diffraction loss"), message.Textf("%.1f", path.Diffraction), dB},
	}

	certainty := message.New("dBm, uncalibrated")
	if i := path.LevelInterval; i != nil {
		rows = append(rows, []message.Message{message.New("site's further loss"), phrase.Decimal(new(0 - path.Offset)), dB})
		certainty = message.New("dBm, 95%% interval %.0f to %.0f", i.Low, i.High)
	}

	rows = append(rows,
		[]message.Message{message.New("predicted level"), message.Textf("%.1f", path.Level), certainty},
		[]message.Message{message.New("vendor's flat ground"), message.Textf("%.1f", link.TwoRay(profile.Length(), power)), dBm},
		[]message.Message{message.New("clearance"), message.Textf("%.2f", path.Obstacle.Clearance()), message.New("of the first Fresnel zone's radius; 0.6 is clear")},
		[]message.Message{message.New("ground at the near end"), message.Textf("%.1f", float64(profile[0].Ground)), meters},
		[]message.Message{message.New("ground at the far end"), message.Textf("%.1f", float64(profile[len(profile)-1].Ground)), meters},
	)
	p.Gap()
	p.Values("lrl", rows...)
}

func released(english []string) (sentences []message.Message) {
	for _, sentence := range english {
		sentences = append(sentences, message.Released(sentence))
	}
	return sentences
}

var prospects = map[pathloss.Prospect]message.Message{
	pathloss.Promising: message.New("promising"), pathloss.Doubtful: message.New("doubtful"), pathloss.Unlikely: message.New("unlikely"),
}

func pathModes(path *analysis.Path) *Table {
	t := &Table{Columns: []Column{
		{Head: message.New("mode")},
		{Head: message.New("airtime"), Right: true, Drop: 3},
		{Head: message.New("margin\n(dB)"), Right: true},
		{Head: message.New("chance\nto hold"), Right: true, Drop: 4},
		{Head: message.New("prospect")},
		{Head: message.New("margin on\nflat ground"), Right: true, Drop: 1},
		{Head: message.New("vendor's\nadvice"), Drop: 2},
	}}
	for _, m := range path.Modes {
		var chance message.Message
		if m.Chance != nil {
			chance = phrase.Probability(m.Chance)
		}
		prospect := prospects[m.Prospect]
		if !m.Allowed {
			prospect = message.New("forbidden")
		}
		t.Add(phrase.Mode(m.Mode), message.Textf("%d ms", m.Airtime.Milliseconds()), phrase.Margin(&m.Margin), chance, prospect,
			phrase.Margin(&m.FlatMargin), phrase.Zone(m.FlatZone))
	}
	t.Legend = []message.Message{message.New("The criteria call for %.1f dB of margin. To allow for error, promising takes %.1f dB.", path.Required, path.Wanted)}
	return t.withoutEmptyColumns()
}

var raised = map[pathloss.Raise]message.Message{
	pathloss.RaiseNear: message.New("the near end alone"), pathloss.RaiseFar: message.New("the far end alone"), pathloss.RaiseBoth: message.New("both ends"),
}

func clearings(all []pathloss.Clearing) *Table {
	if len(all) == 0 {
		return nil
	}
	t := &Table{Columns: []Column{
		{Head: message.New("to clear the path, raise")},
		{Head: message.New("near (m)"), Right: true},
		{Head: message.New("far (m)"), Right: true},
		{Head: message.New("gain (dB)"), Right: true, Drop: 2},
		{Marks: true, Drop: 1},
	}}
	for _, c := range all {
		var remark message.Message
		if !c.Practical {
			remark = message.New("beyond any ordinary mast")
		}
		t.Add(raised[c.Raise], phrase.Decimal(&c.Heights[0]), phrase.Decimal(&c.Heights[1]), phrase.Decimal(&c.Gain), remark)
	}
	return t.withoutEmptyColumns()
}

func relays(path *analysis.Path) *Table {
	if len(path.Relays) == 0 {
		return nil
	}
	t := &Table{Columns: []Column{
		{Head: message.New("relay site")},
		{Head: message.New("ground (m)"), Right: true, Drop: 1},
		{Head: message.New("from near"), Right: true, Drop: 2},
		{Head: message.New("to far"), Right: true, Drop: 2},
		{Head: message.New("mode")},
		{Head: message.New("margin (dB)"), Right: true, Drop: 3},
		{Head: message.New("prospect")},
	}}
	t.Legend = []message.Message{message.New("The relay's antenna is %v high, and the margin is that of the weaker hop.", path.RelayHeight)}
	for i, r := range path.Relays {
		t.Add(message.Text(r.Position.String()), message.Textf("%.0f", float64(r.Ground)), message.Text(r.Distances[0].String()),
			message.Text(r.Distances[1].String()), phrase.Mode(r.Best.Mode), phrase.Margin(&r.Best.Margin), prospects[r.Best.Prospect])
		if r.AtSea > 0 {
			t.Legend = append(t.Legend, message.New("The hops of site %d cross points without elevation, taken as sea: check that on a map.", i+1))
		}
	}
	return t
}
