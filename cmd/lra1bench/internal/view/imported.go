package view

import "lra1bench/bench/importer"

// Imported adds what became of one file.
func (p *Page) Imported(s importer.Summary) {
	if s.Merged != nil {
		p.merged(s)
		return
	}
	if s.Already {
		p.Linef("%s: already imported as run %s, so it was skipped; --force imports it again.", s.File, runList(s.Runs))
		return
	}
	kind := ""
	if s.Simulated {
		kind = "SIMULATED "
	}
	p.Linef("%s (%s): %d %spackets, %d of them lost, are now run %s.", s.File, s.Form, s.Packets, kind, s.Lost, runList(s.Runs))
	for _, k := range s.Skipped {
		p.Linef("  Skipped %s: %d, first on line %d.", k.What, k.Count, k.FirstLine)
	}
	for _, note := range s.Notes {
		p.Linef("  %s", note)
	}
}
