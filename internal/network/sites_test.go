package network_test

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"
	"time"

	"lra1bench/bench"
	"lra1bench/driver/radio"
	"lra1bench/driver/sim"
	"lra1bench/internal/network"
	"lra1bench/internal/rig"
	"lra1bench/internal/scorecard"
	"lra1bench/internal/siteplan"
	"lra1bench/predict"
)

// site is a base, which is place 0, and its spots.
type site struct {
	at    [][2]float64
	loss  map[[2]int]radio.DB
	noise []radio.DBm
	scene sim.Scene

	measured map[[2]int]*bench.Evidence
	order    [][2]int
}

func name(place int) string {
	if place == 0 {
		return "base"
	}
	return fmt.Sprint(place)
}

func newSite(random *rand.Rand, spots int, radius float64) *site {
	s := &site{at: [][2]float64{{}}, loss: map[[2]int]radio.DB{}, measured: map[[2]int]*bench.Evidence{}}
	s.scene = sim.Field(random.Uint64())
	s.scene.Fading, s.scene.RandomLoss = radio.DB(1+3*random.Float64()), 0.01*random.Float64()
	for range spots {
		d, angle := radius*math.Sqrt(random.Float64()), 2*math.Pi*random.Float64()
		s.at = append(s.at, [2]float64{d * math.Cos(angle), d * math.Sin(angle)})
	}
	for i, a := range s.at {
		var noise radio.DBm
		if random.IntN(8) == 0 {
			noise = radio.DBm(-114 + 14*random.Float64())
		}
		s.noise = append(s.noise, noise)
		for j, b := range s.at[:i] {
			loss := radio.DB(32 + 38*math.Log10(10+math.Hypot(a[0]-b[0], a[1]-b[1])) + 6*random.NormFloat64())
			s.loss[[2]int{i, j}], s.loss[[2]int{j, i}] = loss, loss
		}
	}
	return s
}

func (s *site) level(a, b int) radio.DBm {
	return radio.DBm(radio.MaxPower).Plus(-s.loss[[2]int{a, b}])
}

// measure sends packets between two simulated modules, and adds them to the link's evidence.
func (s *site) measure(t *testing.T, a, b int, mode radio.Mode, count int) {
	pair := [2]int{min(a, b), max(a, b)}
	s.scene.Seed++
	r := rig.New(t, s.scene, sim.Firmware{}, sim.Firmware{})
	defer r.Close()
	r.Air.Payload = 24
	r.SetPath(r.Modules[0], r.Modules[1], s.loss[pair])
	r.Modules[0].SetNoise(s.noise[pair[0]])
	r.Modules[1].SetNoise(s.noise[pair[1]])

	link := r.Link()
	run := bench.Run{FarEnd: bench.FarWired, Plan: bench.Plan{Air: r.Air, Modes: []radio.Mode{mode}, Powers: []radio.Power{radio.MaxPower}, Count: count}}
	spot := bench.Spot{Where: bench.Where{Spot: 1}}
	if s.measured[pair] == nil {
		var err error
		spot.Noise, err = link.Noise(t.Context())
		r.Must(err)
		s.measured[pair] = bench.NewEvidence(run, []bench.Spot{spot})
		s.order = append(s.order, pair)
	}

	log := &rig.Log{}
	r.Must(bench.Sweep{Link: link, Recorder: log, Plan: run.Plan}.Run(t.Context(), spot.Where, nil))
	for _, p := range log.Packets {
		p.Time = time.Time{} // each measurement has a world, and so a clock, of its own
		s.measured[pair].Take(&p)
	}
}

func (s *site) request(interval time.Duration) network.Request {
	r := request()
	r.Interval = interval
	for _, pair := range s.order {
		r.Links = append(r.Links, network.Link{From: name(pair[0]), To: name(pair[1]), Hop: predict.JudgeSpot(s.measured[pair].Evidence, 1, r.Criteria).Hop})
	}
	return r
}

// survey measures each spot from the base, each that no mode serves from all others, and then confirms the plan's hops.
func (s *site) survey(t *testing.T, interval time.Duration) network.Request {
	const levels, proof, rounds = 12, 95, 2
	for spot := 1; spot < len(s.at); spot++ {
		s.measure(t, 0, spot, sf12, levels)
	}
	for i, n := range plan(t, s.request(0)).Nodes {
		for other := 1; other < len(s.at) && !n.Served; other++ {
			if other != i+1 && s.measured[[2]int{min(other, i+1), max(other, i+1)}] == nil {
				s.measure(t, other, i+1, sf12, levels)
			}
		}
	}

	for range rounds {
		p := plan(t, s.request(interval))
		for i, n := range p.Nodes {
			if via, _ := strconv.Atoi(n.Via); n.Served && n.Status != predict.Holds {
				s.measure(t, via, i+1, p.Setting.Mode, proof)
			}
		}
	}
	return s.request(interval)
}

// traffic is the plan's lines, typed into a module at each place.
type traffic struct {
	*rig.Rig
	plan    *siteplan.Plan
	modules map[int]*sim.Module
}

func (s *site) install(t *testing.T, p *network.Plan) *traffic {
	r := rig.New(t, s.scene, sim.Firmware{}, sim.Firmware{})
	run := &traffic{r, &siteplan.Plan{Plan: *p, Air: r.Air}, map[int]*sim.Module{}}
	for place := range s.at {
		line := run.plan.BaseLine()
		if place > 0 {
			line = run.plan.NodeLine(place - 1)
		}
		if line == "" {
			continue
		}

		m := r.AddModule(sim.Near, sim.Firmware{})
		m.SetNoise(s.noise[place])
		for other, o := range run.modules {
			r.SetPath(m, o, s.loss[[2]int{place, other}])
		}
		run.modules[place] = m
		r.Wait(time.Second)
		r.Type(m, run.plan.Command(line))
	}
	return run
}

const counted = `Send Chr(%d)WChr(N)"123456789012345678901":N++`

// uplink has every node send at random times, and returns the share of each one's packets that the base got.
func (r *traffic) uplink(interval time.Duration, packets int) map[int]float64 {
	sent, got := map[int]float64{}, map[int]float64{}
	r.OnLaunch = func(f *sim.Flight) {
		if from := int(f.Payload[0]); f.From == r.modules[from] {
			sent[from]++
		}
	}
	r.OnArrival = func(f *sim.Flight, at *sim.Module, fate sim.Fate) {
		if at == r.modules[0] && fate == sim.Delivered {
			got[int(f.Payload[0])]++
		}
	}

	r.Type(r.modules[0], "Recv")
	ms := interval.Milliseconds()
	for _, place := range slices.Sorted(maps.Keys(r.modules))[1:] {
		r.Type(r.modules[place], fmt.Sprintf("Do:Recv 0:Delay %d+Rnd(%d):"+counted+":Loop", ms/2, ms, place))
	}
	r.Wait(time.Duration(packets) * interval)

	for place := range got {
		got[place] /= sent[place]
	}
	return got
}

// downlink returns the share of the base's packets that each node got, on a channel that is otherwise idle.
func (r *traffic) downlink(packets int) map[int]float64 {
	r.OnLaunch, r.OnArrival = nil, nil
	for _, place := range slices.Sorted(maps.Keys(r.modules))[1:] {
		r.Type(r.modules[place], "\x03", "\x03", "Recv")
	}
	got := map[int]float64{}
	r.OnArrival = func(f *sim.Flight, at *sim.Module, fate sim.Fate) {
		if place := int(f.Payload[0]); at == r.modules[place] && fate == sim.Delivered {
			got[place] += 1 / float64(packets)
		}
	}
	r.Type(r.modules[0], "\x03")
	for _, place := range slices.Sorted(maps.Keys(r.modules))[1:] {
		own := r.modules[place].Settings().Own
		r.Type(r.modules[0], fmt.Sprintf("Dst=%d:For I=1 To %d:"+counted+":Delay 3000:Next", own, packets, place))
		r.Wait(time.Duration(packets) * 6 * time.Second)
	}
	return got
}

func TestScorecardOfSites(t *testing.T) {
	sites := scorecard.Size(6, 300)
	var served, relayed, confirmed, bad, near, best, badDown int
	for i := range sites {
		random := rand.New(rand.NewPCG(uint64(scorecard.Size(0, scorecard.FirstSeed)+i), 18))
		s := newSite(random, 4+random.IntN(17), 300+500*random.Float64())
		interval := time.Duration(float64(2*time.Minute) * math.Pow(30, random.Float64()))
		r := s.survey(t, interval)
		p := plan(t, r)
		if p.Served() >= network.MostServed(r) {
			best++
		}
		if p.Setting == nil {
			continue
		}

		run := s.install(t, p)
		up, down := run.uplink(interval, 400), run.downlink(100)
		run.Close()
		for i, n := range p.Nodes {
			count := func(n *int, happened bool) {
				if happened {
					*n++
				}
			}
			if !n.Served {
				continue
			}
			served++
			count(&relayed, n.Via != "")
			count(&near, math.Abs(1-n.Uplink-up[i+1]) <= 0.03)
			count(&badDown, down[i+1] <= 0.9)
			count(&confirmed, n.Status == predict.Holds)
			count(&bad, n.Status == predict.Holds && min(up[i+1], down[i+1]) <= 0.9)
		}
	}

	table := scorecard.New(t, "plans run as traffic")
	table.Share("served spots that use a relay", relayed, served, scorecard.None, scorecard.AtLeast(1))
	table.Share("served spots that are confirmed", confirmed, served, scorecard.None, scorecard.AtLeast(50))
	table.Share("confirmed, and deliver 90% or less", bad, confirmed, scorecard.AtMost(1), scorecard.AtMost(2))
	table.Share("served, and get 90% or less from the base", badDown, served, scorecard.None, scorecard.AtMost(2))
	table.Share("delivery within 3 points", near, served, scorecard.AtLeast(90), scorecard.AtLeast(87))
	table.Share("sites where no plan serves more", best, sites, scorecard.AtLeast(95), scorecard.AtLeast(93))
}
