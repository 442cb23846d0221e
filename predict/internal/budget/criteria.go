// Package budget has the rules by which a level is enough, which the judge and the
// forecasts share: the criteria, the reserve that fading calls for, and the threshold under noise.
package budget

import (
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
)

// Criteria say when a link holds.
type Criteria struct {
	// Margin is the reserve that the mean level must have, over the sensitivity and over the noise.
	Margin radio.DB
	// Reliability is the share of packets that must arrive, in each direction.
	Reliability float64
}

// DefaultCriteria returns 10 dB and 95%.
func DefaultCriteria() Criteria { return Criteria{Margin: 10, Reliability: 0.95} }

// Validate says which of the criteria is impossible, or returns nil.
func (c Criteria) Validate() error {
	if !(c.Margin >= 0 && c.Margin <= 60) {
		return message.Errorf("a margin of %g dB is out of range: give 0 to 60", c.Margin)
	}
	if !(c.Reliability >= 0.01 && c.Reliability <= 0.9999) {
		return message.Errorf("a reliability of %.6g%% is out of range: give 1%% to 99.99%%", 100*c.Reliability)
	}
	return nil
}
