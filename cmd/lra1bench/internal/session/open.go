package session

import (
	"context"
	"errors"

	"lra1bench/bench"
	"lra1bench/bench/store"
	"lra1bench/driver"
	"lra1bench/driver/sim"
	"lra1bench/internal/message"
)

// open comes to the database last, so that a job that cannot start leaves no run.
func (s *Session) open(ctx context.Context, job Job) error {
	if err := s.openModules(ctx, job.Consent); err != nil {
		return err
	}
	if job.OnIdentified != nil {
		if err := job.OnIdentified(&s.Run); err != nil {
			return err
		}
	}
	s.connect()
	if err := s.fitPlan(ctx, job.Overrides); err != nil {
		return err
	}
	if err := s.openGPS(ctx, job.GPS); err != nil {
		return err
	}
	return s.openDatabase(job.Database)
}

func (s *Session) openModules(ctx context.Context, consent Consent) error {
	air := s.Run.Plan.Air
	if simulation := s.modules.Simulation; simulation != nil && s.Run.FarEnd == bench.FarResponder {
		if err := s.named.simulate(ctx, simulation, HomeOf(air)); err != nil {
			return err
		}
	}

	near, err := s.modules.Open(ctx, sim.Near)
	if err != nil {
		return err
	}
	if err := near.Authorize(ctx, consent); err != nil {
		return err
	}
	s.Near = near

	var farInfo driver.Info
	if s.Run.FarEnd == bench.FarWired {
		far, err := s.modules.Open(ctx, sim.Far)
		if err != nil {
			return err
		}
		if err := far.Authorize(ctx, consent); err != nil {
			return err
		}
		farInfo = far.Info()
		s.far = far
	}
	return s.identify(near.Info(), farInfo)
}

func (s *Session) connect() {
	switch air := s.Run.Plan.Air; s.Run.FarEnd {
	case bench.FarWired:
		s.Link = bench.NewWired(s.Near.Module, s.far.Module, air)
	case bench.FarResponder:
		s.Link = s.named.link(s.Near.Module, s.Run.Plan)
	}
}

// identify notes the modules in a new run, and checks them against a resumed one.
func (s *Session) identify(near, far driver.Info) error {
	simulated := near.Simulated || far.Simulated
	if simulated {
		s.user.Sayf("SIMULATED modules: no radio is involved.")
	}

	switch run := &s.Run; {
	case run.ID == 0:
		run.Simulated = simulated
		run.Near = bench.Device{Serial: near.Serial, Firmware: near.Firmware}
		run.Far = bench.Device{Serial: far.Serial, Firmware: far.Firmware}
	case run.Simulated != simulated:
		return message.Errorf("run %d cannot be resumed with these modules: simulated and real packets never share a run", run.ID)
	case near.Serial == run.Far.Serial && far.Serial == run.Near.Serial && near.Serial != far.Serial:
		return message.Errorf("the modules of run %d have changed places, which would mix up its directions: swap --port and --peer-port", run.ID)
	case near.Serial != run.Near.Serial || run.FarEnd == bench.FarWired && far.Serial != run.Far.Serial:
		s.user.Sayf("Warning: run %d was started with other modules.", run.ID)
	}
	return nil
}

// fitPlan makes the plan one that the modules at hand can carry out.
func (s *Session) fitPlan(ctx context.Context, overrides Overrides) error {
	if s.Link == nil {
		return s.adoptModuleSettings(ctx, overrides)
	}

	plan, skipped, err := s.Run.Plan.Accepted(ctx, s.Link)
	if err != nil {
		return err
	}
	s.Run.Plan = plan
	s.skip(skipped...)

	if len(plan.Modes) == 0 {
		return message.Errorf("the firmware refuses every mode of the plan")
	}
	return nil
}

func (s *Session) skip(skipped ...bench.Skip) {
	s.skipped = append(s.skipped, skipped...)
	nameSkipped(s.user, skipped...)
}

func (s *Session) openDatabase(path string) error {
	mode := store.Durable
	if s.modules.Simulation != nil {
		mode = store.Quick
	}
	db, err := store.Open(path, mode)
	if err != nil {
		return err
	}

	if err := db.SaveRun(&s.Run); err != nil {
		closeErr := db.Close()
		return errors.Join(err, closeErr)
	}
	s.db = db
	return nil
}
