package sim

import (
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"lra1bench/driver/radio"
)

// Bursts is one interferer on every channel, which is on and off for
// exponentially distributed times. The zero value is none.
type Bursts struct {
	// Level is the noise during a burst at each end. Zero is none.
	Level [2]radio.DBm
	// Length is the mean time on, and Spacing the mean time off.
	Length, Spacing time.Duration
}

func (b Bursts) active() bool { return b.Length > 0 && b.Level != [2]radio.DBm{} }

// Outage is a time in which no frame passes between the ends.
type Outage struct {
	// Start counts from the world's beginning.
	Start, Length time.Duration
}

func (s Scene) interrupted(from, to time.Duration) bool {
	return slices.ContainsFunc(s.Outages, func(o Outage) bool { return o.Start < to && from < o.Start+o.Length })
}

// louder returns the stronger of a noise and another, whose zero is none.
func louder(noise, other radio.DBm) radio.DBm {
	if other == 0 {
		return noise
	}
	return max(noise, other)
}

// steadyNoise is the level at one end between bursts.
func (s Scene) steadyNoise(at End, c radio.Channel) radio.DBm {
	return louder(louder(quietLevel, s.Noise[c]), s.LocalNoise[at])
}

// burstNoise is the level at one end during a burst.
func (s Scene) burstNoise(at End, c radio.Channel) radio.DBm {
	return louder(s.steadyNoise(at, c), s.Bursts.Level[at])
}

// SetNoise gives the module a steady level in 125 kHz on every channel, in place
// of its end's Scene.LocalNoise. Zero undoes that.
func (m *Module) SetNoise(level radio.DBm) { m.ownNoise = level }

func (m *Module) steadyNoise(c radio.Channel) radio.DBm {
	scene := &m.world.scene
	if m.ownNoise == 0 {
		return scene.steadyNoise(m.end, c)
	}
	return max(louder(quietLevel, scene.Noise[c]), m.ownNoise)
}

// noise returns the strongest noise at the module between since and now.
func (m *Module) noise(c radio.Channel, since time.Duration) radio.DBm {
	w := m.world
	if w.interferer.heard(since, w.now) {
		return louder(m.steadyNoise(c), w.scene.Bursts.Level[m.end])
	}
	return m.steadyNoise(c)
}

// interferer plays out Bursts. It has its own random stream, so that a seed's
// bursts do not depend on what is sent.
type interferer struct {
	bursts Bursts
	random *rand.Rand
	// lastEnd belongs to the latest burst that has begun.
	lastEnd, nextStart time.Duration
}

func newInterferer(s Scene) interferer {
	if !s.Bursts.active() {
		return interferer{nextStart: never}
	}

	const stream = math.MaxUint64 // apart from the frames' and the shadows'
	i := interferer{bursts: s.Bursts, random: rand.New(rand.NewPCG(s.Seed, stream))}
	i.nextStart = i.draw(s.Bursts.Spacing)
	return i
}

func (i *interferer) draw(mean time.Duration) time.Duration {
	return time.Duration(i.random.ExpFloat64() * float64(max(mean, 0)))
}

// heard reports a burst between since and now, which must never go back.
func (i *interferer) heard(since, now time.Duration) bool {
	for i.nextStart <= now {
		i.lastEnd = i.nextStart + i.draw(i.bursts.Length)
		i.nextStart = i.lastEnd + i.draw(i.bursts.Spacing)
	}
	return i.lastEnd > since
}
