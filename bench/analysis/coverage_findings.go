package analysis

import (
	"math"
	"slices"

	"lra1bench/bench"
	"lra1bench/driver/radio"
	"lra1bench/predict"
	"lra1bench/predict/sitefit"
)

// modelFindings say how well the model did on places left out.
func (c *Coverage) modelFindings() []predict.Finding {
	var found caveats
	v := c.Validation
	found.add(v == nil, predict.Finding{Code: predict.CodeCoverageUntested})
	if v != nil {
		found = append(found, predict.Finding{
			Code: predict.CodeCoverageError, Role: predict.Conclusion, To: &v.Square, Count: v.Levels,
			Error: &v.Error, OtherError: &v.LineError, Confidence: &v.Held,
		})
		const tooFew = 0.9
		found.add(v.Held < tooFew, predict.Finding{Code: predict.CodeCoverageOverconfident, Confidence: &v.Held})
	}
	found.add(true, predict.Finding{Code: predict.CodeCoverageSupport, To: new(radio.Meters(math.Round(float64(c.model.Support()))))})

	t := c.Terrain
	if t == nil {
		return found
	}
	found.add(t.Missing > 0, predict.Finding{Code: predict.CodeTerrainLacking, Count: t.Missing, Total: t.Cells})
	if t.With != nil {
		code := predict.CodeTerrainUnused
		if t.Used {
			code = predict.CodeTerrainUsed
		}
		found = append(found, predict.Finding{Code: code, Role: predict.Remark, Error: &t.With.Error, OtherError: &t.Without.Error})
	}
	return found
}

// inputFindings say what was left out, and what was assumed.
func (c *Coverage) inputFindings(asked []bench.Run, packets *placedPackets) []predict.Finding {
	var found caveats
	for _, r := range asked {
		found.add(r.Origin == nil, predict.Finding{Code: predict.CodeCoverageRunLeftOut, Run: int64(r.ID)})
	}
	found.add(packets.unplaced > 0, predict.Finding{Code: predict.CodeCoverageUnplaced, Count: packets.unplaced})
	found.add(packets.unanswered > 0, predict.Finding{Code: predict.CodeCoverageUnanswered, Count: packets.unanswered})
	found.add(c.Fit.Power == nil, predict.Finding{Code: predict.CodeCoverageNoPower})
	found.add(!slices.ContainsFunc(c.receivers.measured, radio.Mode.Known), predict.Finding{Code: predict.CodeCoverageNoMode, Mode: c.Mode})
	found.add(min(packets.towards[0], packets.towards[1]) == 0, predict.Finding{Code: predict.CodeCoverageOneWay})

	noise := c.receivers.noise[c.receivers.latest]
	end, rise := noise.worst()
	found.add(rise > 0 && !c.receivers.foreign, predict.Finding{Code: predict.CodeCoverageNoise, Run: int64(c.receivers.latest), Noise: noise.typical[end]})

	const noticeable = 2 // dB
	weaker, by := predict.Back, c.model.Asymmetry
	if by < 0 {
		weaker, by = predict.Out, -by
	}
	found.add(by >= noticeable, predict.Finding{Code: predict.CodeCoverageAsymmetry, Direction: weaker, Difference: &by})
	return found
}

// ofReachAlone are the fit's findings that say nothing of a map, or that the map words for itself.
var ofReachAlone = []predict.Code{
	sitefit.CodeNoPackets, sitefit.CodeNoLevels, sitefit.CodeFewDistances, sitefit.CodeDistancesAlike, sitefit.CodeNoSlope,
	sitefit.CodeFewPlaces, sitefit.CodeNothingLost, sitefit.CodeFollowsTwoRay, sitefit.CodeNearLeftOut, sitefit.CodeStraightLine,
	sitefit.CodeFailedWithinReach, sitefit.CodeDeliveredBeyondReach, sitefit.CodeNoiseAllowed, sitefit.CodeNoiseNotAllowed,
	sitefit.CodeBackgroundTooHigh, sitefit.CodePlacelessPackets, sitefit.CodeUnknownFates, sitefit.CodePowerUnknown,
	sitefit.CodeLocalLoss, sitefit.CodeOneBearing, predict.CodeDirectionsDiffer,
}

func (c *Coverage) inheritedFindings() []predict.Finding {
	return slices.DeleteFunc(slices.Clone(c.Fit.Findings), func(f predict.Finding) bool { return slices.Contains(ofReachAlone, f.Code) })
}
