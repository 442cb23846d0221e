package sim

import (
	"math"

	"lra1bench/driver/radio"
)

// path is one direction between two modules.
type path struct{ from, to *Module }

// SetPath gives two modules a path of their own: the mean level at either is
// the other's power less loss, and the scene's fading, edge and random loss
// apply. Once any path is set, pairs without one do not hear each other at all.
// MeanLevel and Truth know of the two ends only.
func (w *World) SetPath(a, b *Module, loss radio.DB) {
	if w.paths == nil {
		w.paths = map[path]radio.DB{}
	}
	w.paths[path{a, b}] = loss
	w.paths[path{b, a}] = loss
}

// strength is a frame's level at a module, for collisions and carrier sense.
// Between the two ends it is the mean.
func (w *World) strength(f *Flight, at *Module) radio.DBm {
	if w.paths == nil {
		return w.level(f.From.end, at.end, f.Power, f.tuning.frequency())
	}

	loss, joined := w.paths[path{f.From, at}]
	if !joined {
		return radio.DBm(math.Inf(-1))
	}
	return radio.DBm(f.Power).Plus(w.fade(f, at) - loss)
}

// fade is drawn once for a frame and a module, so that two frames cannot each
// be the stronger there.
func (w *World) fade(f *Flight, at *Module) radio.DB {
	if fade, drawn := f.fades[at]; drawn {
		return fade
	}

	if f.fades == nil {
		f.fades = map[*Module]radio.DB{}
	}
	f.fades[at] = w.scene.Fading * radio.DB(w.random.NormFloat64())
	return f.fades[at]
}
