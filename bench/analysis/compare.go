package analysis

import (
	"slices"

	"lra1bench/bench"
	"lra1bench/bench/store"
	"lra1bench/bench/wording"
	"lra1bench/driver/radio"
	"lra1bench/internal/pooling"
	"lra1bench/predict"
	"lra1bench/predict/propagation"
)

// Comparison is one run beside the model, as the judge sees it.
type Comparison struct {
	// Run has the Advice that follows from its packets and its Criteria.
	Run      bench.Run
	Spots    []bench.Spot
	Places   []Place // nearest first
	Findings []predict.Finding
	// Verdict is the conclusions among the Findings in English, and Warnings the rest.
	Verdict  []string
	Warnings []string
	// Reach is nil but for a walk, and Timeline but for a spot that was measured over time.
	Reach    *predict.Extent
	Timeline *predict.Timeline
	// LossUnseen marks a log that lists only what arrived.
	LossUnseen bool
	// Nodes is empty but for a soak that polled named responders.
	Nodes []Node

	recommended *predict.Recommendation
	// connection is the flags by which a command reaches the run's modules.
	connection string
}

// Place is a spot or, on the move, a band of distance.
type Place struct {
	bench.Spot
	Band *[2]radio.Meters
	// Farthest is how far into the band packets were sent.
	Farthest radio.Meters
	Rows     []Row

	judged *predict.PlaceJudgement
}

// Status is how one setting fared against the run's criteria.
type Status string

// The statuses are the judge's.
const (
	Holds       = Status(predict.Holds)
	Unconfirmed = Status(predict.Unconfirmed)
	Delivers    = Status(predict.Delivers)
	Heard       = Status(predict.Heard)
	Marginal    = Status(predict.Marginal)
	Lossy       = Status(predict.Lossy)
	Dead        = Status(predict.Dead)
	Blocked     = Status(predict.Blocked)
	Unknown     = Status(predict.Unknown)
)

// Row is one setting at one place.
type Row struct {
	bench.Result
	TwoRay, FreeSpace *radio.DBm
	// Expected is TwoRay, or the level behind an attenuator.
	Expected *radio.DBm
	// Difference is the mean level of both directions over Expected.
	Difference *radio.DB
	// Margin is the smallest reserve of either direction, over the sensitivity or the noise.
	Margin    *radio.DB
	LimitedBy predict.Limit
	// Zone is empty if the distance, mode or power is not known.
	Zone   propagation.Zone
	Status Status
	// LossUnseen marks a row of a log that lists only what arrived.
	LossUnseen bool
	// Judged has the rest of what the judge found.
	Judged *predict.Assessment
}

// Gather reads a run's spots and packets for the judge.
func Gather(db *store.Store, run bench.Run) (*bench.Evidence, []bench.Spot, error) {
	spots, err := db.Spots(run.ID)
	if err != nil {
		return nil, nil, err
	}
	evidence, err := gather(db, run, spots)
	return evidence, spots, err
}

func gather(db *store.Store, run bench.Run, spots []bench.Spot) (*bench.Evidence, error) {
	evidence := bench.NewEvidence(run, spots)
	if evidence.Answering && !run.Moving {
		return evidence, db.ScanByTime(run.ID, evidence.Take)
	}
	return evidence, db.Scan(run.ID, evidence.Take)
}

// Compare judges a run afresh from its packets, by its criteria.
func Compare(db *store.Store, run bench.Run) (*Comparison, error) {
	spots, err := db.Spots(run.ID)
	if err != nil {
		return nil, err
	}
	evidence, j, err := judge(db, run, spots)
	if err != nil {
		return nil, err
	}

	c := &Comparison{Run: run, Spots: spots, Reach: j.Reach, Timeline: j.Timeline, LossUnseen: evidence.Blind(), recommended: j.Recommended}
	for _, p := range j.Places {
		c.Places = append(c.Places, c.place(p))
	}
	if run.Plan.Polled {
		c.recommended = nil // each module has a line of its own, which the plan gives
		if err := c.addNodes(db); err != nil {
			return nil, err
		}
	}
	if run.Advice != nil && evidence.Search != nil && len(j.Places) > 0 {
		c.Run.Advice = bench.Advise(j.Places[0], run.Criteria, run.Advice.Payload)
	}
	if len(j.Places) == 0 && slices.ContainsFunc(spots, func(s bench.Spot) bool { return s.Excluded }) {
		c.Run.Advice = nil
	}

	c.Findings = slices.Concat(j.Findings, suspectFindings(run, j), editFindings(run, spots), c.runFindings())
	if run.Kind == bench.KindSurvey || slices.ContainsFunc(spots, func(s bench.Spot) bool { return s.Base != "" }) {
		c.leaveSettingToPlan()
	}
	for i := range c.Findings {
		c.Findings[i].Run = int64(run.ID)
	}
	c.Connect(UsualConnection(run))
	return c, nil
}

// leaveSettingToPlan drops the advice on a setting, which for links between several places only a plan of them all can give.
func (c *Comparison) leaveSettingToPlan() {
	advice := []predict.Code{predict.CodeLowestPower, predict.CodeAllows, predict.CodeFailsNearer, predict.CodeFailsFarther}
	c.Findings = slices.DeleteFunc(c.Findings, func(f predict.Finding) bool { return slices.Contains(advice, f.Code) })
	c.recommended = nil
}

// Connect gives the flags by which the commands in the findings reach the modules.
func (c *Comparison) Connect(flags string) {
	c.connection = flags
	for i, f := range c.Findings {
		c.Findings[i].Command = c.commandFor(f)
	}
	c.Verdict = wording.English.Sentences(c.Findings, predict.Conclusion)
	c.Warnings = wording.English.Sentences(c.Findings, predict.Caveat, predict.Remark)
}

func (c *Comparison) place(judged *predict.PlaceJudgement) Place {
	p := Place{Band: judged.Band, Farthest: judged.Farthest, judged: judged}
	if i := slices.IndexFunc(c.Spots, func(s bench.Spot) bool { return s.Spot == judged.Spot }); i >= 0 {
		p.Spot = c.Spots[i]
	}
	p.Spot.Spot, p.Distance = judged.Spot, judged.Distance

	for _, a := range judged.Settings {
		p.Rows = append(p.Rows, c.row(a, p))
	}
	if p.Band != nil {
		p.Distance = p.Rows[0].Distance
	}
	return p
}

func (c *Comparison) judged() (places []*predict.PlaceJudgement) {
	for _, p := range c.Places {
		places = append(places, p.judged)
	}
	return places
}

// Differ compares two runs as set-ups at one place. It returns nil for runs that have no place in common.
func Differ(first, second *Comparison) *predict.Difference {
	a, b := first.Run, second.Run
	if a.Simulated != b.Simulated || !pooling.SamePlace(a, b) {
		return nil
	}
	return predict.Differ(first.judged(), second.judged())
}

// Where returns the place as the judge knows it.
func (p Place) Where() predict.Place {
	where := p.Place()
	where.Band = p.Band
	if p.Base != "" && p.judged != nil { // it may be named by both its ends
		where.Name = p.judged.Name
	}
	return where
}

func (c *Comparison) row(a *predict.Assessment, p Place) Row {
	r := Row{Judged: a, Margin: a.Margin, LimitedBy: a.LimitedBy, Status: Status(a.Status), LossUnseen: c.LossUnseen, Result: bench.Result{
		Spot: p.Spot.Spot, Distance: a.Distance, Farthest: p.Farthest, Band: p.Band,
		Mode: a.Mode, Power: a.Power, Out: bench.Tally(a.Out), Back: bench.Tally(a.Back),
	}}

	link := c.Run.Link
	if p.Height != nil {
		link.Height[0] = *p.Height
	}
	switch {
	case r.Power == nil, p.Floor != nil:
	case r.Distance != nil:
		r.TwoRay = new(link.TwoRay(*r.Distance, *r.Power))
		r.FreeSpace = new(link.FreeSpace(*r.Distance, *r.Power))
		r.Expected = r.TwoRay
		if r.Mode.Known() {
			r.Zone = link.Range(r.Mode.Sensitivity(), *r.Power).Zone(*r.Distance)
		}
	case p.Attenuation != nil:
		r.Expected = new(radio.DBm(*r.Power).Plus(-*p.Attenuation - link.CableLoss[0] - link.CableLoss[1]))
	}

	both := r.Out.Levels
	both.Merge(r.Back.Levels)
	if both.N > 0 && r.Expected != nil {
		r.Difference = new(both.Mean().Over(*r.Expected))
	}
	return r
}

// Accounted reports whether the far end's counts are known.
func (r Row) Accounted() bool { return r.Out.Unknown == 0 && r.Status != Unknown }

// Loss returns the worse direction's share of packets known to be lost, and what
// it would be if all those of unknown fate were lost too.
func (r Row) Loss() (known, atWorst float64) {
	return predict.LossOf(predict.Tally(r.Out), predict.Tally(r.Back))
}

// Best returns the fastest setting that holds at the place, at the lowest power
// that does, or else the one that came closest. It is nil if there are no rows.
func (c *Comparison) Best(p Place) *Row {
	if len(p.Rows) == 0 || p.judged == nil {
		return nil
	}
	return new(p.Rows[max(slices.Index(p.judged.Settings, p.judged.Best), 0)])
}

// Conclusion says whether the link holds at a place.
func (p Place) Conclusion() predict.Finding {
	if p.judged == nil {
		return predict.Finding{Code: predict.CodeNothing, Role: predict.Conclusion}
	}
	return p.judged.Findings[0]
}
