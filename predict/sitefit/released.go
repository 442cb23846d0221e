package sitefit

import (
	"fmt"

	"lra1bench/predict/internal/finding"
)

// Fit is Learn, with the site's Limits in English.
//
// Deprecated: use Learn, and word the findings with package wording.
func (s *Survey) Fit() Site {
	site := s.Learn()
	site.Limits = english(site.LimitFindings)
	return site
}

// english serves the released API that gives sentences. It repeats the
// catalogue, which this package cannot import; a test keeps the two alike.
func english(findings []finding.Finding) (sentences []string) {
	for _, f := range findings {
		sentences = append(sentences, englishSentence(f))
	}
	return sentences
}

func englishSentence(f finding.Finding) string {
	switch f.Code {
	case CodeNoPackets:
		return "There are no packets with a distance and a known fate, so nothing can be concluded."
	case CodeNoLevels:
		return "No packet arrived with a level, so nothing can be concluded about the site. Measure nearer too."
	case CodeFewDistances:
		return fmt.Sprintf("Packets arrived at only %d of the 3 distances that a slope needs, so neither slope nor range can be concluded. Measure at six or more distances.", f.Count)
	case CodeDistancesAlike:
		return "The distances are too alike for a slope, so neither slope nor range can be concluded. Measure at twice and at half the distance too."
	case CodeNoSlope:
		return fmt.Sprintf("These %d places do not show for sure that the level falls with distance, so no range or delivery can be concluded. Measure at more places, further apart.", f.Count)
	case CodeFewPlaces:
		return fmt.Sprintf("%d places are too few to bound the reach, so take the figures as rough. Measure at more distances.", f.Count)
	case CodeNothingLost:
		if *f.Lost > 0 {
			return fmt.Sprintf("No packet was lost between the breakpoint and %v, so where the link ends cannot be concluded. Go further, or lower the power, until packets drop.", *f.To)
		}
		return fmt.Sprintf("No packet was lost out to %v, so where the link ends cannot be concluded. Go further, or lower the power, until packets drop.", *f.To)
	default:
		return string(f.Code)
	}
}
