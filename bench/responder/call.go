package responder

import (
	"context"
	"errors"
	"time"

	"lra1bench/bench"
	"lra1bench/driver"
	"lra1bench/driver/radio"
)

const (
	// thinking covers the responder's BASIC between a request and its answer.
	thinking = 120 * time.Millisecond
	// consoleLine covers our own line, on a module that needs no pause.
	consoleLine = 100 * time.Millisecond
)

// caller sends single requests, timed so that the responder is never busy when
// one arrives and its answer never comes after we have stopped listening.
type caller struct {
	near *driver.Module
	air  bench.Air
	node Node
	// relays means that some responder repeats frames, and acceptsRelayed that we take its copies in.
	relays, acceptsRelayed bool
	*occupancy
	// spoiled means that our own module has had a fault.
	spoiled    bool
	lastAnswer time.Time
}

// occupancy is shared by the callers on one module.
type occupancy struct {
	// A responder may be sending until farBusy, and may not send until farPaused.
	farBusy, farPaused time.Time
}

type callResult struct {
	// answer is nil if none came.
	answer *answer
	// disturbed means that a foreign packet ended our listening.
	disturbed bool
	// The request left after started, and had arrived by arrivedBy.
	started, arrivedBy time.Time
	airtime            time.Duration
}

func (c *caller) now() time.Time { return c.near.Clock().Now() }

// typing is the time from deciding on a request to the module's Send.
func (c *caller) typing() time.Duration { return consoleLine + c.near.Pace() }

// window allows for an answer that carrier sense holds back as long as it can.
func window(t radio.Timing) time.Duration { return thinking + radio.BusyWait + t.Sense + t.Airtime }

// unanswered is the period of probes that get no answer.
func (c *caller) unanswered(m radio.Mode) time.Duration {
	t := c.air.Timing(m)
	return c.typing() + c.window(m, t) + max(t.Sense+t.Airtime, t.Pause)
}

// nextStart is when a request may start, for its answer to find the pause over.
func (c *caller) nextStart(t radio.Timing) time.Time {
	start := c.now()
	for _, other := range []time.Time{c.farBusy, c.farPaused.Add(-t.Airtime)} {
		if other.After(start) {
			start = other
		}
	}
	return start
}

// latestArrival is by when a probe sent next would have arrived.
func (c *caller) latestArrival(m radio.Mode) time.Time {
	t := c.air.Timing(m)
	return c.nextStart(t).Add(c.typing() + radio.BusyWait + t.Sense + t.Airtime)
}

func (c *caller) configure(ctx context.Context, id driver.Address, s bench.Setting) error {
	settings := c.air.Settings(s, id, c.node.address())
	settings.AcceptsRelayed = c.acceptsRelayed
	return c.near.Configure(ctx, settings)
}

func (c *caller) prepare(ctx context.Context, id driver.Address, s bench.Setting, t radio.Timing) error {
	if err := c.configure(ctx, id, s); err != nil {
		return err
	}
	return c.near.Clock().Sleep(ctx, c.nextStart(t).Sub(c.now()))
}

// call sends r and waits for its answer. next is the payload of the call that is
// likely to follow, or nil.
func (c *caller) call(ctx context.Context, id driver.Address, s bench.Setting, r request, length int, next []byte) (callResult, error) {
	t := s.Mode.Timing(c.air.Channel, length)
	if err := c.prepare(ctx, id, s, t); err != nil {
		return callResult{}, err
	}
	result := callResult{started: c.now(), airtime: t.Airtime}
	r.to, r.hold = c.node.Address, c.hold(s.Mode, t)
	wait := c.window(s.Mode, t)
	got, err := c.near.CallAhead(ctx, r.encode(length), next, wait)
	done := c.now()
	result.arrivedBy, c.farBusy = done, done
	switch {
	case errors.Is(err, driver.ErrBlocked):
		return result, err
	case err != nil: // the request may not even have left yet
		c.farBusy, c.spoiled = done.Add(radio.BusyWait+t.Sense+t.Airtime+wait), true
	case got == nil:
		result.arrivedBy = done.Add(-wait * 9 / 10)
	default:
		if result.answer = answerTo(r, length, got); result.answer == nil {
			result.disturbed, c.farBusy = true, done.Add(wait)
		}
	}
	if result.answer != nil {
		c.lastAnswer = done
	}
	switch {
	case result.answer == nil || r.hold == 0:
	case got.Hops == 0: // a relay has yet to repeat the answer
		c.farBusy = done.Add(r.hold + t.Pause)
	default: // another may be a little later
		c.farBusy = done.Add(holdStep)
	}
	c.farPaused = c.farBusy.Add(t.Pause)
	return result, err
}

// tell sends a request without waiting for its answer.
func (c *caller) tell(ctx context.Context, id driver.Address, s bench.Setting, r request) error {
	if err := c.prepare(ctx, id, s, s.Mode.Timing(c.air.Channel, FrameLength)); err != nil {
		return err
	}
	return c.near.Send(ctx, r.encode(FrameLength))
}
