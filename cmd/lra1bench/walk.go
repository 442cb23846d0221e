package main

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"lra1bench/bench"
	"lra1bench/bench/responder"
	"lra1bench/cmd/lra1bench/internal/options"
	"lra1bench/cmd/lra1bench/internal/session"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
	"lra1bench/internal/phrase"
	"lra1bench/internal/suggest"
)

func (a *app) walkCommand() *cobra.Command {
	return a.command(&cobra.Command{
		Use: "walk", Short: "Measure continuously on the move",
		Long: "Probe the responder while you move, until Ctrl-C, and keep each packet with its position.\n" +
			"Without a GPS receiver, record a GPX track on a phone, and add it with `runs edit RUN --gpx`.\n" +
			"With --listen, only receive what the far module's own program sends.",
		Example: "  lra1bench walk --sim\n  lra1bench walk --port COM3 --gps-port COM4 --origin here --beep\n" +
			"  lra1bench walk --listen --interval 5s --port COM3 --gps-port COM4 --origin 35.853,139.580",
	}, a.walk, options.Set{
		options.Port, options.PeerPort, options.Responder,
		options.Mode.Help("the one `MODE` to use (default: the home mode; with --listen, the module's own)"),
		options.Listen, options.Interval, options.Beep,
		options.Duration.Default("").Help("stop after this `TIME`"),
		options.WalkCount,
		options.Distance.Help("`DISTANCE` to record without a GPS; with --sim, where to turn back (default 2km; 1.6km on a tour)"),
	}, measuringFlags, options.Set{options.SimTour})
}

func (a *app) walk(ctx context.Context, _ []string) error {
	o := a.options
	kind := bench.KindWalk
	if options.Listen.Get(o) {
		kind = bench.KindListen
	}
	job := a.newJob(kind)
	job.Overrides = a.overrides()

	walk := session.Walk{
		Interval:   options.Interval.Get(o),
		Duration:   options.Duration.Get(o),
		Count:      options.WalkCount.Get(o),
		Distance:   options.Distance.Get(o),
		Tour:       options.SimTour.Get(o),
		OnProgress: func(state session.WalkState) { a.term.Status(func() message.Message { return walkLine(state) }) },
	}
	if options.Beep.Get(o) {
		walk.OnMiss = a.term.Beep
	}

	plan := &job.Run.Plan
	setting := bench.Setting{
		Mode:  cmp.Or(options.One(o, options.Mode, o.Modes()), plan.Home, responder.DefaultMode(plan.Channel)),
		Power: options.One(o, options.Power, plan.Powers),
	}
	plan.Modes = []radio.Mode{setting.Mode}
	if job.Simulated() {
		plan.SimulatedHill = job.Connection.Simulation.PlacedHill(job.Run.Origin)
	} else if walk.Tour && o.From(options.SimTour) == options.Flag {
		o.Check(options.SimTour, message.Errorf("it needs --sim"))
	}
	job.Run.Moving = job.Simulated() || walk.Distance == nil || job.GPS.Port != ""
	if !job.Simulated() && job.GPS.Port == "" && o.From(options.Origin) == options.Flag {
		o.Check(options.Origin, message.Errorf("it needs --gps-port. With a phone's track, leave it out here, and give it afterwards to `lra1bench runs edit RUN --gpx FILE`"))
	}
	if err := a.check(job); err != nil {
		return err
	}

	if stop, err := a.announceWalk(job, setting, walk.Duration); stop || err != nil {
		return err
	}

	var unplaced bench.RunID
	walk.OnUnplaced = func(run bench.RunID) { unplaced = run }
	err := a.measure(ctx, job, walk)
	if unplaced != 0 {
		a.explainPlacing(unplaced)
	}
	return err
}

func (a *app) explainPlacing(run bench.RunID) {
	command := slices.Concat(suggest.Command("runs", "edit", fmt.Sprint(run)).With("gpx", "FILE").With("origin", "LAT,LON"), a.repeatFlags(options.DB))
	a.term.Sayf("These packets have no positions. To add them from a phone's track, with the fixed module as the origin: `%v`", command)
}

func (a *app) announceWalk(job *session.Job, setting bench.Setting, duration time.Duration) (stop bool, err error) {
	plan := job.Run.Plan
	if job.Run.FarEnd == bench.FarResponder && !responder.Covers(plan.Home, setting) {
		a.term.Sayf("Warning: the home mode %v does not reach as far as %v. Once contact is lost, nothing is measured "+
			"until the home mode reaches again. `lra1bench responder install --home-mode %v` avoids that.", plan.Home, setting.Mode, setting.Mode)
	}

	text := message.New("Probing in %v on channel %d.", phrase.Setting(setting.Mode, &setting.Power), plan.Channel)
	if job.Run.Kind == bench.KindListen {
		text = message.New("Listening with the module's present settings. Nothing is sent.")
	}
	if !job.Simulated() {
		text = message.Sentences(text, message.New("Ctrl-C ends the walk."))
	}
	return a.announce(job, duration, "%v", text)
}

func walkLine(state session.WalkState) message.Message {
	distance := "? m"
	if state.Distance != nil {
		distance = state.Distance.String()
	}

	line := message.New("%8s  %v  %v", distance, linkLine(state), state.GPS)
	if state.Simulated {
		return message.New("SIM%v", line)
	}
	return line
}

func linkLine(state session.WalkState) message.Message {
	level := func(l *radio.DBm) string {
		if l == nil {
			return "-"
		}
		return fmt.Sprintf("%.0f dBm", *l)
	}
	return message.New("out %8s  back %8s  lost %2d of last %2d", level(state.Out), level(state.Back), state.Missed, state.Recent)
}
