package analysis

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"lra1bench/bench"
	"lra1bench/driver/radio"
	"lra1bench/predict"
	"lra1bench/predict/sitefit"
)

// runLevels is what one run brings to a pool.
type runLevels struct {
	powers map[radio.Power]bool
	// rings hold the levels on the reference link, by steps of a tenth in distance.
	rings map[int]*predict.Levels
}

func (s *survey) levelsOf(run bench.RunID) *runLevels {
	if s.runs[run] == nil {
		s.runs[run] = &runLevels{powers: map[radio.Power]bool{}, rings: map[int]*predict.Levels{}}
	}
	return s.runs[run]
}

func (r *runLevels) add(p *bench.Packet, o sitefit.Observation) {
	const ringDepth = 0.095 // the logarithm of 1.1
	if p.Power != nil {
		r.powers[*p.Power] = true
	}
	if math.IsNaN(float64(o.Level)) {
		return
	}
	ring := int(math.Round(math.Log(float64(o.Distance)) / ringDepth))
	if r.rings[ring] == nil {
		r.rings[ring] = &predict.Levels{}
	}
	r.rings[ring].Add(o.Level)
}

// powerFindings name the runs that were not measured at the power of the answer.
func (f *Fit) powerFindings(s *survey) (findings []predict.Finding) {
	for _, run := range f.Runs {
		powers := s.levelsOf(run.ID).powers
		if len(powers) == 0 || powers[*f.Power] {
			continue
		}
		highest := slices.Max(slices.Collect(maps.Keys(powers)))
		findings = append(findings, predict.Finding{
			Code: sitefit.CodePowerNotMeasured, Role: predict.Caveat, Run: int64(run.ID), Power: f.Power, Difference: new(radio.DB(*f.Power - highest)),
		})
	}
	return findings
}

// disagreements name the runs whose levels are unlike the latest's at the same distances.
func (f *Fit) disagreements(s *survey) (findings []predict.Finding) {
	const (
		leastGap       = 4 // dB: two modules may read a level a few dB apart
		placeScatter   = 3 // dB, taken for a gap that only one distance shows
		standardErrors = 2
	)
	latest := s.levelsOf(f.Latest().ID)
	for _, run := range f.Runs[:len(f.Runs)-1] {
		rings := s.levelsOf(run.ID).rings
		var gaps predict.Levels
		for _, ring := range slices.Sorted(maps.Keys(rings)) {
			if other := latest.rings[ring]; other != nil {
				gaps.Add(*rings[ring].Mean() - *other.Mean())
			}
		}
		if gaps.N == 0 || run.Link.Height != f.Link.Height { // other heights have a finding of their own
			continue
		}

		gap := float64(*gaps.Mean())
		standardError := float64(*cmp.Or(gaps.Spread(), new(radio.DB(placeScatter)))) / math.Sqrt(float64(gaps.N))
		if math.Abs(gap) >= max(leastGap, standardErrors*standardError) {
			findings = append(findings, predict.Finding{Code: sitefit.CodeRunsDisagree, Role: predict.Caveat, Run: int64(run.ID), Difference: new(radio.DB(gap))})
		}
	}
	return findings
}
