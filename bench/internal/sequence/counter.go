package sequence

import (
	"math"
	"slices"
	"time"
)

// Lookahead is how many later values Counter.Advance can use, and how far out of
// order a packet may be.
const Lookahead = 8

// Move is what a counter did from one packet to the next.
type Move int

// The moves.
const (
	First     Move = iota
	Forward        // perhaps past lost packets
	Wrapped        // forward, through the end of its range
	Duplicate      // a packet that has been counted
	Late           // a packet that a later one overtook
	Stray          // one value that fits neither neighbour
	Restart        // a fall or a leap, across which nothing can be counted
)

// Counter follows one sender's counter.
type Counter struct {
	// Step is how far it moves for each packet: negative in a log that has the newest first.
	Step int64
	// Live means that values come straight off the air, and so are never out of order.
	Live bool

	begun   bool
	last    int64
	lastAt  time.Time
	highest int64
	wraps   bool    // it is known to
	awaited []int64 // overtaken, and still to come

	// The sender's period is elapsed / sent.
	elapsed time.Duration
	sent    int64
}

// Advance takes a packet's value and its time, which may be zero, and returns how
// many packets are missing before it. ahead has the values that follow in a log.
func (c *Counter) Advance(value int64, at time.Time, ahead []int64) (missing int, move Move) {
	c.highest = max(c.highest, value)
	if !c.begun {
		c.restart(value, at)
		return 0, First
	}
	if i := slices.Index(c.awaited, value); i >= 0 {
		c.awaited = slices.Delete(c.awaited, i, i+1)
		return 0, Late
	}

	steps := c.steps(c.last, value)
	switch {
	case value == c.last:
		return 0, Duplicate
	case c.isBehind(c.last, value, ahead):
		return 0, Duplicate
	case c.isStray(steps, ahead):
		return 0, Stray
	}

	byClock := c.stepsByClock(at)
	steps = c.withWholeTurns(steps, byClock)
	if steps <= 0 || isLeap(steps, byClock) {
		c.restart(value, at)
		return 0, Restart
	}

	move = Forward
	if (value < c.last) == (c.Step > 0) {
		move = Wrapped
		c.wraps = true
	}
	missing = int(steps) - 1
	if missing > 0 {
		missing = max(missing-c.awaitOvertaken(value, ahead), 0)
	}

	// A long pause would spoil the period.
	if !at.IsZero() && !c.lastAt.IsZero() && byClock <= 3*float64(steps)+10 {
		c.elapsed += at.Sub(c.lastAt).Abs()
		c.sent += steps
	}
	c.last, c.lastAt = value, at
	return missing, move
}

func (c *Counter) restart(value int64, at time.Time) {
	c.begun = true
	c.awaited = nil
	c.last, c.lastAt = value, at
}

// modulus is the range of the narrowest integer that holds every value so far.
func (c *Counter) modulus() int64 {
	switch {
	case c.highest < 1<<8:
		return 1 << 8
	case c.highest < 1<<16:
		return 1 << 16
	}
	return 1 << 32
}

// steps returns the packets from one value to another, by a short way round if there is one.
func (c *Counter) steps(from, to int64) int64 {
	change, step := to-from, c.Step
	if step < 0 {
		change, step = -change, -step
	}

	modulus := c.modulus()
	shortWay := min(modulus/16, 4096)
	if c.wraps {
		shortWay = max(shortWay, 64)
	}
	switch {
	case change < 0 && change+modulus <= shortWay:
		change += modulus
	case c.wraps && change > 0 && modulus-change <= Lookahead:
		change -= modulus
	}

	if change > 0 {
		return (change + step - 1) / step
	}
	return change / step
}

// isBehind reports whether a value is a little under the peak, and the count then goes on from the peak.
func (c *Counter) isBehind(peak, value int64, ahead []int64) bool {
	behind := -c.steps(peak, value)
	if c.Live || behind <= 0 || behind > Lookahead {
		return false
	}
	if len(ahead) == 0 {
		return behind <= 2
	}
	return slices.ContainsFunc(ahead[:min(len(ahead), 2)], func(next int64) bool { return c.steps(peak, next) > 0 })
}

// isStray reports whether the count goes on as if a far-off value had not come.
func (c *Counter) isStray(steps int64, ahead []int64) bool {
	if len(ahead) == 0 {
		return false
	}
	resumed := c.steps(c.last, ahead[0])
	return resumed > 0 && resumed <= Lookahead && (steps < -Lookahead || steps > resumed+Lookahead)
}

// awaitOvertaken finds the packets between the last value and this one that are yet to come.
func (c *Counter) awaitOvertaken(value int64, ahead []int64) (found int) {
	peak := value
	for i, next := range ahead {
		if c.steps(peak, next) >= 0 {
			peak = next
			continue
		}
		if !c.isBehind(peak, next, ahead[i+1:]) {
			break
		}
		if c.steps(c.last, next) > 0 && c.steps(next, value) > 0 && !slices.Contains(c.awaited, next) {
			c.awaited = append(c.awaited, next)
			found++
		}
	}
	return found
}

// stepsByClock returns the periods since the last packet, or -1 if that is not known.
func (c *Counter) stepsByClock(at time.Time) float64 {
	if at.IsZero() || c.lastAt.IsZero() || c.elapsed <= 0 {
		return -1
	}
	return float64(at.Sub(c.lastAt).Abs()) / float64(c.elapsed) * float64(c.sent)
}

// withWholeTurns adds the turns that the counter made unheard, if the clock agrees closely.
func (c *Counter) withWholeTurns(steps int64, byClock float64) int64 {
	if byClock < 0 || steps > 0 && !c.wraps {
		return steps
	}
	turn := math.Abs(float64(c.modulus()) / float64(c.Step))
	turned := float64(steps) + turn*math.Round((byClock-float64(steps))/turn)
	if turned > float64(steps) && math.Abs(turned-byClock) <= 1+byClock/20 {
		return int64(turned)
	}
	return steps
}

// isLeap reports whether the counter has moved further than the sender could have.
func isLeap(steps int64, byClock float64) bool {
	const (
		coarseClock = 100 // packets that may share a time stamp
		untimed     = 10_000
		timed       = 1_000_000
	)
	if byClock < 0 {
		return steps > untimed
	}
	return steps > timed || float64(steps) > 3*byClock+coarseClock
}

// Pace counts packets by the sender's interval, where they carry no counter.
type Pace struct {
	// Interval is the sender's period or the delay in its loop, or 0 if not known.
	Interval time.Duration

	observed time.Duration
}

// Period returns the period as observed or else as given, or 0.
func (p *Pace) Period() time.Duration {
	if p.observed > 0 {
		return p.observed
	}
	return p.Interval
}

// Learn takes a gap that is known to span so many periods.
func (p *Pace) Learn(gap time.Duration, periods int) { p.observed = gap / time.Duration(periods) }

// Periods returns how many periods a gap spans, at least one.
func (p *Pace) Periods(gap, airtime time.Duration) int {
	if p.Period() == 0 {
		return 1
	}
	// A loop's period is its delay plus the time to send.
	if p.Interval > 0 && gap > p.Interval*9/10 && gap < min(p.Interval*5/4+airtime, 2*p.Interval*9/10+airtime/2) {
		p.observed = (p.Period() + 3*gap) / 4
	}
	return max(int(math.Round(float64(gap)/float64(p.Period()))), 1)
}
