package view

import (
	"cmp"
	"fmt"
	"strings"

	"lra1bench/bench"
	"lra1bench/bench/wording"
	"lra1bench/cmd/lra1bench/internal/doctor"
	"lra1bench/cmd/lra1bench/internal/terminal"
	"lra1bench/driver"
	"lra1bench/driver/radio"
)

// Checkup adds what doctor found.
func (p *Page) Checkup(c doctor.Report) {
	if c.Simulated {
		p.Linef(SimulatedLabel)
	}
	for _, m := range c.Modules {
		p.module(m, c.Channel)
		p.Gap()
	}
	linkWorks := c.Out != nil && c.Back != nil
	if linkWorks {
		p.Linef("The link works: %.0f dBm out, %.0f dBm back.", *c.Out, *c.Back)
	}
	if c.Suggested != nil {
		p.scan(c.Scan, *c.Suggested)
	}
	switch {
	case len(c.Problems) > 0:
	case linkWorks:
		p.Linef("Nothing needs fixing.")
	default:
		p.Linef("No fault was found, but no link has been checked.")
	}
	p.List(wording.T("Notes"), inLanguage(c.Notes, nil))
	p.List(wording.T("To fix"), inLanguage(c.Problems, nil))
}

func (p *Page) module(m doctor.Module, channel radio.Channel) {
	p.Linef("%s: LRA1 with serial number %d", m.Port, m.Serial)
	key, noise := wording.T("no AES key"), wording.T("this firmware cannot tell")
	if m.Encrypted {
		key = wording.T("an AES key")
	}
	if m.Untouched {
		noise = wording.T("not read")
	}
	if m.Noise != nil {
		noise = wording.Tf("%.0f dBm on channel %d", *m.Noise, channel)
	}
	rows := [][]string{
		{wording.T("  firmware"), cmp.Or(m.Firmware, wording.T("not known"))},
		{wording.T("  settings"), wording.Tf("%v at %d dBm, channel %d, Gid=%d Own=%d Dst=%d, %s", m.Mode, m.Power, m.Channel, m.Group, m.Own, m.Peer, key)},
		{"  Auto", cmp.Or(m.Auto, wording.T("none"))},
		{wording.T("  noise"), noise},
	}
	if m.Supply != nil {
		rows = append(rows, []string{wording.T("  supply"), fmt.Sprintf("%d mV", *m.Supply)})
	}
	if m.Responder != nil {
		rows = append(rows, []string{wording.T("  responder"), wording.Tf("waits in %s", wording.T(*m.Responder))})
	}
	for _, f := range m.Selftest {
		rows = append(rows, []string{"  " + selftestResult(f), wording.T(f.Assumption)})
	}
	if m.Transcript != nil {
		rows = append(rows, []string{wording.T("  transcript"), *m.Transcript})
	}
	p.Table("ll", rows)
}

func selftestResult(f driver.Finding) string {
	switch {
	case f.Skipped != "":
		return wording.T("skipped")
	case f.Holds:
		return wording.T("ok")
	case f.Optional:
		return wording.T("no, but optional")
	}
	return wording.T("FAILS")
}

func (p *Page) scan(scan []bench.ChannelNoise, suggested radio.Channel) {
	const figures = 30 // columns before the bar
	longest := min(max(terminal.Columns()-figures, 1), 50)

	var rows [][]string
	for _, n := range scan {
		band := wording.T("high")
		if n.Channel.LowBand(radio.GFSK) {
			band = wording.T("low")
		}
		bar := min(max(int(n.Level+124)/2*longest/50, 1), longest)
		rows = append(rows, []string{
			fmt.Sprint(n.Channel), fmt.Sprintf("%.1f", n.Channel.Frequency(radio.GFSK)), band, fmt.Sprintf("%.0f", n.Level), strings.Repeat("#", bar),
		})
	}
	p.table(headed(wording.T("channel|MHz|band|dBm"), []column{{right: true}, {right: true, drop: 2}, {}, {right: true}, {drop: 1}}), rows)
	p.Gap()
	p.Linef("A quiet channel in the low band is %d: give --channel %d, to `responder install` too. Each channel was read "+
		"for 0.2 s, so a transmitter that seldom sends may not show.", suggested, suggested)
}
