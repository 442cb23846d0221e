package bench_test

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat/distuv"

	"lra1bench/bench"
	"lra1bench/bench/analysis"
	"lra1bench/bench/store"
	"lra1bench/driver/radio"
	"lra1bench/driver/sim"
	"lra1bench/internal/rig"
	"lra1bench/predict"
)

// fullBenchmark is the number of sites from which the targets hold with no allowance for chance.
const fullBenchmark = 1000

var (
	siteCount = flag.Int("sites", 40, "number of hostile sites; the full benchmark has 1000")
	firstSite = flag.Uint64("first-site", 0, "seed of the first hostile site")
)

// hostileSite is a scene, and the weaker direction's mean level at its start.
type hostileSite struct {
	kind     string
	scene    sim.Scene
	distance radio.Meters
	level    radio.DBm
}

type dice struct{ *rand.Rand }

func (d dice) between(low, high float64) float64 { return low + (high-low)*d.Float64() }

// scaled is as likely in each decade.
func (d dice) scaled(low, high float64) float64 { return low * math.Pow(high/low, d.Float64()) }

func (d dice) seconds(low, high float64) time.Duration {
	return time.Duration(d.scaled(low, high) * float64(time.Second))
}

var hazards = []struct {
	name string
	add  func(*hostileSite, dice)
}{
	{"noise", func(s *hostileSite, d dice) { s.scene.LocalNoise[d.IntN(2)] = radio.DBm(d.between(-114, -85)) }},
	{"bursts", func(s *hostileSite, d dice) {
		level := radio.DBm(d.between(-115, -55))
		ends := [][2]radio.DBm{{sim.Near: level}, {sim.Far: level}, {level, level}}
		s.scene.Bursts = sim.Bursts{Level: ends[d.IntN(len(ends))], Length: d.seconds(0.02, 1), Spacing: d.seconds(0.3, 30)}
	}},
	{"stray", func(s *hostileSite, d dice) { s.scene.RandomLoss = d.scaled(0.005, 0.4) }},
	{"fading", func(s *hostileSite, d dice) { s.scene.Fading = radio.DB(d.between(5, 12)) }},
	{"high", func(s *hostileSite, d dice) {
		s.scene.Height = [2]radio.Meters{radio.Meters(d.between(3, 15)), radio.Meters(d.between(3, 15))}
	}},
	{"drift", func(s *hostileSite, d dice) { // up to 6 dB a minute, mostly down
		s.scene.Drift = radio.DB(d.scaled(10, 360))
		if d.IntN(4) > 0 {
			s.scene.Drift = -s.scene.Drift
		}
	}},
}

// newHostileSite takes in turn each hazard alone, none, and three at once.
func newHostileSite(seed uint64) hostileSite {
	d := dice{rand.New(rand.NewPCG(seed, 8))}
	s := hostileSite{scene: sim.Field(seed), distance: radio.Meters(d.scaled(50, 3000)), level: radio.DBm(d.between(-145, -75))}
	s.scene.Fading = radio.DB(d.between(1, 4))
	s.scene.Asymmetry = radio.DB(d.between(-4, 4))

	switch turn := int(seed % uint64(len(hazards)+2)); {
	case turn < len(hazards):
		s.kind = hazards[turn].name
		hazards[turn].add(&s, d)
	case turn == len(hazards):
		s.kind = "plain"
	default:
		s.kind = "mixed"
		for _, i := range d.Perm(len(hazards))[:3] {
			hazards[i].add(&s, d)
		}
	}

	probe := sim.NewWorld(s.scene, time.Time{})
	probe.Place(s.distance)
	s.scene.ExcessLoss += min(probe.MeanLevel(sim.Near, radio.MaxPower), probe.MeanLevel(sim.Far, radio.MaxPower)).Over(s.level)
	return s
}

func (s hostileSite) String() string {
	c := s.scene
	text := fmt.Sprintf("seed %d (%s): %.0f dBm, fading %.1f dB", c.Seed, s.kind, s.level, c.Fading)
	if c.LocalNoise != [2]radio.DBm{} {
		text += fmt.Sprintf(", noise %.0f", c.LocalNoise)
	}
	if b := c.Bursts; b.Length > 0 {
		text += fmt.Sprintf(", bursts %.0f of %v, %v apart", b.Level, b.Length.Round(time.Millisecond), b.Spacing.Round(time.Millisecond))
	}
	if c.RandomLoss > 0 {
		text += fmt.Sprintf(", stray %.1f%%", 100*c.RandomLoss)
	}
	if c.Drift != 0 {
		text += fmt.Sprintf(", drift %.0f dB/h", c.Drift)
	}
	return text
}

// visit is a site that has been measured and judged. Its world stands at the end of the measurement.
type visit struct {
	site    hostileSite
	world   *sim.World
	verdict *analysis.Comparison
	took    time.Duration
}

// measure does what the commands do: it stores a run, and judges what was stored.
func (s hostileSite) measure(t *testing.T, db *rig.Database, kind bench.Kind, far bench.FarEnd) visit {
	var home radio.Mode
	if far == bench.FarResponder {
		home = sf12
	}
	r := newRig(t, s.scene, home)
	defer r.Close()
	r.Place(s.distance)
	search := tuner(r)

	run := bench.Run{Kind: kind, Started: r.Now(), Simulated: true, FarEnd: far, Link: predict.VendorLink(), Criteria: search.Criteria}
	run.Link.Height = s.scene.Height
	run.Plan = bench.Plan{Air: r.Air, Modes: search.Modes, Powers: []radio.Power{search.Power}, Count: 20}
	if kind == bench.KindSweep {
		run.Plan.Modes = nil
		for sf := 7; sf <= 12; sf++ {
			run.Plan.Modes = append(run.Plan.Modes, radio.MustMode(fmt.Sprintf("SF%dBW125", sf)))
		}
	}
	run.Plan, _ = run.Plan.Legal()

	noise, err := search.Link.Noise(t.Context())
	r.Must(err)
	spot := bench.Spot{Where: bench.Where{Spot: 1, Distance: &s.distance}, Noise: noise, State: bench.Planned}

	log := &rig.Log{} // stored in one go, which is cheaper than packet by packet
	if kind == bench.KindSweep {
		err = bench.Sweep{Link: search.Link, Recorder: log, Plan: run.Plan}.Run(t.Context(), spot.Where, nil)
	} else {
		search.Recorder = log
		search.Noise = noise
		search.Modes = run.Plan.Modes
		run.Advice, err = search.Run(t.Context(), spot.Where)
	}
	switch {
	case err == nil:
		spot.State = bench.Measured
		run.Finished = true
	case errors.Is(err, bench.ErrNoAnswer):
		spot.State = bench.Unreached
	default:
		t.Fatalf("%v: %v", s, err)
	}
	settled, err := search.Link.Leave(t.Context())
	r.Must(err)
	r.Must(log.Record(settled))

	r.Must(db.SaveRun(&run))
	r.Must(db.SaveSpot(run.ID, spot))
	r.Must(db.Batch(func(b *store.Batch) error {
		for i := range log.Packets {
			if err := b.Add(run.ID, &log.Packets[i]); err != nil {
				return err
			}
		}
		return nil
	}))

	verdict, err := analysis.Compare(db.Store, run)
	r.Must(err)
	return visit{site: s, world: r.World, verdict: verdict, took: r.Now().Sub(run.Started)}
}

// truth is the lesser reserve and the lesser delivery of the two directions.
func (v visit) truth(s bench.Setting) sim.Truth {
	air := v.verdict.Run.Plan.Air
	out := v.world.Truth(sim.Near, air.Channel, s.Mode, s.Power, air.Payload)
	back := v.world.Truth(sim.Far, air.Channel, s.Mode, s.Power, air.Payload)
	return sim.Truth{Reserve: min(out.Reserve, back.Reserve), Delivery: min(out.Delivery, back.Delivery)}
}

func clearlyBad(t sim.Truth) bool  { return t.Delivery <= 0.90 || t.Reserve <= 7 }
func clearlyGood(t sim.Truth) bool { return t.Delivery >= 0.99 && t.Reserve >= 13 }

// statuses returns what the judge called each setting that has a row.
func (v visit) statuses() map[bench.Setting]analysis.Status {
	statuses := map[bench.Setting]analysis.Status{}
	for _, place := range v.verdict.Places {
		for _, row := range place.Rows {
			statuses[bench.Setting{Mode: row.Mode, Power: *row.Power}] = row.Status
		}
	}
	return statuses
}

// mistake is a wrong verdict. One of greater weight is worse.
type mistake struct {
	site   hostileSite
	weight float64
	detail string
}

// errorRate counts the chances to make one kind of mistake, and the mistakes.
type errorRate struct {
	chances  int
	mistakes []mistake
}

// check reports the rate, and fails if it is above the target. Short of the
// full benchmark, it allows what a judge on target would show 99 times in 100.
func (e errorRate) check(t *testing.T, name string, target float64) {
	t.Helper()
	if e.chances == 0 {
		t.Logf("%s: no such case", name)
		return
	}

	allowed := math.Floor(target * float64(e.chances))
	if *siteCount < fullBenchmark {
		onTarget := distuv.Binomial{N: float64(e.chances), P: target}
		for onTarget.CDF(allowed) < 0.99 {
			allowed++
		}
	}

	byKind := map[string]int{}
	for _, m := range e.mistakes {
		byKind[m.site.kind]++
	}
	wrong := float64(len(e.mistakes))
	report := t.Logf
	if wrong > allowed {
		report = t.Errorf
	}
	report("%s: %g of %d (%.1f%%), %g allowed; %v", name, wrong, e.chances, 100*wrong/float64(e.chances), allowed, byKind)
}

func (e errorRate) logWorst(t *testing.T) {
	t.Helper()
	const shown = 8
	worst := slices.SortedStableFunc(slices.Values(e.mistakes), func(a, b mistake) int { return cmp.Compare(b.weight, a.weight) })
	for _, m := range worst[:min(len(worst), shown)] {
		t.Logf("  %v: %s", m.site, m.detail)
	}
}

// scorecard holds one command's record over all sites.
type scorecard struct {
	badSettings, badSites, goodSites errorRate
	times                            []time.Duration
}

func (c *scorecard) scoreBadSettings(v visit) {
	var bad int
	var held []mistake
	statuses := v.statuses()
	byName := func(a, b bench.Setting) int { return strings.Compare(fmt.Sprint(a), fmt.Sprint(b)) }
	for _, setting := range slices.SortedFunc(maps.Keys(statuses), byName) {
		truth := v.truth(setting)
		if !clearlyBad(truth) {
			continue
		}
		bad++
		if statuses[setting] == analysis.Holds {
			shortfall := max(100*(0.90-truth.Delivery), float64(7-truth.Reserve))
			detail := fmt.Sprintf("%v holds, with %.1f%% and %.1f dB", setting, 100*truth.Delivery, truth.Reserve)
			held = append(held, mistake{v.site, shortfall, detail})
		}
	}

	c.badSettings.chances += bad
	c.badSettings.mistakes = append(c.badSettings.mistakes, held...)
	if bad > 0 {
		c.badSites.chances++
	}
	if len(held) > 0 {
		worst := slices.MaxFunc(held, func(a, b mistake) int { return cmp.Compare(a.weight, b.weight) })
		c.badSites.mistakes = append(c.badSites.mistakes, worst)
	}
}

func (c *scorecard) scoreConfirmation(v visit) {
	good := slices.DeleteFunc(v.verdict.Run.Plan.Settings(), func(s bench.Setting) bool { return !clearlyGood(v.truth(s)) })
	if len(good) == 0 {
		return
	}
	c.goodSites.chances++

	answer := "nothing is recommended"
	if recommended := v.verdict.Recommended(); recommended != nil {
		status := v.statuses()[recommended.Setting]
		if status == analysis.Holds {
			return
		}
		answer = fmt.Sprintf("%v is %s", recommended.Setting, status)
	}
	detail := fmt.Sprintf("%s after %v, though %d modes are good, such as %v", answer, v.took.Round(time.Second), len(good), good[0].Mode)
	c.goodSites.mistakes = append(c.goodSites.mistakes, mistake{v.site, float64(len(good)), detail})
}

// TestHostileSites scores verdicts against the simulator's truth. In full:
//
//	go test ./bench -run HostileSites -v -sites 1000
func TestHostileSites(t *testing.T) {
	if *siteCount < 1 {
		t.Fatal("-sites must be at least 1")
	}
	for _, kind := range []bench.Kind{bench.KindSweep, bench.KindTune} {
		for _, far := range []bench.FarEnd{bench.FarWired, bench.FarResponder} {
			t.Run(fmt.Sprintf("%s/%s", kind, far), func(t *testing.T) {
				t.Parallel()
				scoreHostileSites(t, kind, far)
			})
		}
	}
}

func scoreHostileSites(t *testing.T, kind bench.Kind, far bench.FarEnd) {
	db := rig.NewDatabase()
	defer db.Remove()

	var card scorecard
	for i := range uint64(*siteCount) {
		v := newHostileSite(*firstSite+i).measure(t, db, kind, far)
		card.times = append(card.times, v.took.Round(time.Second))
		card.scoreBadSettings(v)
		card.scoreConfirmation(v)
	}

	slices.Sort(card.times)
	n := len(card.times)
	t.Logf("%d simulated sites; virtual time: median %v, 90th percentile %v", n, card.times[n/2], card.times[n*9/10])
	card.badSettings.check(t, "clearly bad settings called holds", 0.01)
	card.badSites.check(t, "sites with a bad setting where one is called holds", 0.01)
	card.badSites.logWorst(t)
	if kind == bench.KindTune {
		card.goodSites.check(t, "sites with a clearly good mode where none is confirmed", 0.05)
		card.goodSites.logWorst(t)
	}
}
