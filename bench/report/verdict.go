package report

import (
	"slices"

	"lra1bench/bench/analysis"
	"lra1bench/bench/wording"
	"lra1bench/predict"
)

func (s *section) sentences(role predict.Role) []string {
	return wording.Current().Sentences(s.Findings, role)
}

// Remarks are the findings that do not qualify the verdict.
func (s *section) Remarks() []string {
	remarks := s.sentences(predict.Remark)
	if s.Level == nil { // nothing of the fit is shown, and its warnings say why
		remarks = append(remarks, s.FitWarnings()...)
	}
	return remarks
}

// Directional reports whether the reach depends on the direction, so that no one figure is true.
func (s *section) Directional() bool {
	return s.Reach != nil && len(s.Reach.Directions) > 0
}

// fittedReach gives the site fit's answer for the most sensitive mode, or "".
func (s *section) fittedReach() string {
	modes := s.Fit.Modes
	if len(modes) == 0 || modes[len(modes)-1].Reach == nil || s.Directional() {
		return ""
	}

	m := modes[len(modes)-1]
	text := m.Text()
	interval := text.Interval
	if text.Remark != "" {
		interval = wording.Tf("%s; %s", interval, text.Remark)
	}
	return wording.Tf("By the site fit, %s delivers %s to about %s, with no margin (95%% interval: %s).",
		wording.Current().Setting(m.Mode, nil), analysis.Percent(s.Fit.Reliability), text.Reach, interval)
}

// FitWarnings are the fit's findings but for its limits.
func (s *section) FitWarnings() []string {
	return wording.Current().Sentences(s.Fit.Findings[len(s.Fit.LimitFindings):])
}

// FitCaveats qualify the fit's reach, wherever that is quoted.
func (s *section) FitCaveats() []string {
	besideVerdict := s.sentences(predict.Caveat)
	return slices.DeleteFunc(wording.Current().Sentences(s.Fit.Findings), func(caveat string) bool { return slices.Contains(besideVerdict, caveat) })
}

// DirectionalReach words how far the link goes in each direction.
func (s *section) DirectionalReach() []string {
	var findings []predict.Finding
	for _, f := range s.Findings {
		if f.Bearing != nil {
			findings = append(findings, f)
		}
	}
	return wording.Current().Sentences(findings)
}
