package bench_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"testing"
	"time"

	"lra1bench/bench"
	"lra1bench/driver"
	"lra1bench/driver/radio"
	"lra1bench/driver/sim"
	"lra1bench/internal/rig"
)

// walked is a walk's record beside what really flew.
type walked struct {
	*rig.Rig
	log rig.Log
	// probes are those that flew in the walk's mode.
	probes []walkedProbe
}

type walkedProbe struct {
	at              time.Time
	heard, listened bool
}

const turningPoint radio.Meters = 600

// walkOutAndBack stops after the given share of the way. prepare may be nil.
func walkOutAndBack(t *testing.T, field sim.Scene, home, mode radio.Mode, share float64, prepare func(*rig.Rig, time.Duration)) *walked {
	field.ExcessLoss += 33 // a short walk leaves coverage
	w := &walked{Rig: newRig(t, field, home)}
	link := w.Link()
	clock := link.Clock()
	route, total := sim.OutAndBack(turningPoint)
	w.Follow(route)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	w.After(time.Duration(share*float64(total)), cancel)
	if prepare != nil {
		prepare(w.Rig, total)
	}

	w.OnArrival = func(f *sim.Flight, _ *sim.Module, fate sim.Fate) {
		if f.From == w.Modules[sim.Near] && f.Payload[0] == 1 && f.Mode == mode {
			far, want := w.Modules[sim.Far].Settings(), driver.Settings{Mode: mode}.Registers()
			listened := fate != sim.Missed && far.Sf == want.Sf && far.Bw == want.Bw
			w.probes = append(w.probes, walkedProbe{at: clock.Now(), heard: fate == sim.Delivered, listened: listened})
		}
	}
	start := clock.Now()
	locate := func() bench.Where {
		gone := float64(clock.Now().Sub(start)) / float64(total)
		return bench.Where{Distance: new(turningPoint * radio.Meters(1-math.Abs(1-2*gone)))}
	}
	walk := bench.Walk{Link: link, Recorder: &w.log, Setting: bench.Setting{Mode: mode, Power: 13}, Interval: time.Second, Locate: locate}
	w.Must(walk.Run(ctx))

	packets, err := link.Leave(t.Context())
	w.Must(errors.Join(err, w.log.Record(packets)))
	return w
}

// checkAgainstTheAir wants a real frame, with that fate, behind each packet that is not inferred.
func (w *walked) checkAgainstTheAir(t *testing.T) {
	t.Helper()
	probes := w.probes
	for _, p := range w.log.Packets {
		if p.Direction != bench.Out || p.Inferred || p.Outcome == bench.Blocked || p.Outcome == bench.Unknown {
			continue
		}
		for len(probes) > 0 && probes[0].at.Before(p.Time) {
			probes = probes[1:]
		}
		if len(probes) == 0 || probes[0].at.Sub(p.Time) > 3*time.Second {
			t.Fatalf("no probe flew for %+v", p)
		}
		truth := probes[0]
		probes = probes[1:]
		if p.Outcome == bench.Received && !truth.heard || p.Outcome == bench.Lost && (truth.heard || !truth.listened) {
			t.Fatalf("%+v was really %+v", p, truth)
		}
	}
}

// between sums the packets sent out from one stretch of the way.
func (w *walked) between(from, to radio.Meters) (tally bench.Tally) {
	for _, p := range w.log.Packets {
		if p.Direction == bench.Out && *p.Distance >= from && *p.Distance < to {
			tally.Add(&p)
		}
	}
	return tally
}

func TestWalkOutOfCoverageAndBack(t *testing.T) {
	for name, mode := range map[string]radio.Mode{"in the home mode": sf9, "in another": sf7, "in GFSK": radio.GFSK} {
		for seed := range uint64(2) {
			t.Run(fmt.Sprint(name, seed), func(t *testing.T) {
				field := sim.Field(seed)
				field.RandomLoss = 0.1 * float64(seed)
				w := walkOutAndBack(t, field, sf9, mode, 1, nil)
				w.checkAgainstTheAir(t)

				whole := w.log.Tally(all, bench.Out)
				if whole.Unknown > 0 || whole.Received < 30 || (whole.Inferred == 0) != (mode == sf9) {
					t.Errorf("%+v", whole)
				}
				for from := radio.Meters(400); from < turningPoint; from += 100 {
					if far := w.between(from, from+100); far.Lost < 20 || far.Received > far.Lost/10 {
						t.Errorf("at %v: %+v", from, far)
					}
				}
			})
		}
	}
}

func TestWalkKeepsHonestUnknowns(t *testing.T) {
	flatBattery := func(r *rig.Rig, total time.Duration) {
		r.After(total/20, r.Modules[sim.Far].PowerOff)
		r.After(total/8, r.Modules[sim.Far].Reboot)
	}
	reboot := func(r *rig.Rig, total time.Duration) { r.After(total/2, r.Modules[sim.Far].Reboot) }

	for name, c := range map[string]struct {
		share    float64
		prepare  func(*rig.Rig, time.Duration)
		from, to radio.Meters
	}{
		"ends out of coverage":    {0.5, nil, 500, turningPoint},
		"reboots out of coverage": {1, reboot, 500, turningPoint},
		"is off in coverage":      {0.2, flatBattery, 65, 145},
	} {
		for _, mode := range []radio.Mode{sf9, sf7} {
			w := walkOutAndBack(t, sim.Field(2), sf9, mode, c.share, c.prepare)
			w.checkAgainstTheAir(t)
			if got := w.between(c.from, c.to); got.Unknown < 20 || got.Lost > 0 {
				t.Errorf("%s, in %v: %+v", name, mode, got)
			}
		}
	}
}

// After an unanswered command, the responder is in the old session or in one that we never saw begin.
func TestWalkFindsTheResponderInEitherSession(t *testing.T) {
	for name, deaf := range map[string]sim.End{"command lost": sim.Far, "acknowledgement lost": sim.Near} {
		w := walkOutAndBack(t, sim.Field(2), sf9, sf7, 0.2, func(r *rig.Rig, _ time.Duration) {
			r.Place(30)
			fading, commands := false, 0
			r.After(20*time.Second, func() { fading = true })
			r.After(100*time.Second, func() { fading = false })
			r.OnLaunch = func(f *sim.Flight) {
				if fading && f.From == r.Modules[sim.Near] && f.Payload[0] == 3 {
					commands++
				}
				f.Drop = fading && (f.Mode == sf7 || commands > 0 && f.From != r.Modules[deaf])
			}
		})
		w.checkAgainstTheAir(t)
		if got := w.log.Tally(all, bench.Out); got.Unknown > 0 || got.Inferred < 20 {
			t.Errorf("%s: %+v", name, got)
		}
	}
}

func TestWalkOutlastsASessionsNumbers(t *testing.T) {
	w := walkOutAndBack(t, sim.Field(2), sf7, sf7, 5.2, func(r *rig.Rig, total time.Duration) {
		fading := false
		r.After(10*time.Second, func() { fading = true })
		r.After(5*total, func() { fading = false })
		r.OnLaunch = func(f *sim.Flight) { f.Drop = fading }
	})
	w.checkAgainstTheAir(t)
	if got := w.log.Tally(all, bench.Out); got.Unknown > 0 || got.Inferred == 0 || got.Lost < 4096 {
		t.Errorf("%+v", got)
	}
}

func TestWalkInfersNothingFromAWeakerHomeMode(t *testing.T) {
	w := walkOutAndBack(t, sim.Field(2), sf7, sf9, 1, nil)
	w.checkAgainstTheAir(t)
	if got := w.log.Tally(all, bench.Out); got.Unknown > 0 || got.Inferred > 0 || got.Lost == 0 {
		t.Errorf("%+v", got)
	}
}

func TestListenInfersLoss(t *testing.T) {
	for name, c := range map[string]struct {
		auto     string
		interval time.Duration
		lost     int
	}{
		"text counter":   {`Do:A++:Send "T=21,n="A",up="Tick:Delay 5000:Loop`, 0, 26},
		"binary counter": {`A=240:Do:A++:Send Chr(0)Chr(A):Delay 5000:Loop`, 0, 26},
		"interval":       {`DO:SEND 1234567890:DELAY 5000:LOOP`, 5 * time.Second, 26},
		"neither":        {`DO:SEND 1234567890:DELAY 5000:LOOP`, 0, 0},
	} {
		r := newRig(t, sim.Field(1), all)
		r.Type(r.Modules[sim.Near], `Own=0:AesKey=$"0102"`)
		near := r.Open(sim.Near)
		r.Type(r.Modules[sim.Far], `AesKey=$"0102"`, c.auto)
		ctx, cancel := context.WithCancel(t.Context())
		frames := 0
		r.OnLaunch = func(f *sim.Flight) {
			frames++
			f.Drop = frames == 7 || frames > 10 && frames <= 32 || frames > 40
			if frames == 43 {
				r.After(4*time.Second, cancel)
			}
		}
		r.Must(near.Configure(ctx, near.Info().Settings))
		log := &rig.Log{}
		inferring, err := bench.Listen{Module: near, Recorder: log, Mode: near.Info().Settings.Mode, Interval: c.interval,
			Locate: func() bench.Where { return bench.Where{} }}.Run(ctx)
		if got := log.Tally(all, bench.Back); err != nil || got.Received != 17 || got.Lost != c.lost || got.Inferred != c.lost || inferring != (c.lost > 0) {
			t.Errorf("%s: %+v, %v", name, got, err)
		}
	}
}
