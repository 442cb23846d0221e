package main

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"time"

	"lra1bench/bench"
	"lra1bench/bench/responder"
	"lra1bench/cmd/lra1bench/internal/options"
	"lra1bench/cmd/lra1bench/internal/view"
	"lra1bench/driver/radio"
	"lra1bench/predict"
)

// job is a measurement as the options describe it, before anything is opened.
type job struct {
	run bench.Run
	// site is nil with real ports.
	site       *siteSpec
	originHere bool
	gpsBaud    int
	skipped    []bench.Skip
}

// newJob reads the options that sweep, tune and walk share. The modes and the
// count are the caller's to add.
func (a *app) newJob(kind bench.Kind) *job {
	o := a.options
	j := &job{gpsBaud: baudRate(o, "gps-baud"), run: bench.Run{
		Kind: kind, Started: time.Now(), Note: o.Text("note"), ToolVersion: toolVersion(),
		FarEnd: a.farEnd(kind), Criteria: o.Criteria(predict.DefaultCriteria()),
		Plan: bench.Plan{Air: bench.Air{Channel: o.Channel(), Group: o.Group(), Payload: o.Payload()}, Powers: o.Powers(), Count: 1},
	}}
	link := predict.VendorLink()
	link.Frequency = j.run.Plan.Channel.Frequency(radio.GFSK)
	j.run.Link = o.Link(link, options.Config)
	j.run.Origin, j.originHere = o.Origin()
	if j.run.FarEnd == bench.FarResponder {
		j.run.Plan.Home = a.home().Mode
		if j.run.Plan.Payload < responder.FrameLength && o.Err() == nil {
			j.run.Plan.Payload = responder.FrameLength
			a.term.Sayf("A responder needs %d bytes, so packets are padded to that.", responder.FrameLength)
		}
	}
	if o.Bool("sim") {
		j.site = new(a.siteSpec(j.run.Link))
	}
	return j
}

// farEnd follows the ports. With --sim and no ports it is wired, except on a walk.
func (a *app) farEnd(kind bench.Kind) bench.FarEnd {
	o := a.options
	chosen := o.SimFar()
	switch simulated := o.Bool("sim"); {
	case kind == bench.KindListen:
		return ""
	case simulated && chosen != "":
		return chosen
	case o.Text("peer-port") != "", simulated && kind != bench.KindWalk && !o.Given("port", "home-mode"):
		return bench.FarWired
	}
	return bench.FarResponder
}

func (a *app) home() responder.Home {
	o := a.options
	channel := o.Channel()
	h := responder.Home{Mode: cmp.Or(o.HomeMode(), responder.DefaultMode(channel)), Channel: channel, Group: o.Group()}
	o.Check("home-mode", h.Validate())
	return h
}

func homeOf(air bench.Air) responder.Home {
	return responder.Home{Mode: air.Home, Channel: air.Channel, Group: air.Group}
}

// check finishes reading the options, and drops the modes that the channel forbids.
func (a *app) check(j *job) error {
	o := a.options
	if j.site == nil && !o.Bool("dry-run") {
		a.checkPorts()
	}
	if hasOrigin := j.run.Origin != nil || j.originHere; j.site == nil && o.Text("gps-port") != "" && !hasOrigin {
		o.Check("gps-port", errors.New("it needs --origin LAT,LON, or --origin here while you stand at the other module"))
	} else if j.site == nil && o.Text("gps-port") == "" && o.From("origin") == options.Flag {
		o.Check("origin", errors.New("it needs --gps-port"))
	}
	if o.Err() == nil {
		o.Check("", j.run.Plan.Validate())
	}
	if err := o.Err(); err != nil {
		return err
	}
	plan, skipped := j.run.Plan.Legal()
	if !a.narrow(j, plan, skipped) {
		return options.Usagef("no mode is left to measure: choose a faster mode, a shorter --payload or a channel from 25 to 37")
	}
	return nil
}

// narrow adopts a plan, names the modes that it lost, and reports whether any are left.
func (a *app) narrow(j *job, plan bench.Plan, skipped []bench.Skip) bool {
	j.run.Plan = plan
	a.skip(j, skipped...)
	return len(plan.Modes) > 0
}

func (a *app) skip(j *job, skipped ...bench.Skip) {
	j.skipped = append(j.skipped, skipped...)
	var reasons []string
	modes := map[string][]string{}
	for _, s := range skipped {
		if modes[s.Reason] == nil {
			reasons = append(reasons, s.Reason)
		}
		modes[s.Reason] = append(modes[s.Reason], s.Mode.String())
	}
	for _, reason := range reasons {
		a.term.Sayf("Skipping %s: %s.", strings.Join(modes[reason], ", "), reason)
	}
}

// dryRun is the output of --dry-run.
type dryRun struct {
	Simulated bool         `json:"simulated"`
	Plan      bench.Plan   `json:"plan"`
	Skipped   []bench.Skip `json:"skipped"`
	// Expected is nil where the time depends on the site or on the user.
	Expected *float64 `json:"expected_s"`
}

// announce tells the plan: as the result under --dry-run, which ends the command.
func (a *app) announce(j *job, expected time.Duration, format string, args ...any) (stop bool, err error) {
	text := fmt.Sprintf(format, args...)
	if !a.options.Bool("dry-run") {
		a.term.Sayf("%s", text)
		return false, a.options.Err()
	}
	document := dryRun{Simulated: j.site != nil, Plan: j.run.Plan, Skipped: view.List(j.skipped)}
	if expected > 0 {
		document.Expected = new(expected.Seconds())
	}
	return true, a.show(document, func(p *view.Page) { p.Linef("%s", text) })
}

func plural(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
