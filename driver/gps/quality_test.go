package gps_test

import (
	"fmt"
	"testing"
	"time"

	"lra1bench/driver/gps"
	"lra1bench/driver/sim"
)

func gga(quality, satellites int, hdop string) string {
	return sentence(fmt.Sprintf("GPGGA,010203,3540.8720,N,13946.0260,E,%d,%02d,%s,12,M,,M,,", quality, satellites, hdop))
}

var rmc = sentence("GPRMC,010203,A,3540.8720,N,13946.0260,E,0,0,010126,,,A")

func TestVeryPoorFixesAreNone(t *testing.T) {
	for name, c := range map[string]struct {
		stream string
		want   gps.State
	}{
		"three satellites":         {gga(1, 3, "2.0"), gps.Poor},
		"high HDOP":                {gga(1, 8, "48"), gps.Poor},
		"HDOP off the scale":       {gga(1, 8, "9999"), gps.Poor},
		"RMC after a poor GGA":     {gga(1, 3, "48") + rmc, gps.Poor},
		"RMC after dead reckoning": {gga(6, 9, "1") + rmc, gps.NoFix},
		"four satellites":          {gga(1, 4, "6") + rmc, gps.Fair},
		"recovered":                {gga(1, 3, "48") + rmc + gga(1, 9, "1") + rmc, gps.Settling},
		"RMC alone":                {rmc, gps.Settling},
	} {
		tracker := gps.NewTracker(time.Now)
		fmt.Fprint(tracker, c.stream)

		state, _ := tracker.Status()
		_, usable := tracker.Fix()
		if state != c.want || usable != (c.want > gps.Poor) {
			t.Errorf("%s: state %d, usable %v; want state %d", name, state, usable, c.want)
		}
	}
}

// receive runs a simulated receiver that stands at the place returned.
func receive(t *testing.T, r sim.Receiver) (*sim.World, *gps.Tracker, gps.Position) {
	world := sim.NewWorld(sim.Field(1), time.Unix(1e9, 0))
	t.Cleanup(world.Close)
	world.Place(0)

	r.Latitude, r.Longitude = 35.853, 139.58
	tracker := gps.NewTracker(world.Now)
	world.StartReceiver(r, func(sentences []byte) { _, _ = tracker.Write(sentences) })
	return world, tracker, gps.Position{Latitude: r.Latitude, Longitude: r.Longitude}
}

func TestColdStartIsWaitedOut(t *testing.T) {
	for _, r := range []sim.Receiver{
		{ColdStart: 20 * time.Second},
		{ColdStart: 40 * time.Second},
		{ColdStart: 80 * time.Second},
		{ColdStart: 20 * time.Second, RMCOnly: true},
	} {
		world, tracker, truth := receive(t, r)
		worst := 0.0
		state, fix := tracker.Status()
		for waited := time.Duration(0); state != gps.Steady; waited += time.Second {
			if waited > r.ColdStart+10*time.Second {
				t.Fatalf("%+v: still in state %d", r, state)
			}
			if state >= gps.Poor {
				worst = max(worst, truth.MetersTo(fix.Position))
			}
			_ = world.Sleep(t.Context(), time.Second)
			state, fix = tracker.Status()
		}

		off := truth.MetersTo(fix.Position)
		t.Logf("%+v: %.1f m off, where the first fix was %.0f m off", r, off, worst)
		if off > 3 || worst < 184 {
			t.Fail()
		}
	}
}

func TestBadSpellsGiveNoPosition(t *testing.T) {
	world, tracker, truth := receive(t, sim.Receiver{BadSpells: []sim.BadSpell{
		{Start: 10 * time.Second, Length: 15 * time.Second},
		{Start: 30 * time.Second, Length: 5 * time.Second, DeadReckoning: true},
	}})
	missing := 0
	for range 60 {
		if fix, ok := tracker.Fix(); !ok {
			missing++
		} else if off := truth.MetersTo(fix.Position); off > 1 {
			t.Errorf("a fix %.0f m off was given out", off)
		}
		_ = world.Sleep(t.Context(), time.Second)
	}
	if missing != 20 {
		t.Errorf("%d s without a position, want 20", missing)
	}
}

func TestWalkerIsNotSteady(t *testing.T) {
	world, tracker, _ := receive(t, sim.Receiver{})
	route, _ := sim.OutAndBack(2000)
	world.Follow(route)
	_ = world.Sleep(t.Context(), time.Minute)
	if state, _ := tracker.Status(); state != gps.Moving {
		t.Errorf("state %d", state)
	}
}

func TestSteadyFixIsTheMeanEvenOnTheDateLine(t *testing.T) {
	now := time.Unix(1000, 0)
	tracker := gps.NewTracker(func() time.Time { return now })
	for i := range 6 {
		now = now.Add(time.Second)
		fmt.Fprint(tracker, sentence(fmt.Sprintf("GPGGA,010203,1700.0000,S,17959.9990,%c,1,09,0.9,12,M,,M,,", "EW"[i%2])))
	}
	state, fix := tracker.Status()
	if off := fix.MetersTo(gps.Position{Latitude: -17, Longitude: 180}); state != gps.Steady || off > 0.01 {
		t.Errorf("state %d, %.2f m off", state, off)
	}
}
