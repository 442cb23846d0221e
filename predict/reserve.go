package predict

import (
	"math"
	"slices"

	"lra1bench/driver/radio"
)

// reserve is a setting's margin in the direction that has least to spare.
type reserve struct {
	way            int
	level          radio.DBm
	fading, margin radio.DB
	limit          Limit
	// spare is the margin beyond what the criteria call for, and leastSpare the
	// same with the noise as high as it may be.
	spare, leastSpare radio.DB
	standardError     radio.DB
	// unseenNoise marks an end whose noise could have been measured, and was not.
	unseenNoise bool
	// proven marks a margin that was measured by lowering the power.
	proven bool
}

// reserve returns nil if the trial's mode or the level is not known.
func (v *placeView) reserve(t *trial) *reserve {
	return v.applyProof(t.settingID, v.calculate(t))
}

func (v *placeView) calculate(t *trial) *reserve {
	if !t.mode.Known() {
		return nil
	}
	var least *reserve
	leastSpare := radio.DB(math.Inf(1))
	for way := range directions {
		r := v.reception(t, way)
		if r == nil {
			continue
		}
		required, standardError := r.required(v.criteria)
		margin, limit := r.margin(t.settingID)
		leastSpare = min(leastSpare, r.leastMargin(t.settingID)-required)
		if least == nil || margin-required < least.spare {
			least = &reserve{
				way: way, level: r.level(t.settingID), fading: r.Fading, margin: margin, limit: limit,
				spare: margin - required, standardError: standardError,
			}
		}
	}
	if least != nil {
		least.leastSpare = leastSpare
		least.unseenNoise = v.farNoiseUntried()
	}
	return least
}

// farNoiseUntried reports whether only GFSK, which has no SNR, has reached a responder.
func (v *placeView) farNoiseUntried() bool {
	return v.evidence.Answering && v.Noise[1] == nil && !slices.ContainsFunc(v.trials, func(t *trial) bool {
		return t.mode != radio.GFSK && t.legs[0].Levels.N > 0
	})
}

func (r *reserve) doubt() Doubt {
	shown := func(spare radio.DB) bool { return Exceeds(spare+levelResolution, r.standardError) >= sureEnough }
	switch {
	case r.proven:
		return ""
	case !shown(r.spare):
		return BorderlineMargin
	case r.unseenNoise || r.leastSpare < 0 || !shown(r.leastSpare):
		return UnseenNoise
	}
	return ""
}

func (r *reserve) lowestPower(now radio.Power) radio.Power {
	room := r.leastSpare - 2*r.standardError
	switch {
	case r.proven:
		room = r.spare
	case r.unseenNoise:
		room = 0
	}
	return min(max(now-radio.Power(max(room, 0)), radio.MinPower), now)
}
