package session

import (
	"cmp"
	"context"
	"time"

	"lra1bench/bench"
	"lra1bench/driver/radio"
	"lra1bench/driver/sim"
	"lra1bench/internal/message"
)

// Walk measures in the plan's one setting until its context ends, which is no
// error. In a run without a far end it only listens.
type Walk struct {
	// Interval is the least time between probes or, when listening, the sender's.
	Interval time.Duration
	// Duration and Count end the walk, unless they are zero.
	Duration time.Duration
	Count    int
	// Distance is that of a run that is not Moving. A simulated walker turns back there.
	Distance *radio.Meters
	// Tour sends a simulated walker in several directions.
	Tour bool

	// OnProgress, if set, is called whenever the state of the walk may have changed.
	OnProgress func(WalkState)
	// OnMiss, if set, is called for each packet that did not arrive.
	OnMiss func()
	// OnUnplaced, if set, is called at the end of a walk that heard packets, but has a position for none.
	OnUnplaced func(bench.RunID)
}

// WalkState is how a walk is going. Nil is not known.
type WalkState struct {
	Simulated bool
	Distance  *radio.Meters
	Out, Back *radio.DBm
	// Missed counts among the Recent packets.
	Missed, Recent int
	// GPS is a few words on the fix.
	GPS message.Message
}

// Measure implements Measurement.
func (w Walk) Measure(ctx context.Context, s *Session) error {
	spot := bench.Spot{State: bench.Measured}
	if !s.Run.Moving {
		spot.Where = bench.Where{Spot: 1, Distance: w.Distance}
	}
	if err := s.Arrive(ctx, &spot); err != nil {
		return err
	}

	ctx, stop := context.WithCancel(ctx)
	defer stop()
	if s.modules.Simulation != nil {
		w.startWalker(s, stop)
	} else if w.Duration > 0 {
		timer := time.AfterFunc(w.Duration, stop)
		defer timer.Stop()
	}

	tally := newWalkTally(s.Run.FarEnd, w.OnMiss)
	s.Observe(func(packets []*bench.Packet) {
		tally.add(packets)
		if w.Count > 0 && tally.probes >= w.Count {
			stop()
		}
		w.report(s, tally)
	})
	locate := func() bench.Where {
		w.report(s, tally)
		if !s.Run.Moving {
			return spot.Where
		}
		return s.locator.where()
	}

	if s.Run.Moving && s.locator.tracker == nil {
		s.user.Sayf("Without --gps-port, packets get no position yet. Record a GPX track on your phone now, to add positions afterwards.")
	}

	var err error
	if s.Link != nil {
		walk := bench.Walk{Link: s.Link, Recorder: s, Setting: s.Run.Plan.Settings()[0], Interval: cmp.Or(w.Interval, time.Second), Locate: locate}
		err = walk.Run(ctx)
	} else {
		w.report(s, tally)
		err = s.listen(ctx, w.Interval, locate)
	}
	s.Run.Finished = err == nil

	if s.Run.Moving && tally.heard && !tally.placed && w.OnUnplaced != nil {
		w.OnUnplaced(s.Run.ID)
	}
	return err
}

// startWalker sets off the simulated walker, who ends the walk on coming back.
func (w Walk) startWalker(s *Session, stop func()) {
	route, total := w.simulatedRoute()
	world := s.modules.Simulation
	origin := s.Run.Origin
	world.Follow(route)
	world.StartGPS(origin.Latitude, origin.Longitude, func(sentences []byte) { _, _ = s.locator.tracker.Write(sentences) })
	world.After(cmp.Or(w.Duration, min(total, 12*time.Hour)), stop)
}

func (w Walk) simulatedRoute() (sim.Route, time.Duration) {
	if w.Tour {
		return sim.Tour(*cmp.Or(w.Distance, new(radio.Meters(1600))))
	}
	return sim.OutAndBack(*cmp.Or(w.Distance, new(radio.Meters(2000))))
}

func (w Walk) report(s *Session, tally *walkTally) {
	if w.OnProgress == nil {
		return
	}
	state := tally.state(s.Run)
	state.Distance = cmp.Or(s.locator.where().Distance, w.Distance)
	state.GPS = s.locator.quality()
	w.OnProgress(state)
}

// walkTally follows the latest packets of a walk.
type walkTally struct {
	farEnd bench.FarEnd
	onMiss func()

	probes   int
	newestID int64
	recent   []bool // whether each was missed
	levels   map[bench.Direction]*radio.DBm

	heard, placed bool // any packet at all
}

func newWalkTally(farEnd bench.FarEnd, onMiss func()) *walkTally {
	return &walkTally{farEnd: farEnd, onMiss: onMiss, levels: map[bench.Direction]*radio.DBm{}}
}

func (t *walkTally) add(packets []*bench.Packet) {
	for _, p := range packets {
		if p.Outcome == bench.Void { // the database may give its ID out again
			t.newestID = min(t.newestID, p.ID-1)
			continue
		}
		standsForCalls := p.Inferred && t.farEnd == bench.FarResponder
		if p.ID <= t.newestID || standsForCalls { // an earlier packet, resolved
			continue
		}
		t.newestID = p.ID
		t.levels[p.Direction] = p.RSSI
		t.heard = t.heard || p.Outcome == bench.Received
		t.placed = t.placed || p.Position != nil

		if p.Direction == bench.Back && t.farEnd == bench.FarResponder {
			continue // an unanswered probe has counted for both directions
		}
		t.remember(p.Outcome == bench.Lost || p.Outcome == bench.Unknown)

		if p.Direction == bench.Back || t.farEnd != bench.FarWired { // a wired probe ends with its way back
			t.probes++
		}
	}
}

func (t *walkTally) remember(missed bool) {
	const remembered = 20
	if len(t.recent) == remembered {
		t.recent = t.recent[1:]
	}
	t.recent = append(t.recent, missed)

	if !missed {
		return
	}
	clear(t.levels)
	if t.onMiss != nil {
		t.onMiss()
	}
}

func (t *walkTally) state(run bench.Run) WalkState {
	return WalkState{Simulated: run.Simulated, Out: t.levels[bench.Out], Back: t.levels[bench.Back], Missed: t.missed(), Recent: len(t.recent)}
}

func (t *walkTally) missed() int {
	count := 0
	for _, missed := range t.recent {
		if missed {
			count++
		}
	}
	return count
}
