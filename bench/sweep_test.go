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

func Example() {
	ctx := context.Background()
	world := sim.NewWorld(sim.Field(1), time.Now())
	defer world.Close()
	near, _ := driver.New(ctx, world.AddModule(sim.Near, sim.Firmware{}).Connect(), driver.Options{Clock: world})
	far, _ := driver.New(ctx, world.AddModule(sim.Far, sim.Firmware{}).Connect(), driver.Options{Clock: world})
	world.Place(700)

	plan := bench.Plan{
		Air:   bench.Air{Channel: 36, Group: bench.DefaultGroup, Payload: 10},
		Modes: []radio.Mode{radio.GFSK, radio.MustMode("SF12BW125")}, Powers: []radio.Power{13}, Count: 1,
	}
	show := bench.RecorderFunc(func(packets []*bench.Packet) error {
		fmt.Println(packets[0].Mode, packets[0].Direction, packets[0].Outcome)
		return nil
	})
	_ = bench.Sweep{Link: bench.NewWired(near, far, plan.Air), Recorder: show, Plan: plan}.Run(ctx, bench.Where{}, nil)
	// Output:
	// GFSK out lost
	// GFSK back lost
	// SF12BW125CR4/5 out received
	// SF12BW125CR4/5 back received
}

var (
	sf7  = radio.MustMode("SF7BW125")
	sf9  = radio.MustMode("SF9BW125")
	sf12 = radio.MustMode("SF12BW125")
	all  radio.Mode
)

func newRig(t testing.TB, scene sim.Scene, home radio.Mode) *rig.Rig {
	r := rig.New(t, scene, sim.Firmware{}, sim.Firmware{})
	if home.Known() {
		r.Install(home)
	}
	return r
}

func sweep(t *testing.T, r *rig.Rig, count int, modes ...radio.Mode) (*rig.Log, error) {
	log, link := &rig.Log{}, r.Link()
	plan, _ := bench.Plan{Air: r.Air, Modes: modes, Powers: []radio.Power{13}, Count: count}.Legal()
	err := bench.Sweep{Link: link, Recorder: log, Plan: plan}.Run(t.Context(), bench.Where{}, nil)
	packets, leaveErr := link.Leave(t.Context())
	return log, errors.Join(err, leaveErr, log.Record(packets))
}

// Nothing is lost on a strong link, however awkward the timing.
func TestEveryModeOnEveryKindOfLink(t *testing.T) {
	slow := sim.Firmware{StatementTime: 500 * time.Microsecond}
	for name, c := range map[string]struct {
		channel  radio.Channel
		payload  int
		home     string
		firmware sim.Firmware
		latency  time.Duration
	}{
		"wired":                {36, 1, "", sim.Firmware{}, time.Millisecond},
		"wired, high band":     {45, 100, "", sim.Firmware{}, 16 * time.Millisecond},
		"responder":            {36, 10, "SF12BW125", sim.Firmware{}, time.Millisecond},
		"responder, slow":      {24, 10, "GFSK", slow, time.Millisecond},
		"responder, high band": {61, 10, "SF10BW125", slow, 16 * time.Millisecond},
		"responder, long":      {38, 200, "SF7BW125", sim.Firmware{}, time.Millisecond},
	} {
		t.Run(name, func(t *testing.T) {
			r := rig.New(t, sim.Field(1), sim.Firmware{}, c.firmware)
			r.Air.Channel, r.Air.Payload, r.Wire = c.channel, c.payload, func(p *sim.Port) { p.Latency = c.latency }
			if r.Place(30); c.home != "" {
				r.Install(radio.MustMode(c.home))
			}
			_, _, writes := r.Modules[sim.Far].Flash()
			log, err := sweep(t, r, 3, radio.Modes()...)
			r.Must(err)
			for _, mode := range radio.Modes() {
				out, back := log.Tally(mode, bench.Out), log.Tally(mode, bench.Back)
				if mode.Fits(c.channel, c.payload) == nil && (out.Levels.N != 3 || back.Levels.N != 3 || out.Sent()+back.Sent() != 6) {
					t.Errorf("%v: out %+v, back %+v", mode, out, back)
				}
			}
			if got, want := *log.Tally(all, bench.Out).Levels.Mean(), r.MeanLevel(sim.Near, 13); math.Abs(float64(got-want)) > 1 {
				t.Errorf("measured %v dBm, truly %v", got, want)
			}
			r.Wait(8 * time.Second)
			if _, _, after := r.Modules[sim.Far].Flash(); after != writes || c.home != "" && !r.AtHome() {
				t.Errorf("%d flash writes; far end left at %+v", after-writes, r.Modules[sim.Far].Settings())
			}
		})
	}
}

func TestResponderTellsDirectionsApart(t *testing.T) {
	scene := sim.Field(1)
	scene.Shadowing, scene.Asymmetry = 0, 18
	r := newRig(t, scene, sf12)
	r.Place(480) // GFSK is dead, and SF7 only on the way back
	log, err := sweep(t, r, 50, radio.GFSK, sf7)
	r.Must(err)
	if out, back := log.Tally(radio.GFSK, bench.Out), log.Tally(radio.GFSK, bench.Back); out.Lost != 50 || back.Sent() != 0 {
		t.Errorf("GFSK: out %+v, back %+v", out, back)
	}
	if out, back := log.Tally(sf7, bench.Out), log.Tally(sf7, bench.Back); out.Received != 50 || back.Lost != 50 {
		t.Errorf("SF7: out %+v, back %+v", out, back)
	}
}

func TestDeadResponderIsUnknownNotLost(t *testing.T) {
	r := newRig(t, sim.Field(1), sf9)
	r.After(3*time.Second, r.Modules[sim.Far].PowerOff)
	log, err := sweep(t, r, 20, sf7, sf9)
	if out := log.Tally(all, bench.Out); !errors.Is(err, bench.ErrNoAnswer) || out.Lost != 0 || out.Unknown == 0 || out.Received == 0 {
		t.Errorf("%+v, %v", out, err)
	}
}

func TestBusyChannelIsBlockedNotLost(t *testing.T) {
	r := newRig(t, sim.Field(1), all)
	r.Jam(time.Hour)
	log, err := sweep(t, r, 5, sf7)
	if out, back := log.Tally(all, bench.Out), log.Tally(all, bench.Back); err != nil || out.Blocked != 5 || back.Blocked != 5 || out.Sent() != 0 {
		t.Errorf("out %+v, back %+v, %v", out, back, err)
	}
}

func TestRefusedModesAreSkipped(t *testing.T) {
	sf6, wide := radio.MustMode("SF6BW125"), radio.MustMode("SF7BW250")
	for _, legacyNear := range []bool{true, false} {
		near := sim.Firmware{}
		if legacyNear {
			near = sim.Legacy()
		}
		r := rig.New(t, sim.Field(1), near, sim.Legacy())
		r.Air.Channel = 32
		r.Install(sf9)
		link, log := r.Link(), &rig.Log{}
		plan, skipped, err := bench.Plan{Air: r.Air, Modes: []radio.Mode{sf6, wide, sf7}, Powers: []radio.Power{0}, Count: 2}.Accepted(t.Context(), link)
		if legacyNear && len(skipped) != 2 {
			t.Errorf("skipped beforehand: %v", skipped)
		}
		s := bench.Sweep{Link: link, Recorder: log, Plan: plan, OnSkip: func(s bench.Skip) { skipped = append(skipped, s) }}
		r.Must(errors.Join(err, s.Run(t.Context(), bench.Where{}, nil)))
		if len(skipped) != 2 || len(log.Packets) != 4 || log.Tally(sf7, bench.Back).Received != 2 || log.Packets[0].SNR != nil {
			t.Errorf("skipped %v, measured %+v", skipped, log.Packets)
		}
	}
}
