package analysis

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"lra1bench/bench"
	"lra1bench/bench/store"
	"lra1bench/bench/wording"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
	"lra1bench/predict"
	"lra1bench/predict/propagation"
	"lra1bench/predict/sitefit"
)

// ErrMixed refuses to pool simulated and real runs unasked.
var ErrMixed = message.Errorf("these runs mix simulated and real packets")

// FitOptions say what to ask of a fit.
type FitOptions struct {
	// Reliability is the share to deliver. The default is the latest run's.
	Reliability float64
	// Sensitivity replaces the vendor's for the modes that were measured.
	Sensitivity *radio.DBm
	// Power is the one to answer for. The default is the highest measured.
	Power *radio.Power
	// Modes are those to answer for. The default is those measured.
	Modes []radio.Mode
	// Gain and CableLoss are those to answer for. The default is the latest run's.
	Gain, CableLoss *[2]radio.DB
	// Distances are those at which delivery will be asked, for the model's caveats.
	Distances []radio.Meters
	// AllowMixed pools simulated and real runs.
	AllowMixed bool
	// Each, if set, sees every packet with the offset that brings its level to
	// the reference link. It must not keep the packet.
	Each func(p *bench.Packet, offset radio.DB)
}

// Fit is what one or more runs show of their site. Levels are those of Link,
// at Power. The order of the runs makes no difference.
type Fit struct {
	sitefit.Site
	Runs        []bench.Run // oldest first
	Simulated   bool
	Link        propagation.Link
	Power       *radio.Power
	Reliability float64
	// Excess is how much weaker than the two-ray model the packets that arrived were.
	Excess *radio.DB
	Modes  []ModeFit // least sensitive first
	// NoiseRise is how far the noise lies above that of a quiet channel. Each mode's Threshold allows for it.
	NoiseRise radio.DB
	// Findings hold the site's limits, then the warnings.
	Findings []predict.Finding
	// Warnings are the findings that are no limits, in English.
	Warnings []string

	surveyed *survey
}

// Latest returns the run whose antennas, frequency and noise the fit answers for.
func (f *Fit) Latest() bench.Run { return f.Runs[len(f.Runs)-1] }

// ModeFit is one mode's reach at the site. For a log from an unknown radio, Mode is zero.
type ModeFit struct {
	Mode      radio.Mode
	Threshold radio.DBm
	Reach     *sitefit.Reach
	// Calculated is the vendor's range.
	Calculated *propagation.Range
}

// survey is one pass over the packets.
type survey struct {
	sitefit.Survey
	noise                                   map[bench.RunID]runNoise
	modes                                   map[radio.Mode]bool
	runs                                    map[bench.RunID]*runLevels
	excess                                  predict.Levels
	levels, impossible                      int // the latter are well below the sensitivity
	placeless, unknown, powerless, inferred int
}

// FitRuns pools the runs as path loss, and fits the site.
func FitRuns(db *store.Store, runs []bench.Run, o FitOptions) (*Fit, error) {
	f, err := newFit(db, runs, o)
	if err != nil {
		return nil, err
	}

	// The first pass takes the channel for quiet and every run for usable, which spares most fits a second.
	s, read, err := f.firstSurvey(db, o)
	if err != nil {
		return nil, err
	}
	o.Each = nil
	if len(read.leftOut) > 0 || read.noisy() {
		if f, err = newFit(db, read.runs, o); err != nil {
			return nil, err
		}
		if s, err = f.survey(db, o, read.noise); err != nil {
			return nil, err
		}
	}
	s.noise = read.noise

	pooled, err := f.poolingFindings(db, o)
	if err != nil {
		return nil, err
	}
	pooled = slices.Concat(pooled, read.leftOut, read.corrections)
	if o.Sensitivity == nil && len(s.modes) == 1 && s.impossible*10 > s.levels {
		pooled = append(pooled, predict.Finding{Code: sitefit.CodeForeignLevels, Role: predict.Caveat})
		o.Sensitivity = new(radio.DBm(math.NaN()))
		if s, err = f.survey(db, o, nil); err != nil {
			return nil, err
		}
	}

	s.LossUnseen = read.blind
	f.Site = s.Learn()
	f.surveyed = s
	if s.excess.N > 0 {
		f.Excess = new(radio.DB(*s.excess.Mean()))
	}
	if o.Sensitivity == nil {
		_, f.NoiseRise = s.noise[f.Latest().ID].worst()
	}
	f.answer(s, o)

	warnings := slices.Concat(pooled, f.heightFindings(), f.powerFindings(s), f.disagreements(s), read.directionFindings(),
		f.noiseFindings(s.noise), f.contradictions(s), f.backgroundFindings(read.interfered), f.packetFindings(s),
		f.Link.GainFindings(), f.GroundFindings)
	for _, d := range o.Distances {
		warnings = append(warnings, f.Link.DistanceFindings(d)...)
	}
	f.Findings = slices.Concat(f.LimitFindings, warnings)
	f.Limits = wording.English.Sentences(f.LimitFindings)
	f.Warnings = wording.English.Sentences(warnings)
	return f, nil
}

// newFit settles what the answer is for.
func newFit(db *store.Store, runs []bench.Run, o FitOptions) (*Fit, error) {
	runs = slices.SortedStableFunc(slices.Values(runs), func(a, b bench.Run) int { return cmp.Compare(a.ID, b.ID) })
	runs = slices.CompactFunc(runs, func(a, b bench.Run) bool { return a.ID == b.ID })
	if len(runs) == 0 {
		return nil, message.Errorf("there is no run to fit")
	}

	f := &Fit{Runs: runs, Power: o.Power}
	f.Simulated = slices.ContainsFunc(runs, func(r bench.Run) bool { return r.Simulated })
	if f.mixed() && !o.AllowMixed {
		return nil, ErrMixed
	}

	f.Reliability = cmp.Or(o.Reliability, f.Latest().Criteria.Reliability)
	f.Link = f.Latest().Link
	f.Link.Gain = *cmp.Or(o.Gain, &f.Link.Gain)
	f.Link.CableLoss = *cmp.Or(o.CableLoss, &f.Link.CableLoss)
	if o.Power != nil {
		return f, nil
	}

	for _, r := range runs {
		highest, err := db.HighestPower(r.ID)
		if err != nil {
			return nil, err
		}
		if highest != nil && (f.Power == nil || *highest > *f.Power) {
			f.Power = highest
		}
	}
	return f, nil
}

func (f *Fit) mixed() bool {
	return f.Simulated && slices.ContainsFunc(f.Runs, func(r bench.Run) bool { return !r.Simulated })
}

func (f *Fit) newSurvey(noise map[bench.RunID]runNoise) *survey {
	return &survey{Survey: sitefit.Survey{Link: f.Link}, noise: noise, modes: map[radio.Mode]bool{}, runs: map[bench.RunID]*runLevels{}}
}

func (f *Fit) survey(db *store.Store, o FitOptions, noise map[bench.RunID]runNoise) (*survey, error) {
	s := f.newSurvey(noise)
	for _, run := range f.Runs {
		if err := db.Scan(run.ID, func(p *bench.Packet) { f.observe(s, &run, p, o) }); err != nil {
			return nil, err
		}
	}
	return s, nil
}

// offset brings a packet's level to the reference link.
func (f *Fit) offset(run *bench.Run, p *bench.Packet) radio.DB {
	offset := f.Link.Budget(0).Over(run.Link.Budget(0))
	if p.Power != nil {
		offset += radio.DB(*f.Power - *p.Power)
	}
	return offset
}

func (f *Fit) observe(s *survey, run *bench.Run, p *bench.Packet, o FitOptions) {
	offset := f.offset(run, p)
	if o.Each != nil {
		o.Each(p, offset)
	}
	s.add(run, p, offset, o.Sensitivity)
}

func (s *survey) add(run *bench.Run, p *bench.Packet, offset radio.DB, sensitivity *radio.DBm) {
	switch {
	case p.Outcome == bench.Blocked:
		return
	case p.Distance == nil:
		s.placeless++
		return
	case p.Outcome == bench.Unknown:
		s.unknown++
		return
	case p.Power == nil:
		s.powerless++
	}
	if s.modes[p.Mode] = true; p.Inferred {
		s.inferred++
	}

	threshold, cost := p.Mode.Sensitivity(), noiseCost(p.Mode, s.noise[run.ID].rise(receivingEnd(p.Direction)))
	if sensitivity != nil {
		threshold, cost = *sensitivity, 0
	}
	o := sitefit.Observation{
		Distance: *p.Distance, Link: &run.Link, Threshold: threshold.Plus(offset + cost),
		Received: p.Outcome == bench.Received, Level: radio.DBm(math.NaN()),
	}
	if run.Origin != nil && p.Position != nil {
		o.Bearing = run.Origin.BearingTo(*p.Position)
	}
	if p.RSSI != nil && o.Received {
		o.Level = p.RSSI.Plus(offset)
		if s.levels++; *p.RSSI < threshold-4 {
			s.impossible++
		}
		if _, near := run.Link.NearNull(*p.Distance); !near && p.Power != nil {
			s.excess.Add(run.Link.TwoRay(*p.Distance, *p.Power) - *p.RSSI)
		}
	}
	s.Add(o)
	s.levelsOf(run.ID).add(p, o)
}

func (f *Fit) answer(s *survey, o FitOptions) {
	measured := slices.Collect(maps.Keys(s.modes))
	given := o.Sensitivity
	if given == nil && s.modes[radio.Mode{}] && len(o.Modes) == 0 || given != nil && math.IsNaN(float64(*given)) {
		given = f.EstimatedThreshold
	}
	modes := slices.Clone(o.Modes)
	if len(modes) == 0 {
		modes = measured
	}
	for _, mode := range modes {
		m := ModeFit{Mode: mode, Threshold: mode.Sensitivity()}
		switch {
		case given == nil && !mode.Known():
			continue
		case given == nil || o.Sensitivity == nil && mode.Known():
		case len(measured) == 1 && measured[0].Known(): // other modes keep their distance from it
			m.Threshold = given.Plus(mode.Sensitivity().Over(measured[0].Sensitivity()))
		default:
			m.Threshold = *given
		}
		m.Threshold = m.Threshold.Plus(noiseCost(mode, f.NoiseRise))
		m.Reach = f.Reach(m.Threshold, f.Reliability)
		if mode.Known() && f.Power != nil {
			m.Calculated = new(f.Link.Range(mode.Sensitivity(), *f.Power))
		}
		f.Modes = append(f.Modes, m)
	}
	slices.SortFunc(f.Modes, func(a, b ModeFit) int {
		return cmp.Or(cmp.Compare(b.Threshold, a.Threshold), cmp.Compare(a.Mode.String(), b.Mode.String()))
	})
}
