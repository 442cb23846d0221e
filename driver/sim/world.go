package sim

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"lra1bench/driver/radio"
)

const never = time.Duration(math.MaxInt64)

// World is a set of modules that share the air and a clock.
type World struct {
	// OnLaunch, if set, sees each frame as it starts and may tamper with it.
	OnLaunch func(*Flight)
	// OnArrival, if set, is told what became of each frame at each other module.
	OnArrival func(*Flight, *Module, Fate)
	// Latency, if set, is the Latency of every Port connected from now on.
	Latency time.Duration

	scene   Scene
	random  *rand.Rand
	epoch   time.Time
	now     time.Duration
	timers  []timer // soonest first
	modules []*Module
	// stepping is the module that step has resumed. The computer does nothing before undisturbedUntil.
	stepping         *Module
	undisturbedUntil time.Duration

	route       Route
	routeStart  time.Duration
	attenuation radio.DB
	paths       map[path]radio.DB // losses; nil until SetPath
	flights     []*Flight         // recent enough to overlap one that is still in the air
	jamUntil    time.Duration
	interferer  interferer
}

type timer struct {
	at   time.Duration
	fire func()
}

// NewWorld returns a world with no modules, whose clock reads start. Close it
// after use.
func NewWorld(scene Scene, start time.Time) *World {
	w := &World{scene: scene, epoch: start, random: rand.New(rand.NewPCG(scene.Seed, 1))}
	w.interferer = newInterferer(scene)
	w.Place(100)
	return w
}

// Close stops the modules.
func (w *World) Close() {
	for _, m := range w.modules {
		m.PowerOff()
	}
}

// Now returns the virtual time.
func (w *World) Now() time.Time { return w.epoch.Add(w.now) }

// Sleep lets d of virtual time pass.
func (w *World) Sleep(ctx context.Context, d time.Duration) error {
	w.runUntil(w.now + max(d, 0))
	return ctx.Err()
}

// After calls f once d of virtual time has passed.
func (w *World) After(d time.Duration, f func()) {
	t := timer{at: w.now + d, fire: f}
	i := len(w.timers)
	for i > 0 && w.timers[i-1].at > t.at {
		i--
	}
	w.timers = slices.Insert(w.timers, i, t)
}

func (w *World) runUntil(t time.Duration) {
	outer := w.undisturbedUntil
	w.undisturbedUntil = t
	for w.step(t) {
	}
	w.undisturbedUntil = outer
}

// quietUntil returns the time before which nothing but the running module is due.
func (w *World) quietUntil(running *Module) time.Duration {
	if w.stepping != running {
		return 0
	}
	until := w.undisturbedUntil
	if len(w.timers) > 0 {
		until = min(until, w.timers[0].at)
	}
	for _, m := range w.modules {
		if m != running {
			until = min(until, m.wake)
		}
	}
	return until
}

// next returns when something next happens, and to which module if it is no timer.
func (w *World) next() (at time.Duration, module *Module) {
	at = never
	if len(w.timers) > 0 {
		at = w.timers[0].at
	}
	for _, m := range w.modules {
		if m.wake < at {
			at, module = m.wake, m
		}
	}
	return at, module
}

// step runs the next event if it is due by limit. Otherwise it moves the clock
// to limit and returns false.
func (w *World) step(limit time.Duration) bool {
	at, module := w.next()
	w.now = max(w.now, min(at, limit))
	switch {
	case at > limit:
		return false
	case module != nil:
		w.stepping = module
		module.resume()
		w.stepping = nil
	default:
		t := w.timers[0]
		w.timers = slices.Delete(w.timers, 0, 1)
		t.fire()
	}
	return true
}
