package responder_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"lra1bench/bench"
	"lra1bench/bench/responder"
	"lra1bench/driver/radio"
	"lra1bench/driver/sim"
	"lra1bench/internal/rig"
)

func TestRecognisedWhileStarting(t *testing.T) {
	for _, firmware := range []sim.Firmware{{}, {ResetsOnOpen: true}, sim.Legacy()} {
		for _, wait := range []time.Duration{0, 3 * time.Second, 5490 * time.Millisecond, 8 * time.Second} {
			r := rig.New(t, sim.Field(1), sim.Firmware{}, firmware)
			r.Install(home.Mode)
			r.Modules[sim.Far].Reboot()
			r.Wait(wait)

			m := r.Open(sim.Far)
			found, err := responder.Loaded(t.Context(), m)
			if err != nil || found == nil || *found != home {
				t.Fatalf("%v after power-on: found %v, %v", wait, found, err)
			}
			r.Must(responder.Start(t.Context(), m))
			if !answers(t, r) {
				t.Errorf("%v after power-on: left stopped", wait)
			}
		}
	}
}

func TestLoadedLeavesOtherProgramsAlone(t *testing.T) {
	overlong := "10 " + strings.Repeat("?:", 100)
	for _, line := range []string{"10 _Main 'メイン", "10 A=_x+10", "5 End", overlong} {
		for _, restarted := range []bool{false, true} {
			r := rig.New(t, sim.Field(1), sim.Firmware{}, sim.Firmware{})
			far := r.Modules[sim.Far]
			r.Type(far, "Edit 1", line, "Psave", `Auto="Pload:Run":Ssave`)
			if restarted {
				far.Reboot()
			}
			was := flash(far)

			m := r.Open(sim.Far)
			if found, err := responder.Loaded(t.Context(), m); found != nil || err != nil || flash(far) != was {
				t.Errorf("%.20s: found %v, %v", line, found, err)
			}
			if restarted {
				if p, err := m.List(t.Context()); err != nil || len(p.Lines) != 0 {
					t.Errorf("%.20s: RAM was empty, and holds %q, %v", line, p.Lines, err)
				}
			}
		}
	}
}

func TestLoadedKeepsAProgramInRAM(t *testing.T) {
	r := rig.New(t, sim.Field(1), sim.Firmware{}, sim.Firmware{})
	r.Install(home.Mode)
	r.Type(r.Modules[sim.Far], "\x03", "Edit 1", "New", "500 End")

	m := r.Open(sim.Far)
	found, err := responder.Loaded(t.Context(), m)
	r.Must(err)
	if p, err := m.List(t.Context()); found != nil || err != nil || !slices.Equal(p.Lines, []string{"500 End"}) {
		t.Errorf("found %v; RAM holds %q, %v", found, p.Lines, err)
	}
}

func TestWideModesAgainstTheStandard(t *testing.T) {
	modes := []radio.Mode{radio.MustMode("SF10BW125"), radio.MustMode("SF10BW250"), radio.MustMode("SF10BW500")}
	for channel, allowed := range map[radio.Channel]int{31: 3, 32: 1, 33: 2, 34: 3} {
		plan, skipped := bench.Plan{Air: bench.Air{Channel: channel, Payload: 10}, Modes: modes}.Legal()
		if !slices.Equal(plan.Modes, modes[:allowed]) || len(skipped) != len(modes)-allowed {
			t.Errorf("channel %d: kept %v", channel, plan.Modes)
		}
		for _, skip := range skipped {
			refusal := responder.Home{Mode: skip.Mode, Channel: channel}.Validate()
			if !strings.Contains(skip.Reason, "ARIB STD-T108") || refusal == nil || skip.Mode.Fits(channel, 10) != nil {
				t.Errorf("channel %d: %v, as home %v", channel, skip, refusal)
			}
		}

		widest := "Rxd(13)>" + string(rune('6'+allowed)) + " "
		if !strings.Contains(strings.Join(responder.Program(responder.Home{Mode: modes[0], Channel: channel}), "\n"), widest) {
			t.Errorf("channel %d: the responder lacks %q", channel, widest)
		}
	}
}
