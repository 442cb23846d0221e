package analysis

import (
	"cmp"
	"math"
	"slices"

	"lra1bench/bench"
	"lra1bench/bench/store"
	"lra1bench/driver/gps"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
	"lra1bench/internal/option"
	"lra1bench/predict"
	"lra1bench/predict/pathloss"
	"lra1bench/predict/propagation"
)

// The sides of the squares in which packets on the move count as one place, and share one profile.
const (
	placeSquare   radio.Meters = 50
	profileSquare radio.Meters = 10
)

// pathSquare is a square of a grid around a run's origin.
type pathSquare struct{ east, north int }

func pathSquareAt(origin, at gps.Position, side radio.Meters) pathSquare {
	steps := origin.MetersTo(at) / float64(side)
	east, north := math.Sincos(origin.BearingTo(at) * math.Pi / 180)
	return pathSquare{int(math.Round(steps * east)), int(math.Round(steps * north))}
}

// pathKey names a place by its position or, lacking one, by its distance. Runs that
// measure one place again share it, so that they add no false certainty.
type pathKey struct {
	origin gps.Position
	square pathSquare
	ring   int
}

// measuredPaths keeps the order of first sight, so that the same packets give the same sums.
type measuredPaths struct {
	index   map[pathKey]*pathloss.MeasuredPath
	paths   []*pathloss.MeasuredPath
	packets int
}

func (m *measuredPaths) at(key pathKey, d radio.Meters) *pathloss.MeasuredPath {
	if m.index == nil {
		m.index = map[pathKey]*pathloss.MeasuredPath{}
	}
	if m.index[key] == nil {
		m.index[key] = &pathloss.MeasuredPath{Distance: d}
		m.paths = append(m.paths, m.index[key])
	}
	m.packets++
	return m.index[key]
}

// pathSurvey sorts packets into paths over known terrain, and paths taken as flat.
type pathSurvey struct {
	ground            pathGround
	overTerrain, flat measuredPaths
	packets, unusable int
}

// pathRun is what is known of a run before its packets are sorted.
type pathRun struct {
	bench.Run
	noise runNoise
	// weakest stands in for the threshold of a mode that is not known.
	weakest radio.DBm
	caveats caveats
	// diffraction is nil for a square whose path lacks elevations.
	diffraction map[pathSquare]*radio.DB
}

// calibrate completes the plan from the runs, and returns what qualifies that.
func (p *Path) calibrate(db *store.Store, ground pathGround) ([]predict.Finding, error) {
	if differIn(p.Runs, func(r bench.Run) bool { return r.Simulated }) {
		return nil, ErrMixed
	}
	p.Runs = slices.SortedFunc(slices.Values(p.Runs), func(a, b bench.Run) int { return cmp.Compare(a.ID, b.ID) })
	p.Runs = slices.CompactFunc(p.Runs, func(a, b bench.Run) bool { return a.ID == b.ID })

	var c caveats
	survey := pathSurvey{ground: ground}
	for _, stored := range p.Runs {
		run, err := readPathRun(db, stored)
		if err != nil {
			return nil, err
		}
		if err := db.Scan(run.ID, func(packet *bench.Packet) { survey.add(run, packet) }); err != nil {
			return nil, err
		}
		_, p.Plan.NoiseRise = run.noise.worst() // the latest run's stays
		c = slices.Concat(c, run.caveats, p.differences(stored))
	}

	p.Plan.Calibration = survey.calibration()
	if p.Plan.Calibration == nil {
		return nil, message.Errorf("no packet of these runs arrived with a level, a distance and a known power, so they cannot calibrate a path: "+
			"choose other runs, or import the log again with %v and %v", option.Power, option.Distance)
	}

	offTerrain := survey.flat.packets > 0 && !p.Plan.Calibration.AssumedFlat
	c.add(offTerrain, predict.Finding{Code: pathloss.CodePathOffTerrain, Count: survey.flat.packets, Total: survey.packets})
	c.add(survey.unusable > 0, predict.Finding{Code: pathloss.CodePathLeftOut, Count: survey.unusable, Total: survey.packets})
	return c, nil
}

// calibration falls back on the paths taken as flat. It returns nil if none has a level.
func (s *pathSurvey) calibration() *pathloss.Calibration {
	if c := pathloss.Calibrate(s.overTerrain.paths); c != nil {
		return c
	}

	c := pathloss.Calibrate(slices.Concat(s.flat.paths, s.overTerrain.paths))
	if c != nil {
		c.AssumedFlat = true
	}
	return c
}

func readPathRun(db *store.Store, stored bench.Run) (*pathRun, error) {
	spots, err := db.Spots(stored.ID)
	if err != nil {
		return nil, err
	}

	run := &pathRun{Run: stored, diffraction: map[pathSquare]*radio.DB{}}
	evidence := bench.NewEvidence(stored, spots)
	err = db.Scan(stored.ID, func(p *bench.Packet) {
		evidence.Take(p)
		if p.RSSI != nil {
			run.weakest = min(run.weakest, *p.RSSI)
		}
	})
	if err != nil {
		return nil, err
	}

	run.noise = newRunNoise(evidence)
	run.caveats = correctionCaveats(stored, spots, predict.Judge(evidence.Evidence, stored.Criteria))
	run.caveats.add(evidence.Blind(), predict.Finding{Code: pathloss.CodePathLossUnseen, Run: int64(stored.ID)})
	return run, nil
}

// differences says how a run is unlike the link that it calibrates.
func (p *Path) differences(run bench.Run) caveats {
	const similarGround radio.Meters = 5000

	var c caveats
	c.add(run.Link.Height != p.Plan.Link.Height, predict.Finding{Code: pathloss.CodePathOtherHeights, Run: int64(run.ID), Heights: &run.Link.Height})
	if run.Origin != nil && p.Ends != nil {
		away := radio.Meters(min(run.Origin.MetersTo(p.Ends[0]), run.Origin.MetersTo(p.Ends[1])))
		c.add(away > similarGround, predict.Finding{Code: pathloss.CodePathElsewhere, Run: int64(run.ID), To: &away})
	}
	return c
}

func (s *pathSurvey) add(run *pathRun, p *bench.Packet) {
	if p.Outcome == bench.Blocked {
		return
	}
	s.packets++

	heard := p.Outcome == bench.Received && p.RSSI != nil
	lost := p.Outcome == bench.Lost && (p.Mode.Known() || run.weakest < 0)
	if p.Distance == nil || *p.Distance <= 0 || p.Power == nil || !heard && !lost {
		s.unusable++
		return
	}

	path, diffraction := s.locate(run, p.Where)
	model := run.Link.FreeSpace(*p.Distance, *p.Power).Plus(-diffraction)
	switch {
	case heard:
		path.Heard(p.RSSI.Over(model))
	case p.Mode.Known():
		path.Lost(p.Mode.Sensitivity().Over(model) + noiseCost(p.Mode, run.noise.rise(receivingEnd(p.Direction))))
	default:
		path.Lost(run.weakest.Over(model))
	}
}

// locate returns the path that a packet took, and the diffraction loss on it.
func (s *pathSurvey) locate(run *pathRun, at bench.Where) (*pathloss.MeasuredPath, radio.DB) {
	const ringDepth = 1.05
	d := *at.Distance
	key := pathKey{ring: int(math.Round(math.Log(float64(d)) / math.Log(ringDepth)))}

	if run.Origin != nil && at.Position != nil {
		key = pathKey{origin: *run.Origin, square: pathSquareAt(*run.Origin, *at.Position, placeSquare)}
		if loss := s.diffractionTo(run, *at.Position); loss != nil {
			return s.overTerrain.at(key, d), *loss
		}
	}
	return s.flat.at(key, d), propagation.Profile{{}, {Distance: d}}.Diffraction(run.Link)
}

// diffractionTo returns nil if the terrain from the run's origin is not known.
func (s *pathSurvey) diffractionTo(run *pathRun, at gps.Position) *radio.DB {
	if s.ground.source == nil {
		return nil
	}

	square := pathSquareAt(*run.Origin, at, profileSquare)
	loss, tried := run.diffraction[square]
	if !tried {
		if profile, _, err := s.ground.profile(*run.Origin, at, 0); err == nil {
			loss = new(profile.Diffraction(run.Link))
		}
		run.diffraction[square] = loss
	}
	return loss
}
