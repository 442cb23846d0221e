package session

import (
	"cmp"
	"context"
	"time"

	"lra1bench/bench"
	"lra1bench/driver"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
)

// Overrides marks what the user chose in a listening run. For the rest, the
// module's own settings count.
type Overrides struct {
	Mode, Channel, Group, Power, Frequency bool
	// AnyDestination hears frames that are addressed to other modules too.
	AnyDestination bool
}

// hearsAll is the address of a module that takes every frame of its group.
const hearsAll driver.Address = 65535

// adoptModuleSettings makes a listening run's plan what the module is set to.
func (s *Session) adoptModuleSettings(ctx context.Context, chosen Overrides) error {
	plan := &s.Run.Plan
	simulation := s.modules.Simulation

	settings := s.Near.Info().Settings
	if chosen.Mode {
		settings.Mode = plan.Modes[0]
	}
	if chosen.Channel {
		settings.Channel = plan.Channel
	}
	if chosen.Group && simulation == nil {
		settings.Group = plan.Group
	}
	if chosen.AnyDestination {
		settings.Own = hearsAll
	}
	s.ownAddress = settings.Own
	if !settings.Mode.Known() {
		return message.Errorf("the module is set to a bandwidth that the vendor gives no figures for: give --mode")
	}

	if simulation != nil {
		start := simulation.StartSender
		if chosen.AnyDestination {
			start = simulation.StartSenders
		}
		if err := start(ctx, settings.Mode, settings.Channel, plan.Powers[0]); err != nil {
			return err
		}
	} else if !chosen.Power {
		plan.Powers = nil
		s.user.Sayf("The sender's power is not known, so there is no comparison with the model: --power gives it.")
	}

	plan.Modes = []radio.Mode{settings.Mode}
	plan.Channel = settings.Channel
	plan.Group = settings.Group
	plan.Payload = 0
	if !chosen.Frequency {
		s.Run.Link.Frequency = settings.Channel.Frequency(settings.Mode)
	}
	return s.Near.Configure(ctx, settings)
}

func (s *Session) listen(ctx context.Context, interval time.Duration, locate func() bench.Where) error {
	plan := s.Run.Plan
	listen := bench.Listen{Module: s.Near.Module, Recorder: s, Mode: plan.Modes[0], Interval: interval, Locate: locate}
	listen.OnEvidence = func(evidence bench.LossEvidence) error {
		s.Run.LossEvidence = evidence
		return s.db.SaveRun(&s.Run)
	}
	if len(plan.Powers) > 0 {
		listen.Power = &plan.Powers[0]
	}

	runs := &senderRuns{Session: s, first: listen}
	listen.ForSender = runs.follow

	inferring, err := listen.Run(ctx)
	err = cmp.Or(err, runs.finish(err == nil))
	switch {
	case err != nil:
		return err
	case !s.answered && s.ownAddress == hearsAll:
		s.user.Sayf("Nothing was heard in %v on channel %d with Gid=%d. Give the network's own with --mode, --channel and --group.",
			listen.Mode, plan.Channel, plan.Group)
	case !s.answered:
		s.user.Sayf("Nothing was heard. The sender needs %v, channel %d, Gid=%d and Dst=%d. Two factory modules do not hear each other.",
			listen.Mode, plan.Channel, plan.Group, s.ownAddress)
	case !inferring && (s.overheard == nil || s.Run.Moving):
		s.user.Sayf("Warning: the payload has no counter that steps by one, so no loss could be inferred. Give --interval next time.")
	}
	return nil
}
