package session

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"lra1bench/bench"
	"lra1bench/bench/store"
	"lra1bench/cmd/lra1bench/internal/simulation"
	"lra1bench/driver"
	"lra1bench/driver/radio"
	"lra1bench/driver/sim"
	"lra1bench/internal/message"
	"lra1bench/predict"
)

// noticeLog is a User who keeps what is said.
type noticeLog struct{ strings.Builder }

func (l *noticeLog) Sayf(format string, args ...any) { fmt.Fprintf(l, format+"\n", args...) }
func (l *noticeLog) Status(func() message.Message)   {}

type measureFunc func(context.Context, *Session) error

func (f measureFunc) Measure(ctx context.Context, s *Session) error { return f(ctx, s) }

func require(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func simulatedJob(t *testing.T, farEnd bench.FarEnd) Job {
	mode := radio.MustMode("SF7BW125")
	air := bench.Air{Channel: radio.DefaultChannel, Group: bench.DefaultGroup, Payload: 10, Home: mode}
	return Job{
		Run: bench.Run{
			Kind: bench.KindSweep, Started: time.Now(), FarEnd: farEnd, Link: predict.VendorLink(), Criteria: predict.DefaultCriteria(),
			Plan: bench.Plan{Air: air, Modes: []radio.Mode{mode}, Powers: []radio.Power{13}, Count: 5},
		},
		Connection: Connection{Simulation: &simulation.Spec{Scene: sim.Field(1)}},
		Database:   filepath.Join(t.TempDir(), "test.db"),
	}
}

func sweepAt(distances ...radio.Meters) *Sweep {
	sweep := &Sweep{}
	sweep.Pending.Add(SpotsAt(distances...)...)
	return sweep
}

func stored(t *testing.T, job Job) (*store.Store, []bench.Run) {
	t.Helper()
	db, err := store.Open(job.Database, store.Existing)
	require(t, err)
	t.Cleanup(func() { db.Close() })

	runs, err := db.Runs()
	require(t, err)
	return db, runs
}

func TestInterruptedSweepResumesToItsCounts(t *testing.T) {
	for _, farEnd := range []bench.FarEnd{bench.FarWired, bench.FarResponder} {
		job := simulatedJob(t, farEnd)
		ctx, interrupt := context.WithCancel(t.Context())
		defer interrupt()
		sweep := sweepAt(20, 30, 40)
		sweep.OnProgress = func(spot bench.Spot, _ bench.Setting, packets int, _ time.Duration) {
			if spot.Spot == 2 && packets == 2 {
				interrupt()
			}
		}

		result, err := Measure(ctx, job, &noticeLog{}, sweep)
		if !errors.Is(err, context.Canceled) || !result.Resumable || result.PutBack != nil {
			t.Fatalf("%s: got %+v, %v", farEnd, result, err)
		}

		db, runs := stored(t, job)
		pending, err := Resume(db, runs[0], nil, false)
		require(t, err)
		if pending.Len() != 2 {
			t.Errorf("%s: %d spots are pending, want 2", farEnd, pending.Len())
		}

		job.Run = runs[0]
		result, err = Measure(t.Context(), job, &noticeLog{}, &Sweep{Pending: pending})
		require(t, err)
		count, err := db.Count(result.Run.ID)
		require(t, err)
		if !result.Run.Finished || count != 3*2*5 {
			t.Errorf("%s: finished %v with %d packets", farEnd, result.Run.Finished, count)
		}
	}
}

func TestSilentResponderLeavesNoRunButADeadLinkDoes(t *testing.T) {
	job := simulatedJob(t, bench.FarResponder)
	result, err := Measure(t.Context(), job, &noticeLog{}, sweepAt(100_000))
	if !errors.Is(err, bench.ErrNoAnswer) || !result.Discarded || result.Resumable {
		t.Fatalf("got %+v, %v", result, err)
	}

	job.Run.FarEnd = bench.FarWired
	_, err = Measure(t.Context(), job, &noticeLog{}, sweepAt(100_000))
	require(t, err)

	_, runs := stored(t, job)
	if len(runs) != 1 || runs[0].ID != 1 || runs[0].FarEnd != bench.FarWired {
		t.Errorf("got %+v", runs)
	}
}

// scriptedGuide names one distance at a time.
type scriptedGuide struct {
	distances []radio.Meters
	visited   []radio.Meters
}

func (g *scriptedGuide) SetUp(context.Context, bench.Spot) (bool, error) { return true, nil }

func (g *scriptedGuide) NextSpots(context.Context, bool, bool) ([]bench.Spot, bool, error) {
	if len(g.visited) == len(g.distances) {
		return nil, false, nil
	}
	return SpotsAt(g.distances[len(g.visited)]), true, nil
}

func (g *scriptedGuide) AfterSpot(_ context.Context, _ *Session, spot bench.Spot, _ bool) error {
	g.visited = append(g.visited, *spot.Distance)
	return nil
}

func TestGuideLeadsAnOpenEndedSweep(t *testing.T) {
	job := simulatedJob(t, bench.FarWired)
	observed := 0
	job.OnPackets = func(packets []*bench.Packet) { observed += len(packets) }
	guide := &scriptedGuide{distances: []radio.Meters{20, 50}}

	result, err := Measure(t.Context(), job, &noticeLog{}, &Sweep{Guide: guide, OpenEnded: true})
	require(t, err)
	if !result.Run.Finished || len(result.Comparison.Places) != 2 || observed != 20 {
		t.Errorf("finished %v, %d places, %d packets observed", result.Run.Finished, len(result.Comparison.Places), observed)
	}
}

func TestWalkStopsAtItsCount(t *testing.T) {
	job := simulatedJob(t, bench.FarResponder)
	job.Run.Kind = bench.KindWalk
	job.Run.Moving = true
	var last WalkState

	_, err := Measure(t.Context(), job, &noticeLog{}, Walk{Count: 7, OnProgress: func(state WalkState) { last = state }})
	require(t, err)
	if last.Recent != 7 || last.Missed != 0 || last.Out == nil || last.Distance == nil {
		t.Errorf("got %+v", last)
	}
}

func TestFailureToPutBackComesWithTheResult(t *testing.T) {
	notices := &noticeLog{}
	work := measureFunc(func(ctx context.Context, s *Session) error {
		err := sweepAt(20).Measure(ctx, s)
		_ = s.Near.Close(ctx) // so that the port is gone at the end
		return err
	})

	result, err := Measure(t.Context(), simulatedJob(t, bench.FarWired), notices, work)
	require(t, err)
	if !errors.Is(result.PutBack, ErrNotPutBack) || len(result.Comparison.Places) != 1 || !strings.Contains(notices.String(), "sim-near") {
		t.Errorf("got %+v after:\n%s", result, notices)
	}
}

func TestMaintenanceValuesNeedConsent(t *testing.T) {
	modules, err := NewModules(simulatedJob(t, bench.FarWired).Connection, &noticeLog{})
	require(t, err)
	modules.Simulation.Modules[sim.Near].Maintain(func(s *sim.Settings) { s.Pwr = 15 })
	m, err := modules.Open(t.Context(), sim.Near)
	require(t, err)

	if err := m.Authorize(t.Context(), nil); !errors.Is(err, ErrNoConsent) || !errors.Is(err, driver.ErrMaintenance) {
		t.Errorf("without consent: %v", err)
	}
	for _, agrees := range []bool{false, true} {
		err := m.Authorize(t.Context(), func(_ context.Context, question message.Message, _ bool) (bool, error) {
			return agrees && strings.Contains(question.String(), "Pwr=15"), nil
		})
		if (err == nil) != agrees {
			t.Errorf("agrees %v: %v", agrees, err)
		}
	}
	require(t, modules.Close(t.Context()))
}

func TestResponderInItsCountdownIsLeftRunning(t *testing.T) {
	job := simulatedJob(t, bench.FarResponder)
	modules, err := NewModules(job.Connection, &noticeLog{})
	require(t, err)
	home := HomeOf(job.Run.Plan.Air)
	require(t, modules.Simulation.InstallResponder(t.Context(), home))
	modules.Simulation.Modules[sim.Far].Reboot()
	require(t, modules.Simulation.Sleep(t.Context(), 2*time.Second))

	far, err := modules.Open(t.Context(), sim.Far)
	require(t, err)
	if far.Responder == nil || *far.Responder != home {
		t.Errorf("found the responder %v, want %v", far.Responder, home)
	}
	require(t, modules.Close(t.Context())) // which fails unless the responder greets
}
