package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"lra1bench/bench"
	"lra1bench/bench/analysis"
	"lra1bench/bench/responder"
	"lra1bench/bench/store"
	"lra1bench/cmd/lra1bench/internal/view"
	"lra1bench/driver"
	"lra1bench/driver/gps"
	"lra1bench/driver/sim"
)

// station is a job under way: modules, link, GPS and the run in the database.
type station struct {
	*app
	*job
	desk    *desk
	near    *module
	link    bench.Link // nil when only listening
	locator locator
	db      *store.Store
	// called is true once a spot has been tried, and answered once any packet's fate is known.
	called, answered bool
	// onPackets, if set, sees what has just been recorded.
	onPackets func([]*bench.Packet)
}

// measure sets up a station, does the work, puts everything back, and shows what
// was measured, whether or not the work came to its end.
func (a *app) measure(ctx context.Context, j *job, work func(*station) error) error {
	s := &station{app: a, job: j}
	var simulated *site
	if j.site != nil {
		simulated = j.site.build()
	}
	var err error
	if s.desk, err = a.newDesk(simulated); err != nil {
		return err
	}
	if err = s.open(ctx); err != nil {
		s.desk.close(ctx)
		return err
	}
	defer s.db.Close()
	err = work(s)
	if ctx.Err() != nil && j.site == nil {
		a.term.Sayf("Putting the modules back. Ctrl-C again leaves at once.")
	}
	if s.link != nil && !errors.Is(err, driver.ErrUnplugged) {
		// Ctrl-C has ended ctx, but the last probes deserve one try at being accounted for.
		packets, leaveErr := s.link.Leave(context.WithoutCancel(ctx))
		err = cmp.Or(err, s.Record(packets), leaveErr)
	}
	if s.desk.close(ctx); s.link != nil {
		j.run.Far.Serial = cmp.Or(j.run.Far.Serial, s.link.FarSerial())
	}
	if err == nil && s.called && !s.answered && j.run.FarEnd == bench.FarResponder {
		j.run.Finished, err = false, bench.ErrNoAnswer
	}
	return s.conclude(cmp.Or(err, s.db.SaveRun(&j.run)))
}

func (s *station) open(ctx context.Context) (err error) {
	if err := s.openModules(ctx); err != nil {
		return err
	}
	if err := s.openGPS(ctx); err != nil {
		return err
	}
	mode := store.Durable
	if s.site != nil {
		mode = store.Quick
	}
	if s.db, err = store.Open(s.options.Text("db"), mode); err != nil {
		return err
	}
	if err := s.db.SaveRun(&s.run); err != nil {
		return errors.Join(err, s.db.Close())
	}
	return nil
}

func (s *station) openModules(ctx context.Context) (err error) {
	run := &s.run
	if s.site != nil && run.FarEnd == bench.FarResponder {
		if err := s.desk.site.installResponder(ctx, homeOf(run.Plan.Air)); err != nil {
			return err
		}
	}
	if s.near, err = s.desk.open(ctx, sim.Near); err != nil {
		return err
	}
	near, far := s.near.Info(), driver.Info{}
	switch run.FarEnd {
	case bench.FarWired:
		peer, err := s.desk.open(ctx, sim.Far)
		if err != nil {
			return err
		}
		far, s.link = peer.Info(), bench.NewWired(s.near.Module, peer.Module, run.Plan.Air)
	case bench.FarResponder:
		s.link = responder.NewLink(s.near.Module, run.Plan.Air)
	}
	if err := s.identify(near, far); err != nil {
		return err
	}
	if s.link == nil {
		return s.adoptModuleSettings(ctx)
	}
	plan, skipped, err := run.Plan.Accepted(ctx, s.link)
	if err == nil && !s.narrow(s.job, plan, skipped) {
		return errors.New("the firmware refuses every mode of the plan")
	}
	return err
}

// identify notes the modules in a new run, and checks them against a resumed one.
func (s *station) identify(near, far driver.Info) error {
	run, simulated := &s.run, near.Simulated || far.Simulated
	if simulated {
		s.term.Sayf("SIMULATED modules: no radio is involved.")
	}
	switch {
	case run.ID == 0:
		run.Simulated = simulated
		run.Near, run.Far = bench.Device{Serial: near.Serial, Firmware: near.Firmware}, bench.Device{Serial: far.Serial, Firmware: far.Firmware}
	case run.Simulated != simulated:
		return fmt.Errorf("run %d cannot be resumed with these modules: simulated and real packets never share a run", run.ID)
	case near.Serial == run.Far.Serial && far.Serial == run.Near.Serial && near.Serial != far.Serial:
		return fmt.Errorf("the modules of run %d have changed places, which would mix up its directions: swap --port and --peer-port", run.ID)
	case near.Serial != run.Near.Serial || run.FarEnd == bench.FarWired && far.Serial != run.Far.Serial:
		s.term.Sayf("Warning: run %d was started with other modules.", run.ID)
	}
	return nil
}

func (s *station) openGPS(ctx context.Context) (err error) {
	l := &s.locator
	switch port := s.options.Text("gps-port"); {
	case s.site != nil && s.run.Moving:
		s.run.Origin, l.tracker = cmp.Or(s.run.Origin, &simulatedOrigin), gps.NewTracker(s.desk.site.Now)
	case s.site == nil && port != "":
		if l.tracker, err = followGPS(port, s.gpsBaud); err != nil {
			return err
		}
		if s.run.Origin == nil {
			here, err := s.awaitFix(ctx, *l, s.near.Clock())
			if err != nil {
				return err
			}
			s.run.Origin = &here
			s.term.Sayf("The origin is here: %v", here)
		}
	}
	l.origin = s.run.Origin
	return nil
}

// Record implements bench.Recorder.
func (s *station) Record(packets []*bench.Packet) error {
	if len(packets) == 0 {
		return nil
	}
	if err := s.db.Recorder(s.run.ID).Record(packets); err != nil {
		return err
	}
	for _, p := range packets {
		s.answered = s.answered || p.Outcome == bench.Received || p.Outcome == bench.Lost
	}
	if s.onPackets != nil {
		s.onPackets(packets)
	}
	return nil
}

// arrive has the far end stand at a spot, reads the noise there, and saves the spot.
func (s *station) arrive(ctx context.Context, spot *bench.Spot) (err error) {
	s.called = true
	switch {
	case s.site != nil && spot.Attenuation != nil:
		s.desk.site.Attenuate(*spot.Attenuation + s.run.Link.CableLoss[0] + s.run.Link.CableLoss[1])
	case s.site != nil && spot.Distance != nil:
		s.desk.site.Place(*spot.Distance)
	}
	if spot.Noise, err = s.link.Noise(ctx); err != nil {
		return err
	}
	return s.db.SaveSpot(s.run.ID, *spot)
}

// locate fills in a new spot from the GPS, if there is one.
func (s *station) locate(ctx context.Context, spot *bench.Spot) error {
	if s.locator.tracker == nil || spot.Attenuation != nil || spot.Position != nil {
		return nil
	}
	if spot.Distance == nil {
		if _, err := s.awaitFix(ctx, s.locator, s.near.Clock()); errors.Is(err, errNoFix) {
			s.term.Sayf("Warning: %v. The distance is recorded as unknown.", err)
		} else if err != nil {
			return err
		}
	}
	here := s.locator.where()
	spot.Position, spot.Distance = here.Position, cmp.Or(spot.Distance, here.Distance)
	return nil
}

func (s *station) onSilence() {
	if !s.answered {
		s.term.Sayf("No answer yet from a responder in %v. Calling for half a minute more.", homeOf(s.run.Plan.Air))
	}
}

func (s *station) conclude(cause error) error {
	if s.answered || cause == nil || errors.Is(cause, bench.ErrNoAnswer) && s.json {
		c, err := analysis.Compare(s.db, s.run)
		if err == nil {
			c.Connect(s.connection())
			err = s.show(view.NewComparisonJSON([]*analysis.Comparison{c}, s.skipped), func(p *view.Page) {
				p.Gap()
				p.Comparison(c)
			})
		}
		cause = cmp.Or(cause, err)
	}
	if errors.Is(cause, bench.ErrNoAnswer) {
		cause = s.explainSilence(cause)
	}
	if cause == nil || s.run.Kind != bench.KindSweep || s.run.Finished {
		return cause
	}
	hint := fmt.Sprintf("What was measured is kept. To finish: `%s`", s.resumeCommand())
	if errors.Is(cause, context.Canceled) {
		s.term.Sayf("%s", hint)
		return cause
	}
	return fmt.Errorf("%w\n%s", cause, hint)
}

func (s *station) explainSilence(cause error) error {
	err := fmt.Errorf(noAnswerHelp, cause, homeOf(s.run.Plan.Air))
	if s.near.responder != nil {
		return fmt.Errorf("%w.\nThe module on %s is itself a responder: it belongs at the far end, and the other one here", err, s.near.port)
	}
	return err
}

const noAnswerHelp = `%w. Check that:
  - it has power and an antenna, and has been on for 6 s;
  - it has had ` + "`lra1bench responder install`" + `;
  - it waits in %v (--home-mode, --channel, --group);
  - it is within reach: try nearer first.
If the far module is on this computer too, give it as --peer-port`
