package analysis

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"lra1bench/bench"
	"lra1bench/bench/store"
	"lra1bench/driver/radio"
	"lra1bench/predict"
)

// ErrMixed refuses to pool simulated and real runs unasked.
var ErrMixed = errors.New("these runs mix simulated and real packets")

// FitOptions say what to ask of a fit.
type FitOptions struct {
	Reliability float64
	// Sensitivity replaces the vendor's for the modes that were measured.
	Sensitivity *radio.DBm
	// Power is the one to answer for. The default is the highest measured.
	Power *radio.Power
	// Modes are those to answer for. The default is those measured.
	Modes []radio.Mode
	// AllowMixed pools simulated and real runs.
	AllowMixed bool
	// Each, if set, sees every packet with the offset that brings its level to
	// the reference link. It must not keep the packet.
	Each func(p *bench.Packet, offset radio.DB)
}

// Fit is what one or more runs show of their site. Levels are those of the first
// run's antennas, at Power.
type Fit struct {
	predict.Site
	Runs        []bench.Run
	Simulated   bool
	Link        predict.Link
	Power       *radio.Power
	Reliability float64
	// Excess is how much weaker than the two-ray model the packets that arrived were.
	Excess   *radio.DB
	Modes    []ModeFit // least sensitive first
	Warnings []string
}

// ModeFit is one mode's reach at the site. For a log from an unknown radio, Mode is zero.
type ModeFit struct {
	Mode      radio.Mode
	Threshold radio.DBm
	Reach     *predict.Reach
	// Calculated is the vendor's range.
	Calculated *predict.Range
}

// survey is one pass over the packets.
type survey struct {
	predict.Survey
	modes                                   map[radio.Mode]bool
	excess                                  predict.Levels
	levels, impossible                      int // the latter are well below the sensitivity
	placeless, unknown, powerless, inferred int
}

// FitRuns pools the runs as path loss, and fits the site.
func FitRuns(db *store.Store, runs []bench.Run, o FitOptions) (*Fit, error) {
	f := &Fit{Runs: runs, Link: runs[0].Link, Power: o.Power, Reliability: o.Reliability}
	anyReal := false
	for _, r := range runs {
		f.Simulated, anyReal = f.Simulated || r.Simulated, anyReal || !r.Simulated
		if o.Power != nil {
			continue
		}
		highest, err := db.HighestPower(r.ID)
		if err != nil {
			return nil, err
		}
		if highest != nil && (f.Power == nil || *highest > *f.Power) {
			f.Power = highest
		}
	}
	if f.Simulated && anyReal {
		if !o.AllowMixed {
			return nil, ErrMixed
		}
		f.Warnings = append(f.Warnings, "Simulated and real packets are pooled here, so this describes no real site.")
	}
	s, err := f.survey(db, o)
	if err != nil {
		return nil, err
	}
	if o.Sensitivity == nil && len(s.modes) == 1 && s.impossible*10 > s.levels {
		f.Warnings = append(f.Warnings, "Many packets arrived well below the LRA1's sensitivity, so these levels are not an LRA1's.")
		o.Sensitivity, o.Each = new(radio.DBm(math.NaN())), nil
		if s, err = f.survey(db, o); err != nil {
			return nil, err
		}
	}
	if f.Site = s.Fit(); s.excess.N > 0 {
		f.Excess = new(radio.DB(*s.excess.Mean()))
	}
	f.answer(s, o)
	f.warn(s)
	return f, nil
}

func (f *Fit) survey(db *store.Store, o FitOptions) (*survey, error) {
	s := &survey{modes: map[radio.Mode]bool{}}
	for _, run := range f.Runs {
		err := db.Levels(run.ID, func(p *bench.Packet) {
			offset := f.Link.Budget(0).Over(run.Link.Budget(0))
			if p.Power != nil {
				offset += radio.DB(*f.Power - *p.Power)
			}
			if o.Each != nil {
				o.Each(p, offset)
			}
			s.add(run, p, offset, o.Sensitivity)
		})
		if err != nil {
			return nil, err
		}
	}
	return s, nil
}

func (s *survey) add(run bench.Run, p *bench.Packet, offset radio.DB, sensitivity *radio.DBm) {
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
	threshold := p.Mode.Sensitivity()
	if sensitivity != nil {
		threshold = *sensitivity
	}
	o := predict.Observation{Distance: *p.Distance, Threshold: threshold.Plus(offset), Received: p.Outcome == bench.Received, Level: radio.DBm(math.NaN())}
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
		if m.Reach = f.Reach(m.Threshold, f.Reliability); mode.Known() && f.Power != nil {
			m.Calculated = new(f.Link.Range(mode.Sensitivity(), *f.Power))
		}
		f.Modes = append(f.Modes, m)
	}
	slices.SortFunc(f.Modes, func(a, b ModeFit) int {
		return cmp.Or(cmp.Compare(b.Threshold, a.Threshold), cmp.Compare(a.Mode.String(), b.Mode.String()))
	})
}

func (f *Fit) warn(s *survey) {
	add := func(when bool, text string) {
		if when {
			f.Warnings = append(f.Warnings, text)
		}
	}
	if t := f.EstimatedThreshold; t != nil {
		add(true, fmt.Sprintf("The receiver's threshold is estimated from the data as %.1f dBm; --sensitivity sets it.", *t))
	}
	add(f.Background >= 0.01, fmt.Sprintf("Up to %.0f%% of packets are lost here to something other than a weak signal, such as interference.", 100*f.Background))
	add(f.Background > 1-f.Reliability && !slices.ContainsFunc(f.Modes, func(m ModeFit) bool { return m.Reach != nil }),
		fmt.Sprintf("With that loss, not even the nearest place delivers %s, so no distance does.", Percent(f.Reliability)))
	add(s.placeless > 0, fmt.Sprintf("%d packets without a distance are left out.", s.placeless))
	add(s.unknown > 0, fmt.Sprintf("%d unanswered probes of unknown fate are left out, so the far end of the fit may be too hopeful.", s.unknown))
	add(s.inferred > 0, fmt.Sprintf("%d of the losses are inferred from gaps.", s.inferred))
	add(s.powerless > 0 && f.Power == nil, "The transmit power is not known, so there is no comparison with the model. Import with --power for one.")
	add(s.powerless > 0 && f.Power != nil, fmt.Sprintf("%d packets of unknown power are taken as sent at the power shown.", s.powerless))
	add(slices.ContainsFunc(f.Runs, func(r bench.Run) bool { return r.Link.Height != f.Link.Height }),
		"The runs have different antenna heights, which pooling does not allow for. Fit them one by one.")
}
