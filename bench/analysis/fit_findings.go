package analysis

import (
	"slices"

	"lra1bench/bench"
	"lra1bench/bench/store"
	"lra1bench/driver/radio"
	"lra1bench/internal/phrase"
	"lra1bench/predict"
	"lra1bench/predict/sitefit"
)

func differIn[T comparable](runs []bench.Run, of func(bench.Run) T) bool {
	return slices.ContainsFunc(runs, func(r bench.Run) bool { return of(r) != of(runs[0]) })
}

// caveats gathers the findings whose condition is met.
type caveats []predict.Finding

func (c *caveats) add(when bool, f predict.Finding) {
	if when {
		f.Role = predict.Caveat
		*c = append(*c, f)
	}
}

// poolingFindings names each choice that was made between the runs.
func (f *Fit) poolingFindings(db *store.Store, o FitOptions) ([]predict.Finding, error) {
	stored, err := db.Runs()
	if err != nil {
		return nil, err
	}
	stored = slices.DeleteFunc(stored, func(s bench.Run) bool {
		return !slices.ContainsFunc(f.Runs, func(r bench.Run) bool { return r.ID == s.ID })
	})

	latest := int64(f.Latest().ID)
	asked := f.Link != f.Latest().Link
	gains, cableLoss := new(f.Link.Gain), new(f.Link.CableLoss)
	antennasDiffer := differIn(f.Runs, gainsOf) || differIn(f.Runs, cableLossOf)
	erased := func(of func(bench.Run) [2]radio.DB) bool { return differIn(stored, of) && !differIn(f.Runs, of) }

	var c caveats
	c.add(f.mixed(), predict.Finding{Code: sitefit.CodePooledSimulated})
	c.add(asked, predict.Finding{Code: sitefit.CodeOtherAntennas, Gains: gains, CableLoss: cableLoss})
	c.add(!asked && antennasDiffer, predict.Finding{Code: sitefit.CodeAntennasDiffer, Run: latest, Gains: gains, CableLoss: cableLoss})
	c.add(erased(gainsOf) || erased(cableLossOf), predict.Finding{Code: sitefit.CodeAntennasEqualised})
	c.add(differIn(f.Runs, frequencyOf), predict.Finding{Code: sitefit.CodeFrequenciesDiffer, Run: latest})
	c.add(o.Reliability == 0 && differIn(f.Runs, reliabilityOf),
		predict.Finding{Code: sitefit.CodeReliabilitiesDiffer, Run: latest, Reliability: new(f.Reliability)})
	return c, nil
}

func (f *Fit) heightFindings() []predict.Finding {
	differ := differIn(f.Runs, heightsOf)

	var c caveats
	c.add(differ && !f.FollowsTwoRay(), predict.Finding{Code: sitefit.CodeHeightsDiffer})
	c.add(differ && f.FollowsTwoRay(), predict.Finding{Code: sitefit.CodeHeightsConverted, Run: int64(f.Latest().ID), Heights: new(f.Link.Height)})
	return c
}

// contradictions gives one finding for each place, however many modes it belies.
func (f *Fit) contradictions(s *survey) (findings []predict.Finding) {
	for _, m := range f.Modes {
		if !phrase.Bounded(m.Reach) {
			continue
		}
		for _, found := range s.Contradictions(m.Reach.Distance, m.Threshold, f.Reliability) {
			i := slices.IndexFunc(findings, func(o predict.Finding) bool { return o.Code == found.Code && *o.Distance == *found.Distance })
			if i >= 0 {
				findings[i].Count++
				continue
			}
			found.Mode = m.Mode
			found.Count = 1
			findings = append(findings, found)
		}
	}
	return findings
}

// backgroundFindings blame interference only where the judge does. The fit knows
// distance alone, so to it the shadow of a hill looks the same.
func (f *Fit) backgroundFindings(interfered bool) []predict.Finding {
	const noticeable = 0.01
	code := sitefit.CodeLocalLoss
	if interfered {
		code = sitefit.CodeBackgroundLoss
	}
	noReach := !slices.ContainsFunc(f.Modes, func(m ModeFit) bool { return m.Reach != nil })

	var c caveats
	c.add(f.Background >= noticeable, predict.Finding{Code: code, Loss: new(f.Background)})
	c.add(f.Background > 1-f.Reliability && noReach, predict.Finding{Code: sitefit.CodeBackgroundTooHigh, Reliability: new(f.Reliability)})
	return c
}

func (f *Fit) packetFindings(s *survey) []predict.Finding {

	var c caveats
	c.add(f.EstimatedThreshold != nil, predict.Finding{Code: sitefit.CodeThresholdEstimated, Level: f.EstimatedThreshold})
	c.add(s.placeless > 0, predict.Finding{Code: sitefit.CodePlacelessPackets, Count: s.placeless})
	c.add(s.unknown > 0, predict.Finding{Code: sitefit.CodeUnknownFates, Count: s.unknown})
	c.add(s.inferred > 0, predict.Finding{Code: sitefit.CodeLossesFromGaps, Count: s.inferred})
	c.add(s.powerless > 0 && f.Power == nil, predict.Finding{Code: sitefit.CodePowerUnknown, Count: s.powerless})
	c.add(s.powerless > 0 && f.Power != nil, predict.Finding{Code: sitefit.CodePowerAssumed, Count: s.powerless})
	return c
}

func gainsOf(r bench.Run) [2]radio.DB       { return r.Link.Gain }
func cableLossOf(r bench.Run) [2]radio.DB   { return r.Link.CableLoss }
func heightsOf(r bench.Run) [2]radio.Meters { return r.Link.Height }
func frequencyOf(r bench.Run) radio.MHz     { return r.Link.Frequency }
func reliabilityOf(r bench.Run) float64     { return r.Criteria.Reliability }
