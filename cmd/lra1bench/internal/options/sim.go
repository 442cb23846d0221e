package options

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"lra1bench/driver/radio"
	"lra1bench/driver/sim"
)

// SimFlags returns the names of the command's --sim-* settings.
func (o *Options) SimFlags() (names []string) {
	o.command.Flags().VisitAll(func(f *pflag.Flag) {
		if strings.HasPrefix(f.Name, "sim-") {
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
		o.Check(name, errors.New("give one value, or near,far"))
	case len(levels) > 0:
		ends = [2]radio.DBm{levels[0], levels[len(levels)-1]}
	}
	return ends
}

// SimBursts returns the interferer of the --sim-burst-* settings.
func (o *Options) SimBursts() sim.Bursts {
	for _, name := range []string{"sim-burst-length", "sim-burst-spacing"} {
		if o.Given(name) && !o.Given("sim-burst-level") {
			o.Check(name, errors.New("there are no bursts without a level: add --sim-burst-level, such as -85"))
		}
	}
	return sim.Bursts{
		Level:   o.SimLevels("sim-burst-level"),
		Length:  o.Duration("sim-burst-length"),
		Spacing: o.Duration("sim-burst-spacing"),
	}
}

// SimOutages returns --sim-outage.
func (o *Options) SimOutages() []sim.Outage {
	return list(o, "sim-outage", func(text string) (sim.Outage, error) {
		first, second, _ := strings.Cut(text, "+")
		start, startOK := outageTime(first)
		length, lengthOK := outageTime(second)
		if !startOK || !lengthOK || length == 0 {
			return sim.Outage{}, fmt.Errorf("%.40q is not a start and a length of up to 1000h each: write it like 10m+90s", text)
		}
		return sim.Outage{Start: start, Length: length}, nil
	})
}

// outageTime reads a time as Duration does, but allows zero.
func outageTime(text string) (d time.Duration, ok bool) {
	text = strings.TrimSpace(text)
	d, err := time.ParseDuration(text)
	if err != nil {
		d, err = time.ParseDuration(text + "s")
	}
	return d, err == nil && d >= 0 && d <= 1000*time.Hour
}
