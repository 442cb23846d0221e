// Package pathloss forecasts one link over terrain, before anyone has measured it:
// its margins and clearance, a calibration on a site's packets, and relays.
package pathloss

import (
	"cmp"
	"slices"
	"time"

	"lra1bench/driver/radio"
	"lra1bench/predict/internal/budget"
	"lra1bench/predict/internal/finding"
	"lra1bench/predict/internal/stats"
	"lra1bench/predict/propagation"
)

const (
	// vendorReserve is the vendor's advice to install at no more than 1/10 of the range,
	// as a margin: its model falls by 40 dB over a factor of ten.
	vendorReserve radio.DB = 40
	// usualShortfall is by how much real links have fallen below a terrain model alone.
	usualShortfall radio.DB = 20
	// promisingChance is the chance of meeting the criteria that makes a calibrated mode promising.
	promisingChance = 0.9
)

// PathPlan is a link that nobody has tried yet.
type PathPlan struct {
	Link     propagation.Link
	Power    radio.Power
	Channel  radio.Channel
	Payload  int
	Modes    []radio.Mode
	Criteria budget.Criteria
	// Calibration is nil for a site without packets.
	Calibration *Calibration
	// NoiseRise is how far the site's noise lies above that of a quiet channel.
	NoiseRise radio.DB
}

// Prospect is what a forecast says of a mode. None of them is "holds": only packets show that.
type Prospect string

// The prospects, from best to worst.
const (
	Promising Prospect = "promising"
	Doubtful  Prospect = "doubtful"
	Unlikely  Prospect = "unlikely"
)

// PathForecast is what to expect of a plan over one profile.
type PathForecast struct {
	Diffraction radio.DB
	// Level is the mean to expect. Offset is the calibration's part in it.
	Level  radio.DBm
	Offset radio.DB
	// LevelInterval is nil without a calibration.
	LevelInterval *stats.Interval
	// Required is the margin that the criteria call for, and Wanted that which makes a mode promising.
	Required, Wanted radio.DB

	Obstacle  Obstacle
	Clearings []Clearing
	Modes     []ModeForecast // in the plan's order
	// Best is the fastest promising mode, or else the one with most margin. It is nil if no mode is allowed.
	Best *ModeForecast
	// Findings start with the conclusion.
	Findings []finding.Finding
}

// ModeForecast is one mode over the terrain, beside the vendor's flat ground.
type ModeForecast struct {
	Mode     radio.Mode
	Airtime  time.Duration
	Margin   radio.DB
	Prospect Prospect
	// Chance is that of having the required margin. It is nil without a calibration.
	Chance *float64
	// Allowed is false if the mode is not Advisable for the channel and payload.
	Allowed bool

	FlatMargin radio.DB
	FlatZone   propagation.Zone
}

// Forecast takes a valid profile.
func (p PathPlan) Forecast(profile propagation.Profile) *PathForecast {
	f := p.levels(profile)
	f.Obstacle = worstObstacle(profile, p.Link)
	f.Clearings = clearings(profile, p.Link)
	f.Findings = p.findings(f, profile)
	return f
}

// level returns the mean level to expect. No calibration lifts it above free space.
func (p PathPlan) level(d radio.Meters, diffraction radio.DB) (level radio.DBm, offset radio.DB) {
	if p.Calibration != nil {
		offset = min(p.Calibration.Offset(d), diffraction)
	}
	return p.Link.FreeSpace(d, p.Power).Plus(offset - diffraction), offset
}

// required returns the margin that the judge will ask of the packets.
func (p PathPlan) required() radio.DB {
	signal := budget.Signal{Fading: usualFading, N: 1}
	if p.Calibration != nil {
		signal.Fading = p.Calibration.Fading
	}
	usable, _ := signal.Usable(p.Criteria)
	return signal.Mean.Over(usable)
}

// wanted adds to the required margin what the forecast itself may be out by.
func (p PathPlan) wanted(d radio.Meters) radio.DB {
	if p.Calibration == nil {
		return max(vendorReserve, p.required()+usualShortfall)
	}
	return p.required() + radio.DB(p.Calibration.errorAt(d).Quantile(promisingChance))
}

// levels is the part of a forecast that concerns level and modes.
func (p PathPlan) levels(profile propagation.Profile) *PathForecast {
	d := profile.Length()
	f := &PathForecast{Diffraction: profile.Diffraction(p.Link), Required: p.required(), Wanted: p.wanted(d)}
	f.Level, f.Offset = p.level(d, f.Diffraction)
	if p.Calibration != nil {
		half := p.Calibration.errorAt(d).Quantile(0.975)
		f.LevelInterval = &stats.Interval{Low: float64(f.Level) - half, High: float64(f.Level) + half}
	}

	for _, mode := range p.Modes {
		f.Modes = append(f.Modes, p.forecastMode(f, mode, d))
	}
	f.Best = bestForecast(f.Modes)
	return f
}

func (p PathPlan) forecastMode(f *PathForecast, mode radio.Mode, d radio.Meters) ModeForecast {
	threshold := mode.Sensitivity()
	if p.NoiseRise > 0 {
		threshold, _ = budget.Threshold(mode, new(budget.QuietNoise.Plus(p.NoiseRise)))
	}
	m := ModeForecast{
		Mode:       mode,
		Airtime:    mode.Airtime(p.Channel, p.Payload),
		Margin:     f.Level.Over(threshold),
		Allowed:    mode.Advisable(p.Channel, p.Payload) == nil,
		FlatMargin: p.Link.TwoRay(d, p.Power).Over(mode.Sensitivity()),
		FlatZone:   p.Link.Range(mode.Sensitivity(), p.Power).Zone(d),
	}

	least := f.Required
	if p.Calibration != nil {
		m.Chance = new(p.Calibration.errorAt(d).CDF(float64(m.Margin - f.Required)))
		least -= f.Wanted - f.Required // the error may as well be in the link's favour
	}
	switch {
	case m.Margin >= f.Wanted:
		m.Prospect = Promising
	case m.Margin >= least:
		m.Prospect = Doubtful
	default:
		m.Prospect = Unlikely
	}
	return m
}

func bestForecast(modes []ModeForecast) *ModeForecast {
	allowed := slices.DeleteFunc(slices.Clone(modes), func(m ModeForecast) bool { return !m.Allowed })
	if len(allowed) == 0 {
		return nil
	}

	slices.SortStableFunc(allowed, func(a, b ModeForecast) int {
		return cmp.Or(cmp.Compare(a.Airtime, b.Airtime), cmp.Compare(b.Margin, a.Margin))
	})
	if i := slices.IndexFunc(allowed, func(m ModeForecast) bool { return m.Prospect == Promising }); i >= 0 {
		return &allowed[i]
	}
	return new(slices.MaxFunc(allowed, func(a, b ModeForecast) int { return cmp.Compare(a.Margin, b.Margin) }))
}
