package bench_test

import (
	"context"
	"slices"
	"testing"
	"time"

	"lra1bench/bench"
	"lra1bench/driver"
	"lra1bench/driver/sim"
	"lra1bench/internal/rig"
)

func TestListenTellsItsEvidence(t *testing.T) {
	const counting = `Do:A++:Send "n="A:Delay 5000:Loop`
	unseen := []bench.LossEvidence{bench.LossUnseen}
	found := []bench.LossEvidence{bench.LossUnseen, bench.LossByCounter}

	for name, c := range map[string]struct {
		program  string
		interval time.Duration
		heard    []int
		lost     int
		evidence []bench.LossEvidence
	}{
		"loss before the counter shows": {counting, 0, []int{1, 4, 8, 9, 10}, 5, found},
		"every third":                   {counting, 0, []int{1, 4, 7, 10}, 0, unseen},
		"every third, with an interval": {counting, 5 * time.Second, []int{1, 4, 7, 10}, 6, []bench.LossEvidence{bench.LossByInterval}},
		"a slow reading":                {`Do:A++:Send "T="A/4:Delay 5000:Loop`, 0, []int{1, 2, 3, 4, 5, 6, 7, 8, 9, 10}, 0, unseen},
	} {
		r := newRig(t, sim.Field(1), all)
		r.Type(r.Modules[sim.Near], `Own=0`)
		near := r.Open(sim.Near)
		r.Type(r.Modules[sim.Far], c.program)
		ctx, cancel := context.WithCancel(t.Context())
		frames := 0
		r.OnLaunch = func(f *sim.Flight) {
			frames++
			f.Drop = !slices.Contains(c.heard, frames)
			if frames == 10 {
				r.After(2*time.Second, cancel)
			}
		}
		r.Must(near.Configure(ctx, near.Info().Settings))

		log := &rig.Log{}
		var evidence []bench.LossEvidence
		listen := bench.Listen{Module: near, Recorder: log, Mode: near.Info().Settings.Mode, Interval: c.interval}
		listen.Locate = func() bench.Where { return bench.Where{} }
		listen.OnEvidence = func(e bench.LossEvidence) error {
			evidence = append(evidence, e)
			return nil
		}
		_, err := listen.Run(ctx)

		got := log.Tally(all, bench.Back)
		if err != nil || got.Received != len(c.heard) || got.Inferred != c.lost || !slices.Equal(evidence, c.evidence) {
			t.Errorf("%s: %+v by %v, %v", name, got, evidence, err)
		}
	}
}

func TestListenCountsEachSenderByItself(t *testing.T) {
	r := newRig(t, sim.Field(1), all)
	r.Type(r.Modules[sim.Near], `Own=0`)
	near := r.Open(sim.Near)
	r.Type(r.Modules[sim.Far], `Do:A++:For B=2 To 4:Own=B:Send A+B*100:Delay 2000:Next:Loop`)
	ctx, cancel := context.WithCancel(t.Context())
	frames := 0
	r.OnLaunch = func(f *sim.Flight) {
		frames++
		f.Drop = frames == 16 || frames == 19 // sender 3's, since sender 2's first has flown already
		if frames == 30 {
			r.After(time.Second, cancel)
		}
	}
	r.Must(near.Configure(ctx, near.Info().Settings))

	logs := map[driver.Address]*rig.Log{2: {}, 3: {}}
	listen := bench.Listen{Module: near, Mode: near.Info().Settings.Mode, Locate: func() bench.Where { return bench.Where{} }}
	listen.ForSender = func(sender driver.Address) (*bench.Listen, error) {
		if logs[sender] == nil {
			return nil, nil
		}
		own := listen
		own.Recorder = logs[sender]
		return &own, nil
	}
	inferring, err := listen.Run(ctx)

	second, third := logs[2].Tally(all, bench.Back), logs[3].Tally(all, bench.Back)
	if err != nil || !inferring || second.Received != 10 || second.Lost != 0 || third.Received != 8 || third.Lost != 2 {
		t.Errorf("%+v and %+v, %v", second, third, err)
	}
}
