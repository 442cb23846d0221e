package bench

import (
	"context"
	"errors"
	"time"
)

// Walk probes in one setting for as long as the user moves.
type Walk struct {
	Link     Link
	Recorder Recorder
	Setting  Setting
	// Interval is the least time from one probe to the next.
	Interval time.Duration
	// Locate tells where the moving end is now.
	Locate func() Where
}

// Run probes until ctx ends, which is no error. Out of coverage it keeps calling,
// and each round of calls leaves an Unknown packet on the track. Once a responder
// shows that it ran all the while, these become Lost, and are marked Inferred.
func (w Walk) Run(ctx context.Context) error {
	const stay = 1000 // packets, so that the far end waits as long as it can
	clock := w.Link.Clock()
	steps := session{link: w.Link, recorder: w.Recorder}
	for direction := Out; ctx.Err() == nil; {
		start := clock.Now()
		probe := Probe{Setting: w.Setting, Where: w.Locate(), Direction: direction, Left: stay, Moving: true}
		packets, err := w.Link.Exchange(ctx, probe)
		if errors.Is(err, ErrNoAnswer) {
			err = nil
			if len(packets) == 0 { // a Link that keeps no account of its calls
				packets = append(packets, probe.Packet(start, Out, Unknown))
			}
		}
		if ctx.Err() != nil {
			err = nil
		}
		if err := steps.absorb(packets, err); err != nil {
			return err
		}
		if len(packets) == 0 {
			continue
		}
		if !w.Link.Answering() && direction == Out {
			direction = Back
			continue
		}
		direction = Out
		_ = clock.Sleep(ctx, start.Add(w.Interval).Sub(clock.Now())) // the loop sees ctx end
	}
	return nil
}
