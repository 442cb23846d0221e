package sim_test

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"testing"
	"time"

	"lra1bench/driver/radio"
	"lra1bench/driver/sim"
)

const channel radio.Channel = 36

var sf7, sf10 = radio.MustMode("SF7BW125"), radio.MustMode("SF10BW125")

// tuned returns a terminal at each end, in a mode of 125 kHz, that hear each other at the given level.
func tuned(t *testing.T, scene sim.Scene, level radio.DBm, mode radio.Mode) (*sim.World, [2]terminal) {
	scene.Height = [2]radio.Meters{1.5, 1.5}
	scene.ExcessLoss = sim.NewWorld(scene, time.Time{}).MeanLevel(sim.Near, 13).Over(level)
	w, near, far := pair(scene)
	t.Cleanup(w.Close)

	ends := [2]terminal{near, far}
	for _, end := range ends {
		end.run(fmt.Sprintf("Ch=%d:Sf=%d:Bw=7:Cr=1:Pwr=13:Own=1:Dst=1", channel, mode.SF()))
	}
	return w, ends
}

func (t terminal) number(tb testing.TB, expression string) int {
	tb.Helper()
	line, _, _ := strings.Cut(t.run("Print "+expression), "\r")
	n, err := strconv.Atoi(strings.TrimSpace(line))
	if err != nil {
		tb.Fatal(err)
	}
	return n
}

func TestTruthMatchesFramesThatFly(t *testing.T) {
	bursts := func(near, far radio.DBm) sim.Scene {
		return sim.Scene{Fading: 2, Bursts: sim.Bursts{Level: [2]radio.DBm{near, far}, Length: 300 * time.Millisecond, Spacing: time.Second}}
	}
	farNoise := sim.Scene{Fading: 2, Edge: 1, LocalNoise: [2]radio.DBm{sim.Far: -100}}
	const spare = 15 // dB in a quiet place

	for _, c := range []struct {
		name      string
		scene     sim.Scene
		mode      radio.Mode
		from      sim.End
		reserve   radio.DB
		low, high float64
	}{
		{"to the noisy end", farNoise, sf7, sim.Near, -2, 0.15, 0.22},
		{"from the noisy end", farNoise, sf7, sim.Far, spare, 0.999, 1},
		{"deep fading", sim.Scene{Fading: 12}, sf7, sim.Near, spare, 0.88, 0.91},
		{"stray loss", sim.Scene{RandomLoss: 0.2}, sf7, sim.Near, spare, 0.79, 0.81},
		{"asymmetry", sim.Scene{Asymmetry: 14, Edge: 1}, sf7, sim.Far, 1, 0.83, 0.85},
		{"bursts on short frames", bursts(0, -85), sf7, sim.Near, spare, 0.7, 0.75},
		{"bursts on long frames", bursts(0, -85), sf10, sim.Near, spare, 0.5, 0.58},
		{"bursts at the sender", bursts(0, -60), sf7, sim.Far, spare, 0.999, 1},
		{"bursts that half hurt", bursts(-102, -102), sf10, sim.Near, spare, 0.74, 0.8},
		{"bursts that the mode stands", bursts(-112, -112), sf10, sim.Near, spare, 0.999, 1},
		{"bursts that carrier sense hears", bursts(-60, -60), sf7, sim.Near, spare, 0.92, 0.96},
	} {
		t.Run(c.name, func(t *testing.T) {
			w, ends := tuned(t, c.scene, c.mode.Sensitivity()+spare, c.mode)
			truth := w.Truth(c.from, channel, c.mode, 13, 10)
			if math.Abs(float64(truth.Reserve-c.reserve)) > 0.1 || truth.Delivery < c.low || truth.Delivery > c.high {
				t.Errorf("%+v, want a reserve of %g and a delivery of %g to %g", truth, c.reserve, c.low, c.high)
			}

			var sent, arrived float64
			w.OnArrival = func(_ *sim.Flight, _ *sim.Module, fate sim.Fate) {
				sent++
				if fate != sim.Faded && fate != sim.Collided {
					arrived++
				}
			}
			ends[c.from].keys("Do:Send \"0123456789\":Delay 2000:Loop\r") // far enough apart to be independent
			_ = w.Sleep(t.Context(), 2*time.Hour)

			tolerance := 4*math.Sqrt(truth.Delivery*(1-truth.Delivery)/sent) + 1/sent
			if sent < 2000 || math.Abs(arrived/sent-truth.Delivery) > tolerance {
				t.Errorf("%g of %g arrived, but the truth is %.3f", arrived, sent, truth.Delivery)
			}
		})
	}
}

func TestDriftAndOutageFollowTheClock(t *testing.T) {
	scene := sim.Scene{Drift: -20, Outages: []sim.Outage{{Start: 10 * time.Minute, Length: 5 * time.Minute}}}
	w, ends := tuned(t, scene, sf7.Sensitivity()+10, sf7)

	var delivered [40]bool
	w.OnArrival = func(_ *sim.Flight, _ *sim.Module, fate sim.Fate) { delivered[w.Now().Unix()/60] = fate != sim.Faded }
	for minute := range delivered {
		_ = w.Sleep(t.Context(), time.Unix(int64(60*minute+30), 0).Sub(w.Now()))
		truth := w.Truth(sim.Near, channel, sf7, 13, 1)
		ends[sim.Near].run(`Send "x"`)

		want := minute < 10 || minute >= 15 && minute < 30
		reserve := 10 - (float64(minute)+0.5)/3
		if delivered[minute] != want || (truth.Delivery == 1) != want || math.Abs(float64(truth.Reserve)-reserve) > 0.1 {
			t.Errorf("minute %d: delivered %v, truth %+v", minute, delivered[minute], truth)
		}
	}
}

func TestSNRSaturates(t *testing.T) {
	for snr, want := range map[radio.DB]int{-10: -10, -1: -1, 0: 0, 3.5: 2, 7.5: 4, 12: 5, 60: 5} {
		_, ends := tuned(t, sim.Scene{LocalNoise: [2]radio.DBm{sim.Far: -105}}, radio.DBm(-105).Plus(snr), sf10)
		ends[sim.Far].run("Recv 0")
		ends[sim.Near].run(`Send "x"`)
		if got := ends[sim.Far].number(t, "Snr"); got != want {
			t.Errorf("a true %g dB reads %d, want %d", snr, got, want)
		}
	}
}

func TestSensHearsItsOwnEnd(t *testing.T) {
	scene := sim.Scene{
		LocalNoise: [2]radio.DBm{sim.Far: -100},
		Bursts:     sim.Bursts{Level: [2]radio.DBm{sim.Near: -80}, Length: 100 * time.Millisecond, Spacing: 400 * time.Millisecond},
	}
	_, ends := tuned(t, scene, -90, sf7)

	inBurst := 0
	for range 100 {
		near, far := ends[sim.Near].number(t, "Sens"), ends[sim.Far].number(t, "Sens")
		if near > -80 {
			inBurst++
		}
		if near > -113 && near < -78 || far < -98 || far > -96 {
			t.Fatalf("Sens is %d and %d", near, far)
		}
	}
	if inBurst < 35 || inBurst > 67 { // 51% of windows of 200 ms meet a burst
		t.Errorf("%d of 100 readings met a burst", inBurst)
	}
}
