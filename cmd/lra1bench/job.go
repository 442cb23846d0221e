package main

import (
	"maps"
	"slices"
	"strings"
	"time"

	"lra1bench/bench"
	"lra1bench/bench/responder"
	"lra1bench/cmd/lra1bench/internal/options"
	"lra1bench/cmd/lra1bench/internal/session"
	"lra1bench/cmd/lra1bench/internal/view"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
	"lra1bench/internal/phrase"
	"lra1bench/internal/present"
	"lra1bench/predict"
	"lra1bench/predict/propagation"
)

// newJob reads the options that all measuring commands share. The modes and the
// count are the caller's to add.
func (a *app) newJob(kind bench.Kind) *session.Job {
	o := a.options
	run := bench.Run{
		Kind:        kind,
		Started:     time.Now(),
		Note:        options.Note.Get(o),
		ToolVersion: toolVersion(),
		FarEnd:      a.farEnd(kind),
		Criteria:    o.Criteria(predict.DefaultCriteria()),
	}
	called := a.respondersToCall(kind)
	run.Plan = bench.Plan{Air: a.air(run.FarEnd, called), Powers: options.Power.Get(o), Count: 1}
	run.Origin = options.Origin.Get(o)

	link := propagation.VendorLink()
	link.Frequency = run.Plan.Channel.Frequency(radio.GFSK)
	run.Link = o.Link(link, options.Config)

	return &session.Job{
		Run:        run,
		Responders: called,
		Connection: a.connection(run.Link),
		GPS:        session.GPS{Port: options.GPSPort.Get(o), Baud: options.GPSBaud.Get(o)},
		Database:   options.DB.Get(o),
		Attended:   a.attended,
		Consent:    a.consent,
	}
}

func (a *app) air(farEnd bench.FarEnd, called session.Responders) bench.Air {
	o := a.options
	if farEnd != bench.FarResponder {
		return bench.Air{Channel: options.Channel.Get(o), Group: options.Group.Get(o), Payload: options.Payload.Get(o)}
	}

	var home responder.Home
	if len(called.Named) > 0 {
		home = called.Named[0].Home()
	} else {
		home, _ = a.homeToCall()
	}
	payload := options.Payload.Get(o)
	if payload < responder.FrameLength && o.Err() == nil {
		payload = responder.FrameLength
		a.term.Sayf("A responder needs %d bytes, so packets are padded to that.", responder.FrameLength)
	}
	return bench.Air{Channel: home.Channel, Group: home.Group, Payload: payload, Home: home.Mode}
}

// farEnd follows the ports. With --sim and no ports it is wired, except on a walk.
func (a *app) farEnd(kind bench.Kind) bench.FarEnd {
	o := a.options
	chosen := options.SimFar.Get(o)
	switch simulated := options.Sim.Get(o); {
	case kind == bench.KindListen:
		return ""
	case o.Text(options.Responder) != "":
		return bench.FarResponder
	case simulated && chosen != "":
		return chosen
	case options.PeerPort.Get(o) != "", simulated && kind != bench.KindWalk && !o.Given(options.Port, options.HomeMode):
		return bench.FarWired
	}
	return bench.FarResponder
}

// check finishes reading the options, and drops the modes that the channel forbids.
// A mode that is only inadvisable stays if it was asked for by name.
func (a *app) check(job *session.Job) error {
	o := a.options
	if !job.Simulated() {
		if !options.DryRun.Get(o) {
			a.checkPorts()
		}
		a.checkOrigin(job)
	}
	if o.Err() == nil {
		o.Refuse(job.Run.Plan.Validate())
	}
	if err := o.Err(); err != nil {
		return err
	}

	plan, skipped := job.Run.Plan.Legal()
	if !o.Given(options.Resume) { // which keeps its own modes
		plan.Modes = slices.DeleteFunc(plan.Modes, func(m radio.Mode) bool {
			err := m.Advisable(plan.Channel, plan.Payload)
			if err == nil || o.Names(m) || m == plan.Home && !o.Given(options.Mode) {
				return false
			}
			skipped = append(skipped, bench.Skip{Mode: m, Reason: err.Error()})
			return true
		})
	}
	anyLeft := job.Narrow(a.term, plan, skipped)
	if !anyLeft {
		return options.Usagef("no mode is left to measure: choose a faster mode, a shorter --payload or a channel from 25 to 37")
	}

	a.warnInadvisable(plan.Channel, plan.Payload, plan.Modes...)
	if !slices.Contains(plan.Modes, plan.Home) {
		a.warnInadvisable(plan.Channel, responder.FrameLength, plan.Home)
	}
	return nil
}

// warnInadvisable names the modes that can be sent, but are never recommended.
func (a *app) warnInadvisable(channel radio.Channel, payload int, modes ...radio.Mode) {
	names := map[string][]string{}
	for _, m := range modes {
		if err := m.Advisable(channel, payload); err != nil && m.Usable(channel, payload) == nil {
			names[err.Error()] = append(names[err.Error()], m.String())
		}
	}
	for _, reason := range slices.Sorted(maps.Keys(names)) {
		a.term.Sayf("Warning: %s will not be recommended: %v.", strings.Join(names[reason], ", "), message.Released(reason))
	}
}

// warnOfNamed is warnInadvisable for those of the modes that the options name.
func (a *app) warnOfNamed(channel radio.Channel, payload int, modes []radio.Mode) {
	named := slices.DeleteFunc(slices.Clone(modes), func(m radio.Mode) bool { return !a.options.Names(m) })
	a.warnInadvisable(channel, payload, named...)
}

func (a *app) checkOrigin(job *session.Job) {
	o := a.options
	here := o.OriginIsHere()
	switch {
	case job.GPS.Port != "" && job.Run.Origin == nil && !here:
		o.Check(options.GPSPort, message.Errorf("it needs --origin LAT,LON, or --origin here while you stand at the other module"))
	case job.GPS.Port == "" && o.From(options.Origin) == options.Flag:
		o.Check(options.Origin, message.Errorf("it needs --gps-port"))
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
func (a *app) announce(job *session.Job, expected time.Duration, format string, args ...any) (stop bool, err error) {
	text := message.New(format, args...)
	if !options.DryRun.Get(a.options) {
		a.term.Sayf("%v", text)
		return false, a.options.Err()
	}
	document := dryRun{Simulated: job.Simulated(), Plan: job.Run.Plan, Skipped: view.List(job.Skipped)}
	if expected > 0 {
		document.Expected = new(expected.Seconds())
	}
	return true, a.show(document, func(p *present.Page) { p.Linef("%v", text) })
}

func countModes(n int) message.Message   { return phrase.Count(n, "%d mode", "%d modes") }
func countSpots(n int) message.Message   { return phrase.Count(n, "%d spot", "%d spots") }
func countPackets(n int) message.Message { return phrase.Count(n, "%d packet", "%d packets") }
