package predict

import (
	"cmp"
	"slices"
	"time"

	"lra1bench/driver/radio"
	"lra1bench/predict/propagation"
	"lra1bench/predict/sitefit"
)

// caveats gathers what concerns the run as a whole.
func (j *Judgement) caveats(e *Evidence) []Finding {
	var findings []Finding
	if e.Blind() && len(j.Places) > 0 {
		findings = append(findings, Finding{Code: sitefit.CodeLossUnseen, Role: Caveat})
	}
	if r := j.Recommended; r != nil {
		findings = append(findings, e.allows(r.Setting)...)
	}
	return slices.Concat(findings, e.Link.GainFindings(), j.modelCaveats(e), j.forbidden(e), j.receptionCaveats(), j.countCaveats(e))
}

// forbidden names the first mode measured that is against the standard on the channel.
func (j *Judgement) forbidden(e *Evidence) []Finding {
	for _, p := range j.Places {
		for _, a := range p.Settings {
			if e.Channel.Complies(a.Mode) != nil {
				return []Finding{{Code: CodeAgainstStandard, Role: Caveat, Mode: a.Mode}}
			}
			if a.Mode.Fits(e.Channel, e.Payload) == nil && !e.advisable(a.Mode) {
				return []Finding{{Code: CodeBondedTooLong, Role: Caveat, Mode: a.Mode}}
			}
		}
	}
	return nil
}

// allows says how often the band's rules let the setting send.
func (e *Evidence) allows(s Setting) []Finding {
	if s.Mode.Fits(e.Channel, e.Payload) != nil {
		return nil
	}
	timing := s.Mode.Timing(e.Channel, e.Payload)
	return []Finding{{
		Code: CodeAllows, Role: Conclusion, Mode: s.Mode, Power: &s.Power, Payload: e.Payload,
		Airtime: seconds(timing.Airtime), Pause: seconds(timing.Pause), PerHour: int(time.Hour / timing.Total()),
	}}
}

// receptionCaveats names each kind once for each direction, at the place where it is worst.
func (j *Judgement) receptionCaveats() []Finding {
	type kind struct {
		code Code
		way  int
	}
	var kinds []kind
	worst := map[kind]Finding{}
	note := func(f Finding, way int) {
		k := kind{f.Code, way}
		if earlier, seen := worst[k]; !seen {
			kinds = append(kinds, k)
		} else if orZero(f.Difference) <= orZero(earlier.Difference) {
			return
		}
		f.Role, f.Direction = Caveat, directions[way]
		worst[k] = f
	}

	anyMargin, anyNoise := false, false
	for _, p := range j.Places {
		if p.Best == nil || p.Best.Margin == nil {
			continue
		}
		anyMargin = true
		for way, r := range p.view.receptions[p.Best.Power != nil] {
			if r == nil {
				continue
			}
			anyNoise = anyNoise || r.noise.level != nil

			threshold, _ := r.noise.threshold(p.Best.Mode)
			if cost := threshold.Over(p.Best.Mode.Sensitivity()); cost >= noticeableNoise {
				note(Finding{Code: CodeNoiseLimits, Place: p.Place, Mode: p.Best.Mode, Noise: r.noise.level, Difference: &cost}, way)
			}
			if r.early > 0 {
				note(Finding{Code: CodeEarlyEdge, Place: p.Place, Difference: &r.early}, way)
			}
			if r.drop > 0 {
				note(Finding{Code: CodeLevelDropped, Place: p.Place, Difference: &r.drop}, way)
			}
		}
	}

	slices.SortStableFunc(kinds, func(a, b kind) int { return cmp.Compare(b.code, a.code) }) // the two ends side by side
	var findings []Finding
	for _, k := range kinds {
		findings = append(findings, worst[k])
	}
	if anyMargin && !anyNoise {
		findings = append(findings, Finding{Code: CodeNoiseAssumed, Role: Caveat})
	}
	return findings
}

func (j *Judgement) countCaveats(e *Evidence) []Finding {
	var out, back, unknown, blocked, inferred int
	flattered := false
	for _, p := range j.Places {
		for _, a := range p.Settings {
			out += a.Out.Sent()
			back += a.Back.Sent()
			unknown += a.Out.Unknown
			blocked += a.Out.Blocked + a.Back.Blocked
			inferred += a.Out.Inferred + a.Back.Inferred
			flattered = flattered || a.Status == Lossy && a.Missing != nil
		}
	}

	var findings []Finding
	add := func(when bool, f Finding) {
		if when {
			findings = append(findings, f)
		}
	}
	oneWay := !e.TwoWay && (out == 0) != (back == 0)
	add(oneWay, Finding{Code: CodeOneDirection, Role: Caveat})
	add(unknown > 0, Finding{Code: CodeUnknownFate, Role: Caveat, Count: unknown})
	add(blocked > 0, Finding{Code: CodeBlockedFrames, Role: Caveat, Count: blocked, Total: blocked + out + back})
	add(inferred > 0, Finding{Code: CodeInferredLoss, Role: Caveat, Count: inferred})
	add(flattered, Finding{Code: CodeFlattered, Role: Remark})
	return findings
}

// modelCaveats says where the model misleads. It names a null once, and only where moving out of it is needed.
func (j *Judgement) modelCaveats(e *Evidence) (findings []Finding) {
	named := map[radio.Meters]bool{}
	for _, p := range j.Places {
		if p.Distance == nil || p.Band != nil || p.view.Indoors {
			continue
		}
		for _, f := range p.view.link(e.Link).DistanceFindings(*p.Distance) {
			if f.Code != propagation.CodeNearNull {
				findings = append(findings, f)
			} else if j.lacksSignal(p) && !named[*f.To] {
				named[*f.To] = true
				findings = append(findings, f)
			}
		}
	}
	return findings
}

// lacksSignal reports whether the recommended setting, or else the best, is too weak at the place.
func (j *Judgement) lacksSignal(p *PlaceJudgement) bool {
	a := p.Best
	if r := j.Recommended; r != nil {
		a = cmp.Or(p.find(r.Setting), a)
	}
	return a == nil || a.Missing != nil || a.Out.Received+a.Back.Received == 0
}
