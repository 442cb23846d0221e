package pathloss

import (
	"slices"

	"lra1bench/driver/radio"
	"lra1bench/predict/internal/finding"
	"lra1bench/predict/propagation"
)

// The codes of a forecast's conclusion. Each has the best mode with its Margin, and Missing
// from what would make it promising. A calibrated one has its chance in Confidence.
const (
	CodePathPromising finding.Code = "path_promising"
	CodePathDoubtful  finding.Code = "path_doubtful"
	CodePathUnlikely  finding.Code = "path_unlikely"
	CodePathNoMode    finding.Code = "path_no_mode"
)

// The codes of the terrain. The first three have the worst obstacle's Distance, and the ray's distance from it in To.
const (
	CodePathClear   finding.Code = "path_clear"
	CodePathGrazing finding.Code = "path_grazing"
	CodePathBlocked finding.Code = "path_blocked"
	// CodePathRaise has the lowest Heights that clear the path, and their gain in Difference.
	CodePathRaise finding.Code = "path_raise"
	// CodePathNoMast has the Heights for raising both ends, and the tallest ordinary mast in To.
	CodePathNoMast finding.Code = "path_no_mast"
	CodePathBare   finding.Code = "path_bare_ground"
	// CodePathCoverAtEnd has in To how near an end that is.
	CodePathCoverAtEnd finding.Code = "path_cover_at_end"
	// CodePathCoarse has the widest step between points in To.
	CodePathCoarse finding.Code = "path_coarse"
	// CodePathSea counts samples without elevation.
	CodePathSea finding.Code = "path_sea"
)

// The codes of the calibration.
const (
	// CodePathUncalibrated has the Margin that stands in for a calibration.
	CodePathUncalibrated finding.Code = "path_uncalibrated"
	// CodePathCalibrated counts paths, From the shortest To the longest, and has the offset in Difference.
	CodePathCalibrated finding.Code = "path_calibrated"
	CodePathFewPlaces  finding.Code = "path_few_places"
	// CodePathExtrapolated has the distances measured in From and To.
	CodePathExtrapolated finding.Code = "path_extrapolated"
	CodePathAssumedFlat  finding.Code = "path_assumed_flat"
	CodePathCoverTwice   finding.Code = "path_cover_twice"
	// CodePathNoise has the rise of the noise in Difference.
	CodePathNoise finding.Code = "path_noise"
	// CodePathLeftOut counts packets that could not be used.
	CodePathLeftOut finding.Code = "path_packets_left_out"
	// CodePathOffTerrain counts packets that lack a position or elevations.
	CodePathOffTerrain finding.Code = "path_packets_off_terrain"
	// CodePathElsewhere has in To how far the Run's origin is from the path.
	CodePathElsewhere finding.Code = "path_run_elsewhere"
	// CodePathOtherHeights has the Heights of the Run.
	CodePathOtherHeights finding.Code = "path_run_other_heights"
	CodePathLossUnseen   finding.Code = "path_run_loss_unseen"
)

func (p PathPlan) findings(f *PathForecast, profile propagation.Profile) []finding.Finding {
	return slices.Concat(
		[]finding.Finding{p.conclusion(f, profile.Length()), f.Obstacle.finding()},
		clearingFindings(f.Clearings),
		p.calibrationFindings(f, profile),
		p.profileFindings(profile),
		p.Link.GainFindings(),
	)
}

func (p PathPlan) conclusion(f *PathForecast, d radio.Meters) finding.Finding {
	if f.Best == nil {
		return finding.Finding{Code: CodePathNoMode, Role: finding.Conclusion, Payload: p.Payload}
	}

	codes := map[Prospect]finding.Code{Promising: CodePathPromising, Doubtful: CodePathDoubtful, Unlikely: CodePathUnlikely}
	found := finding.Finding{
		Code: codes[f.Best.Prospect], Role: finding.Conclusion, Place: finding.Place{Distance: &d},
		Mode: f.Best.Mode, Power: &p.Power, Margin: &f.Best.Margin, Confidence: f.Best.Chance,
	}
	if f.Best.Prospect != Promising {
		found.Missing = new(f.Wanted - f.Best.Margin)
	}
	return found
}

func (o Obstacle) finding() finding.Finding {
	found := finding.Finding{Code: CodePathClear, Role: finding.Conclusion, Place: finding.Place{Distance: &o.Distance}, To: new(max(o.Gap, -o.Gap))}
	switch {
	case o.Gap < 0:
		found.Code = CodePathBlocked
	case o.Clearance() < wantedClearance:
		found.Code = CodePathGrazing
	}
	return found
}

// clearingFindings names the practical clearing that needs least mast in all.
func clearingFindings(clearings []Clearing) []finding.Finding {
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
		return []finding.Finding{{Code: CodePathNoMast, Role: finding.Conclusion, Heights: &both.Heights, To: new(tallestMast)}}
	}
	return []finding.Finding{{Code: CodePathRaise, Role: finding.Conclusion, Heights: &lowest.Heights, Difference: &lowest.Gain}}
}

func (p PathPlan) calibrationFindings(f *PathForecast, profile propagation.Profile) []finding.Finding {
	c := p.Calibration
	if c == nil {
		return []finding.Finding{{Code: CodePathUncalibrated, Role: finding.Caveat, Margin: &f.Wanted}}
	}

	const enoughPaths, farOutside = 6, 0.18 // the latter in decades: a factor of 1.5
	findings := []finding.Finding{{Code: CodePathCalibrated, Role: finding.Remark, Count: c.Paths, From: &c.Nearest, To: &c.Farthest, Difference: &f.Offset}}
	if heard := c.Paths - c.Silent; heard < enoughPaths {
		findings = append(findings, finding.Finding{Code: CodePathFewPlaces, Role: finding.Caveat, Count: heard})
	}
	if c.decadesOutside(profile.Length()) > farOutside {
		findings = append(findings, finding.Finding{Code: CodePathExtrapolated, Role: finding.Caveat, From: &c.Nearest, To: &c.Farthest})
	}
	if c.AssumedFlat {
		findings = append(findings, finding.Finding{Code: CodePathAssumedFlat, Role: finding.Caveat})
	}
	if profile.Covered() {
		findings = append(findings, finding.Finding{Code: CodePathCoverTwice, Role: finding.Caveat})
	}
	if p.NoiseRise > 0 {
		findings = append(findings, finding.Finding{Code: CodePathNoise, Role: finding.Caveat, Difference: &p.NoiseRise})
	}
	return findings
}

func (p PathPlan) profileFindings(profile propagation.Profile) (findings []finding.Finding) {
	const nearEnd, coarse radio.Meters = 50, 100

	if !profile.Covered() {
		findings = append(findings, finding.Finding{Code: CodePathBare, Role: finding.Caveat})
	}

	coversEnd := func(point propagation.ProfilePoint) bool {
		return point.Cover > 0 && min(point.Distance, profile.Length()-point.Distance) < nearEnd
	}
	if slices.ContainsFunc(profile, coversEnd) {
		findings = append(findings, finding.Finding{Code: CodePathCoverAtEnd, Role: finding.Caveat, To: new(nearEnd)})
	}

	var widest radio.Meters
	for i := 1; i < len(profile); i++ {
		widest = max(widest, profile[i].Distance-profile[i-1].Distance)
	}
	if widest > coarse {
		findings = append(findings, finding.Finding{Code: CodePathCoarse, Role: finding.Caveat, To: &widest})
	}
	return findings
}
