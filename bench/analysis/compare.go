package analysis

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"lra1bench/bench"
	"lra1bench/bench/store"
	"lra1bench/driver/radio"
	"lra1bench/predict"
)

// Comparison is one run beside the model.
type Comparison struct {
	Run    bench.Run
	Spots  []bench.Spot
	Places []Place // nearest first
	// Verdict is the answer, in sentences.
	Verdict  []string
	Warnings []string
}

// Place is a spot or, on the move, a band of distance.
type Place struct {
	bench.Spot
	Band *[2]radio.Meters
	// Farthest is how far into the band packets were sent.
	Farthest radio.Meters
	Rows     []Row
}

// Status is how one setting fared against the run's criteria.
type Status string

// The statuses, best first.
const (
	Holds    Status = "holds"
	Delivers Status = "delivers" // but its margin is not known
	Marginal Status = "marginal" // delivers, without the margin
	Lossy    Status = "lossy"
	Dead     Status = "dead"
	Blocked  Status = "blocked" // nothing could be sent
	Unknown  Status = "unknown"
)

// Row is one setting at one place.
type Row struct {
	bench.Result
	TwoRay, FreeSpace *radio.DBm
	// Expected is TwoRay, or the level behind an attenuator.
	Expected *radio.DBm
	// Difference is the mean level of both directions over Expected.
	Difference *radio.DB
	// Margin is the weaker direction's mean level over the sensitivity.
	Margin *radio.DB
	// Zone is empty if the distance, mode or power is not known.
	Zone   predict.Zone
	Status Status
}

// Compare reads a run's results and judges them by its criteria.
func Compare(db *store.Store, run bench.Run) (*Comparison, error) {
	spots, err := db.Spots(run.ID)
	if err != nil {
		return nil, err
	}
	results, err := db.Results(run.ID)
	if err != nil {
		return nil, err
	}
	c := &Comparison{Run: run, Spots: spots}
	c.arrange(results)
	c.Verdict, c.Warnings = c.verdict(), c.warnings()
	return c, nil
}

func (c *Comparison) arrange(results []bench.Result) {
	type key struct {
		spot int
		band [2]radio.Meters
	}
	index := map[key]int{}
	place := func(spot bench.Spot, band *[2]radio.Meters) *Place {
		k := key{spot.Spot, *cmp.Or(band, &[2]radio.Meters{})}
		if _, seen := index[k]; !seen {
			index[k], c.Places = len(c.Places), append(c.Places, Place{Spot: spot, Band: band})
		}
		return &c.Places[index[k]]
	}
	spots := map[int]bench.Spot{}
	for _, s := range c.Spots {
		spots[s.Spot] = s
	}
	for _, r := range results {
		spot := spots[r.Spot]
		spot.Spot, spot.Distance = r.Spot, r.Distance
		p := place(spot, r.Band)
		p.Rows, p.Farthest = append(p.Rows, c.row(r, spot)), max(p.Farthest, r.Farthest)
	}
	for _, spot := range c.Spots { // what was planned and never reached is a result too
		if spot.State != bench.Unreached {
			continue
		}
		p := place(spot, nil)
		for _, s := range c.Run.Plan.Settings() {
			if c.Run.Kind == bench.KindSweep && !slices.ContainsFunc(p.Rows, func(r Row) bool { return r.Mode == s.Mode && *r.Power == s.Power }) {
				p.Rows = append(p.Rows, c.row(bench.Result{Spot: spot.Spot, Distance: spot.Distance, Mode: s.Mode, Power: &s.Power}, spot))
			}
		}
	}
	slices.SortStableFunc(c.Places, func(a, b Place) int { return cmp.Compare(a.order(), b.order()) })
}

func (p Place) order() float64 {
	switch {
	case p.Distance != nil:
		return float64(*p.Distance)
	case p.Attenuation != nil:
		return float64(*p.Attenuation)
	}
	return math.Inf(1)
}

// String names the place.
func (p Place) String() string {
	switch {
	case p.Band != nil:
		return fmt.Sprintf("%v to %v", p.Band[0], p.Band[1])
	case p.Distance != nil:
		return p.Distance.String()
	case p.Attenuation != nil:
		return fmt.Sprintf("%g dB of attenuation", *p.Attenuation)
	case p.Spot.Spot > 1:
		return fmt.Sprintf("an unknown distance (spot %d)", p.Spot.Spot)
	}
	return "an unknown distance"
}

func (c *Comparison) row(r bench.Result, spot bench.Spot) Row {
	row, link := Row{Result: r}, c.Run.Link
	switch {
	case r.Power == nil:
	case r.Distance != nil:
		row.TwoRay, row.FreeSpace = new(link.TwoRay(*r.Distance, *r.Power)), new(link.FreeSpace(*r.Distance, *r.Power))
		if row.Expected = row.TwoRay; r.Mode.Known() {
			row.Zone = link.Range(r.Mode.Sensitivity(), *r.Power).Zone(*r.Distance)
		}
	case spot.Attenuation != nil:
		row.Expected = new(radio.DBm(*r.Power).Plus(-*spot.Attenuation - link.CableLoss[0] - link.CableLoss[1]))
	}
	both := r.Out.Levels
	if both.Merge(r.Back.Levels); both.N > 0 && row.Expected != nil {
		row.Difference = new(both.Mean().Over(*row.Expected))
	}
	for _, t := range []bench.Tally{r.Out, r.Back} {
		if mean := t.Levels.Mean(); mean != nil && r.Mode.Known() {
			if margin := mean.Over(r.Mode.Sensitivity()); row.Margin == nil || margin < *row.Margin {
				row.Margin = &margin
			}
		}
	}
	row.Status = row.status(c.Run.Criteria)
	return row
}

// Accounted reports whether the far end's counts are known.
func (r Row) Accounted() bool { return r.Out.Unknown == 0 && r.Status != Unknown }

// Loss returns the worse direction's share of packets known to be lost, and what
// it would be if all those of unknown fate were lost too.
func (r Row) Loss() (known, atWorst float64) {
	doubt := r.Out.Unknown // each may also have been heard, and its answer lost
	for _, d := range []struct{ lost, sent int }{{r.Out.Lost, r.Out.Sent()}, {r.Back.Lost, r.Back.Sent() + doubt}} {
		if d.sent > 0 {
			known, atWorst = max(known, float64(d.lost)/float64(d.sent)), max(atWorst, float64(d.lost+doubt)/float64(d.sent))
		}
	}
	return known, atWorst
}

func (r Row) status(c predict.Criteria) Status {
	allowed := 1 - c.Reliability + 1e-9
	known, atWorst := r.Loss()
	switch {
	case r.Out.Sent()+r.Back.Sent() == 0 && r.Out.Blocked+r.Back.Blocked > 0:
		return Blocked
	case known == 1 && r.Out.Received+r.Back.Received == 0:
		return Dead
	case known > allowed:
		return Lossy
	case atWorst > allowed || r.Out.Sent()+r.Back.Sent() == 0:
		return Unknown
	case r.Out.Blocked > 0 && r.Out.Sent() == 0 || r.Back.Blocked > 0 && r.Back.Sent() == 0:
		return Blocked
	case r.Margin == nil:
		return Delivers
	case *r.Margin < c.Margin:
		return Marginal
	}
	return Holds
}
