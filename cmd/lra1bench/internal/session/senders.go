package session

import (
	"context"
	"errors"
	"fmt"
	"time"

	"lra1bench/bench"
	"lra1bench/bench/analysis"
	"lra1bench/driver"
	"lra1bench/internal/present"
)

// mostSenders bounds the runs that one listening makes.
const mostSenders = 200

// sender is a module that was heard. Each has a run, since each shows its loss in its own way.
type sender struct {
	address driver.Address
	run     *bench.Run
}

// senderRuns gives the first sender the session's run, and each further one a new run.
type senderRuns struct {
	*Session
	first   bench.Listen
	senders []sender
	full    bool
}

// follow implements bench.Listen.ForSender.
func (r *senderRuns) follow(address driver.Address) (*bench.Listen, error) {
	switch len(r.senders) {
	case 0:
		r.senders = append(r.senders, sender{address, &r.Run})
		return &r.first, nil
	case mostSenders:
		if !r.full {
			r.user.Sayf("Warning: only the first %d senders are followed.", mostSenders)
		}
		r.full = true
		return nil, nil
	}

	run, spot, err := r.addRun(address)
	if err != nil {
		return nil, err
	}
	r.senders = append(r.senders, sender{address, run})
	r.user.Sayf("Sender %d is heard too, and is kept as run %d.", address, run.ID)

	listen := r.first
	listen.Recorder = r.db.Recorder(run.ID)
	listen.Locate = func() bench.Where { return bench.Where{Spot: spot, Position: r.first.Locate().Position} }
	listen.OnEvidence = func(evidence bench.LossEvidence) error {
		run.LossEvidence = evidence
		return r.db.SaveRun(run)
	}
	return &listen, nil
}

// addRun leaves out the origin and the distance, which are the first sender's.
func (r *senderRuns) addRun(address driver.Address) (_ *bench.Run, spot int, err error) {
	spots, err := r.db.Spots(r.Run.ID)
	if err != nil {
		return nil, 0, err
	}

	run := r.Run
	run.ID, run.Origin = 0, nil
	run.Note = noteOf(r.Run.Note, address)
	if err := r.db.SaveRun(&run); err != nil {
		return nil, 0, err
	}
	here := spots[0]
	here.Where = bench.Where{Spot: here.Spot}
	return &run, here.Spot, r.db.SaveSpot(run.ID, here)
}

func noteOf(usersNote string, address driver.Address) string {
	if usersNote == "" {
		return fmt.Sprintf("sender %d", address)
	}
	return fmt.Sprintf("%s, sender %d", usersNote, address)
}

// finish saves and judges every sender's run, if there are several.
func (r *senderRuns) finish(finished bool) error {
	if len(r.senders) < 2 {
		return nil
	}
	first := r.senders[0]
	first.run.Note = noteOf(first.run.Note, first.address)
	if first.run.Origin != nil {
		r.user.Sayf("The origin was taken for that of sender %d, in run %d. Give each other sender its own with `lra1bench runs edit RUN --origin LAT,LON`.",
			first.address, first.run.ID)
	}

	for _, s := range r.senders {
		s.run.Finished = finished
		saveErr := r.db.SaveRun(s.run)
		comparison, compareErr := analysis.Compare(r.db, *s.run)
		if err := errors.Join(saveErr, compareErr); err != nil {
			return err
		}
		r.overheard = append(r.overheard, present.Sender{Address: s.address, Comparison: comparison})
	}
	return nil
}

// Overhear is a soak that only listens, until its time is up or its context ends, which is no error.
type Overhear struct {
	// Interval is the senders', or 0 if it is not known.
	Interval time.Duration
	Duration time.Duration
	// OnProgress, if set, is told the time left whenever a packet may have come.
	OnProgress func(left time.Duration)
}

// Measure implements Measurement.
func (o Overhear) Measure(ctx context.Context, s *Session) error {
	spot := bench.Spot{Where: bench.Where{Spot: 1}, State: bench.Measured}
	if err := s.Arrive(ctx, &spot); err != nil {
		return err
	}

	ctx, stop := context.WithCancel(ctx)
	defer stop()
	if simulation := s.modules.Simulation; simulation != nil {
		simulation.Place(simulatedSendersAt)
		simulation.After(o.Duration, stop)
	} else {
		timer := time.AfterFunc(o.Duration, stop)
		defer timer.Stop()
	}

	end := s.Clock().Now().Add(o.Duration)
	locate := func() bench.Where {
		if o.OnProgress != nil {
			o.OnProgress(max(end.Sub(s.Clock().Now()), 0))
		}
		return spot.Where
	}
	locate() // shows the progress before the first packet
	err := s.listen(ctx, o.Interval, locate)
	s.Run.Finished = err == nil
	return err
}

const simulatedSendersAt = 500 // metres
