package simulation

import (
	"context"

	"lra1bench/driver/radio"
)

// StartSenders has the far module stand for three sensors, each with its own address and counter.
func (s *Simulation) StartSenders(ctx context.Context, mode radio.Mode, channel radio.Channel, power radio.Power) error {
	return s.startProgram(ctx, mode, channel, power, "Do:A++:For B=2 To 4:Own=B:Send A+B*100:Delay 10000:Next:Loop")
}
