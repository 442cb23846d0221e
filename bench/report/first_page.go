package report

import (
	"slices"

	"lra1bench/bench/analysis"
	"lra1bench/bench/wording"
	"lra1bench/predict"
)

// The room on a printed A4 page for the verdict's sentences, by page.css.
const (
	linesBesideMap  = 23
	linesWithoutMap = 46
	lettersInLine   = 118
)

// statement is a sentence of the verdict.
type statement struct {
	Text string
	// Later means that print moves it off the first page, which says so. A screen shows all.
	Later bool
}

// verdict is a run's sentences, with the choice of those for the first printed page.
type verdict struct {
	Conclusions, Caveats []*statement
	// Reach is the fit's, or nil. It goes nowhere without its ReachCaveats.
	Reach        *statement
	ReachCaveats []string
}

func statements(sentences []string) (all []*statement) {
	for _, sentence := range sentences {
		all = append(all, &statement{Text: sentence})
	}
	return all
}

func (s *section) newVerdict() verdict {
	v := verdict{Conclusions: statements(s.sentences(predict.Conclusion)), Caveats: statements(s.sentences(predict.Caveat))}
	if reach := s.fittedReach(); reach != "" {
		v.Reach = &statement{Text: reach}
		v.ReachCaveats = s.FitCaveats()
	}
	return v
}

// fitFirstPage keeps what matters most: the run's conclusions, the caveats, and
// the places in trouble. Neither of the last two can crowd the other out.
func (s *section) fitFirstPage() {
	v := s.Verdict
	for _, each := range slices.Concat(v.Conclusions, v.Caveats) {
		each.Later = true
	}

	room := s.roomOnFirstPage()
	keep := func(candidates []*statement, reserve int) {
		for _, each := range candidates {
			if lines := printedLines(each.Text); each.Later && lines <= room-reserve {
				each.Later = false
				room -= lines
			}
		}
	}

	overall, troubled, fine := s.rankConclusions()
	keep(overall, room/2)
	keep(v.Caveats, room/4)
	keep(slices.Concat(overall, troubled, v.Caveats, fine), 0)
	if v.Reach != nil {
		v.Reach.Later = printedLines(v.Reach.Text)+printedLines(v.ReachCaveats...) >= room
	}
}

func (s *section) roomOnFirstPage() int {
	room := linesWithoutMap
	if s.Coverage != nil || s.Map != nil {
		room = linesBesideMap
	}

	room -= printedLines(analysis.Title(s.Run))
	if r := s.Recommended(); r != nil && !r.Confirmed {
		room -= 2 + printedLines(r.Confirm)
	}
	if len(s.Verdict.Caveats) > 0 {
		room-- // their frame
	}
	return room
}

// rankConclusions puts the farthest of the fine places first, since the recommendation rests on it.
func (s *section) rankConclusions() (overall, troubled, fine []*statement) {
	looksGood := map[string]bool{}
	for _, place := range s.Places {
		best := s.Best(place)
		looksGood[wording.Current().Sentence(place.Conclusion())] = best != nil && (best.Status == analysis.Holds || best.Status == analysis.Unconfirmed)
	}

	for _, each := range s.Verdict.Conclusions {
		switch good, ofPlace := looksGood[each.Text]; {
		case !ofPlace:
			overall = append(overall, each)
		case good:
			fine = append(fine, each)
		default:
			troubled = append(troubled, each)
		}
	}
	slices.Reverse(fine)
	return overall, troubled, fine
}

// printedLines counts a Japanese letter as two.
func printedLines(sentences ...string) (lines int) {
	const firstWide = 0x2e80
	for _, sentence := range sentences {
		letters := 0
		for _, r := range sentence {
			letters++
			if r >= firstWide {
				letters++
			}
		}
		lines += 1 + letters/lettersInLine
	}
	return lines
}

// Rest returns what print has moved off the first page, or nil.
func (v verdict) Rest() *verdict {
	later := func(all []*statement) (moved []*statement) {
		for _, each := range all {
			if each.Later {
				moved = append(moved, &statement{Text: each.Text})
			}
		}
		return moved
	}

	rest := verdict{Conclusions: later(v.Conclusions), Caveats: later(v.Caveats)}
	if v.Reach != nil && v.Reach.Later {
		rest.Reach = &statement{Text: v.Reach.Text}
		rest.ReachCaveats = v.ReachCaveats
	}
	if rest.Conclusions == nil && rest.Caveats == nil && rest.Reach == nil {
		return nil
	}
	return &rest
}
