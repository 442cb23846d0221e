package analysis

import (
	"fmt"
	"math"

	"lra1bench/bench"
	"lra1bench/driver/radio"
	"lra1bench/predict"
)

func (c *Comparison) warnings() (warnings []string) {
	var all bench.Tally
	fewest, flattered := math.MaxInt, false
	for _, p := range c.Places {
		if p.Distance != nil && p.Band == nil {
			warnings = append(warnings, c.Run.Link.DistanceWarnings(*p.Distance)...)
		}
		for _, r := range p.Rows {
			all.Unknown, all.Blocked = all.Unknown+r.Out.Unknown, all.Blocked+r.Out.Blocked+r.Back.Blocked
			all.Inferred, flattered = all.Inferred+r.Out.Inferred+r.Back.Inferred, flattered || r.Status == Lossy
			if r.Status == Holds {
				fewest = min(fewest, max(r.Out.Sent(), r.Back.Sent()))
			}
		}
	}
	add := func(when bool, text string) {
		if when {
			warnings = append(warnings, text)
		}
	}
	add(!c.Run.Finished && c.Run.Kind == bench.KindSweep, fmt.Sprintf("The run is incomplete: `lra1bench sweep --resume %d` finishes it.", c.Run.ID))
	add(all.Unknown > 0, fmt.Sprintf("%d probes got no answer, and the responder could not be asked whether it had heard them. Their fate is unknown.", all.Unknown))
	add(all.Unknown > 0 && c.Run.Kind == bench.KindWalk, "Come back into coverage before you end a walk: the responder then tells what it heard meanwhile.")
	add(all.Blocked > 0, fmt.Sprintf("%d frames were blocked by a busy channel. They never flew, and do not count as lost.", all.Blocked))
	add(all.Inferred > 0, fmt.Sprintf("The %d losses are inferred from gaps. A sender that had stopped would look the same.", all.Inferred))
	add(c.Run.Kind == bench.KindListen && all.Inferred == 0, "Loss is inferred from a counter in the payload or from --interval. With neither, none can show.")
	add(flattered, "Where packets are lost, the mean of those that arrived overstates level and margin.")
	if bound := predict.Wilson(0, fewest).High; fewest < math.MaxInt && c.Run.Kind != bench.KindTune {
		add(bound > 1-c.Run.Criteria.Reliability, fmt.Sprintf("Losing none of %d packets shows only that loss is under %.0f%%. "+
			"`lra1bench tune` confirms %s.", fewest, math.Ceil(100*bound), Percent(c.Run.Criteria.Reliability)))
	}
	return append(warnings, c.noiseWarnings()...)
}

// Noisy is the level on an idle channel above which the vendor's sensitivities
// are not to be expected.
const Noisy radio.DBm = -105

// PeakNoise returns the highest noise read at the near end and at the far one, or nil.
func (c *Comparison) PeakNoise() (peak [2]*radio.DBm) {
	for _, s := range c.Spots {
		for end, level := range s.Noise {
			if level != nil && (peak[end] == nil || *level > *peak[end]) {
				peak[end] = level
			}
		}
	}
	return peak
}

func (c *Comparison) noiseWarnings() (warnings []string) {
	for end, peak := range c.PeakNoise() {
		if peak != nil && *peak > Noisy {
			warnings = append(warnings, fmt.Sprintf("Noise at the %s end reached %.0f dBm, so the true margins are smaller than shown. "+
				"`lra1bench doctor --scan` finds a quiet channel.", [...]string{"near", "far"}[end], *peak))
		}
	}
	return warnings
}
