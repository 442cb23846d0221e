//go:build scorecard

package bench_test

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"lra1bench/bench"
	"lra1bench/bench/analysis"
	"lra1bench/bench/store"
	"lra1bench/driver/radio"
	"lra1bench/driver/sim"
	"lra1bench/internal/rig"
	"lra1bench/internal/scorecard"
	"lra1bench/predict"
)

var (
	siteCount = flag.Uint64("sites", 1000, "number of hostile sites")
	firstSite = flag.Uint64("first-site", scorecard.FirstSeed, "seed of the first hostile site")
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

// rate counts the chances of something, and how often it happened.
type rate struct{ count, chances int }

func (r *rate) add(happened bool) {
	r.chances++
	if happened {
		r.count++
	}
}

// record is one command's over all sites.
type record struct{ badSettings, badSites, goodSites rate }

func (r *record) add(t *testing.T, v visit) {
	before, statuses := r.badSettings, v.statuses()
	for setting, status := range statuses {
		if truth := v.truth(setting); clearlyBad(truth) {
			r.badSettings.add(status == analysis.Holds)
			if status == analysis.Holds {
				t.Logf("%v: %v holds, with %.1f%% and %.1f dB", v.site, setting, 100*truth.Delivery, truth.Reserve)
			}
		}
	}
	if r.badSettings.chances > before.chances {
		r.badSites.add(r.badSettings.count > before.count)
	}

	if v.verdict.Run.Kind == bench.KindTune && slices.ContainsFunc(v.verdict.Run.Plan.Settings(), func(s bench.Setting) bool { return clearlyGood(v.truth(s)) }) {
		recommended := v.verdict.Recommended()
		confirmed := recommended != nil && statuses[recommended.Setting] == analysis.Holds
		r.goodSites.add(confirmed)
		if !confirmed {
			t.Logf("%v: no mode is confirmed after %v", v.site, v.took.Round(time.Second))
		}
	}
}

func TestScorecardOfVerdicts(t *testing.T) {
	kinds, ends := []bench.Kind{bench.KindSweep, bench.KindTune}, []bench.FarEnd{bench.FarWired, bench.FarResponder}
	var records [4]record
	name := func(i int) string { return fmt.Sprintf("%s, %s", kinds[i/2], ends[i%2]) }
	t.Run("sites", func(t *testing.T) {
		for i := range records {
			t.Run(name(i), func(t *testing.T) {
				t.Parallel()
				db := rig.NewDatabase()
				defer db.Remove()
				for n := range *siteCount {
					records[i].add(t, newHostileSite(*firstSite+n).measure(t, db, kinds[i/2], ends[i%2]))
				}
			})
		}
	})

	confirmed, wrong := scorecard.New(t, "sites where a good mode is confirmed"), scorecard.New(t, "bad settings called `holds`")
	var settings rate
	for i, r := range records {
		wrong.Share(name(i)+": sites", r.badSites.count, r.badSites.chances, scorecard.AtMost(1), scorecard.AtMost(1.5))
		settings = rate{settings.count + r.badSettings.count, settings.chances + r.badSettings.chances}
		if 100*r.badSettings.count > r.badSettings.chances {
			t.Errorf("%s: over 1%% of bad settings hold: %+v", name(i), r.badSettings)
		}
		if kinds[i/2] == bench.KindTune {
			confirmed.Share(name(i), r.goodSites.count, r.goodSites.chances, scorecard.AtLeast(95), scorecard.AtLeast(93))
		}
	}
	wrong.Share("all settings", settings.count, settings.chances, scorecard.AtMost(1), scorecard.AtMost(1))
}

// Each site's truth comes from its scene, with none of the code under test.
func TestScorecardOfTune(t *testing.T) {
	const sites = 400
	for name, home := range map[string]radio.Mode{"wired": all, "responder": sf12} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			right, seconds := 0, []float64{}
			for seed := uint64(scorecard.FirstSeed); seed < scorecard.FirstSeed+sites; seed++ {
				random, scene := rand.New(rand.NewPCG(seed, 3)), sim.Field(seed)
				level := radio.DBm(-85 - 60*random.Float64())
				scene.Fading, scene.Asymmetry = radio.DB(1+4*random.Float64()), radio.DB(8*random.Float64()-4)
				if seed%10 == 0 {
					scene.RandomLoss = 0.15 + 0.15*random.Float64()
				}
				meets := func(m radio.Mode) bool {
					margin := float64(level.Over(m.Sensitivity()))
					return margin >= 10 && (1-scene.RandomLoss)*math.Erfc(-margin/math.Hypot(float64(scene.Fading), 1)/math.Sqrt2)/2 >= 0.95
				}
				best := time.Hour
				for _, m := range radio.Modes() {
					if meets(m) {
						best = min(best, m.Airtime(36, 10))
					}
				}

				r := siteAt(t, scene, level, home)
				start := r.Now()
				advice, err := tuner(r).Run(t.Context(), bench.Where{})
				if err != nil && !errors.Is(err, bench.ErrNoAnswer) {
					t.Fatalf("seed %d: %v", seed, err)
				}
				seconds = append(seconds, r.Now().Sub(start).Seconds())
				r.Close()

				holds := err == nil && (advice.Finding == bench.Holds || advice.Finding == bench.Unconfirmed)
				if !holds && best == time.Hour || holds && meets(advice.Mode) && float64(advice.Mode.Airtime(36, 10)) <= 1.2*float64(best) {
					right++
				} else {
					t.Logf("seed %d: %.2f dBm, fading %.1f dB, best %v: %s, %v", seed, level, scene.Fading, best, describe(advice), err)
				}
			}

			slices.Sort(seconds)
			table := scorecard.New(t, "tune, "+name)
			table.Share("right picks", right, sites, scorecard.AtLeast(95), scorecard.AtLeast(93))
			table.Add("median", "%.0f s", seconds[sites/2], scorecard.AtMost(60), scorecard.AtMost(60))
			table.Add("90th percentile", "%.0f s", seconds[sites*9/10], scorecard.AtMost(150), scorecard.AtMost(180))
		})
	}
}
