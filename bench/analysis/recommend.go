package analysis

import (
	"cmp"
	"fmt"
	"strings"

	"lra1bench/bench"
	"lra1bench/bench/wording"
	"lra1bench/driver"
	"lra1bench/driver/radio"
	"lra1bench/predict"
)

// Recommendation is a setting to install.
type Recommendation struct {
	bench.Setting
	// Place is how far it is good, and Where the same in English: "at 500 m", "up to 1 km".
	Place predict.Place
	Where string
	// CommandLine is what to type into each module.
	CommandLine string
	// Confirmed means that it was shown to hold. If not, Confirm is the command that would settle it.
	Confirmed bool
	Confirm   string
}

// SetsBandwidthTwice reports whether the CommandLine looks like a mistake, and needs explaining.
func (r Recommendation) SetsBandwidthTwice() bool { return strings.Count(r.CommandLine, "Bw=") > 1 }

// Recommended returns the best setting at the farthest place where one holds or looks as if it does, or nil.
func (c *Comparison) Recommended() *Recommendation {
	judged := c.recommended
	if judged == nil {
		return nil
	}
	r := &Recommendation{
		Setting: bench.Setting(judged.Setting), Place: judged.Place, Where: wording.English.Where(judged.Place),
		CommandLine: driver.CommandLine(judged.Mode, c.channel(), judged.Power), Confirmed: judged.Confirmed,
	}
	if !r.Confirmed {
		r.Confirm = c.confirmCommand(judged.Place, r.Mode, &r.Power)
	}
	return r
}

func (c *Comparison) channel() radio.Channel { return cmp.Or(c.Run.Plan.Channel, radio.DefaultChannel) }

// UsualConnection gives the flags that reach a run's modules, but for the ports, which a run does not store.
func UsualConnection(run bench.Run) string {
	switch {
	case run.Simulated && run.FarEnd == bench.FarResponder:
		return "--sim --sim-far responder"
	case run.Simulated:
		return "--sim"
	case run.FarEnd == bench.FarWired:
		return "--port PORT --peer-port PORT"
	}
	return "--port PORT"
}

func (c *Comparison) commandFor(f predict.Finding) string {
	switch f.Code {
	case predict.CodeIncomplete:
		return fmt.Sprintf("lra1bench sweep --resume %d %s", c.Run.ID, c.connection)
	case predict.CodeUnconfirmed, predict.CodeUntried:
		return c.confirmCommand(f.Place, f.Mode, f.Power)
	case predict.CodeUnconfirmedTo:
		return c.confirmCommand(predict.Place{Distance: f.To}, f.Mode, f.Power)
	}
	return f.Command
}

// confirmCommand adds packets to a sweep. After any other run it measures the one setting anew.
func (c *Comparison) confirmCommand(at predict.Place, mode radio.Mode, power *radio.Power) string {
	words := []string{"lra1bench sweep --confirm"}
	add := func(when bool, format string, args ...any) {
		if when {
			words = append(words, fmt.Sprintf(format, args...))
		}
	}

	run, usual := c.Run, predict.DefaultCriteria()
	if run.Kind == bench.KindSweep {
		add(true, "--resume %d", run.ID)
	} else {
		add(true, "--mode %v", mode)
		if power != nil {
			add(*power < radio.MaxPower, "--power %d", max(*power, radio.MinPower))
		}
		add(c.channel() != radio.DefaultChannel, "--channel %d", c.channel())
		add(run.Plan.Payload > 10, "--payload %d", run.Plan.Payload)
		add(run.Link.Height != predict.VendorLink().Height, "--height %g,%g", float64(run.Link.Height[0]), float64(run.Link.Height[1]))
	}

	switch {
	case at.Attenuation != nil:
		add(true, "--attenuation %g", *at.Attenuation)
	case at.Distance != nil && run.Moving:
		add(true, "--distance %.0f", float64(*at.Distance))
	case at.Distance != nil:
		add(true, "--distance %g", float64(*at.Distance))
	}
	add(run.Criteria.Margin != usual.Margin, "--margin %g", run.Criteria.Margin)
	add(run.Criteria.Reliability != usual.Reliability, "--reliability %s", Percent(run.Criteria.Reliability))
	return strings.Join(append(words, c.connection), " ")
}
