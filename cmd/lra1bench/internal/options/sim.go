package options

import (
	"strings"
	"time"

	"github.com/spf13/pflag"

	"lra1bench/driver/radio"
	"lra1bench/driver/sim"
	"lra1bench/internal/message"
)

// SimFlags returns the names of the command's --sim-* settings that other commands take too.
func (o *Options) SimFlags() (names []string) {
	o.command.Flags().VisitAll(func(f *pflag.Flag) {
		if strings.HasPrefix(f.Name, "sim-") && f.Name != "sim-tour" {
			names = append(names, f.Name)
		}
	})
	return names
}

// SimLevels returns a noise level at the near end and the far one, or zeros if it is not set.
func (o *Options) SimLevels(name string) (ends [2]radio.DBm) {
	levels := Numbers[radio.DBm](o, name, "dBm", -150, -20)
	switch {
	case len(levels) > len(ends):
		o.Check(name, message.Errorf("give one value, or near,far"))
	case len(levels) > 0:
		ends = [2]radio.DBm{levels[0], levels[len(levels)-1]}
	}
	return ends
}

// SimBursts returns the interferer of the --sim-burst-* settings.
func (o *Options) SimBursts() sim.Bursts {
	for _, name := range []string{"sim-burst-length", "sim-burst-spacing"} {
		if o.Given(name) && !o.Given("sim-burst-level") {
			o.Check(name, message.Errorf("there are no bursts without a level: add --sim-burst-level, such as -85"))
		}
	}
	return sim.Bursts{
		Level:   o.SimLevels("sim-burst-level"),
		Length:  o.Duration("sim-burst-length"),
		Spacing: o.Duration("sim-burst-spacing"),
	}
}

// SimDelay returns a delay on the serial line, or 0 if it is not set.
func (o *Options) SimDelay(name string) time.Duration {
	const longest = 255 * time.Millisecond // an FTDI bridge's timer goes no higher
	delays := list(o, name, func(text string) (time.Duration, error) {
		d, ok := timeOrZero(text)
		if !ok || d > longest {
			return 0, message.Errorf("%.40q is not a time from 0 to %v: write it like 16ms", text, longest)
		}
		return d, nil
	})
	if len(delays) == 0 {
		return 0
	}
	return One(o, name, delays)
}

// SimOutages returns --sim-outage.
func (o *Options) SimOutages() []sim.Outage {
	return list(o, "sim-outage", func(text string) (sim.Outage, error) {
		first, second, _ := strings.Cut(text, "+")
		start, startOK := timeOrZero(first)
		length, lengthOK := timeOrZero(second)
		if !startOK || !lengthOK || length == 0 {
			return sim.Outage{}, message.Errorf("%.40q is not a start and a length of up to 1000h each: write it like 10m+90s", text)
		}
		return sim.Outage{Start: start, Length: length}, nil
	})
}
