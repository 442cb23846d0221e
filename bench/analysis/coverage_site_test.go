package analysis_test

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat/distuv"

	"lra1bench/bench"
	"lra1bench/bench/analysis"
	"lra1bench/driver/gps"
	"lra1bench/driver/radio"
	"lra1bench/internal/rig"
)

const degreeLength = 111_319.5

var (
	mast       = gps.Position{Latitude: 35, Longitude: 137}
	walkedMode = radio.MustMode("SF9BW125")
)

func fromMast(east, north float64) gps.Position {
	return gps.Position{
		Latitude:  mast.Latitude + north/degreeLength,
		Longitude: mast.Longitude + east/degreeLength/math.Cos(mast.Latitude*math.Pi/180),
	}
}

// shadowedSite is a seeded truth, 1.6 km across.
type shadowedSite struct {
	random *rand.Rand
	// marginAtEdge is the trend's at 800 m.
	marginAtEdge, exponent, fading, stray, backWeaker float64
	waves                                             []wave
	// obstacle and jammer add loss in dB, and stray loss.
	obstacle, jammer func(east, north float64) float64
}

type wave struct{ east, north, phase, height float64 }

func newShadowedSite(seed int) *shadowedSite {
	random := rand.New(rand.NewPCG(uint64(seed), 7))
	between := func(low, high float64) float64 { return low + (high-low)*random.Float64() }
	nothing := func(_, _ float64) float64 { return 0 }
	s := &shadowedSite{
		random: random, marginAtEdge: between(-10, 15), exponent: between(2.5, 4), fading: between(1, 5),
		obstacle: nothing, jammer: nothing,
	}

	// Wave numbers from a Cauchy distribution give an exponential correlation.
	const waves = 150
	spread, meters := between(3, 8), between(20, 200)
	for range waves {
		scale := meters * math.Abs(random.NormFloat64())
		s.waves = append(s.waves, wave{random.NormFloat64() / scale, random.NormFloat64() / scale, between(0, 2*math.Pi), spread * math.Sqrt(2.0/waves)})
	}
	return s
}

// margin is that of packets out.
func (s *shadowedSite) margin(east, north float64) float64 {
	margin := s.marginAtEdge - 10*s.exponent*math.Log10(max(math.Hypot(east, north), 1)/800) - s.obstacle(east, north)
	for _, w := range s.waves {
		margin += w.height * math.Cos(w.east*east+w.north*north+w.phase)
	}
	return margin
}

// truth is of the weaker direction.
func (s *shadowedSite) truth(east, north float64) (margin, delivery float64) {
	margin = s.margin(east, north) - s.backWeaker
	return margin, (1 - s.stray - s.jammer(east, north)) * distuv.UnitNormal.CDF(margin/math.Hypot(s.fading, 1))
}

// walk wanders from the mast, with a packet each way at each step.
func (s *shadowedSite) walk(steps int, stride float64) (packets []*bench.Packet) {
	east, north, heading := 10.0, 0.0, 2*math.Pi*s.random.Float64()
	for step := range steps {
		heading += 0.05 * math.Sqrt(stride) * s.random.NormFloat64()
		if math.Hypot(east, north) > 800 {
			heading = math.Atan2(-north, -east) + s.random.NormFloat64()/2
		}
		east += stride * math.Cos(heading)
		north += stride * math.Sin(heading)

		where := bench.Where{Position: new(fromMast(east, north)), Distance: new(radio.Meters(max(math.Hypot(east, north), 1)))}
		mean := s.margin(east, north)
		for i, direction := range []bench.Direction{bench.Out, bench.Back} {
			p := &bench.Packet{
				Time: time.Unix(1_700_000_000+int64(step), 0), Where: where, Mode: walkedMode, Power: new(radio.MaxPower),
				Direction: direction, Outcome: bench.Lost,
			}
			margin := mean - float64(i)*s.backWeaker + s.fading*s.random.NormFloat64()
			if margin > s.random.NormFloat64() && s.random.Float64() >= s.stray+s.jammer(east, north) {
				p.Outcome = bench.Received
				p.RSSI = new(radio.DBm(math.Round(float64(walkedMode.Sensitivity()) + margin)))
			}
			packets = append(packets, p)
		}
	}
	return packets
}

func walkRun() bench.Run {
	run := rig.Run()
	run.Kind = bench.KindWalk
	run.Moving = true
	run.Origin = new(mast)
	return run
}

func cover(t *testing.T, run bench.Run, packets []*bench.Packet, o analysis.CoverageOptions) *analysis.Coverage {
	t.Helper()
	db := rig.NewDatabase()
	defer db.Remove()
	c, err := analysis.CoverRuns(db.Store, []bench.Run{db.Add(run, packets)}, o)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func indicator(b bool) float64 {
	if b {
		return 1
	}
	return 0
}
