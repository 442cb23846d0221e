package predict

import (
	"cmp"
	"slices"

	"lra1bench/driver/radio"
)

// Judgement is all that a run's packets show, by some criteria.
type Judgement struct {
	Places []*PlaceJudgement // nearest first
	// Recommended is nil if nothing even looks as if it holds.
	Recommended *Recommendation
	// Reach is that of the best setting of a walk.
	Reach *Extent
	// Timeline is that of the recommended setting, or of the farthest spot that has one.
	Timeline *Timeline
	Findings []Finding
}

// PlaceJudgement is the judgement of one spot or band.
type PlaceJudgement struct {
	Place
	// Farthest is how far into a band packets were sent.
	Farthest radio.Meters
	Settings []*Assessment // in the order measured
	// Best is the fastest setting that holds, or else the one that came closest, or nil.
	Best *Assessment
	// Findings start with the conclusion.
	Findings []Finding

	view *placeView
}

// Recommendation is a setting to install.
type Recommendation struct {
	Setting
	// Place is the farthest at which it is good. On a walk that is a band from 0.
	Place     Place
	Confirmed bool
}

// Judge is the one judge of a link. Its steps are those of docs/verdict.md.
func Judge(e *Evidence, c Criteria) *Judgement {
	extents := e.reach(c)

	j := &Judgement{}
	for _, p := range e.inOrder() {
		j.Places = append(j.Places, e.judgePlace(p, c, extents))
	}

	if len(extents) > 0 {
		j.concludeWalk(e, extents)
	} else {
		j.concludeSpots(e)
	}
	j.Findings = append(j.Findings, j.caveats(e)...)
	return j
}

// JudgeSpot is Judge for one spot alone. It returns nil if nothing was tried there.
func JudgeSpot(e *Evidence, spot int, c Criteria) *PlaceJudgement {
	p := e.places[placeID{spot: spot}]
	if p == nil {
		return nil
	}
	return e.judgePlace(p, c, nil)
}

func (e *Evidence) judgePlace(p *placeEvidence, c Criteria, extents []Extent) *PlaceJudgement {
	j := &PlaceJudgement{Place: p.Place, Farthest: p.farthest, view: e.view(p, c)}
	j.view.extents = extents
	for _, t := range p.trials {
		j.Settings = append(j.Settings, new(j.view.assess(t)))
	}
	j.Best = e.best(j.Settings)
	j.Findings = j.conclude()
	return j
}

// installable returns the setting if an LRA1 can be set to it, and it may be recommended.
func (e *Evidence) installable(mode radio.Mode, power *radio.Power) (Setting, bool) {
	if !mode.Known() || !e.advisable(mode) || power == nil || *power < radio.MinPower || *power > radio.MaxPower {
		return Setting{}, false
	}
	return Setting{mode, *power}, true
}

func (p *PlaceJudgement) find(s Setting) *Assessment {
	for _, a := range p.Settings {
		if a.Mode == s.Mode && a.Power != nil && *a.Power == s.Power {
			return a
		}
	}
	return nil
}

func (j *Judgement) concludeSpots(e *Evidence) {
	if len(j.Places) == 0 {
		j.Findings = []Finding{{Code: CodeNothing, Role: Conclusion}}
	}
	for _, p := range j.Places {
		j.Findings = append(j.Findings, p.Findings...)
		if p.Best != nil {
			j.Timeline = cmp.Or(p.Best.Timeline, j.Timeline)
		}
	}
	for i := len(j.Places) - 1; i >= 0 && j.Recommended == nil; i-- {
		j.recommend(e, j.Places[i], j.Places[:i], j.Places[i+1:])
	}
}

// recommend picks among the good settings of a spot, first by how well they did at nearer ones.
func (j *Judgement) recommend(e *Evidence, at *PlaceJudgement, nearer, farther []*PlaceJudgement) {
	candidates := slices.DeleteFunc(slices.Clone(at.Settings), func(a *Assessment) bool {
		_, ok := e.installable(a.Mode, a.Power)
		return !ok || !a.Status.Good() || !e.eligible(a)
	})
	if len(candidates) == 0 {
		return
	}
	best := slices.MinFunc(candidates, func(a, b *Assessment) int {
		return cmp.Or(badness(a, nearer)-badness(b, nearer), e.compare(a, b))
	})

	j.Recommended = &Recommendation{Setting{best.Mode, *best.Power}, at.Place, best.Status == Holds}
	j.Timeline = cmp.Or(best.Timeline, j.Timeline)
	j.Findings = slices.Concat(j.Findings, failures(CodeFailsNearer, best, nearer), failures(CodeFailsFarther, best, farther), at.boundedNoise(best))
}

// failing returns how a setting fared at the place, or nil if it was good or was not tried there.
func (p *PlaceJudgement) failing(setting *Assessment) *Assessment {
	if a := p.find(Setting{setting.Mode, *setting.Power}); a != nil && !a.Status.Good() && a.Status != Delivers {
		return a
	}
	return nil
}

// badness weighs how a setting fails at the places.
func badness(setting *Assessment, places []*PlaceJudgement) (weight int) {
	for _, p := range places {
		if a := p.failing(setting); a != nil {
			weight += min(a.Status.rank(), Dead.rank())
		}
	}
	return weight
}

// failures names each of the places at which a setting fails.
func failures(code Code, setting *Assessment, places []*PlaceJudgement) (findings []Finding) {
	for _, p := range places {
		if a := p.failing(setting); a != nil {
			f := p.about(code, a)
			f.Role = Caveat
			findings = append(findings, f)
		}
	}
	return findings
}

func (j *Judgement) concludeWalk(e *Evidence, extents []Extent) {
	j.Reach = &extents[0]
	for _, x := range extents[:min(len(extents), mostNamedSettings)] {
		j.Findings = append(j.Findings, x.findings...)
	}

	holds, confirmed := j.Reach.everywhere()
	if s, ok := e.installable(j.Reach.Mode, j.Reach.Power); ok && holds > 0 {
		j.Recommended = &Recommendation{s, Place{Distance: &holds, Band: &[2]radio.Meters{0, holds}}, confirmed}
	}
}
