package analysis

import (
	"context"
	"errors"
	"slices"

	"lra1bench/bench"
	"lra1bench/bench/store"
	"lra1bench/bench/terrain"
	"lra1bench/driver/gps"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
	"lra1bench/predict"
	"lra1bench/predict/pathloss"
	"lra1bench/predict/propagation"
)

// PathOptions say which link to forecast, and what is known of its site.
type PathOptions struct {
	// Plan gets its calibration and noise from the Runs.
	Plan pathloss.PathPlan
	// Profile is the ground under the link. If it is nil, the Terrain between the Ends is.
	Profile propagation.Profile
	Ends    *[2]gps.Position
	Terrain terrain.Source
	// Sea takes ground without an elevation for sea, at 0 m.
	Sea bool
	// Runs are those to calibrate on, with the links that they were measured with.
	Runs        []bench.Run
	RelayHeight radio.Meters
}

// Path is the forecast for one link over terrain.
type Path struct {
	*pathloss.PathForecast
	Plan    pathloss.PathPlan
	Profile propagation.Profile
	Ends    *[2]gps.Position
	Runs    []bench.Run
	// Simulated marks a forecast that rests on simulated packets or ground.
	Simulated bool
	// Credit is that of the elevations, if any were used.
	Credit string
	// Relays are sought only if no mode is promising, and come best first.
	Relays      []RelaySite
	RelayHeight radio.Meters
}

// ForecastPath needs a database only if there are runs. Missing elevations under the
// link give a *terrain.MissingError.
func ForecastPath(db *store.Store, o PathOptions) (*Path, error) {
	return ForecastPathContext(context.Background(), db, o)
}

// ForecastPathContext is ForecastPath, which stops with the error of ctx once that ends.
func ForecastPathContext(ctx context.Context, db *store.Store, o PathOptions) (*Path, error) {
	ground := pathGround{o.Terrain, o.Sea}
	p := &Path{Plan: o.Plan, Profile: o.Profile, Ends: o.Ends, Runs: o.Runs, RelayHeight: o.RelayHeight}

	var findings []predict.Finding
	if o.Profile == nil {
		if o.Ends == nil || o.Terrain == nil {
			return nil, message.Errorf("a path needs a profile, or two ends and terrain")
		}
		profile, atSea, err := ground.profile(o.Ends[0], o.Ends[1], 0)
		if err != nil {
			return nil, errors.Join(o.Terrain.Err(), err)
		}
		p.Profile = profile
		findings = coarseTerrain(o.Terrain, *o.Ends)
		if atSea > 0 {
			findings = append(findings, predict.Finding{Code: pathloss.CodePathSea, Role: predict.Caveat, Count: atSea, Total: len(profile)})
		}
	}
	if err := p.Profile.Validate(); err != nil {
		return nil, err
	}

	if len(o.Runs) > 0 {
		caveats, err := p.calibrate(db.WithContext(ctx), ground)
		if err != nil {
			return nil, err
		}
		findings = append(findings, caveats...)
	}

	p.PathForecast = p.Plan.Forecast(p.Profile)
	if o.Profile == nil && p.Best != nil && p.Best.Prospect != pathloss.Promising {
		findings = append(findings, p.seekRelays(ctx, ground)...)
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if len(findings) > 0 && findings[0].Code == pathloss.CodePathCoarse { // the pixels say more than the profile's steps
		p.Findings = slices.DeleteFunc(p.Findings, func(f predict.Finding) bool { return f.Code == pathloss.CodePathCoarse })
	}
	p.Findings = append(p.Findings, findings...)

	p.Simulated = slices.ContainsFunc(o.Runs, func(r bench.Run) bool { return r.Simulated })
	if o.Terrain == nil {
		return p, nil
	}
	p.Simulated = p.Simulated || o.Terrain.Simulated()
	p.Credit = o.Terrain.Credit()
	return p, o.Terrain.Err()
}

// coarseTerrain warns of pixels so large that the ground between them is a guess.
func coarseTerrain(source terrain.Source, ends [2]gps.Position) []predict.Finding {
	const coarse radio.Meters = 30 // above GSI's 10 m layer at its usual zoom, and its next step
	var c caveats
	pixel := max(source.Resolution(ends[0]), source.Resolution(ends[1]))
	c.add(pixel > coarse, predict.Finding{Code: pathloss.CodePathCoarse, To: &pixel})
	return c
}

// pathGround is terrain, which may be nil, with the user's word on what its gaps are.
type pathGround struct {
	source terrain.Source
	sea    bool
}

// profile also counts the points that it took for sea. A line with no elevation
// at all is not taken so, since that is far more likely to be the wrong folder.
func (g pathGround) profile(from, to gps.Position, step radio.Meters) (_ propagation.Profile, atSea int, _ error) {
	samples := terrain.Samples(g.source, from, to, step)
	profile := make(propagation.Profile, len(samples))
	for i, s := range samples {
		profile[i].Distance = s.Distance
		if s.Known {
			profile[i].Ground = s.Ground
		} else {
			atSea++
		}
	}

	if atSea > 0 && (!g.sea || atSea == len(samples)) {
		return nil, 0, terrain.Complete(samples)
	}
	return profile, atSea, nil
}
