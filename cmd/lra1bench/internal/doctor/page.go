package doctor

import (
	"strings"

	"lra1bench/bench"
	"lra1bench/driver"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
	"lra1bench/internal/phrase"
	"lra1bench/internal/present"
)

// Show adds the report to a page.
func (r *Report) Show(p *present.Page) {
	p.Label(r.Simulated)
	for _, m := range r.Modules {
		m.show(p, r.Channel)
		p.Gap()
	}

	linkWorks := r.Out != nil && r.Back != nil
	if linkWorks {
		p.Linef("The link works: %.0f dBm out, %.0f dBm back.", *r.Out, *r.Back)
	}
	if r.Suggested != nil {
		p.Table(scanTable(r.Scan))
		p.Gap()
		p.Linef("A quiet channel in the low band is %d: give --channel %d, to `responder install` too. Each channel was read "+
			"for 0.2 s, so a transmitter that seldom sends may not show.", *r.Suggested, *r.Suggested)
	}

	switch {
	case len(r.Problems) > 0:
	case linkWorks:
		p.Linef("Nothing needs fixing.")
	default:
		p.Linef("No fault was found, but no link has been checked.")
	}
	p.List(message.New("Notes"), r.Notes)
	p.List(message.New("To fix"), r.Problems)
}

func (m Module) show(p *present.Page, channel radio.Channel) {
	p.Linef("%s: LRA1 with serial number %d", m.Port, m.Serial)
	var rows [][]message.Message
	add := func(name, value message.Message) { rows = append(rows, []message.Message{{}, name, value}) }

	key := message.New("no AES key")
	if m.Encrypted {
		key = message.New("an AES key")
	}
	noise := message.New("this firmware cannot tell")
	if m.Noise != nil {
		noise = message.New("%.0f dBm on channel %d", *m.Noise, channel)
	} else if m.Untouched {
		noise = message.New("not read")
	}

	add(message.New("firmware"), textOr(m.Firmware, message.New("not known")))
	add(message.New("settings"), message.New("%v at %d dBm, channel %d, Gid=%d Own=%d Dst=%d, %v", phrase.Mode(m.Mode), m.Power, m.Channel, m.Group, m.Own, m.Peer, key))
	add(message.Text("Auto"), textOr(m.Auto, message.New("none")))
	add(message.New("noise"), noise)
	if m.Supply != nil {
		add(message.New("supply"), message.Textf("%d mV", *m.Supply))
	}
	if m.Responder != nil {
		add(message.New("responder"), message.New("waits in %v", *m.Responder))
	}
	for _, f := range m.Selftest {
		add(selftestResult(f), message.Released(f.Assumption))
	}
	if m.Transcript != nil {
		add(message.New("transcript"), message.Text(*m.Transcript))
	}
	p.Values("lll", rows...)
}

func textOr(text string, otherwise message.Message) message.Message {
	if text == "" {
		return otherwise
	}
	return message.Text(text)
}

func selftestResult(f driver.Finding) message.Message {
	switch {
	case f.Skipped != "":
		return message.New("skipped")
	case f.Holds:
		return message.New("ok")
	case f.Optional:
		return message.New("no, but optional")
	}
	return message.New("FAILS")
}

func scanTable(scan []bench.ChannelNoise) *present.Table {
	const quietest, dBPerMark, longestBar = -124, 2, 40
	t := &present.Table{Columns: []present.Column{
		{Head: message.New("channel"), Right: true},
		{Head: message.Text("MHz"), Right: true, Drop: 2},
		{Head: message.New("band")},
		{Head: message.New("noise (dBm)"), Right: true},
		{Clips: true, Drop: 1},
	}}
	for _, n := range scan {
		band := message.New("high")
		if n.Channel.LowBand(radio.GFSK) {
			band = message.New("low")
		}
		bar := strings.Repeat("#", min(max(int(n.Level-quietest)/dBPerMark, 1), longestBar))
		t.Add(message.Textf("%d", n.Channel), message.Textf("%.1f", n.Channel.Frequency(radio.GFSK)), band, message.Textf("%.0f", n.Level), message.Text(bar))
	}
	return t
}
