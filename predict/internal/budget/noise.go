package budget

import (
	"math"

	"lra1bench/driver/radio"
	"lra1bench/predict/internal/finding"
)

// QuietNoise is thermal noise in 125 kHz, with the receiver's own.
const QuietNoise radio.DBm = -117

// Widening is how much more noise a LoRa mode lets in than 125 kHz does.
func Widening(m radio.Mode) radio.DB {
	const doubling = 3.0103
	switch m.BW() {
	case radio.BW62:
		return -doubling
	case radio.BW250:
		return doubling
	case radio.BW500:
		return 2 * doubling
	}
	return 0
}

// overNoise is how far a mode's level must lie above the noise in 125 kHz.
func overNoise(m radio.Mode) radio.DB {
	if m == radio.GFSK {
		return m.Sensitivity().Over(QuietNoise)
	}
	limit := radio.DB(10 - 2.5*float64(m.SF())) // SX1276 datasheet, table 13
	codingGain := radio.DB(10 * math.Log10(float64(m.CR())/5))
	return limit + Widening(m) - codingGain
}

// Threshold returns the level at which a mode gives out under noise in 125 kHz, which may be nil.
func Threshold(m radio.Mode, noise *radio.DBm) (radio.DBm, finding.Limit) {
	if noise != nil && noise.Plus(overNoise(m)) > m.Sensitivity() {
		return noise.Plus(overNoise(m)), finding.ByNoise
	}
	return m.Sensitivity(), finding.BySignal
}
