package covermap

import (
	"context"
	"lra1bench/bench"
	"lra1bench/bench/analysis"
	"lra1bench/bench/store"
	"lra1bench/bench/terrain"
	"lra1bench/bench/wording"
	"lra1bench/driver/gps"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
	"lra1bench/internal/phrase"
	"lra1bench/predict"
	"lra1bench/predict/propagation"
)

// Site is a coverage model, with the ground that it was learnt over.
type Site struct {
	*analysis.Coverage
	// Ground is nil without terrain.
	Ground terrain.Source
}

// Learn pools the runs. Without ground, simulated walks take the simulator's.
func Learn(db *store.Store, runs []bench.Run, o analysis.FitOptions, ground terrain.Source) (*Site, error) {
	return LearnContext(context.Background(), db, runs, o, ground)
}

// LearnContext is Learn, which stops with the error of ctx once that ends.
func LearnContext(ctx context.Context, db *store.Store, runs []bench.Run, o analysis.FitOptions, ground terrain.Source) (*Site, error) {
	s := &Site{Ground: ground}
	if simulated, ok := terrain.OfRuns(runs...); ok && ground == nil {
		s.Ground = simulated
	}

	options := analysis.CoverageOptions{FitOptions: o}
	if s.Ground != nil {
		options.Diffraction = s.diffraction
	}
	var err error
	if s.Coverage, err = analysis.CoverRunsContext(ctx, db, runs, options); err != nil {
		return nil, err
	}
	return s, nil
}

// diffraction samples coarsely, since a map needs a profile for each of its cells.
func (s *Site) diffraction(from, to gps.Position, link propagation.Link) (radio.DB, bool) {
	const mostSteps = 64
	distance := radio.Meters(from.MetersTo(to))
	if distance < 1 {
		return 0, true
	}

	profile, err := terrain.Profile(s.Ground, from, to, max(distance/mostSteps, s.Ground.Resolution(from)))
	if err != nil {
		return 0, false
	}
	return profile.Diffraction(link), true
}

// LacksTerrain reports whether there is ground, but not all the way to a position.
func (s *Site) LacksTerrain(to gps.Position) bool {
	if s.Ground == nil {
		return false
	}
	_, known := s.diffraction(s.Origin, to, s.Fit.Link)
	return !known
}

// Credit names the source of the ground, or is empty.
func (s *Site) Credit() string {
	if s.Ground == nil {
		return ""
	}
	return s.Ground.Credit()
}

// Title says what the predictions are for.
func (s *Site) Title() string { return phrase.CoverageTitle(s.Mode, s.Fit.Power).String() }

// Basis says what the verdicts mean.
func (s *Site) Basis() string { return phrase.CoverageBasis(s.Criteria).String() }

// Notes say how well the model did.
func (s *Site) Notes() []string {
	return wording.English.Sentences(s.Findings, predict.Conclusion, predict.Remark)
}

// Caveats include the tiles that could not be read, so ask after predicting.
func (s *Site) Caveats() []string { return inLanguage(wording.English, s.caveats()) }

func (s *Site) caveats() []message.Message {
	caveats := phrase.Findings(s.Findings, predict.Caveat)
	if s.Ground != nil && s.Ground.Err() != nil {
		caveats = append(caveats, message.New("Some of the terrain could not be read: %v.", s.Ground.Err()))
	}
	return caveats
}
