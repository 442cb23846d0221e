package analysis

import (
	"cmp"
	"strings"

	"lra1bench/bench"
	"lra1bench/bench/wording"
	"lra1bench/driver"
	"lra1bench/driver/radio"
	"lra1bench/internal/suggest"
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
func UsualConnection(run bench.Run) string { return suggest.Connection(run).String() }

func (c *Comparison) commandFor(f predict.Finding) string {
	switch f.Code {
	case predict.CodeIncomplete:
		return suggest.Resume(c.Run.ID).Then(c.connection)
	case predict.CodeUnconfirmed, predict.CodeUntried:
		return c.confirmCommand(f.Place, f.Mode, f.Power)
	case predict.CodeUnconfirmedTo:
		return c.confirmCommand(predict.Place{Distance: f.To}, f.Mode, f.Power)
	}
	return f.Command
}

func (c *Comparison) confirmCommand(at predict.Place, mode radio.Mode, power *radio.Power) string {
	return suggest.Confirm(c.Run, at, mode, power).Then(c.connection)
}
