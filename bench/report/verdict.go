package report

import (
	"fmt"
	"slices"
	"strings"

	"lra1bench/bench"
	"lra1bench/bench/analysis"
	"lra1bench/bench/wording"
	"lra1bench/predict"
)

// Conclusions, Caveats and Remarks word the findings of each role.
func (s *section) Conclusions() []string {
	return wording.English.Sentences(s.Findings, predict.Conclusion)
}

func (s *section) Caveats() []string { return wording.English.Sentences(s.Findings, predict.Caveat) }

func (s *section) Remarks() []string {
	remarks := wording.English.Sentences(s.Findings, predict.Remark)
	if s.Level == nil { // nothing of the fit is shown, and its warnings say why
		remarks = append(remarks, s.Fit.Warnings...)
	}
	return remarks
}

// Directional reports whether the reach depends on the direction, so that no one figure is true.
func (s *section) Directional() bool {
	return s.Reach != nil && len(s.Reach.Directions) > 0
}

// FittedReach gives the site fit's answer for the most sensitive mode, or "".
func (s *section) FittedReach() string {
	modes := s.Fit.Modes
	if len(modes) == 0 || modes[len(modes)-1].Reach == nil || s.Directional() {
		return ""
	}

	m := modes[len(modes)-1]
	text := m.Text()
	setting := analysis.Row{Result: bench.Result{Mode: m.Mode}}.Setting()
	interval := strings.TrimSuffix(text.Interval+"; "+text.Remark, "; ")
	return fmt.Sprintf("By the site fit, %s delivers %s to about %s, with no margin (95%% interval: %s).",
		setting, analysis.Percent(s.Fit.Reliability), text.Reach, interval)
}

// FitCaveats qualify the fit's reach, wherever that is quoted.
func (s *section) FitCaveats() []string {
	besideVerdict := s.Caveats()
	return slices.DeleteFunc(slices.Concat(s.Fit.Limits, s.Fit.Warnings), func(caveat string) bool { return slices.Contains(besideVerdict, caveat) })
}

// DirectionalReach words how far the link goes in each direction.
func (s *section) DirectionalReach() []string {
	var findings []predict.Finding
	for _, f := range s.Findings {
		if f.Bearing != nil {
			findings = append(findings, f)
		}
	}
	return wording.English.Sentences(findings)
}
