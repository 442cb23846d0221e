package analysis_test

import (
	"errors"
	"math"
	"slices"
	"testing"

	"lra1bench/bench"
	"lra1bench/bench/analysis"
	"lra1bench/bench/terrain"
	"lra1bench/driver/gps"
	"lra1bench/driver/radio"
	"lra1bench/internal/rig"
	"lra1bench/predict"
)

var metersPerDegree = radio.Meters(gps.Position{}.MetersTo(gps.Position{Longitude: 1}))

// nearEquator returns the position so far east and north of 0,0.
func nearEquator(east, north radio.Meters) gps.Position {
	return gps.Position{Latitude: float64(north / metersPerDegree), Longitude: float64(east / metersPerDegree)}
}

// landscape is terrain by metres east and north of 0,0. NaN is missing.
type landscape func(east, north float64) float64

func (l landscape) Elevation(p gps.Position) (radio.Meters, bool) {
	height := l(p.Longitude*float64(metersPerDegree), p.Latitude*float64(metersPerDegree))
	return radio.Meters(height), !math.IsNaN(height)
}

func (landscape) Resolution(gps.Position) radio.Meters { return 10 }
func (landscape) Credit() string                       { return "made up" }
func (landscape) Simulated() bool                      { return false }
func (landscape) Err() error                           { return nil }

// cone is 150 m high, 600 m east of 0,0.
func cone(east, north float64) float64 { return max(150-math.Hypot(east-600, north)/2, 0) }

func pathEastwards(length radio.Meters, ground landscape) analysis.PathOptions {
	return analysis.PathOptions{
		Plan: predict.PathPlan{
			Link: predict.VendorLink(), Power: 13, Channel: radio.DefaultChannel, Payload: 10, Modes: radio.Modes(), Criteria: predict.DefaultCriteria(),
		},
		Ends: &[2]gps.Position{{}, nearEquator(length, 0)}, Terrain: ground, RelayHeight: 5,
	}
}

func pathFinds(p *analysis.Path, code predict.Code) bool {
	return slices.ContainsFunc(p.Findings, func(f predict.Finding) bool { return f.Code == code })
}

func TestBothEndsReachASuggestedRelay(t *testing.T) {
	o := pathEastwards(1300, cone)
	direct, err := analysis.ForecastPath(nil, o)
	if err != nil || !pathFinds(direct, predict.CodePathBlocked) || !pathFinds(direct, predict.CodeRelayPromising) {
		t.Fatalf("%+v, %v", direct, err)
	}

	for _, relay := range direct.Relays {
		for _, end := range o.Ends {
			hop := o
			hop.Ends = &[2]gps.Position{end, relay.Position}
			hop.Plan.Link.Height[1] = o.RelayHeight
			hop.Plan.Modes = []radio.Mode{relay.Best.Mode}
			got, err := analysis.ForecastPath(nil, hop)
			if err != nil || got.Best.Margin < relay.Best.Margin-0.01 {
				t.Errorf("%+v from %v: %+v, %v", relay.Best, end, got.Best, err)
			}
		}
	}
}

func TestMissingGroundIsSeaOnlyWhenSaid(t *testing.T) {
	o := pathEastwards(3000, func(east, _ float64) float64 {
		if east > 500 && east < 2500 {
			return math.NaN()
		}
		return 1
	})
	_, err := analysis.ForecastPath(nil, o)
	if _, missing := errors.AsType[*terrain.MissingError](err); !missing {
		t.Fatalf("got %v", err)
	}

	o.Sea = true
	p, err := analysis.ForecastPath(nil, o)
	if err != nil || !pathFinds(p, predict.CodePathSea) {
		t.Fatalf("%+v, %v", p, err)
	}
	for _, relay := range p.Relays {
		if relay.Ground != 1 || relay.AtSea == 0 {
			t.Errorf("%+v", relay)
		}
	}
}

// The site is 17 dB weaker than the model, and was measured with other antennas and less power.
func TestCalibrationSeparatesTheSiteFromItsHill(t *testing.T) {
	db := rig.NewDatabase()
	defer db.Remove()
	run := rig.Run()
	run.Origin = &gps.Position{}
	run.Link.Gain = [2]radio.DB{6, 6}

	var packets []*bench.Packet
	for east := radio.Meters(200); east < 1400; east += 100 {
		at := nearEquator(east, 50)
		profile, err := terrain.Profile(landscape(cone), *run.Origin, at, 0)
		if err != nil {
			t.Fatal(err)
		}
		packets = append(packets, heardAt(at, profile.Length(), 5, run.Link.OverTerrain(profile, 5)-17))
	}

	o := pathEastwards(1000, cone)
	o.Runs = []bench.Run{db.Add(run, packets)}
	p, err := analysis.ForecastPath(db.Store, o)
	if err != nil || math.Abs(float64(p.Offset+17)) > 0.5 || pathFinds(p, predict.CodePathAssumedFlat) {
		t.Fatalf("%+v, %v", p.PathForecast, err)
	}

	o.Profile, o.Terrain = p.Profile, nil
	if p, err = analysis.ForecastPath(db.Store, o); err != nil || !pathFinds(p, predict.CodePathAssumedFlat) {
		t.Errorf("without terrain: %+v, %v", p.Findings, err)
	}
}

func heardAt(at gps.Position, d radio.Meters, power radio.Power, level radio.DBm) *bench.Packet {
	return &bench.Packet{
		Where: bench.Where{Spot: 1, Distance: &d, Position: &at},
		Power: &power, Direction: bench.Out, Outcome: bench.Received, RSSI: &level,
	}
}
