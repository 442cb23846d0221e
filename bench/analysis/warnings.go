package analysis

import (
	"slices"

	"lra1bench/bench"
	"lra1bench/driver/radio"
	"lra1bench/predict"
)

// runFindings are those that rest on more than the judge is given.
func (c *Comparison) runFindings() []predict.Finding {
	var findings []predict.Finding
	add := func(when bool, code predict.Code) {
		if when {
			findings = append(findings, predict.Finding{Code: code, Role: predict.Caveat})
		}
	}
	run := c.Run
	add(run.Kind == bench.KindSweep && !run.Finished, predict.CodeIncomplete)
	add(run.Kind == bench.KindTune && run.Advice == nil && c.recommended != nil, predict.CodeSearchStopped)
	add(run.Kind == bench.KindWalk && c.anyRow(func(r Row) bool { return r.Out.Unknown > 0 }), predict.CodeEndedAway)
	add(run.Kind == bench.KindListen && c.LossUnseen, predict.CodeNoCounter)
	return append(findings, c.modelGap()...)
}

func (c *Comparison) anyRow(has func(Row) bool) bool {
	return slices.ContainsFunc(c.Places, func(p Place) bool { return slices.ContainsFunc(p.Rows, has) })
}

// modelGap compares only rows that lost little, since loss hides the weak levels.
func (c *Comparison) modelGap() []predict.Finding {
	f := predict.Finding{Code: predict.CodeModelGap, Role: predict.Conclusion}
	var places predict.Levels
	for _, p := range c.Places {
		var gaps predict.Levels
		for _, r := range p.Rows {
			if _, loss := r.Loss(); r.Difference != nil && loss <= 0.2 && !c.nearNull(p) {
				gaps.Add(radio.DBm(*r.Difference))
			}
		}
		if gaps.N > 0 {
			places.Add(*gaps.Mean())
			f.Attenuation = p.Attenuation
		}
	}
	if places.N == 0 {
		return nil
	}
	f.Difference = (*radio.DB)(places.Mean())
	return []predict.Finding{f}
}

func (c *Comparison) nearNull(p Place) bool {
	if p.Distance == nil {
		return false
	}
	_, near := c.Run.Link.NearNull(*p.Distance)
	return near
}

// Noisy is the level on an idle channel above which the vendor's sensitivities
// are not to be expected.
const Noisy radio.DBm = -105

// PeakNoise returns the highest noise read at the near end and at the far one, or nil.
func (c *Comparison) PeakNoise() (peak [2]*radio.DBm) {
	for _, s := range c.Spots {
		for end, level := range s.Noise {
			if level != nil && !s.Excluded && (peak[end] == nil || *level > *peak[end]) {
				peak[end] = level
			}
		}
	}
	return peak
}
