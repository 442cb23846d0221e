package view

import (
	"lra1bench/bench"
	"lra1bench/bench/analysis"
	"lra1bench/bench/wording"
	"lra1bench/driver/radio"
	"lra1bench/predict"
	"lra1bench/predict/sitefit"
)

func runIDs(runs []bench.Run) (ids []bench.RunID) {
	for _, r := range runs {
		ids = append(ids, r.ID)
	}
	return ids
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

func line(l *sitefit.Line) *lineJSON {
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
		Excess: rounded(f.Excess), Modes: []reachJSON{}, Delivery: []deliveryJSON{}, Limits: List(f.Limits), Warnings: List(wording.English.Sentences(f.Findings[len(f.LimitFindings):])),
		Antennas:  antennasJSON{antennasOf(f), f.Link.Height, f.Link.Gain, f.Link.CableLoss, f.Link.Frequency},
		NoiseRise: round(f.NoiseRise), Findings: append([]predict.Finding{}, f.Findings...),
	}
	if len(f.Limits) == 0 || f.Background > 0 {
		j.Background = round(f.Background)
	}
	for _, m := range f.Modes {
		r := reachJSON{Mode: m.Mode, Threshold: round(m.Threshold)}
		if m.Mode.Known() && f.NoiseRise > 0 {
			r.Threshold = round(m.Mode.Sensitivity()) // the noise has a key of its own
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
