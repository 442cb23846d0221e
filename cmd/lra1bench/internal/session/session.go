package session

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"lra1bench/bench"
	"lra1bench/bench/analysis"
	"lra1bench/bench/store"
	"lra1bench/cmd/lra1bench/internal/awake"
	"lra1bench/driver"
	"lra1bench/internal/message"
	"lra1bench/internal/phrase"
	"lra1bench/internal/present"
	"lra1bench/predict"
)

// Measurement is the work of one kind of run.
type Measurement interface {
	// Measure sets s.Run.Finished if the work came to its end.
	Measure(ctx context.Context, s *Session) error
}

// Session is a job under way: modules, link, GPS and the run in the database.
type Session struct {
	Run  bench.Run
	Near *Module
	// Link is nil when only listening.
	Link bench.Link

	far       *Module // nil unless it is wired
	named     Responders
	user      User
	attended  bool
	modules   *Modules
	locator   locator
	db        *store.Store
	skipped   []bench.Skip
	observers []func([]*bench.Packet)
	// ownAddress is the near module's, while it only listens.
	ownAddress driver.Address
	// overheard is empty unless several senders were heard.
	overheard []present.Sender
	// called is true once a spot has been tried.
	called bool
	// answered is true once any packet's fate is known.
	answered bool
	// answeredEarlier is true in a survey that had reached a spot before this session.
	answeredEarlier bool
	// keptUnreached is true once a survey has stored a spot as out of reach, which is a result too.
	keptUnreached bool
}

// Result is what a run came to, whether or not its work came to an end.
type Result struct {
	Run        bench.Run
	Comparison *analysis.Comparison
	Skipped    []bench.Skip
	// Senders has the run of each, this one first, if several were heard.
	Senders []present.Sender
	// Answered means that the fate of a packet became known this time.
	Answered bool
	// Discarded means that nothing was measured, so that the run is not kept and has no ID.
	Discarded bool
	// Resumable means that the database holds a sweep with more to do.
	Resumable bool
	// PutBack is ErrNotPutBack or nil. It takes nothing from what was measured.
	PutBack error
}

// Measure opens what the job needs, does the work, and puts everything back.
// Once the work has begun there is a Result, even with an error.
func Measure(ctx context.Context, job Job, user User, work Measurement) (*Result, error) {
	allowSleep := awake.Keep()
	defer allowSleep()

	modules, err := NewModules(job.Connection, user)
	if err != nil {
		return nil, err
	}

	s := &Session{Run: job.Run, named: job.Responders, user: user, attended: job.Attended, modules: modules, skipped: job.Skipped}
	defer s.closeGPS()
	if err := s.open(ctx, job); err != nil {
		_ = modules.Close(ctx) // it tells of its own failures
		return nil, err
	}
	defer s.db.Close()

	if job.OnPackets != nil {
		s.Observe(job.OnPackets)
	}
	if job.OnStart != nil {
		job.OnStart(s.Run)
	}
	err = work.Measure(ctx, s)

	if ctx.Err() != nil && !job.Simulated() {
		user.Sayf("Putting the modules back. Ctrl-C again leaves at once.")
	}
	if s.Link != nil && !errors.Is(err, driver.ErrUnplugged) {
		leaveErr := s.leave(ctx)
		err = cmp.Or(err, leaveErr)
	}
	putBack := modules.Close(ctx)

	result, err := s.conclude(err)
	result.PutBack = putBack
	if job.Run.ID == 0 && !s.keptUnreached { // a resumed run is the user's, however empty
		discardErr := s.discardIfEmpty(result)
		err = cmp.Or(err, discardErr)
	}
	return result, err
}

// leave gives the last probes one try at being accounted for, even after Ctrl-C.
func (s *Session) leave(ctx context.Context) error {
	packets, leaveErr := s.Link.Leave(context.WithoutCancel(ctx))
	recordErr := s.Record(packets)
	return cmp.Or(recordErr, leaveErr)
}

// conclude saves the run as it ended, and judges it. cause is what ended it, or nil.
func (s *Session) conclude(cause error) (*Result, error) {
	if s.Link != nil {
		s.Run.Far.Serial = cmp.Or(s.Run.Far.Serial, s.Link.FarSerial())
	}
	if cause == nil && s.called && !s.answered && !s.answeredEarlier && s.Run.FarEnd == bench.FarResponder {
		s.Run.Finished = false
		cause = bench.ErrNoAnswer
	}
	if errors.Is(cause, bench.ErrNoAnswer) {
		cause = s.explainSilence(cause)
	}

	saveErr := s.db.SaveRun(&s.Run)
	comparison, compareErr := s.Compare()
	result := &Result{
		Run:        s.Run,
		Comparison: comparison,
		Skipped:    s.skipped,
		Answered:   s.answered,
		Senders:    s.overheard,
		Resumable:  s.Run.Kind == bench.KindSweep && !s.Run.Finished,
	}
	return result, cmp.Or(cause, saveErr, compareErr)
}

func (s *Session) discardIfEmpty(result *Result) error {
	discarded, err := s.db.DiscardIfEmpty(s.Run.ID)
	if !discarded {
		return err
	}

	result.Discarded = true
	result.Resumable = false
	result.Run.ID = 0
	if c := result.Comparison; c != nil {
		c.Run.ID = 0
		c.Findings = slices.DeleteFunc(c.Findings, func(f predict.Finding) bool { return f.Code == predict.CodeIncomplete }) // it says how to resume
		for i := range c.Findings {
			c.Findings[i].Run = 0
		}
	}
	return err
}

// Clock is the time that the modules run on, which is virtual in a simulation.
func (s *Session) Clock() driver.Clock { return s.Near.Clock() }

// Compare judges the run as it stands.
func (s *Session) Compare() (*analysis.Comparison, error) { return analysis.Compare(s.db, s.Run) }

// Observe has f see all packets from now on, once they are recorded.
func (s *Session) Observe(f func([]*bench.Packet)) { s.observers = append(s.observers, f) }

// Record implements bench.Recorder.
func (s *Session) Record(packets []*bench.Packet) error {
	if len(packets) == 0 {
		return nil
	}
	if err := s.db.Recorder(s.Run.ID).Record(packets); err != nil {
		return err
	}

	for _, p := range packets {
		if p.Outcome == bench.Received || p.Outcome == bench.Lost {
			s.answered = true
		}
	}
	for _, observe := range s.observers {
		observe(packets)
	}
	return nil
}

// SaveSpot adds a spot to the run, or updates the one with its number.
func (s *Session) SaveSpot(spot bench.Spot) error { return s.db.SaveSpot(s.Run.ID, spot) }

// Arrive has the far end stand at a spot, reads the noise there, and saves the spot.
func (s *Session) Arrive(ctx context.Context, spot *bench.Spot) error {
	switch simulation := s.modules.Simulation; {
	case simulation != nil && spot.Attenuation != nil:
		simulation.Attenuate(*spot.Attenuation + s.Run.Link.CableLoss[0] + s.Run.Link.CableLoss[1])
	case simulation != nil && spot.Distance != nil:
		simulation.Place(*spot.Distance)
	}
	return s.beginSpot(ctx, spot)
}

// beginSpot reads the noise where the modules stand, and saves the spot.
func (s *Session) beginSpot(ctx context.Context, spot *bench.Spot) error {
	s.called = true

	var err error
	if s.Link != nil {
		spot.Noise, err = s.Link.Noise(ctx)
	} else {
		spot.Noise[0], err = s.Near.Noise(ctx)
	}
	if err != nil {
		return err
	}
	return s.SaveSpot(*spot)
}

// noteSilence is for when a responder has missed several calls.
func (s *Session) noteSilence() {
	if !s.answered {
		s.user.Sayf("No answer yet from a responder in %v. Calling for half a minute more.", phrase.Home(HomeOf(s.Run.Plan.Air)))
	}
}

func (s *Session) explainSilence(cause error) error {
	err := message.Errorf(noAnswerHelp, cause, phrase.Home(HomeOf(s.Run.Plan.Air)))
	if s.Near.Responder != nil {
		return message.Errorf("%w.\nThe module on %s is itself a responder: it belongs at the far end, and the other one here", err, s.Near.Port)
	}
	return err
}

const noAnswerHelp = `%w. Check that:
  - it has power and an antenna, and has been on for 6 s;
  - it has had ` + "`lra1bench responder install`" + `;
  - it waits in %v (--home-mode, --channel, --group);
  - it is within reach: try nearer first.
If the far module is on this computer too, give it as --peer-port`
