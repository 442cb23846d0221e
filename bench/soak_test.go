package bench_test

import (
	"testing"
	"time"

	"lra1bench/bench"
	"lra1bench/bench/analysis"
	"lra1bench/driver/radio"
	"lra1bench/driver/sim"
	"lra1bench/internal/rig"
	"lra1bench/predict"
)

// soak watches for two hours. trouble starts after half an hour.
func soak(t *testing.T, home, mode radio.Mode, interval time.Duration, trouble func(*rig.Rig)) *analysis.Comparison {
	db := rig.NewDatabase()
	defer db.Remove()
	r := newRig(t, sim.Field(1), home)
	defer r.Close()

	run := rig.Run()
	run.Kind, run.FarEnd, run.Plan.Interval = bench.KindSoak, bench.FarWired, predict.Seconds(interval.Seconds())
	if home.Known() {
		run.FarEnd = bench.FarResponder
	}
	run = db.Add(run, nil)

	link := r.Link()
	r.After(30*time.Minute, func() { trouble(r) })
	s := bench.Soak{Link: link, Recorder: db.Recorder(run.ID), Setting: bench.Setting{Mode: mode, Power: 13}, Interval: interval, Duration: 2 * time.Hour}
	r.Must(s.Run(t.Context(), bench.Where{Spot: 1}))

	c, err := analysis.Compare(db.Store, run)
	r.Must(err)
	return c
}

func TestSoakKeepsSilencesApart(t *testing.T) {
	const length = 20 * time.Minute
	drop := func(from ...sim.End) func(*rig.Rig) {
		return func(r *rig.Rig) {
			r.OnLaunch = func(f *sim.Flight) {
				for _, end := range from {
					f.Drop = f.Drop || f.From == r.Modules[end]
				}
			}
			r.After(length, func() { r.OnLaunch = nil })
		}
	}
	type silence struct{ outage, unexplained, unwatched time.Duration }
	troubles := map[string]struct {
		start            func(*rig.Rig)
		wired, responder silence
	}{
		"an outage":        {drop(sim.Near, sim.Far), silence{outage: length}, silence{outage: length}},
		"a one-way outage": {drop(sim.Far), silence{outage: length}, silence{outage: length}},
		"reboots": {start: func(r *rig.Rig) {
			r.Modules[sim.Near].Reboot()
			r.After(length, r.Modules[sim.Far].Reboot)
		}},
		"a far end without power": {func(r *rig.Rig) {
			r.Modules[sim.Far].PowerOff()
			r.After(length, r.Modules[sim.Far].Reboot)
		}, silence{unwatched: length}, silence{unexplained: length}},
		"a cable unplugged": {func(r *rig.Rig) {
			r.Unplugged[sim.Near] = true
			r.Must(r.Ports[sim.Near].Close())
			r.After(length, func() { r.Unplugged[sim.Near] = false })
		}, silence{unwatched: length}, silence{unwatched: length}},
	}
	for name, trouble := range troubles {
		for _, c := range []struct {
			far        string
			home, mode radio.Mode
			interval   time.Duration
		}{
			{"wired", all, sf7, 10 * time.Second},
			{"in the home mode", sf9, sf9, 10 * time.Second},
			{"in another mode", sf9, sf7, 10 * time.Second},
			{"beyond the lease", sf9, sf7, time.Minute},
		} {
			t.Run(name+"/"+c.far, func(t *testing.T) {
				t.Parallel()
				want := trouble.wired
				if c.home.Known() {
					want = trouble.responder
				}
				got := soak(t, c.home, c.mode, c.interval, trouble.start)
				line := got.Timeline
				near := func(got, want time.Duration) bool { return (got - want).Abs() <= 3*c.interval }
				if !near(line.LongestOutage.Length, want.outage) || !near(line.Unexplained.Length, want.unexplained) || !near(line.Unwatched, want.unwatched) {
					t.Errorf("outage %v, unexplained %v, unwatched %v", line.LongestOutage.Length, line.Unexplained.Length, line.Unwatched)
				}

				r := got.Recommended()
				if holds := r != nil && r.Confirmed; holds != (want.outage+want.unexplained == 0) {
					t.Errorf("%q", got.Verdict)
				}
			})
		}
	}
}
