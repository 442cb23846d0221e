package sim

import (
	"math"
	"math/cmplx"
	"time"

	"lra1bench/driver/radio"
)

// Scene describes a site. Its pairs hold the near end's value, then the far end's.
type Scene struct {
	Seed   uint64
	Height [2]radio.Meters
	// Gain is each antenna's gain less its cable loss.
	Gain [2]radio.DB
	// ExcessLoss is how much weaker the site is than the two-ray model.
	ExcessLoss radio.DB
	// Shadowing is the standard deviation from place to place.
	Shadowing radio.DB
	// Hill raises the far end that stands on it, and shades what lies behind it.
	Hill Hill
	// Fading is the standard deviation from packet to packet.
	Fading radio.DB
	// Edge is the standard deviation of the receiver's threshold about the
	// vendor's sensitivity.
	Edge radio.DB
	// Asymmetry is an extra loss on the way from the far end to the near one.
	Asymmetry radio.DB
	// RandomLoss is the share of frames that are lost at any level.
	RandomLoss float64
	// Noise holds the level on channels that are not quiet.
	Noise map[radio.Channel]radio.DBm
	// LocalNoise is a steady level on every channel at each end. Zero is none.
	LocalNoise [2]radio.DBm
	// Bursts is an interferer that comes and goes.
	Bursts Bursts
	// Drift is how much the level rises in each hour since the world began.
	Drift radio.DB
	// Outages are the times at which nothing passes between the ends.
	Outages []Outage
}

// Field returns a scene like open country with obstacles: GFSK gives out at
// about 300 m and SF12 at about 1.7 km, a sixth of the calculated ranges.
func Field(seed uint64) Scene {
	return Scene{
		Seed: seed, Height: [2]radio.Meters{1.5, 1.5}, Gain: [2]radio.DB{2.16, 2.16},
		ExcessLoss: 30, Shadowing: 3, Fading: 2, Edge: 1,
		Noise: map[radio.Channel]radio.DBm{27: -101, 33: -92, 34: -104, 48: -97},
	}
}

// Route gives the far end's offset from the near one, some time after setting out.
type Route func(elapsed time.Duration) (east, north radio.Meters)

// OutAndBack returns a loop that leaves the near end at walking pace, turns at
// the given distance and comes back another way, and the time that it takes.
func OutAndBack(reach radio.Meters) (Route, time.Duration) {
	const pace, start = 1.4, 5.0 // m/s, m
	total := time.Duration(2 * float64(reach) / pace * float64(time.Second))
	return func(elapsed time.Duration) (east, north radio.Meters) {
		progress := min(float64(elapsed)/float64(total), 1)
		distance := start + float64(reach)*(1-math.Abs(2*progress-1))
		sin, cos := math.Sincos(0.5 + 0.9*progress + 0.04*math.Sin(23*progress))
		return radio.Meters(distance * sin), radio.Meters(distance * cos)
	}, total
}

// Place puts the far end down at a distance, due north.
func (w *World) Place(distance radio.Meters) {
	w.Follow(func(time.Duration) (east, north radio.Meters) { return 0, distance })
}

// Follow sets the far end off along a route.
func (w *World) Follow(route Route) { w.route, w.routeStart, w.attenuation = route, w.now, 0 }

// Attenuate joins the two ends by a cable with the given loss, until the next
// Place or Follow.
func (w *World) Attenuate(loss radio.DB) { w.attenuation = loss }

// MeanLevel is the truth behind the measurements: the level, before fading, at
// which the other end now hears the given one.
func (w *World) MeanLevel(from End, power radio.Power) radio.DBm {
	return w.level(from, from^1, power, radio.DefaultChannel.Frequency(radio.GFSK))
}

func (w *World) level(from, to End, power radio.Power, f radio.MHz) radio.DBm {
	const sameTable = 45 // dB between two modules at one end
	level := radio.DBm(power)
	switch {
	case from == to:
		return level - sameTable
	case w.attenuation > 0:
		return w.drifted(level.Plus(-w.attenuation), power)
	case from == Far:
		level = level.Plus(-w.scene.Asymmetry)
	}
	east, north := w.route(w.now - w.routeStart)
	return w.drifted(level.Plus(w.scene.pathGain(east, north, f)), power)
}

func (s Scene) pathGain(east, north radio.Meters, f radio.MHz) radio.DB {
	distance := max(math.Hypot(float64(east), float64(north)), 0.01)
	bearing := math.Atan2(float64(east), float64(north))
	abovePlain := [2]radio.Meters{s.Height[Near] + s.Hill.Rise(0, 0), s.Height[Far] + s.Hill.Rise(east, north)}

	open := s.Gain[Near] + s.Gain[Far] + groundGain(abovePlain, distance, f) - s.ExcessLoss
	return open + s.shadow(distance, bearing) - s.Hill.diffraction(s.Height, east, north, f)
}

// drifted applies the drift so far, which never lifts a level above what was sent.
func (w *World) drifted(level radio.DBm, power radio.Power) radio.DBm {
	drift := w.scene.Drift * radio.DB(w.now.Hours())
	return min(level.Plus(drift), max(level, radio.DBm(power)))
}

// groundGain adds the direct ray and the one off the ground as waves. The
// vendor's closed form is left to package predict, so that each checks the other.
func groundGain(height [2]radio.Meters, d float64, f radio.MHz) radio.DB {
	ray := func(rise radio.Meters) complex128 {
		length := math.Hypot(d, float64(rise))
		return cmplx.Rect(wavelength(f)/(4*math.Pi*length), 2*math.Pi*length/wavelength(f))
	}
	return radio.DB(20 * math.Log10(cmplx.Abs(ray(height[Near]-height[Far])-ray(height[Near]+height[Far]))))
}

func wavelength(f radio.MHz) float64 { return 299.792458 / float64(f) }
