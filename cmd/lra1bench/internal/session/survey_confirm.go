package session

import (
	"cmp"
	"context"
	"slices"

	"lra1bench/bench"
	"lra1bench/bench/analysis"
	"lra1bench/internal/siteplan"
	"lra1bench/predict"
)

// confirmation is what one link has to show.
type confirmation struct {
	spot     bench.Spot
	setting  bench.Setting
	criteria predict.Criteria
}

// confirmPlan visits each link that the plan uses, and on which its setting is not shown
// to hold. It plans again after each, since a link that fails changes the plan.
func (v *Survey) confirmPlan(ctx context.Context, s *Session) error {
	var tried []confirmation
	wasTried := func(c confirmation) bool {
		return slices.ContainsFunc(tried, func(t confirmation) bool { return t.spot.Spot == c.spot.Spot && t.setting == c.setting })
	}

	for {
		lacking, err := v.unconfirmed(s)
		if err != nil {
			return err
		}
		if lacking = slices.DeleteFunc(lacking, wasTried); len(lacking) == 0 {
			return nil
		}

		next := slices.MinFunc(lacking, func(a, b confirmation) int { return cmp.Compare(v.moves(a.spot), v.moves(b.spot)) })
		tried = append(tried, next)
		ready, err := v.reach(ctx, s, next.spot)
		if ready && err == nil {
			err = v.visit(ctx, s, next.spot, &next)
		}
		if err != nil {
			return err
		}
	}
}

// moves counts the modules that must be carried to measure a spot. The responder counts double.
func (v *Survey) moves(spot bench.Spot) int {
	switch {
	case v.here == nil && SameName(spot.Base, v.Planning.Base):
		return 1
	case v.here == nil || v.here.Base != spot.Base:
		return 3
	case v.here.Spot != spot.Spot:
		return 1
	}
	return 0
}

// reach reports whether the modules stand at the spot. Packets from anywhere else would confirm the wrong link.
func (v *Survey) reach(ctx context.Context, s *Session, spot bench.Spot) (bool, error) {
	switch {
	case v.moves(spot) == 0:
		return true, nil
	case v.Surveyor != nil:
		return v.Surveyor.GoTo(ctx, spot)
	case s.Run.Simulated:
		return true, nil
	}
	s.user.Sayf("The link from %s to %s is left unconfirmed: there is no terminal to wait at. Go there, and give it as --base and --spot with --confirm.",
		PlaceName(spot.Base), spot.Name)
	return false, nil
}

// unconfirmed returns what the links of the plan's unconfirmed routes have yet to show.
func (v *Survey) unconfirmed(s *Session) (lacking []confirmation, err error) {
	plan, err := v.planSoFar(s)
	if err != nil || plan.Setting == nil {
		return nil, err
	}
	evidence, spots, err := analysis.Gather(s.db, s.Run)
	if err != nil {
		return nil, err
	}

	for _, spot := range spots {
		hops := longestUnconfirmedRoute(plan, spot)
		if hops == 0 || spot.Excluded {
			continue
		}
		criteria := s.Run.Criteria
		criteria.Reliability = 1 - (1-criteria.Reliability)/float64(hops) // the hops share the loss that is allowed
		if outlook := evidence.Outlook(spot.Spot, criteria); outlook != nil && outlook.Assess(*plan.Setting).Status != predict.Holds {
			lacking = append(lacking, confirmation{spot, bench.Setting(*plan.Setting), criteria})
		}
	}
	return lacking, nil
}

// longestUnconfirmedRoute counts the hops of those that go over the spot's link, either way round. It is 0 for none.
func longestUnconfirmedRoute(plan *siteplan.Plan, spot bench.Spot) (hops int) {
	joins := func(a, b string) bool {
		return SameName(spot.Name, a) && SameName(spot.Base, b) || SameName(spot.Name, b) && SameName(spot.Base, a)
	}
	for _, node := range plan.Nodes {
		switch {
		case !node.Served || node.Status == predict.Holds:
		case node.Via == "" && joins(node.Name, plan.Base):
			hops = 1
		case node.Via != "" && (joins(node.Name, node.Via) || joins(node.Via, plan.Base)):
			return 2
		}
	}
	return hops
}
