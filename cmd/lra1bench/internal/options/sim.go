package options

import (
	"strings"
	"time"

	"lra1bench/driver/radio"
	"lra1bench/driver/sim"
	"lra1bench/internal/message"
)

// field is the scene whose figures are the defaults.
var field = sim.Field(1)

// noiseLevels are those at the near end and the far one.
func noiseLevels(o *Options, k Key) (ends [2]radio.DBm) {
	levels := numbers[radio.DBm]("dBm", -150, -20)(o, k)
	switch {
	case len(levels) > len(ends):
		o.Check(k, message.Errorf("give one value, or near,far"))
	case len(levels) > 0:
		ends = [2]radio.DBm{levels[0], levels[len(levels)-1]}
	}
	return ends
}

// SimBursts returns the interferer of the --sim-burst-* settings.
func (o *Options) SimBursts() sim.Bursts {
	for _, k := range []Key{SimBurstLength, SimBurstSpacing} {
		if o.Given(k) && !o.Given(SimBurstLevel) {
			o.Check(k, message.Errorf("there are no bursts without a level: add --sim-burst-level, such as -85"))
		}
	}
	return sim.Bursts{
		Level:   SimBurstLevel.Get(o),
		Length:  SimBurstLength.Get(o),
		Spacing: SimBurstSpacing.Get(o),
	}
}

func parseDelay(text string) (time.Duration, error) {
	const longest = 255 * time.Millisecond // an FTDI bridge's timer goes no higher
	d, ok := timeOrZero(text)
	if !ok || d > longest {
		return 0, message.Errorf("%.40q is not a time from 0 to %v: write it like 16ms", text, longest)
	}
	return d, nil
}

func parseOutage(text string) (sim.Outage, error) {
	first, second, _ := strings.Cut(text, "+")
	start, startOK := timeOrZero(first)
	length, lengthOK := timeOrZero(second)
	if !startOK || !lengthOK || length == 0 {
		return sim.Outage{}, message.Errorf("%.40q is not a start and a length of up to 1000h each: write it like 10m+90s", text)
	}
	return sim.Outage{Start: start, Length: length}, nil
}
