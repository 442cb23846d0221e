package predict

import (
	"slices"

	"lra1bench/driver/radio"
)

// The codes of a forecast's conclusion. Each has the best mode with its Margin, and Missing
// from what would make it promising. A calibrated one has its chance in Confidence.
const (
	CodePathPromising Code = "path_promising"
	CodePathDoubtful  Code = "path_doubtful"
	CodePathUnlikely  Code = "path_unlikely"
	CodePathNoMode    Code = "path_no_mode"
)

// The codes of the terrain. The first three have the worst obstacle's Distance, and the ray's distance from it in To.
const (
	CodePathClear   Code = "path_clear"
	CodePathGrazing Code = "path_grazing"
	CodePathBlocked Code = "path_blocked"
	// CodePathRaise has the lowest Heights that clear the path, and their gain in Difference.
	CodePathRaise Code = "path_raise"
	// CodePathNoMast has the Heights for raising both ends, and the tallest ordinary mast in To.
	CodePathNoMast Code = "path_no_mast"
	CodePathBare   Code = "path_bare_ground"
	// CodePathCoverAtEnd has in To how near an end that is.
	CodePathCoverAtEnd Code = "path_cover_at_end"
	// CodePathCoarse has the widest step between points in To.
	CodePathCoarse Code = "path_coarse"
	// CodePathSea counts samples without elevation.
	CodePathSea Code = "path_sea"
)

// The codes of the calibration.
const (
	// CodePathUncalibrated has the Margin that stands in for a calibration.
	CodePathUncalibrated Code = "path_uncalibrated"
	// CodePathCalibrated counts paths, From the shortest To the longest, and has the offset in Difference.
	CodePathCalibrated Code = "path_calibrated"
	CodePathFewPlaces  Code = "path_few_places"
	// CodePathExtrapolated has the distances measured in From and To.
	CodePathExtrapolated Code = "path_extrapolated"
	CodePathAssumedFlat  Code = "path_assumed_flat"
	CodePathCoverTwice   Code = "path_cover_twice"
	// CodePathNoise has the rise of the thresholds in Difference.
	CodePathNoise Code = "path_noise"
	// CodePathLeftOut counts packets that could not be used.
	CodePathLeftOut Code = "path_packets_left_out"
	// CodePathOffTerrain counts packets that lack a position or elevations.
	CodePathOffTerrain Code = "path_packets_off_terrain"
	// CodePathElsewhere has in To how far the Run's origin is from the path.
	CodePathElsewhere Code = "path_run_elsewhere"
	// CodePathOtherHeights has the Heights of the Run.
	CodePathOtherHeights Code = "path_run_other_heights"
	CodePathLossUnseen   Code = "path_run_loss_unseen"
)

func (p PathPlan) findings(f *PathForecast, profile Profile) []Finding {
	return slices.Concat(
		[]Finding{p.conclusion(f, profile.Length()), f.Obstacle.finding()},
		clearingFindings(f.Clearings),
		p.calibrationFindings(f, profile),
		p.profileFindings(profile),
		p.Link.GainFindings(),
	)
}

func (p PathPlan) conclusion(f *PathForecast, d radio.Meters) Finding {
	if f.Best == nil {
		return Finding{Code: CodePathNoMode, Role: Conclusion, Payload: p.Payload}
	}

	codes := map[Prospect]Code{Promising: CodePathPromising, Doubtful: CodePathDoubtful, Unlikely: CodePathUnlikely}
	found := Finding{
		Code: codes[f.Best.Prospect], Role: Conclusion, Place: Place{Distance: &d},
		Mode: f.Best.Mode, Power: &p.Power, Margin: &f.Best.Margin, Confidence: f.Best.Chance,
	}
	if f.Best.Prospect != Promising {
		found.Missing = new(f.Wanted - f.Best.Margin)
	}
	return found
}

func (o Obstacle) finding() Finding {
	found := Finding{Code: CodePathClear, Role: Conclusion, Place: Place{Distance: &o.Distance}, To: new(max(o.Gap, -o.Gap))}
	switch {
	case o.Gap < 0:
		found.Code = CodePathBlocked
	case o.Clearance() < wantedClearance:
		found.Code = CodePathGrazing
	}
	return found
}

// clearingFindings names the practical clearing that needs least mast in all.
func clearingFindings(clearings []Clearing) []Finding {
	if len(clearings) == 0 {
		return nil
	}

	var lowest *Clearing
	for _, c := range clearings {
		if c.Practical && (lowest == nil || c.Heights[0]+c.Heights[1] < lowest.Heights[0]+lowest.Heights[1]) {
			lowest = &c
		}
	}
	if lowest == nil {
		both := clearings[len(clearings)-1]
		return []Finding{{Code: CodePathNoMast, Role: Conclusion, Heights: &both.Heights, To: new(tallestMast)}}
	}
	return []Finding{{Code: CodePathRaise, Role: Conclusion, Heights: &lowest.Heights, Difference: &lowest.Gain}}
}

func (p PathPlan) calibrationFindings(f *PathForecast, profile Profile) []Finding {
	c := p.Calibration
	if c == nil {
		return []Finding{{Code: CodePathUncalibrated, Role: Caveat, Margin: &f.Wanted}}
	}

	const enoughPaths, farOutside = 6, 0.18 // the latter in decades: a factor of 1.5
	findings := []Finding{{Code: CodePathCalibrated, Role: Remark, Count: c.Paths, From: &c.Nearest, To: &c.Farthest, Difference: &f.Offset}}
	if heard := c.Paths - c.Silent; heard < enoughPaths {
		findings = append(findings, Finding{Code: CodePathFewPlaces, Role: Caveat, Count: heard})
	}
	if c.decadesOutside(profile.Length()) > farOutside {
		findings = append(findings, Finding{Code: CodePathExtrapolated, Role: Caveat, From: &c.Nearest, To: &c.Farthest})
	}
	if c.AssumedFlat {
		findings = append(findings, Finding{Code: CodePathAssumedFlat, Role: Caveat})
	}
	if profile.Covered() {
		findings = append(findings, Finding{Code: CodePathCoverTwice, Role: Caveat})
	}
	if p.NoiseRise > 0 {
		findings = append(findings, Finding{Code: CodePathNoise, Role: Caveat, Difference: &p.NoiseRise})
	}
	return findings
}

func (p PathPlan) profileFindings(profile Profile) (findings []Finding) {
	const nearEnd, coarse radio.Meters = 50, 100

	if !profile.Covered() {
		findings = append(findings, Finding{Code: CodePathBare, Role: Caveat})
	}

	coversEnd := func(point ProfilePoint) bool {
		return point.Cover > 0 && min(point.Distance, profile.Length()-point.Distance) < nearEnd
	}
	if slices.ContainsFunc(profile, coversEnd) {
		findings = append(findings, Finding{Code: CodePathCoverAtEnd, Role: Caveat, To: new(nearEnd)})
	}

	var widest radio.Meters
	for i := 1; i < len(profile); i++ {
		widest = max(widest, profile[i].Distance-profile[i-1].Distance)
	}
	if widest > coarse {
		findings = append(findings, Finding{Code: CodePathCoarse, Role: Caveat, To: &widest})
	}
	return findings
}
