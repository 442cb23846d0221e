package view

import (
	"fmt"
	"slices"
	"strings"

	"lra1bench/bench"
	"lra1bench/bench/analysis"
	"lra1bench/bench/wording"
	"lra1bench/driver/radio"
	"lra1bench/predict"
)

func runIDs(runs []bench.Run) (ids []bench.RunID) {
	for _, r := range runs {
		ids = append(ids, r.ID)
	}
	return ids
}

func runList(ids []bench.RunID) string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(ids), "[]"), " ", ", ")
}

// Fit adds a site's fit, and the chance of delivery at the distances.
func (p *Page) Fit(f *analysis.Fit, distances []radio.Meters) {
	if f.Simulated {
		p.Linef(SimulatedLabel)
	}
	if runs := runList(runIDs(f.Runs)); len(f.Runs) == 1 {
		p.Linef("Site fit of run %s: %d packets, %d of them lost, at %d places", runs, f.Received+f.Lost, f.Lost, f.Places)
	} else {
		p.Linef("Site fit of runs %s: %d packets, %d of them lost, at %d places", runs, f.Received+f.Lost, f.Lost, f.Places)
	}
	if f.Censored != nil {
		if f.Power != nil {
			p.Linef("Measured from %v to %v, as at %d dBm", f.Nearest, f.Farthest, *f.Power)
		} else {
			p.Linef("Measured from %v to %v", f.Nearest, f.Farthest)
		}
		p.antennas(f)
		p.Gap()
		p.Table("ll", [][]string{{wording.T("Least squares"), analysis.LineText(f.LeastSquares)}, {wording.T("With lost packets"), analysis.LineText(f.Censored)}})
	}
	if f.Excess != nil {
		p.Linef("Loss in excess of the two-ray model: %.1f dB, over the packets that arrived", *f.Excess)
	}
	if slices.ContainsFunc(f.Modes, func(m analysis.ModeFit) bool { return m.Reach != nil }) {
		var rows [][]string
		for _, m := range f.Modes {
			t := m.Text()
			rows = append(rows, []string{modeName(m.Mode), t.Reach, t.Interval, t.Calculated, t.Fraction, t.Band, t.Remark})
		}
		p.Gap()
		p.table(headed(wording.Tf("mode|delivers %s|95%% interval|calculated|fraction|vendor's advice", analysis.Percent(f.Reliability)), []column{
			{}, {right: true}, {right: true, drop: 5}, {right: true, drop: 4}, {right: true, drop: 2}, {right: true, drop: 3}, {marks: true, drop: 1},
		}), rows)
		p.Linef("The reach is an average over places like those measured, with no margin added.")
	}
	for _, d := range distances {
		rows := [][]string{}
		for _, m := range f.Modes {
			rows = append(rows, []string{modeName(m.Mode), analysis.ChanceText(f.Delivery(d, m.Threshold))})
		}
		p.Gap()
		p.Linef("Chance of delivery at %v, with its 95%% interval:", d)
		p.Table("ll", rows)
	}
	p.List(wording.T("What cannot be concluded"), inLanguage(f.Limits, f.LimitFindings))
	p.List(wording.T("Warnings"), inLanguage(f.Warnings, f.Findings))
}

func (p *Page) antennas(f *analysis.Fit) {
	if run := antennasOf(f); run != nil {
		p.Linef("As in run %d: %s", *run, analysis.LinkText(f.Link))
		return
	}
	p.Linef("As asked for: %s", analysis.LinkText(f.Link))
}

// antennasOf returns the run whose antennas the answer is for, or nil if others were asked for.
func antennasOf(f *analysis.Fit) *bench.RunID {
	if f.Link != f.Latest().Link {
		return nil
	}
	return new(f.Latest().ID)
}

type antennasJSON struct {
	Run       *bench.RunID    `json:"run"`
	Heights   [2]radio.Meters `json:"heights_m"`
	Gains     [2]radio.DB     `json:"gains_dbi"`
	CableLoss [2]radio.DB     `json:"cable_loss_db"`
	Frequency radio.MHz       `json:"frequency_mhz"`
}

// FitJSON is the output of fit.
type FitJSON struct {
	Runs         []bench.RunID  `json:"runs"`
	Simulated    bool           `json:"simulated"`
	Received     int            `json:"received"`
	Lost         int            `json:"lost"`
	Places       int            `json:"places"`
	Power        *radio.Power   `json:"power_dbm"`
	Reliability  float64        `json:"reliability"`
	LeastSquares *lineJSON      `json:"least_squares"`
	Censored     *lineJSON      `json:"censored"`
	Threshold    *radio.DBm     `json:"estimated_threshold_dbm"`
	Excess       *radio.DB      `json:"excess_loss_db"`
	Background   *float64       `json:"background_loss"`
	Modes        []reachJSON    `json:"modes"`
	Delivery     []deliveryJSON `json:"delivery"`
	Limits       []string       `json:"limits"`
	Warnings     []string       `json:"warnings"`

	Antennas  antennasJSON      `json:"antennas"`
	NoiseRise *radio.DB         `json:"noise_rise_db"`
	Findings  []predict.Finding `json:"findings"`
}

type lineJSON struct {
	Intercept *radio.DBm  `json:"intercept_dbm"`
	Exponent  *float64    `json:"exponent"`
	Sigma     *radio.DB   `json:"sigma_db"`
	Interval  *[2]float64 `json:"exponent_interval"`
}

type reachJSON struct {
	Mode      radio.Mode    `json:"mode"`
	Threshold *radio.DBm    `json:"sensitivity_dbm"`
	Reach     *radio.Meters `json:"reach_m"`
	Low       *radio.Meters `json:"reach_low_m"`
	High      *radio.Meters `json:"reach_high_m"`
	Beyond    bool          `json:"extrapolated"`
	Fraction  *float64      `json:"fraction_of_range"`
	rangeJSON
}

type deliveryJSON struct {
	Distance     radio.Meters `json:"distance_m"`
	Mode         radio.Mode   `json:"mode"`
	Probability  *float64     `json:"probability"`
	Interval     *[2]float64  `json:"interval"`
	Extrapolated bool         `json:"extrapolated"`
}

func line(l *predict.Line) *lineJSON {
	if l == nil {
		return nil
	}
	j := &lineJSON{Intercept: round(l.Intercept), Exponent: round(l.Exponent), Sigma: round(l.Sigma)}
	if l.ExponentInterval != nil {
		j.Interval = interval(*l.ExponentInterval)
	}
	return j
}

// NewFitJSON gives a site's fit, and the chance of delivery at the distances.
func NewFitJSON(f *analysis.Fit, distances []radio.Meters) FitJSON {
	j := FitJSON{
		Runs: runIDs(f.Runs), Simulated: f.Simulated, Received: f.Received, Lost: f.Lost, Places: f.Places, Power: f.Power,
		Reliability: f.Reliability, LeastSquares: line(f.LeastSquares), Censored: line(f.Censored), Threshold: f.EstimatedThreshold,
		Excess: rounded(f.Excess), Modes: []reachJSON{}, Delivery: []deliveryJSON{}, Limits: List(f.Limits), Warnings: List(f.Warnings),
		Antennas:  antennasJSON{antennasOf(f), f.Link.Height, f.Link.Gain, f.Link.CableLoss, f.Link.Frequency},
		NoiseRise: round(f.NoiseRise), Findings: append([]predict.Finding{}, f.Findings...),
	}
	if len(f.Limits) == 0 || f.Background > 0 {
		j.Background = round(f.Background)
	}
	for _, m := range f.Modes {
		r := reachJSON{Mode: m.Mode, Threshold: round(m.Threshold)}
		if m.Mode.Known() {
			r.Threshold = round(m.Threshold.Plus(-f.NoiseRise))
		}
		if m.Calculated != nil {
			r.rangeJSON = newRangeJSON(*m.Calculated)
		}
		if m.Reach != nil {
			r.Reach, r.Low, r.High, r.Beyond = round(m.Reach.Distance), round(m.Reach.Low), round(m.Reach.High), m.Reach.Extrapolated
			if m.Calculated != nil {
				r.Fraction = round(float64(m.Reach.Distance) / float64(*m.Calculated))
			}
		}
		j.Modes = append(j.Modes, r)
	}
	for _, d := range distances {
		for _, m := range f.Modes {
			entry := deliveryJSON{Distance: d, Mode: m.Mode, Extrapolated: d < f.Nearest || d > f.Farthest}
			if c := f.Delivery(d, m.Threshold); c != nil {
				entry.Probability, entry.Interval = round(c.Probability), interval(c.Interval)
			}
			j.Delivery = append(j.Delivery, entry)
		}
	}
	return j
}
