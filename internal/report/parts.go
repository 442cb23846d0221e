package report

import (
	"slices"

	"lra1bench/internal/message"
	"lra1bench/internal/phrase"
	"lra1bench/internal/present"
	"lra1bench/predict"
)

// parts are a run's words and tables. No finding is in two of them.
type parts struct {
	Answer present.Page
	// Grid is nil unless the verdict's table leaves settings or spots out.
	Grid, Results, Setup *present.Table
	// MapCaveats stand with the map on the first page, and MapNotes later.
	MapCaveats, MapNotes present.Page
	Lines, Reaches       present.Page
	Remarks              present.Page
}

// word shares the page's budgets among so many runs.
func (s *section) word(runs int) {
	s.Answer.Verdict(s.Comparison, present.Summary)
	s.Grid = present.WholeGrid(s.Comparison, cellBudget/runs)
	s.Results = present.Results(s.Comparison, rowBudget/runs)
	s.Setup = present.Setup(s.Comparison)
	s.Remarks.Add(present.Item, phrase.Findings(slices.DeleteFunc(slices.Clone(s.Findings), isEdit), predict.Remark)...)

	said := s.language.Sentences(s.Findings)
	unsaid := func(sentences []string) (fresh []message.Message) {
		for _, sentence := range sentences {
			if !slices.Contains(said, sentence) {
				said = append(said, sentence)
				fresh = append(fresh, message.Text(sentence))
			}
		}
		return fresh
	}
	if m := s.Coverage; m != nil {
		s.MapCaveats.Add(present.Warning, unsaid(m.Caveats)...)
		s.MapNotes.Add(present.Statement, unsaid(m.Notes)...)
		s.MapNotes.NextPlaces(m)
	}

	s.Lines.Add(present.Statement, present.FittedLines(s.Fit, present.Summary)...)
	if !s.Directional() {
		s.Reaches.Table(present.Reaches(s.Fit))
	}
	s.Reaches.Add(present.Warning, unsaid(s.language.Sentences(s.Fit.Findings))...)
}

// isEdit reports whether the set-up has the finding.
func isEdit(f predict.Finding) bool { return f.New != nil }

// Directional reports whether the reach depends on the direction, so that no one figure is true.
func (s *section) Directional() bool {
	return s.Reach != nil && len(s.Reach.Directions) > 0
}
