package present

import (
	"fmt"
	"strconv"
	"strings"

	"lra1bench/bench"
	"lra1bench/bench/importer"
	"lra1bench/internal/message"
)

// Imported adds what became of one file.
func (p *Page) Imported(s importer.Summary) {
	if s.Merged != nil {
		p.merged(s)
		return
	}
	if s.Already {
		p.Linef("%s: already imported as run %s, so it was skipped; --force imports it again.", s.File, numbers(s.Runs))
		return
	}

	p.importTotals(s)
	if s.Inferred > 0 {
		p.Linef("  Of the lost, %d are inferred, and placed between their neighbours.", s.Inferred)
	}
	p.importColumns(s.Columns)
	for _, k := range s.Skipped {
		p.Linef("  Skipped %v: %d, first on line %d.", message.Released(k.What), k.Count, k.FirstLine)
	}
	for _, note := range s.Notes {
		p.Linef("  %v", message.Released(note))
	}
}

func (p *Page) importTotals(s importer.Summary) {
	unseen := s.LossEvidence == bench.LossUnseen && s.Lost == 0
	switch {
	case s.Packets == 0:
		p.Linef("%s (%v):", s.File, message.Released(s.Form))
	case s.DryRun && s.Simulated:
		p.Linef("%s (%v): %d SIMULATED packets, %d of them lost. Nothing was stored.", s.File, message.Released(s.Form), s.Packets, s.Lost)
	case s.DryRun && unseen:
		p.Linef("%s (%v): %d received packets. Nothing was stored.", s.File, message.Released(s.Form), s.Packets)
	case s.DryRun:
		p.Linef("%s (%v): %d packets, %d of them lost. Nothing was stored.", s.File, message.Released(s.Form), s.Packets, s.Lost)
	case s.Simulated:
		p.Linef("%s (%v): %d SIMULATED packets, %d of them lost, are now run %s.", s.File, message.Released(s.Form), s.Packets, s.Lost, numbers(s.Runs))
	case unseen:
		p.Linef("%s (%v): %d received packets are now run %s.", s.File, message.Released(s.Form), s.Packets, numbers(s.Runs))
	default:
		p.Linef("%s (%v): %d packets, %d of them lost, are now run %s.", s.File, message.Released(s.Form), s.Packets, s.Lost, numbers(s.Runs))
	}
}

// importColumns writes them as --column would take them.
func (p *Page) importColumns(columns []importer.Column) {
	var taken, unused []string
	for _, c := range columns {
		name := strconv.Itoa(c.Number)
		if c.Header != "" {
			name = fmt.Sprintf("%d %.40q", c.Number, c.Header)
		}
		if c.Role == nil {
			unused = append(unused, name)
		} else {
			taken = append(taken, *c.Role+"="+name)
		}
	}

	if len(taken) > 0 {
		p.Linef("  Columns taken: %s.", strings.Join(taken, ", "))
	}
	if len(unused) > 0 {
		p.Linef("  Columns left unused: %s.", strings.Join(unused, ", "))
	}
}
