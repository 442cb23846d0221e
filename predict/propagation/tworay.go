// Package propagation calculates a link's level from its geometry alone: by the vendor's
// two-ray model over flat ground, or by diffraction over a profile after ITU-R P.452.
//
// The model, its range and the advice to install at 1/100 to 1/10 of that are from
// i2-electronics' note on LRA1 propagation and range, rev. 1.0.
package propagation

import (
	"math"

	"lra1bench/driver/radio"
	"lra1bench/internal/message"
	"lra1bench/predict/internal/finding"
)

// Link is the geometry and antennas of a link. Its pairs hold the near end's
// value, then the far end's.
type Link struct {
	Height    [2]radio.Meters
	Gain      [2]radio.DB // dBi
	CableLoss [2]radio.DB
	Frequency radio.MHz
}

// VendorLink returns the conditions of the vendor's range table.
func VendorLink() Link {
	return Link{Height: [2]radio.Meters{1.5, 1.5}, Gain: [2]radio.DB{2.16, 2.16}, Frequency: 924}
}

// Validate says which of the link's values is impossible, or returns nil.
func (l Link) Validate() error {
	within := func(v, lowest, highest float64) bool { return v >= lowest && v <= highest } // false for NaN
	for end := range 2 {
		switch {
		case !within(float64(l.Height[end]), 0.01, 10_000):
			return message.Errorf("an antenna height of %g m is impossible: give 0.01 to 10000", float64(l.Height[end]))
		case !within(float64(l.Gain[end]), -50, 50):
			return message.Errorf("an antenna gain of %g dBi is impossible: give -50 to 50", l.Gain[end])
		case !within(float64(l.CableLoss[end]), 0, 100):
			return message.Errorf("a cable loss of %g dB is impossible: give 0 to 100", l.CableLoss[end])
		}
	}
	if !within(float64(l.Frequency), 30, 10_000) {
		return message.Errorf("a frequency of %g MHz is outside the model: give 30 to 10000", l.Frequency)
	}
	return nil
}

// Budget returns the level that would arrive if the path lost nothing.
func (l Link) Budget(p radio.Power) radio.DBm {
	return radio.DBm(p).Plus(l.Gain[0] + l.Gain[1] - l.CableLoss[0] - l.CableLoss[1])
}

// Wavelength is in metres.
func (l Link) Wavelength() float64 { return 299.792458 / float64(l.Frequency) }

// FreeSpace returns the level at distance d with nothing near the path.
func (l Link) FreeSpace(d radio.Meters, p radio.Power) radio.DBm {
	return l.Budget(p).Plus(radio.DB(20 * math.Log10(l.Wavelength()/(4*math.Pi*float64(d)))))
}

// TwoRay returns the level at distance d over flat ground.
func (l Link) TwoRay(d radio.Meters, p radio.Power) radio.DBm {
	sine := math.Abs(math.Sin(math.Pi * float64(l.LastNull()/d)))
	if d < l.Breakpoint() {
		sine = max(sine, 1e-3) // no real null is bottomless
	}
	return l.FreeSpace(d, p).Plus(radio.DB(20 * math.Log10(2*sine)))
}

// LastNull returns the longest distance at which the two rays cancel. The others
// are at a half of it, a third, and so on.
func (l Link) LastNull() radio.Meters {
	return 2 * l.Height[0] * l.Height[1] / radio.Meters(l.Wavelength())
}

// Breakpoint is the top of the last lobe, beyond which the level falls steadily.
func (l Link) Breakpoint() radio.Meters { return 2 * l.LastNull() }

// NearNull returns the closest null, and whether it takes 6 dB or more off the
// free-space level at d.
func (l Link) NearNull(d radio.Meters) (null radio.Meters, near bool) {
	k := math.Round(float64(l.LastNull() / d))
	if k < 1 {
		return l.LastNull(), false
	}
	return l.LastNull() / radio.Meters(k), l.FreeSpace(d, 0).Over(l.TwoRay(d, 0)) >= 6
}

// Horizon returns the radio horizon, which the model ignores.
func (l Link) Horizon() radio.Meters {
	return radio.Meters(4120 * (math.Sqrt(float64(l.Height[0])) + math.Sqrt(float64(l.Height[1]))))
}

// Range is the vendor's calculated range, which is for comparing modes.
type Range radio.Meters

// Range returns the distance at which the two-ray model's far limit falls to the
// sensitivity, as in the vendor's table.
func (l Link) Range(sensitivity radio.DBm, p radio.Power) Range {
	return Range(math.Pow(10, float64(l.Budget(p).Over(sensitivity))/40) * math.Sqrt(float64(l.Height[0]*l.Height[1])))
}

// FullRange solves the whole two-ray formula, for antennas so high that the far
// limit behind Range does not hold.
func (l Link) FullRange(sensitivity radio.DBm, p radio.Power) radio.Meters {
	// No lobe rises above the far limit, nor more than 6 dB above free space.
	envelope := radio.Meters(math.Pow(10, float64(l.FreeSpace(1, p).Over(sensitivity)+6.03)/20))
	d := min(radio.Meters(l.Range(sensitivity, p)), envelope)
	for d > 0.01 && l.TwoRay(d, p) < sensitivity {
		d *= 0.9999
	}
	return d
}

// Derated returns the band in which the vendor advises installing.
func (r Range) Derated() (shortest, longest radio.Meters) {
	return radio.Meters(r / 100), radio.Meters(r / 10)
}

// Zone is where a distance lies against the vendor's advice.
type Zone string

// The zones, from near to far.
const (
	Inside     Zone = "inside"       // under 1/100 of the range
	InBand     Zone = "in_band"      // 1/100 to 1/10
	Beyond     Zone = "beyond"       // over 1/10
	OutOfRange Zone = "out_of_range" // over the range itself
)

// Zone places a distance against the advice.
func (r Range) Zone(d radio.Meters) Zone {
	switch shortest, longest := r.Derated(); {
	case d < shortest:
		return Inside
	case d <= longest:
		return InBand
	case d <= radio.Meters(r):
		return Beyond
	}
	return OutOfRange
}

// Advised reports whether the vendor's advice allows the zone.
func (z Zone) Advised() bool { return z == Inside || z == InBand }

// The codes of where the model misleads.
const (
	CodeGain finding.Code = "gain_over_certified"
	// CodeNearNull has the null's distance in To.
	CodeNearNull finding.Code = "model_near_null"
	// CodeBeyondHorizon has the horizon in To.
	CodeBeyondHorizon finding.Code = "model_beyond_horizon"
	// CodeRangeOverstated counts the modes for which the far limit does not hold.
	CodeRangeOverstated finding.Code = "model_range_overstated"
	// CodeRangeBeyondHorizon counts modes, and has the horizon in To.
	CodeRangeBeyondHorizon finding.Code = "model_range_beyond_horizon"
)

// DistanceFindings says where the model misleads at distance d.
func (l Link) DistanceFindings(d radio.Meters) (findings []finding.Finding) {
	here := finding.Place{Distance: &d}
	if null, near := l.NearNull(d); near {
		findings = append(findings, finding.Finding{Code: CodeNearNull, Role: finding.Caveat, Place: here, To: &null})
	}
	if d > l.Horizon() {
		findings = append(findings, finding.Finding{Code: CodeBeyondHorizon, Role: finding.Caveat, Place: here, To: new(l.Horizon())})
	}
	return findings
}

// RangeFindings says where the calculated ranges of the modes mislead.
func (l Link) RangeFindings(modes []radio.Mode, p radio.Power) (findings []finding.Finding) {
	overHorizon, overstated := 0, 0
	for _, m := range modes {
		r := radio.Meters(l.Range(m.Sensitivity(), p))
		if r > l.Horizon() {
			overHorizon++
		}
		if l.FullRange(m.Sensitivity(), p) < 0.95*r {
			overstated++
		}
	}

	if overstated > 0 {
		findings = append(findings, finding.Finding{Code: CodeRangeOverstated, Role: finding.Caveat, Count: overstated, Total: len(modes)})
	}
	if overHorizon > 0 {
		findings = append(findings, finding.Finding{Code: CodeRangeBeyondHorizon, Role: finding.Caveat, Count: overHorizon, Total: len(modes), To: new(l.Horizon())})
	}
	return findings
}

// HeightFactor returns by how much both antennas must rise to gain the given
// level, far beyond the last null.
func HeightFactor(gain radio.DB) float64 { return math.Pow(10, float64(gain)/40) }

// certifiedGain is that of the strongest antenna that is certified with the module.
const certifiedGain radio.DB = 3

// GainFindings warns of an antenna that the module is not certified with.
func (l Link) GainFindings() []finding.Finding {
	if max(l.Gain[0], l.Gain[1]) <= certifiedGain {
		return nil
	}
	return []finding.Finding{{Code: CodeGain, Role: finding.Caveat, Gains: &l.Gain}}
}
