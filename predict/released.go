package predict

import (
	"fmt"

	"lra1bench/driver/radio"
)

// Fit is Learn, with the site's Limits in English.
//
// Deprecated: use Learn, and word the findings with package wording.
func (s *Survey) Fit() Site {
	site := s.Learn()
	site.Limits = english(site.LimitFindings)
	return site
}

// DistanceWarnings says where the model misleads at distance d.
//
// Deprecated: use DistanceFindings.
func (l Link) DistanceWarnings(d radio.Meters) []string { return english(l.DistanceFindings(d)) }

// RangeWarnings says where the calculated ranges of the modes mislead.
//
// Deprecated: use RangeFindings.
func (l Link) RangeWarnings(modes []radio.Mode, p radio.Power) []string {
	return english(l.RangeFindings(modes, p))
}

// english serves the released API that gives sentences. It repeats the
// catalogue, which this package cannot import; a test keeps the two alike.
func english(findings []Finding) (sentences []string) {
	for _, f := range findings {
		sentences = append(sentences, englishSentence(f))
	}
	return sentences
}

func englishSentence(f Finding) string {
	switch f.Code {
	case CodeNearNull:
		return fmt.Sprintf("%v is near the two-ray null at %v: a test can fail there, and the model's level means little. Move an antenna.", *f.Distance, *f.To)
	case CodeBeyondHorizon:
		return fmt.Sprintf("%v is beyond the radio horizon of %v, which the model ignores.", *f.Distance, *f.To)
	case CodeRangeOverstated:
		return fmt.Sprintf("With antennas this high, the far limit behind the vendor's range formula does not hold for %d of %d modes. "+
			"The full two-ray formula gives a shorter range.", f.Count, f.Total)
	case CodeRangeBeyondHorizon:
		return fmt.Sprintf("The range of %d of %d modes lies beyond the radio horizon of %v: the model ignores the earth's curvature.", f.Count, f.Total, *f.To)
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
