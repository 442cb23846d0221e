package propagation

import (
	"fmt"

	"lra1bench/driver/radio"
	"lra1bench/predict/internal/finding"
)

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
func english(findings []finding.Finding) (sentences []string) {
	for _, f := range findings {
		sentences = append(sentences, englishSentence(f))
	}
	return sentences
}

func englishSentence(f finding.Finding) string {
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
	default:
		return string(f.Code)
	}
}
