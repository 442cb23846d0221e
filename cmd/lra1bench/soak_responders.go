package main

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"

	"lra1bench/bench"
	"lra1bench/bench/responder"
	"lra1bench/bench/store"
	"lra1bench/cmd/lra1bench/internal/options"
	"lra1bench/cmd/lra1bench/internal/session"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
	"lra1bench/internal/phrase"
	"lra1bench/internal/siteplan"
	"lra1bench/predict"
)

// soakResponders is soak with --responder.
func (a *app) soakResponders(ctx context.Context, job *session.Job) error {
	o, plan, called := a.options, &job.Run.Plan, job.Responders
	for _, flag := range []options.Key{options.Distance, options.GPSPort} {
		if o.From(flag) == options.Flag {
			o.Check(flag, message.Errorf("it is for one link, so leave it out with --responder"))
		}
	}
	options.One(o, options.Power, plan.Powers)
	plan.Polled = true
	a.chooseSetting(plan, called)
	if err := a.check(job); err != nil {
		return err
	}

	// A relay that left its home mode would cut off all that are behind it.
	setting, home := plan.Settings()[0], bench.Setting{Mode: plan.Home, Power: radio.MaxPower}
	if called.Relays && setting != home {
		return options.Usagef("a relay repeats only in its home mode, so these responders are polled in %v. "+
			"For another mode, install each again with --home-mode", phrase.Setting(home.Mode, &home.Power))
	}

	soak := &session.Soak{Duration: options.Duration.Get(o)}
	interval := options.Interval.Get(o)
	round := time.Duration(len(called.Named)) * responder.Turn(plan.Air, setting, called.Relays)
	interval = max(interval, (round + time.Second).Truncate(time.Second))
	plan.Interval = predict.Seconds(interval.Seconds())
	if interval > soak.Duration {
		o.Check(options.Duration, message.Errorf("it is shorter than one round of probes, which takes %v", phrase.Wait(interval)))
	}
	if err := o.Err(); err != nil {
		return err
	}

	a.followResponders(job, soak)
	job.Connection.Patience = 0 // nobody is there at night, and a cable may come back at any time
	stop, err := a.announce(job, soak.Duration, "Probing %s in %v, each every %v, for %v. Ctrl-C ends it early.",
		strings.Join(namesOf(called.Named), ", "), setting.Mode, phrase.Wait(interval), phrase.Wait(soak.Duration))
	if stop || err != nil {
		return err
	}
	return a.measure(ctx, job, soak)
}

// chooseSetting takes --mode, or the site plan's setting, or else the mode in which the responders wait.
func (a *app) chooseSetting(plan *bench.Plan, called session.Responders) {
	o := a.options
	if o.Given(options.Mode) {
		plan.Modes = []radio.Mode{options.One(o, options.Mode, o.Modes())}
		return
	}

	plan.Modes = []radio.Mode{plan.Home}
	switch planned := a.sitePlan(called.Named[0].Simulated); {
	case planned == nil:
	case !called.Relays:
		plan.Modes = planned.Modes
		if !o.Given(options.Power) {
			plan.Powers = planned.Powers
		}
	case planned.Modes[0] != plan.Home:
		a.term.Sayf("Warning: this does not test the plan's mode, %v, since a relay repeats only in its home mode. Install each responder again with --home-mode %v.",
			planned.Modes[0], planned.Modes[0])
	}
}

// sitePlan returns the latest survey's air, with the setting that it recommends. It is nil if there is none.
func (a *app) sitePlan(simulated bool) *bench.Plan {
	db, err := store.Open(options.DB.Get(a.options), store.Existing)
	if err != nil { // a command that needs the database says why
		return nil
	}
	defer db.Close()

	runs, err := db.Runs()
	for _, run := range slices.Backward(runs) {
		if run.Kind != bench.KindSurvey || run.Simulated != simulated {
			continue
		}
		site, readErr := siteplan.Read(db, []bench.Run{run}, siteplan.Options{})
		if err = readErr; err == nil && site.Setting != nil {
			return &bench.Plan{Air: run.Plan.Air, Modes: []radio.Mode{site.Setting.Mode}, Powers: []radio.Power{site.Setting.Power}}
		}
		break
	}
	if err != nil {
		a.term.Sayf("Warning: the site's plan cannot be read: %v.", err)
	}
	return nil
}

// simulatedHome is where simulated responders would have been installed for this soak.
func (a *app) simulatedHome() responder.Home {
	o, home := a.options, a.home()
	mode := radio.MustMode("SF9BW125")
	if o.Given(options.Mode) {
		mode = cmp.Or(options.One(o, options.Mode, o.Modes()), mode)
	} else if plan := a.sitePlan(true); plan != nil {
		mode = plan.Modes[0]
	}
	home.Mode = mode
	return a.overrideHome(home)
}

// followResponders keeps a line that names the responders whose last probe went unanswered.
func (a *app) followResponders(job *session.Job, soak *session.Soak) {
	names := namesOf(job.Responders.Named)
	unanswered := make([]bool, len(names))
	job.OnPackets = func(packets []*bench.Packet) {
		last := packets[len(packets)-1]
		unanswered[last.Spot-1] = last.Outcome == bench.Unknown
	}
	soak.OnProgress = func(state session.SoakState) {
		a.term.Progress(shareDone(state.Left, soak.Duration), func() message.Message {
			var silent []string
			for i, name := range names {
				if unanswered[i] {
					silent = append(silent, name)
				}
			}
			line := message.New("%v left", phrase.Wait(state.Left))
			if len(silent) > 0 {
				line = message.New("%v left  no answer from %s", phrase.Wait(state.Left), strings.Join(silent, ", "))
			}
			if state.Simulated {
				return message.New("SIM %v", line)
			}
			return line
		})
	}
}
