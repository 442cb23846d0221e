package present

import (
	"lra1bench/bench/importer"
	"lra1bench/bench/store"
	"lra1bench/internal/message"
	"lra1bench/internal/phrase"
)

// merged says what became of each run of another database.
func (p *Page) merged(s importer.Summary) {
	switch {
	case s.DryRun:
		p.Linef("%s (%v): nothing was stored. This is what an import would do:", s.File, message.Released(s.Form))
	case s.Already:
		p.Linef("%s (%v): already imported, so nothing was added.", s.File, message.Released(s.Form))
	default:
		p.Linef("%s (%v):", s.File, message.Released(s.Form))
	}
	for _, run := range s.Merged {
		p.mergedRun(run)
		p.mergeCaveats(run)
	}
	for _, note := range s.Notes {
		p.Linef("  %v", message.Released(note))
	}
}

func (p *Page) mergedRun(r store.MergedRun) {
	kind := phrase.Kind(r.Kind)
	if r.Simulated {
		kind = message.New("SIMULATED %v", kind)
	}
	switch r.Result {
	case store.RunAdded:
		p.Linef("  Its run %d (%v) is added as run %d. Packets: %d, edits: %d.", r.From, kind, r.Run, r.Packets, r.Edits)
	case store.RunUpdated:
		p.Linef("  Its run %d (%v) brings run %d up to date. New packets: %d, new edits: %d.", r.From, kind, r.Run, r.Packets, r.Edits)
	case store.RunPresent:
		p.Linef("  Its run %d (%v) is already here as run %d.", r.From, kind, r.Run)
	}
}

func (p *Page) mergeCaveats(r store.MergedRun) {
	for _, c := range r.Conflicts {
		if c.Spot == 0 {
			p.Linef("    Its edit of the %s clashes with the run here, which stands. --force adds that version as another run.", c.Field)
		} else {
			p.Linef("    Its edit of spot %d (%s) clashes with one made here, which stands. --force adds that version as another run.", c.Spot, c.Field)
		}
	}
	if r.UndoneThere {
		p.Linef("    An edit that was undone there still stands here: `lra1bench runs edit %d --undo` takes back the last one.", r.Run)
	}
	if r.AlteredThere {
		p.Linef("    The two differ, though neither has an edit. Run %d stays as it is; --force adds that version as another run.", r.Run)
	}
	if r.Overlaps != 0 {
		p.Linef("    It starts with the same packets as run %d but differs from it, so both are kept. Do not pool the two.", r.Overlaps)
	}
}
