package bench

import (
	"context"
	"errors"
	"fmt"
	"time"

	"lra1bench/driver"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
	"lra1bench/predict"
)

// Limits of a Plan, far above real use.
const (
	MaxCount   = 100_000
	MaxPackets = 10_000_000 // each way, at one spot
)

// Plan says what to measure at each spot.
type Plan struct {
	Air
	Modes  []radio.Mode  `json:"modes"`
	Powers []radio.Power `json:"powers_dbm"`
	// Count is the packets each way for each mode and power, blocked ones included.
	Count int `json:"count"`
	// Interval is the time from one probe of a soak to the next.
	Interval predict.Seconds `json:"interval_s,omitzero"`
	// Polled marks a soak of named responders, each a spot, which were probed in turn.
	Polled bool `json:"polled,omitzero"`
	// SimulatedHill is the ground of a simulated walk.
	SimulatedHill SimulatedHill `json:"simulated_hill,omitzero"`
}

// SimulatedHill is the simulator's hill, placed on the globe. The zero value is none.
type SimulatedHill struct {
	Latitude  float64      `json:"latitude"`
	Longitude float64      `json:"longitude"`
	Height    radio.Meters `json:"height_m"`
	Radius    radio.Meters `json:"radius_m"`
}

// Skip is a mode that cannot be measured, and why.
type Skip struct {
	Mode   radio.Mode `json:"mode"`
	Reason string     `json:"reason"`
}

// Validate says which of the plan's numbers is impossible, or returns nil.
func (p Plan) Validate() error {
	for _, power := range p.Powers {
		if power < radio.MinPower || power > radio.MaxPower {
			return message.Errorf("the module has no power of %d dBm: give %d to %d", power, radio.MinPower, radio.MaxPower)
		}
	}
	switch {
	case p.Count < 1 || p.Count > MaxCount:
		return message.Errorf("a count of %d is out of range: give 1 to %d", p.Count, MaxCount)
	case p.Payload < 1 || p.Payload > radio.MaxPayload:
		return message.Errorf("a payload of %d bytes is out of range: give 1 to %d", p.Payload, radio.MaxPayload)
	case len(p.Modes)*len(p.Powers)*p.Count > MaxPackets:
		return message.Errorf("the plan has over %d packets for each spot: give fewer modes or powers, or a lower count", MaxPackets)
	}
	return p.Channel.Allows(radio.GFSK)
}

// Legal returns the plan without the modes that the channel, the standard or the
// airtime limit forbids.
func (p Plan) Legal() (Plan, []Skip) {
	var skipped []Skip
	modes := p.Modes
	p.Modes = nil
	for _, m := range modes {
		if err := m.Usable(p.Channel, p.Payload); err != nil {
			skipped = append(skipped, Skip{m, err.Error()})
		} else {
			p.Modes = append(p.Modes, m)
		}
	}
	return p, skipped
}

// Accepted returns the plan without the modes that the link's firmware refuses.
// It sends nothing.
func (p Plan) Accepted(ctx context.Context, link Link) (Plan, []Skip, error) {
	type family struct { // no firmware minds the coding rate
		sf int
		bw radio.Bandwidth
	}
	var skipped []Skip
	modes, refused := p.Modes, map[family]bool{}
	p.Modes = nil
	for _, m := range modes {
		f := family{m.SF(), m.BW()}
		if _, asked := refused[f]; !asked {
			err := link.Check(ctx, m)
			if refused[f] = errors.Is(err, driver.ErrRefused); err != nil && !refused[f] {
				return p, nil, err
			}
		}
		if refused[f] {
			skipped = append(skipped, Skip{m, fmt.Sprintf("this firmware refuses it on channel %d", p.Channel)})
		} else {
			p.Modes = append(p.Modes, m)
		}
	}
	return p, skipped, nil
}

// Settings returns the plan's combinations in the order of measuring.
func (p Plan) Settings() (settings []Setting) {
	for _, m := range p.Modes {
		for _, power := range p.Powers {
			settings = append(settings, Setting{m, power})
		}
	}
	return settings
}

// roundTrip estimates one packet each way on a link that works.
func (a Air) roundTrip(m radio.Mode) time.Duration {
	const console = 40 * time.Millisecond
	t := a.Timing(m)
	return max(2*(t.Sense+t.Airtime)+console, t.Total())
}

// Duration estimates the time for one spot, less what is done, on a link that
// works. With a responder each unanswered packet adds half a second.
func (p Plan) Duration(done map[Setting]Progress) (total time.Duration) {
	for _, s := range p.Settings() {
		left := p.Count - done[s].Out
		if left > 0 && p.Home.Known() {
			left++ // the command to change mode
		}
		total += time.Duration(max(left, 0)) * p.roundTrip(s.Mode)
	}
	if total > 0 && p.Home.Known() {
		total += p.roundTrip(p.Home)
	}
	return total
}
