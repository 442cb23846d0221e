// Package siteplan plans a site from the links in stored runs.
package siteplan

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strings"
	"time"

	"lra1bench/bench"
	"lra1bench/bench/analysis"
	"lra1bench/bench/store"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
	"lra1bench/internal/network"
	"lra1bench/internal/option"
	"lra1bench/predict"
)

// Names that are no spot's own.
const (
	// UsualBase is the place that a spot was measured against, unless it names another.
	UsualBase = "base"
	// BestBase, as Options.Base, has the base chosen.
	BestBase = "best"
)

// Options say what to plan for. Their zero values take what was measured, with any number of relays.
type Options struct {
	Base      string
	Interval  time.Duration
	Payload   int
	Modes     []radio.Mode
	Power     *radio.Power
	MaxRelays *int
}

// Plan is the plan of a site, with what it rests on.
type Plan struct {
	network.Plan
	Runs      []bench.Run
	Simulated bool
	// Air has the channel, group and payload that it is for.
	Air      bench.Air
	Criteria predict.Criteria
	Interval time.Duration
	// MeasuredPayload is the shortest that any link was measured with, or 0 if none is known.
	MeasuredPayload int
	// Unnamed counts the spots that were left out for lack of a name.
	Unnamed int
	// NextBase is the served spot from which measuring the unserved ones is most worth while, or "".
	NextBase string

	links      []network.Link
	spots      map[[2]string]*bench.Spot
	namesBases bool
}

// Tabular reports whether any of its runs is nothing but links between named places, as a survey is.
func (p *Plan) Tabular() bool { return p.namesBases }

// OneRunEach reports whether there are several runs, all of named spots, and no spot is in two.
func (p *Plan) OneRunEach() bool {
	return len(p.Runs) > 1 && p.Unnamed == 0 && len(p.links) == len(p.Nodes)
}

// ErrNoLinks means that no spot of the runs has a name.
var ErrNoLinks = message.Errorf("no spot of these runs has a name, so there are no links to plan from")

// Read plans from the named spots of the runs, by the criteria of the latest.
func Read(db *store.Store, runs []bench.Run, o Options) (*Plan, error) {
	return ReadContext(context.Background(), db, runs, o)
}

// ReadContext is Read, which stops with the error of ctx once that ends.
func ReadContext(ctx context.Context, db *store.Store, runs []bench.Run, o Options) (*Plan, error) {
	p := &Plan{Interval: o.Interval, spots: map[[2]string]*bench.Spot{}}
	r := network.Request{Interval: o.Interval, Power: radio.MinPower, MaxRelays: math.MaxInt}
	for _, run := range slices.SortedFunc(slices.Values(runs), func(a, b bench.Run) int { return cmp.Compare(a.ID, b.ID) }) {
		if err := p.addRun(db, run, &r); err != nil {
			return nil, err
		}
	}
	if len(p.links) == 0 {
		return nil, ErrNoLinks
	}
	if err := p.complete(&r, o); err != nil {
		return nil, err
	}

	plan, err := network.New(ctx, r)
	if err != nil {
		return nil, err
	}
	p.Plan = *plan
	p.NextBase = p.nextBase()
	return p, nil
}

// addRun adds the run's links, and the modes and powers that they can be judged in.
func (p *Plan) addRun(db *store.Store, run bench.Run, r *network.Request) error {
	spots, err := db.Spots(run.ID)
	if err != nil || run.Moving || run.Plan.Polled { // a polled spot is a route, and may be no direct link
		return err
	}
	if !slices.ContainsFunc(spots, func(s bench.Spot) bool { return s.Name != "" }) { // which spares reading its packets
		p.Unnamed += len(spots)
		return nil
	}
	evidence, _, err := analysis.Gather(db, run)
	if err != nil {
		return err
	}

	before := len(p.links)
	for _, spot := range spots {
		judged := predict.JudgeSpot(evidence.Evidence, spot.Spot, run.Criteria)
		ends := [2]string{cmp.Or(spot.Base, UsualBase), spot.Name}
		switch {
		case spot.Excluded || judged == nil || ends[0] == ends[1]:
			continue
		case spot.Name == "":
			p.Unnamed++
			continue
		}

		r.Bases = append(r.Bases, ends[0])
		if run.Kind == bench.KindSurvey {
			slices.Reverse(ends[:])
		}
		p.links = append(p.links, network.Link{From: ends[0], To: ends[1], Hop: judged.Hop})
		p.spots[pairOf(ends[0], ends[1])] = &spot
		p.namesBases = p.namesBases || spot.Base != "" || run.Kind == bench.KindSurvey
		for _, a := range judged.Settings {
			if a.Mode.Known() && a.Power != nil && *a.Power >= radio.MinPower && *a.Power <= radio.MaxPower {
				r.Power = max(r.Power, *a.Power)
				r.Modes = appendNew(r.Modes, a.Mode)
			}
		}
	}
	if len(p.links) == before {
		return nil
	}

	if run.Kind == bench.KindSurvey || run.Kind == bench.KindTune {
		for _, rung := range predict.NewLadder(run.Plan.Modes, run.Plan.Channel, run.Plan.Payload) {
			r.Modes = appendNew(r.Modes, rung.Mode)
		}
		r.Power = slices.Max(append([]radio.Power{r.Power}, run.Plan.Powers...))
	}
	return p.addCircumstances(run)
}

func (p *Plan) addCircumstances(run bench.Run) error {
	if len(p.Runs) > 0 && run.Simulated != p.Simulated {
		return message.Errorf("one of runs %d and %d is simulated and the other is real: plan from one kind", p.Runs[0].ID, run.ID)
	}
	if p.Air.Channel != 0 && run.Plan.Channel != 0 && run.Plan.Channel != p.Air.Channel {
		return message.Errorf("run %d is on channel %d, and an earlier one on %d: plan from runs on one channel", run.ID, run.Plan.Channel, p.Air.Channel)
	}

	p.Runs = append(p.Runs, run)
	p.Simulated, p.Criteria = run.Simulated, run.Criteria
	p.Air = bench.Air{
		Channel: cmp.Or(run.Plan.Channel, p.Air.Channel), Group: cmp.Or(run.Plan.Group, p.Air.Group), Payload: cmp.Or(run.Plan.Payload, p.Air.Payload),
	}
	if payload := run.Plan.Payload; payload > 0 {
		p.MeasuredPayload = min(cmp.Or(p.MeasuredPayload, payload), payload)
	}
	return nil
}

// complete puts the options in place of what was measured.
func (p *Plan) complete(r *network.Request, o Options) error {
	const usualPayload = 10
	p.Air.Channel = cmp.Or(p.Air.Channel, radio.DefaultChannel)
	p.Air.Group = cmp.Or(p.Air.Group, bench.DefaultGroup)
	p.Air.Payload = cmp.Or(o.Payload, p.Air.Payload, usualPayload)
	r.Channel, r.Payload, r.Criteria = p.Air.Channel, p.Air.Payload, p.Criteria
	r.Power = *cmp.Or(o.Power, &r.Power)
	r.MaxRelays = *cmp.Or(o.MaxRelays, &r.MaxRelays)

	if len(o.Modes) > 0 {
		r.Modes = slices.Clone(o.Modes)
	}
	if len(r.Modes) == 0 {
		return message.Errorf("these links name no mode and power of an LRA1: import them again with %v and %v", option.Mode, option.Power)
	}
	refusal := r.Modes[0].Advisable(r.Channel, r.Payload)
	r.Modes = slices.DeleteFunc(r.Modes, func(m radio.Mode) bool { return m.Advisable(r.Channel, r.Payload) != nil })
	if len(r.Modes) == 0 {
		return message.Errorf("no mode is left to plan with: %w", refusal)
	}

	r.Links = p.links
	var places []string
	for _, l := range p.links {
		places = appendNew(places, l.From, l.To)
	}
	switch {
	case slices.Contains(places, o.Base):
		r.Bases = []string{o.Base}
	case o.Base == BestBase:
		r.Bases = places
	case o.Base != "":
		return message.Errorf("no link reaches a place called %.40q: the places are %.400s", o.Base, strings.Join(places, ", "))
	case slices.Contains(places, UsualBase):
		r.Bases = []string{UsualBase}
	default:
		r.Bases = r.Bases[:1]
	}
	return nil
}

func appendNew[T comparable](list []T, items ...T) []T {
	for _, item := range items {
		if !slices.Contains(list, item) {
			list = append(list, item)
		}
	}
	return list
}
