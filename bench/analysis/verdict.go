package analysis

import (
	"fmt"
	"math"
	"slices"

	"lra1bench/bench"
	"lra1bench/driver/radio"
	"lra1bench/predict"
)

// Setting names the row's mode and power, as far as they are known.
func (r Row) Setting() string {
	name := "the link"
	if r.Mode.Known() {
		name = r.Mode.String()
	}
	if r.Power != nil {
		name += fmt.Sprintf(" at %d dBm", *r.Power)
	}
	return name
}

func (c *Comparison) verdict() (lines []string) {
	switch {
	case c.Run.Advice != nil:
		lines = c.adviceVerdict(*c.Run.Advice)
	case len(c.Places) == 0:
		return []string{"Nothing was measured."}
	case c.Run.Kind == bench.KindTune && c.Places[0].State != bench.Unreached:
		lines = []string{"The search was stopped before it could recommend a mode."}
	case c.Places[0].Band != nil:
		lines = c.walkVerdict()
	default:
		for _, p := range c.Places {
			lines = append(lines, c.PlaceVerdict(p))
		}
	}
	if gap := c.modelGap(); gap != "" {
		lines = append(lines, gap)
	}
	return lines
}

// PlaceVerdict says in a sentence whether the link holds at a place.
func (c *Comparison) PlaceVerdict(p Place) string {
	best, need := c.Best(p), c.Run.Criteria
	if best == nil || best.Status == Unknown && best.Out.Received == 0 || c.Run.Kind == bench.KindTune && p.State == bench.Unreached {
		return fmt.Sprintf("At %v the responder did not answer: it is out of reach in its home mode, or off.", p)
	}
	loss, _ := best.Loss()
	counts := fmt.Sprintf("%d of %d lost", best.Out.Lost+best.Back.Lost, best.Out.Sent()+best.Back.Sent())
	switch best.Status {
	case Holds:
		return fmt.Sprintf("At %v the link holds. Fastest: %s (%.0f dB margin, %s).", p, best.Setting(), math.Floor(float64(*best.Margin)), counts)
	case Delivers:
		return fmt.Sprintf("At %v packets arrive (%s), but the margin is not known without the mode and levels.", p, counts)
	case Marginal:
		return fmt.Sprintf("At %v the link works, but without reserve. Best: %s, whose margin is %s", p, best.Setting(), c.shortBy(need.Margin-*best.Margin, p))
	case Lossy:
		return fmt.Sprintf("At %v the link does not hold. At best, %s loses %.0f%% in its worse direction, and %s is allowed.", p, best.Setting(), 100*loss, Percent(1-need.Reliability))
	case Dead:
		return fmt.Sprintf("At %v the link is dead: no packet arrived. Raise the antennas or shorten the path.", p)
	case Blocked:
		return fmt.Sprintf("At %v the channel was too busy to send. Find a quiet one with `lra1bench doctor --scan`.", p)
	}
	return fmt.Sprintf("At %v the outcome is unknown: the responder stopped answering before it had told its counts.", p)
}

// shortBy ends a sentence with what is missing, and what would make up for it.
func (c *Comparison) shortBy(missing radio.DB, p Place) string {
	text := fmt.Sprintf("%.1f dB short.", missing)
	if p.Attenuation != nil {
		return text
	}
	h, factor := c.Run.Link.Height, predict.HeightFactor(missing)
	raised := func(end int) float64 { return math.Ceil(float64(h[end])*factor*10) / 10 }
	if h[0] == h[1] {
		return text + fmt.Sprintf(" By the model, antennas at %g m instead of %v would make that up.", raised(0), h[0])
	}
	return text + fmt.Sprintf(" By the model, antennas at %g and %g m would make that up.", raised(0), raised(1))
}

func (c *Comparison) walkVerdict() (lines []string) {
	need, banded := c.Run.Criteria, slices.DeleteFunc(slices.Clone(c.Places), func(p Place) bool { return p.Band == nil })
	holding, delivering := c.leading(Holds), c.leading(Marginal)
	if n := len(holding); n > 0 {
		lines = append(lines, fmt.Sprintf("The link holds, with %g dB of margin, up to %v.", need.Margin, holding[n-1].Farthest))
	}
	switch n := len(delivering); {
	case n == 0:
		lines = append(lines, fmt.Sprintf("Not even the nearest band is known to deliver %s.", Percent(need.Reliability)))
	case n == len(banded):
		lines = append(lines, fmt.Sprintf("It delivers %s in all bands measured, so its limit lies further out.", Percent(need.Reliability)))
	default:
		lines = append(lines, fmt.Sprintf("It delivers %s up to %v.", Percent(need.Reliability), delivering[n-1].Farthest))
	}
	for _, p := range slices.Backward(banded[len(delivering):]) {
		if slices.ContainsFunc(p.Rows, func(r Row) bool { return r.Out.Received+r.Back.Received > 0 }) {
			return append(lines, fmt.Sprintf("Some packets still arrive beyond %v.", p.Band[0]))
		}
	}
	return lines
}

func (c *Comparison) adviceVerdict(a bench.Advice) []string {
	need, place := c.Run.Criteria, Place{}
	if len(c.Places) > 0 {
		place = c.Places[0]
	}
	switch {
	case a.Finding == bench.Silent || a.Level == nil:
		return []string{fmt.Sprintf("No mode holds at %v: in one direction at least, not even %v got through. The signal is at least %s",
			place, a.Mode, c.shortBy(need.Margin, place))}
	case a.Finding == bench.TooWeak:
		return []string{fmt.Sprintf("No mode holds at %v. The weaker direction has %.1f dBm, which even for %v is %s",
			place, *a.Level, a.Mode, c.shortBy(value(a.Missing), place))}
	case a.Finding == bench.Lossy:
		return []string{fmt.Sprintf("No mode holds at %v. %v has %.0f dB of margin, yet only %d of %d packets arrived, so a stronger "+
			"signal may not help. Look for interference with `lra1bench doctor --scan`.", place, a.Mode, value(a.Margin), a.Received, a.Sent)}
	}
	sure := func(p float64) string { return fmt.Sprintf("%.0f%% sure", min(math.Floor(100*p), 99)) }
	lines := []string{
		fmt.Sprintf("At %v use %v at %d dBm: %d ms on the air for %d bytes.", place, a.Mode, a.Power,
			a.Mode.Airtime(c.Run.Plan.Channel, a.Payload).Milliseconds(), a.Payload),
		fmt.Sprintf("The weaker direction has %.1f dBm, fading by %.1f dB. That is a margin of %.1f dB: %s to be enough.",
			*a.Level, value(a.Fading), value(a.Margin), sure(a.MarginConfidence)),
		fmt.Sprintf("%d of %d packets arrived: %s that each direction delivers %s.", a.Received, a.Sent, sure(a.DeliveryConfidence), Percent(need.Reliability)),
		"The power has no room to go down.",
	}
	if a.LowestPower != nil && *a.LowestPower < a.Power {
		lines[3] = fmt.Sprintf("The power could go down to %d dBm and keep the %g dB margin.", *a.LowestPower, need.Margin)
	}
	if p := a.Proof; p != nil && p.DroppedAt != nil {
		lines = append(lines, fmt.Sprintf("Proven margin: %d dB. Nothing was lost down to %d dBm, and packets dropped at %d dBm.", a.Power-p.HeldAt, p.HeldAt, *p.DroppedAt))
	} else if p != nil {
		lines = append(lines, fmt.Sprintf("Proven margin: at least %d dB. Nothing was lost at the module's lowest power, %d dBm.", a.Power-p.HeldAt, p.HeldAt))
	}
	return lines
}

// modelGap compares only rows that lost little, since loss hides the weak levels.
func (c *Comparison) modelGap() string {
	var sum, places float64
	reference := "the two-ray model"
	for _, p := range c.Places {
		var gaps predict.Levels
		for _, r := range p.Rows {
			if _, loss := r.Loss(); r.Difference != nil && loss <= 0.2 && !c.nearNull(p) {
				gaps.Add(radio.DBm(*r.Difference))
			}
		}
		if gaps.N > 0 {
			if sum, places = sum+float64(*gaps.Mean()), places+1; p.Attenuation != nil {
				reference = "the attenuation predicts"
			}
		}
	}
	if places == 0 {
		return ""
	}
	way := "weaker"
	if sum > 0 {
		way = "stronger"
	}
	return fmt.Sprintf("The signal is %.0f dB %s than %s, on average.", math.Abs(sum/places), way, reference)
}

func (c *Comparison) nearNull(p Place) bool {
	if p.Distance == nil {
		return false
	}
	_, near := c.Run.Link.NearNull(*p.Distance)
	return near
}
