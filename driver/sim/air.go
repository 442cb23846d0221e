package sim

import (
	"math"
	"slices"
	"time"

	"lra1bench/driver/radio"
)

const (
	busyLevel  radio.DBm = -75
	jamLevel   radio.DBm = -60
	quietLevel radio.DBm = -117 // thermal noise in 125 kHz, with the receiver's own
	capture    radio.DB  = 6    // a frame survives an overlapping one this much weaker
)

// Fate is what became of a frame at one module.
type Fate int

// Only Faded and Collided are the radio path's doing.
const (
	Delivered Fate = iota
	Faded          // too weak, lost at random, or sent in an outage
	Collided       // drowned by another frame, a burst or a jammed channel
	Missed         // strong enough, but the module was not listening for it throughout
	Filtered       // received, but for another group or address, a duplicate, or a copy that Ctrl rules out
)

// Flight is one frame in the air.
type Flight struct {
	From    *Module
	Mode    radio.Mode
	Power   radio.Power
	Payload []byte // as sent, so encrypted if there is a key
	// Drop makes the frame fade everywhere. Double puts an exact copy in the air right behind it.
	Drop, Double bool

	tuning     tuning
	frame      frameBuffer
	start, end time.Duration
	fades      map[*Module]radio.DB // on paths given by SetPath
}

// Jam fills every channel with a strong carrier for d.
func (w *World) Jam(d time.Duration) { w.jamUntil = w.now + d }

func (w *World) startFlight(f *Flight, airtime time.Duration) {
	f.start, f.end = w.now, w.now+airtime
	const longestFrame = 4 * time.Second
	w.flights = slices.DeleteFunc(w.flights, func(old *Flight) bool { return old.end < w.now-longestFrame })
	w.flights = append(w.flights, f)
	w.After(airtime, func() { w.endFlight(f) })
}

func (w *World) endFlight(f *Flight) {
	for _, m := range w.modules {
		if m == f.From {
			continue
		}
		fate := w.arrive(f, m)
		if w.OnArrival != nil {
			w.OnArrival(f, m, fate)
		}
	}
	if f.Double {
		again := *f
		again.Double, again.fades = false, nil
		w.After(time.Millisecond, func() { w.startFlight(&again, f.end-f.start) })
	}
}

func (w *World) arrive(f *Flight, m *Module) Fate {
	level := w.strength(f, m)
	if w.paths == nil && w.attenuation == 0 {
		level = level.Plus(w.scene.Fading * radio.DB(w.random.NormFloat64()))
	}
	edge := w.scene.Edge * radio.DB(w.random.NormFloat64())
	stray := w.random.Float64() < w.scene.RandomLoss

	steady := threshold(f.Mode, m.steadyNoise(f.tuning.channel)).Plus(edge)
	noise := m.noise(f.tuning.channel, f.start)
	switch {
	case f.From.end != m.end && w.scene.interrupted(f.start, f.end):
		return Faded
	case stray || f.Drop || level < steady:
		if level > steady-2 && m.hears(f) && !m.holding {
			m.corrupt()
		}
		return Faded
	case level < threshold(f.Mode, noise).Plus(edge) || w.drowned(f, m, level):
		return Collided
	case !m.hears(f):
		return Missed
	}

	snr := reportedSNR(f.Mode, level, noise)
	return m.deliver(f.frame, int32(math.Round(float64(level))), int32(math.Round(snr)))
}

// threshold is the level that a mode needs amid noise.
func threshold(mode radio.Mode, noise radio.DBm) radio.DBm {
	return mode.Sensitivity().Plus(noise.Over(quietLevel))
}

// reportedSNR is the demodulator's estimate, which is exact up to 0 dB and then
// saturates. The curve follows SF12 walks with real modules.
func reportedSNR(mode radio.Mode, level, noise radio.DBm) float64 {
	const ceiling, bend = 5, 7.5 // dB
	if mode == radio.GFSK {
		return 0
	}

	snr := float64(level.Over(noise)) - 10*math.Log10(float64(mode.BW())/float64(radio.BW125))
	if snr <= 0 {
		return snr
	}
	return ceiling * math.Tanh(snr/bend)
}

func (w *World) drowned(f *Flight, at *Module, level radio.DBm) bool {
	if w.jamUntil > f.start && level.Over(jamLevel) < capture {
		return true
	}
	return slices.ContainsFunc(w.flights, func(other *Flight) bool {
		return other != f && other.From != at && other.start < f.end && other.end > f.start &&
			f.tuning.decodes(other.tuning) && level.Over(w.strength(other, at)) < capture
	})
}

// peak returns the strongest level at m on a channel between since and now.
func (w *World) peak(m *Module, channel radio.Channel, since time.Duration) radio.DBm {
	level := m.noise(channel, since)
	if w.jamUntil > since {
		level = max(level, jamLevel)
	}
	for _, f := range w.flights {
		if f.From != m && f.tuning.channel == channel && f.end > since {
			level = max(level, w.strength(f, m))
		}
	}
	return level
}
