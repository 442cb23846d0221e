// Package suggest builds the commands that a result calls for. Each is made from
// the whole run, so that it measures the same link, and is quoted for the user's shell.
package suggest

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"lra1bench/bench"
	"lra1bench/bench/responder"
	"lra1bench/bench/wording"
	"lra1bench/driver/radio"
	"lra1bench/predict"
	"lra1bench/predict/propagation"
)

// usualPayload is the default of --payload.
const usualPayload = 10

// Words are a command line, or part of one.
type Words []string

// Command starts one of the program's.
func Command(words ...string) Words { return append(Words{"lra1bench"}, words...) }

// With adds a flag and its value.
func (w Words) With(flag string, value any) Words {
	return append(slices.Clip(w), "--"+flag, fmt.Sprint(value))
}

func (w Words) withIf(wanted bool, flag string, value any) Words {
	if wanted {
		return w.With(flag, value)
	}
	return w
}

// String quotes the words for the user's shell.
func (w Words) String() string {
	quoted := make([]string, len(w))
	for i, word := range w {
		quoted[i] = usersShell().quote(word)
	}
	return strings.Join(quoted, " ")
}

// Then is String, followed by flags that are quoted already.
func (w Words) Then(flags string) string { return strings.TrimSpace(w.String() + " " + flags) }

// Connection gives the flags that reach a run's modules, but for the ports, which a run does not store.
func Connection(run bench.Run) Words {
	switch {
	case run.Simulated:
		return Words{"--sim"}.withIf(run.FarEnd == bench.FarResponder, "sim-far", bench.FarResponder)
	case run.FarEnd == bench.FarWired:
		return Words{}.With("port", "PORT").With("peer-port", "PORT")
	}
	return Words{}.With("port", "PORT")
}

// Air gives the channel, the group and the home mode, where they are not the defaults.
func Air(a bench.Air) Words {
	known := a.Channel != 0 // a log has none of the three
	return Words{}.
		withIf(known && a.Channel != radio.DefaultChannel, "channel", a.Channel).
		withIf(a.Home.Known() && a.Home != responder.DefaultMode(a.Channel), "home-mode", a.Home).
		withIf(known && a.Group != bench.DefaultGroup, "group", a.Group)
}

// Resume finishes a sweep.
func Resume(run bench.RunID) Words { return Command("sweep").With("resume", run) }

// CorrectDistance leaves the distance for the user to fill in.
func CorrectDistance(run bench.RunID, spot string) Words {
	return Command("runs", "edit", fmt.Sprint(run)).With("spot", spot).With("distance", "DISTANCE")
}

// InDatabase adds the flag that names the database to the commands that correct a run.
func InDatabase(findings []predict.Finding, flag Words) {
	for i, f := range findings {
		if len(flag) > 0 && strings.HasPrefix(f.Command, Command("runs").String()) {
			findings[i].Command += " " + flag.String()
		}
	}
}

// Confirm adds packets to a sweep. After any other run it measures the one setting anew.
func Confirm(run bench.Run, at predict.Place, mode radio.Mode, power *radio.Power) Words {
	w := Command("sweep", "--confirm")
	if run.Kind == bench.KindSweep && !run.Moving {
		w = w.With("resume", run.ID)
	} else {
		w = slices.Concat(w.With("mode", mode), frame(run.Plan, power), Air(run.Plan.Air), link(run))
	}

	switch {
	case at.Attenuation != nil:
		w = w.With("attenuation", float64(*at.Attenuation))
	case at.Distance != nil && run.Moving:
		w = w.With("distance", math.Round(float64(*at.Distance)))
	case at.Distance != nil:
		w = w.With("distance", float64(*at.Distance))
	}

	c, usual := run.Criteria, predict.DefaultCriteria()
	return w.withIf(c.Margin != usual.Margin, "margin", float64(c.Margin)).
		withIf(c.Reliability != usual.Reliability, "reliability", wording.Percent(c.Reliability))
}

func frame(plan bench.Plan, power *radio.Power) (w Words) {
	if power != nil && *power < radio.MaxPower {
		w = w.With("power", int(max(*power, radio.MinPower)))
	}
	return w.withIf(plan.Payload != 0 && plan.Payload != usualPayload, "payload", plan.Payload)
}

func link(run bench.Run) Words {
	l, usual := run.Link, propagation.VendorLink()
	usual.Frequency = cmp.Or(run.Plan.Channel, radio.DefaultChannel).Frequency(radio.GFSK)
	return Words{}.
		withIf(l.Height != usual.Height, "height", ends(l.Height)).
		withIf(l.Gain != usual.Gain, "gain", ends(l.Gain)).
		withIf(l.CableLoss != usual.CableLoss, "cable-loss", ends(l.CableLoss)).
		withIf(l.Frequency != usual.Frequency, "frequency", float64(l.Frequency))
}

// ends writes one value for both, or near,far.
func ends[T ~float64](pair [2]T) string {
	if pair[0] == pair[1] {
		return fmt.Sprint(float64(pair[0]))
	}
	return fmt.Sprintf("%g,%g", float64(pair[0]), float64(pair[1]))
}
