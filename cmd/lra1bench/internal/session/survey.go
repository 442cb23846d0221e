package session

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"lra1bench/bench"
	"lra1bench/bench/analysis"
	"lra1bench/internal/siteplan"
)

// Surveyor is the person who carries the computer from spot to spot.
type Surveyor interface {
	// GoTo waits until the modules stand at both ends of a spot's link. False passes it over.
	GoTo(ctx context.Context, spot bench.Spot) (ready bool, err error)
	// NextSpots asks where the near module stands now, and whether to ask again after that.
	NextSpots(ctx context.Context) (spots []bench.Spot, askAgain bool, err error)
}

// ErrStopped is a Surveyor's wish to end the survey.
var ErrStopped = errors.New("stopped")

// Survey measures named spots, each against its Base, for the plan of a whole site.
type Survey struct {
	Spots []bench.Spot
	// Surveyor is nil if nobody is there. OpenEnded has them asked for more after the Spots.
	Surveyor  Surveyor
	OpenEnded bool
	// Confirm ends with the packets that confirm the plan. ConfirmIfIdle does so if no spot was given.
	Confirm, ConfirmIfIdle bool
	// Planning has the site's base.
	Planning siteplan.Options
	// TimeLimit is that for each link.
	TimeLimit time.Duration

	// OnProgress is told what is being measured, and why.
	OnProgress func(elapsed time.Duration, purpose string, now bench.Setting)
	// OnSpot follows each visit to a spot.
	OnSpot func(Visit)

	// here is the spot at which the modules last stood, or nil.
	here *bench.Spot
}

// Visit is what a stay at a spot came to.
type Visit struct {
	Spot     bench.Spot
	Run      bench.Run
	Evidence *bench.Evidence
	Took     time.Duration
	// Confirming is the setting that the visit was to confirm, or nil.
	Confirming *bench.Setting
	// Before and After are the site's plan.
	Before, After *siteplan.Plan
}

// Measure implements Measurement.
func (v *Survey) Measure(ctx context.Context, s *Session) error {
	stored, err := s.db.Spots(s.Run.ID)
	if err != nil {
		return err
	}
	s.answeredEarlier = slices.ContainsFunc(stored, func(spot bench.Spot) bool { return spot.State == bench.Measured })

	s.Run.Finished = false
	err = v.measureSpots(ctx, s)
	if err == nil && (v.Confirm || v.ConfirmIfIdle && v.here == nil) {
		err = v.confirmPlan(ctx, s)
	}
	if errors.Is(err, ErrStopped) {
		err = nil
	}
	s.Run.Finished = err == nil
	return err
}

func (v *Survey) measureSpots(ctx context.Context, s *Session) error {
	for _, spot := range v.Spots {
		if v.Surveyor != nil && len(v.Spots) > 1 { // whoever names one spot is there already
			ready, err := v.Surveyor.GoTo(ctx, spot)
			if err != nil {
				return err
			}
			if !ready {
				continue
			}
		}
		if err := v.measureSpot(ctx, s, spot); err != nil {
			return err
		}
	}

	for ask := v.OpenEnded; ask; {
		spots, askAgain, err := v.Surveyor.NextSpots(ctx)
		if err != nil {
			return err
		}
		for _, spot := range spots {
			if err := v.measureSpot(ctx, s, spot); err != nil {
				return err
			}
		}
		ask = askAgain
	}
	return nil
}

func (v *Survey) measureSpot(ctx context.Context, s *Session, named bench.Spot) error {
	spot, err := s.numberSpot(named)
	if err != nil {
		return err
	}
	if err := v.locate(ctx, s, &spot); err != nil {
		return err
	}
	return v.visit(ctx, s, spot, nil)
}

// locate takes a distance by GPS from where the responder stands. The run's origin is the site's base.
func (v *Survey) locate(ctx context.Context, s *Session, spot *bench.Spot) error {
	hadDistance := spot.Distance != nil
	if err := s.Locate(ctx, spot); err != nil {
		return err
	}
	if hadDistance || spot.Position == nil || SameName(spot.Base, v.Planning.Base) {
		return nil
	}

	stored, err := s.db.Spots(s.Run.ID)
	spot.Distance = nil
	for _, base := range stored {
		if SameName(base.Name, spot.Base) && base.Position != nil {
			spot.Distance = locator{origin: base.Position}.place(*spot.Position).Distance
		}
	}
	return err
}

// visit surveys a spot or, given a confirmation, carries that out.
func (v *Survey) visit(ctx context.Context, s *Session, spot bench.Spot, confirming *confirmation) error {
	before, err := v.planSoFar(s)
	if err != nil {
		return err
	}
	started := s.Clock().Now()
	if err := v.arrive(ctx, s, &spot); err != nil {
		return err
	}

	err = v.send(ctx, s, spot, confirming)
	switch {
	case errors.Is(err, bench.ErrNoAnswer):
		spot.State = bench.Unreached
		s.keptUnreached = true
	case err != nil:
		return err
	default:
		spot.State = bench.Measured
	}
	if err := s.SaveSpot(spot); err != nil {
		return err
	}
	if err := s.leave(ctx); err != nil { // the responder may be switched off before the next spot
		return err
	}

	visit := Visit{Spot: spot, Run: s.Run, Took: s.Clock().Now().Sub(started), Before: before}
	if confirming != nil {
		visit.Confirming = &confirming.setting
	}
	if visit.Evidence, _, err = analysis.Gather(s.db, s.Run); err != nil {
		return err
	}
	if visit.After, err = v.planSoFar(s); err != nil {
		return err
	}
	v.OnSpot(visit)
	return nil
}

func (v *Survey) arrive(ctx context.Context, s *Session, spot *bench.Spot) error {
	if _, err := s.db.Resume(s.Run.ID, spot.Spot); err != nil {
		return err
	}
	if simulation := s.modules.Simulation; simulation != nil {
		simulation.Join(v.simulatedName(spot.Base), v.simulatedName(spot.Name), spot.Distance)
	}
	v.here = spot
	return s.beginSpot(ctx, spot)
}

// simulatedName is empty for the site's base, whatever the user calls that.
func (v *Survey) simulatedName(name string) string {
	if SameName(name, v.Planning.Base) {
		return ""
	}
	return name
}

func (v *Survey) send(ctx context.Context, s *Session, spot bench.Spot, confirming *confirmation) error {
	started := s.Clock().Now()
	search := bench.Tune{
		Link:      s.Link,
		Recorder:  s,
		Air:       s.Run.Plan.Air,
		Modes:     s.Run.Plan.Modes,
		Power:     s.Run.Plan.Powers[0],
		Payload:   cmp.Or(v.Planning.Payload, s.Run.Plan.Payload),
		Criteria:  s.Run.Criteria,
		Noise:     spot.Noise,
		TimeLimit: v.TimeLimit,
		OnSilence: s.noteSilence,
		OnProgress: func(purpose string, now bench.Setting) {
			v.OnProgress(s.Clock().Now().Sub(started), purpose, now)
		},
	}
	if confirming == nil {
		return search.Survey(ctx, spot.Where)
	}

	evidence, _, err := analysis.Gather(s.db, s.Run)
	if err != nil {
		return err
	}
	search.Criteria = confirming.criteria
	return search.ConfirmSetting(ctx, evidence, spot.Where, confirming.setting)
}

// planSoFar is empty before the first spot.
func (v *Survey) planSoFar(s *Session) (*siteplan.Plan, error) {
	plan, err := siteplan.Read(s.db, []bench.Run{s.Run}, v.Planning)
	if errors.Is(err, siteplan.ErrNoLinks) {
		return &siteplan.Plan{}, nil
	}
	return plan, err
}
