package view

import (
	"cmp"
	"fmt"
	"strings"

	"lra1bench/bench"
	"lra1bench/cmd/lra1bench/internal/doctor"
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
	p.List("Notes", c.Notes)
	p.List("To fix", c.Problems)
}

func (p *Page) module(m doctor.Module, channel radio.Channel) {
	p.Linef("%s: LRA1 with serial number %d", m.Port, m.Serial)
	key, noise := "no AES key", "this firmware cannot tell"
	if m.Encrypted {
		key = "an AES key"
	}
	if m.Untouched {
		noise = "not read"
	}
	if m.Noise != nil {
		noise = fmt.Sprintf("%.0f dBm on channel %d", *m.Noise, channel)
	}
	rows := [][]string{
		{"  firmware", cmp.Or(m.Firmware, "not known")},
		{"  settings", fmt.Sprintf("%v at %d dBm, channel %d, Gid=%d Own=%d Dst=%d, %s", m.Mode, m.Power, m.Channel, m.Group, m.Own, m.Peer, key)},
		{"  Auto", cmp.Or(m.Auto, "none")},
		{"  noise", noise},
	}
	if m.Supply != nil {
		rows = append(rows, []string{"  supply", fmt.Sprintf("%d mV", *m.Supply)})
	}
	if m.Responder != nil {
		rows = append(rows, []string{"  responder", "waits in " + *m.Responder})
	}
	for _, f := range m.Selftest {
		rows = append(rows, []string{"  " + selftestResult(f), f.Assumption})
	}
	if m.Transcript != nil {
		rows = append(rows, []string{"  transcript", *m.Transcript})
	}
	p.Table("ll", rows)
}

func selftestResult(f driver.Finding) string {
	switch {
	case f.Skipped != "":
		return "skipped"
	case f.Holds:
		return "ok"
	case f.Optional:
		return "no, but optional"
	}
	return "FAILS"
}

func (p *Page) scan(scan []bench.ChannelNoise, suggested radio.Channel) {
	rows := [][]string{{"channel", "MHz", "band", "dBm", ""}}
	for _, n := range scan {
		band := "high"
		if n.Channel.LowBand(radio.GFSK) {
			band = "low"
		}
		rows = append(rows, []string{
			fmt.Sprint(n.Channel), fmt.Sprintf("%.1f", n.Channel.Frequency(radio.GFSK)), band, fmt.Sprintf("%.0f", n.Level),
			strings.Repeat("#", min(max(int(n.Level+124)/2, 1), 50)),
		})
	}
	p.Table("rrlrl", rows)
	p.Gap()
	p.Linef("A quiet channel in the low band is %d: give --channel %d, to `responder install` too. Each channel was read "+
		"for 0.2 s, so a transmitter that seldom sends may not show.", suggested, suggested)
}
