package sim

import (
	"math"
	"time"

	"lra1bench/driver/radio"
)

// Truth is what a perfect measurement of one setting in one direction would find.
type Truth struct {
	// Reserve is the mean level over what the mode needs amid the receiver's
	// steady noise. Bursts and outages show in Delivery only.
	Reserve radio.DB
	// Delivery is the chance that a frame which is sent arrives, over many
	// bursts. It is 0 in an outage, or if the sender's channel is never free.
	Delivery float64
}

// Truth returns the truth now for frames of payload bytes from one end to the
// other. It leaves out Jam and other modules' frames, and draws no random number.
func (w *World) Truth(from End, channel radio.Channel, mode radio.Mode, power radio.Power, payload int) Truth {
	to := from ^ 1
	level := w.level(from, to, power, channel.Frequency(mode))
	reserve := level.Over(threshold(mode, w.scene.steadyNoise(to, channel)))

	airtime := mode.Airtime(channel, payload)
	if w.scene.interrupted(w.now, w.now+airtime) || w.scene.steadyNoise(from, channel) >= busyLevel {
		return Truth{Reserve: reserve}
	}

	inBurst := level.Over(threshold(mode, w.scene.burstNoise(to, channel)))
	spared := w.scene.Bursts.spares(from, airtime)
	survives := spared*w.survival(reserve) + (1-spared)*w.survival(inBurst)
	return Truth{Reserve: reserve, Delivery: (1 - w.scene.RandomLoss) * survives}
}

// survival is the chance that fading and the receiver's edge leave some of a reserve.
func (w *World) survival(reserve radio.DB) float64 {
	spread := float64(w.scene.Edge)
	if w.attenuation == 0 {
		spread = math.Hypot(spread, float64(w.scene.Fading))
	}
	if spread == 0 && reserve == 0 {
		return 1
	}
	return math.Erfc(-float64(reserve)/spread/math.Sqrt2) / 2
}

// spares is the chance that a frame overlaps no burst.
func (b Bursts) spares(from End, airtime time.Duration) float64 {
	if !b.active() {
		return 1
	}

	spacing := max(b.Spacing, 0).Seconds()
	staysQuiet := math.Exp(-airtime.Seconds() / spacing)
	if louder(quietLevel, b.Level[from]) >= busyLevel { // carrier sense waits for a gap
		return staysQuiet
	}
	return staysQuiet * spacing / (spacing + b.Length.Seconds())
}
