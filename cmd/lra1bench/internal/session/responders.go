package session

import (
	"context"
	"time"

	"lra1bench/bench"
	"lra1bench/bench/responder"
	"lra1bench/cmd/lra1bench/internal/installed"
	"lra1bench/cmd/lra1bench/internal/simulation"
	"lra1bench/driver"
	"lra1bench/internal/message"
)

// Responders are the named ones that a job calls. They share a home.
type Responders struct {
	Named []installed.Responder
	// Relays means that some responder there repeats frames, whether or not it is called.
	Relays bool
}

func (r Responders) link(near *driver.Module, plan bench.Plan) bench.Link {
	var nodes []responder.Node
	for _, named := range r.Named {
		nodes = append(nodes, named.Node())
	}
	switch {
	case len(nodes) == 0:
		return responder.NewLink(near, plan.Air)
	case plan.Polled:
		return responder.NewPoll(near, plan.Air, nodes, r.Relays)
	}
	return responder.NewNodeLink(near, plan.Air, nodes[0], r.Relays)
}

func (r Responders) simulate(ctx context.Context, s *simulation.Simulation, home responder.Home) error {
	if len(r.Named) == 0 {
		return s.InstallResponder(ctx, home)
	}
	return s.InstallNamed(ctx, home)
}

// measureEach makes a spot of each responder, and spreads their probes evenly over the interval.
func (k *Soak) measureEach(ctx context.Context, s *Session, poll *responder.Poll) error {
	named := s.named.Named
	for i, r := range named {
		if s.Near.Info().Serial == r.Serial {
			return message.Errorf("the module on %s is the responder %s: put it in its place, and use another module at the base", s.Near.Port, r.Name)
		}
		serial, err := poll.Intruder(ctx, i)
		if err != nil {
			return err
		}
		if serial != 0 {
			return message.Errorf("module %d answers at the address of %s, which is module %d: switch it off, or install it again from this folder",
				serial, r.Name, r.Serial)
		}
	}

	first := bench.Spot{Where: bench.Where{Spot: 1}, Name: named[0].Name, State: bench.Measured}
	if err := s.Arrive(ctx, &first); err != nil {
		return err
	}
	for i, r := range named[1:] {
		spot := first // the noise is the base's
		spot.Spot, spot.Name = i+2, r.Name
		if err := s.SaveSpot(spot); err != nil {
			return err
		}
	}
	return k.watch(ctx, s, bench.Where{}, s.Run.Plan.Interval.Duration()/time.Duration(len(named)))
}
