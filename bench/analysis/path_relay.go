package analysis

import (
	"cmp"
	"context"
	"math"
	"slices"

	"lra1bench/driver/gps"
	"lra1bench/driver/radio"
	"lra1bench/predict"
	"lra1bench/predict/pathloss"
	"lra1bench/predict/propagation"
)

// The search for a relay, in lengths of the path. It tries a grid, then climbs from the best points.
const (
	relayAside   = 0.5  // to each side
	relayBehind  = 0.25 // beyond each end
	relayGrid    = 0.025
	relaysApart  = 0.1
	relayClimbs  = 12
	relaysListed = 3
	// relaySamples bounds a profile on the grid. Sites that are listed have the data's full detail.
	relaySamples = 300
)

// RelaySite is a place that both ends may reach.
type RelaySite struct {
	pathloss.RelayForecast
	Position gps.Position
	Ground   radio.Meters
	// AtSea counts the points under its hops that were taken as sea.
	AtSea int
}

// relayTrial is a place along the path from the near end, and aside of it.
type relayTrial struct {
	along, aside float64
	merit        radio.DB
}

func (t relayTrial) near(other relayTrial) bool {
	return math.Hypot(t.along-other.along, t.aside-other.aside) < relaysApart
}

type relaySearch struct {
	ground pathGround
	ends   [2]gps.Position
	plan   pathloss.RelayPlan
}

// seekRelays lists the sites at which both hops do better than the direct link, and are not unlikely.
// It gives up once ctx ends.
func (p *Path) seekRelays(ctx context.Context, ground pathGround) []predict.Finding {
	search := relaySearch{ground, *p.Ends, p.Plan.Via(p.RelayHeight)}
	trials, missing := search.grid(ctx, p.Profile.Length()/relaySamples)

	var climbed []relayTrial
	for _, start := range bestApart(trials, relayClimbs) {
		if ctx.Err() != nil {
			return nil
		}
		if top, ok := search.climb(start); ok {
			climbed = append(climbed, top)
		}
	}
	for _, trial := range bestApart(climbed, relaysListed) {
		site := search.site(trial)
		helps := site.Best.Prospect == pathloss.Promising || site.Best.Prospect == pathloss.Doubtful && site.Best.Margin > p.Best.Margin
		if helps {
			p.Relays = append(p.Relays, site)
		}
	}

	findings := caveats{p.relayConclusion()}
	findings.add(missing > 0, predict.Finding{Code: pathloss.CodeRelayUnsearched, Count: missing, Total: missing + len(trials)})
	return findings
}

func (p *Path) relayConclusion() predict.Finding {
	if len(p.Relays) == 0 {
		return predict.Finding{Code: pathloss.CodeRelayNone, Role: predict.Conclusion, To: new(relayAside * p.Profile.Length())}
	}

	best := p.Relays[0].Best
	found := predict.Finding{
		Code: pathloss.CodeRelayDoubtful, Role: predict.Conclusion, Count: len(p.Relays), Mode: best.Mode, Power: &p.Plan.Power, Margin: &best.Margin,
	}
	if best.Prospect == pathloss.Promising {
		found.Code = pathloss.CodeRelayPromising
	}
	return found
}

// bestApart returns the best trials that are not each other's neighbours.
func bestApart(trials []relayTrial, most int) (best []relayTrial) {
	slices.SortStableFunc(trials, func(a, b relayTrial) int { return cmp.Compare(b.merit, a.merit) })
	for _, trial := range trials {
		if len(best) < most && !slices.ContainsFunc(best, trial.near) {
			best = append(best, trial)
		}
	}
	return best
}

// grid also counts the places that lack elevations.
func (s relaySearch) grid(ctx context.Context, step radio.Meters) (trials []relayTrial, missing int) {
	step = max(step, s.ground.source.Resolution(s.ends[0]))
	for row := -relayBehind / relayGrid; row <= (1+relayBehind)/relayGrid; row++ {
		if ctx.Err() != nil {
			return nil, 0
		}
		for column := -relayAside / relayGrid; column <= relayAside/relayGrid; column++ {
			trial := relayTrial{along: row * relayGrid, aside: column * relayGrid}
			if trial.atEnd() {
				continue
			}
			if s.try(&trial, step) {
				trials = append(trials, trial)
			} else {
				missing++
			}
		}
	}
	return trials, missing
}

func (t relayTrial) atEnd() bool {
	return min(math.Hypot(t.along, t.aside), math.Hypot(t.along-1, t.aside)) < relayGrid/2
}

// climb moves to better neighbours in ever smaller strides, since a summit may lie between the grid's points.
func (s relaySearch) climb(best relayTrial) (relayTrial, bool) {
	if !s.try(&best, 0) {
		return best, false
	}

	for stride := relayGrid / 2; stride > relayGrid/20; stride /= 2 {
		centre := best
		for direction := range 8 {
			aside, along := math.Sincos(float64(direction) * math.Pi / 4)
			next := relayTrial{along: centre.along + stride*along, aside: centre.aside + stride*aside}
			if !next.atEnd() && s.try(&next, 0) && next.merit > best.merit {
				best = next
			}
		}
	}
	return best, true
}

// try sets the trial's merit, unless elevations are missing. A relay needs land to stand on.
func (s relaySearch) try(t *relayTrial, step radio.Meters) bool {
	at := s.position(*t)
	if _, known := s.ground.source.Elevation(at); !known {
		return false
	}

	hops, _, ok := s.hops(at, step)
	if ok {
		t.merit = s.plan.Merit(hops)
	}
	return ok
}

func (s relaySearch) hops(at gps.Position, step radio.Meters) (_ [2]propagation.Profile, atSea int, ok bool) {
	first, firstAtSea, firstErr := s.ground.profile(s.ends[0], at, step)
	second, secondAtSea, secondErr := s.ground.profile(at, s.ends[1], step)
	ok = firstErr == nil && secondErr == nil && first.Length() > 0 && second.Length() > 0
	return [2]propagation.Profile{first, second}, firstAtSea + secondAtSea, ok
}

// site takes a trial that has been climbed to, and so has its elevations.
func (s relaySearch) site(t relayTrial) RelaySite {
	at := s.position(t)
	hops, atSea, _ := s.hops(at, 0)
	return RelaySite{RelayForecast: s.plan.Forecast(hops), Position: at, Ground: hops[1][0].Ground, AtSea: atSea}
}

// position is rounded as it is printed, so that asking for a hop gives the same figures.
func (s relaySearch) position(t relayTrial) gps.Position {
	from, to := s.ends[0], s.ends[1]
	narrowing := math.Cos(from.Latitude * math.Pi / 180)
	north := to.Latitude - from.Latitude
	east := (to.Longitude - from.Longitude) * narrowing

	rounded := func(degrees float64) float64 { return math.Round(degrees*1e6) / 1e6 }
	return gps.Position{
		Latitude:  rounded(from.Latitude + t.along*north - t.aside*east),
		Longitude: rounded(from.Longitude + (t.along*east+t.aside*north)/narrowing),
	}
}
