package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"lra1bench/bench"
	"lra1bench/bench/responder"
	"lra1bench/cmd/lra1bench/internal/options"
	"lra1bench/driver/radio"
	"lra1bench/driver/sim"
)

func (a *app) walkCommand() *cobra.Command {
	return a.command(&cobra.Command{
		Use: "walk", Short: "Measure continuously on the move",
		Long: "Probe the responder while you move, until Ctrl-C, and keep each packet with its position.\n" +
			"With --listen, only receive what the far module's own program sends.",
		Example: "  lra1bench walk --sim\n  lra1bench walk --port COM3 --gps-port COM4 --origin here --beep\n" +
			"  lra1bench walk --listen --interval 5s --port COM3 --gps-port COM4 --origin 35.853,139.580",
	}, a.walk, portFlag, peerFlag, func(f *pflag.FlagSet) {
		listFlag(f, "mode", "the one `MODE` to use (default: the home mode; with --listen, the module's own)")
		f.Bool("listen", false, "only receive, with the module's present settings")
		f.String("interval", "", "least `TIME` between probes (default 1s); with --listen, the sender's")
		f.Bool("beep", false, "beep when a packet is lost")
		f.String("duration", "", "stop after this `TIME`")
		f.String("count", "", "stop after this many `PACKETS`")
		listFlag(f, "distance", "`DISTANCE` to record without a GPS; with --sim, where to turn back (default 2km)")
	}, measuringFlags)
}

// stroll is a walk's own settings and live state.
type stroll struct {
	*station
	interval, duration time.Duration
	count              int
	distance           *radio.Meters
	beep               bool

	stop   context.CancelFunc
	probes int
	newest int64  // the highest packet ID so far
	recent []bool // whether each was missed
	levels map[bench.Direction]*radio.DBm
}

func (a *app) walk(ctx context.Context, _ []string) error {
	o, kind := a.options, bench.KindWalk
	if o.Bool("listen") {
		kind = bench.KindListen
	}
	j := a.newJob(kind)
	w := &stroll{
		interval: o.Duration("interval"), duration: o.Duration("duration"), count: options.Number(o, "count", "", 1, bench.MaxPackets),
		distance: o.Distance(), beep: o.Bool("beep"), levels: map[bench.Direction]*radio.DBm{},
	}
	plan := &j.run.Plan
	mode := cmp.Or(options.One(o, "mode", o.Modes()), plan.Home, responder.DefaultMode(plan.Channel))
	power := options.One(o, "power", plan.Powers)
	j.run.Moving, plan.Modes = j.site != nil || w.distance == nil || o.Text("gps-port") != "", []radio.Mode{mode}
	if err := a.check(j); err != nil {
		return err
	}
	setting := bench.Setting{Mode: mode, Power: power}
	home := cmp.Or(plan.Home, responder.DefaultMode(plan.Channel))
	text := fmt.Sprintf("Probing in %v on channel %d.", setting, plan.Channel)
	if kind == bench.KindListen {
		text = "Listening with the module's present settings. Nothing is sent."
	}
	if j.site == nil {
		text += " Ctrl-C ends the walk."
	}
	if j.run.FarEnd == bench.FarResponder && !responder.Covers(home, setting) {
		a.term.Sayf("Warning: the home mode %v does not reach as far as %v. Once contact is lost, nothing is measured "+
			"until the home mode reaches again. `lra1bench responder install --home-mode %v` avoids that.", home, mode, mode)
	}
	if stop, err := a.announce(j, w.duration, "%s", text); stop || err != nil {
		return err
	}
	return a.measure(ctx, j, func(s *station) error {
		w.station = s
		return w.proceed(ctx)
	})
}

func (w *stroll) proceed(ctx context.Context) error {
	run, clock := &w.run, w.near.Clock()
	spot := bench.Spot{State: bench.Measured}
	if !run.Moving {
		spot.Where = bench.Where{Spot: 1, Distance: w.distance}
	}
	var err error
	if w.link != nil {
		err = w.arrive(ctx, &spot)
	} else if spot.Noise[0], err = w.near.Noise(ctx); err == nil {
		err = w.db.SaveSpot(run.ID, spot)
	}
	if err != nil {
		return err
	}
	ctx, w.stop = context.WithCancel(ctx)
	defer w.stop()
	if w.site != nil {
		w.setOff()
	} else if w.duration > 0 {
		defer time.AfterFunc(w.duration, w.stop).Stop()
	}
	if run.Moving && w.locator.tracker == nil {
		w.term.Sayf("Warning: without --gps-port, packets get no position or distance.")
	}
	locate := func() bench.Where {
		if w.term.Status(w.status); !run.Moving {
			return spot.Where
		}
		return w.locator.where()
	}
	if w.onPackets = w.note; w.locator.tracker != nil && !w.locator.tracker.Talking() {
		_ = clock.Sleep(ctx, 1200*time.Millisecond) // for the first sentence; the walk sees ctx end
	}
	if w.link != nil {
		err = bench.Walk{Link: w.link, Recorder: w, Setting: run.Plan.Settings()[0], Interval: cmp.Or(w.interval, time.Second), Locate: locate}.Run(ctx)
	} else {
		err = w.listen(ctx, locate)
	}
	run.Finished = err == nil
	return err
}

// setOff starts the simulated walker, who ends the walk on coming back.
func (w *stroll) setOff() {
	site, origin := w.desk.site, w.locator.origin
	route, total := sim.OutAndBack(*cmp.Or(w.distance, new(radio.Meters(2000))))
	site.Follow(route)
	site.StartGPS(origin.Latitude, origin.Longitude, func(sentences []byte) { _, _ = w.locator.tracker.Write(sentences) })
	site.After(cmp.Or(w.duration, min(total, 12*time.Hour)), w.stop)
}

func (w *stroll) listen(ctx context.Context, locate func() bench.Where) error {
	plan := w.run.Plan
	l := bench.Listen{Module: w.near.Module, Recorder: w, Mode: plan.Modes[0], Interval: w.interval, Locate: locate}
	if len(plan.Powers) > 0 {
		l.Power = &plan.Powers[0]
	}
	w.term.Status(w.status)
	inferring, err := l.Run(ctx)
	switch s := w.near.Info().Settings; {
	case err != nil:
	case !w.answered:
		w.term.Sayf("Nothing was heard. The sender needs %v, channel %d, Gid=%d and Dst=%d. Two factory modules do not hear each other.",
			l.Mode, plan.Channel, plan.Group, s.Own)
	case !inferring:
		w.term.Sayf("Warning: the payload has no counter, so no loss could be inferred. Give --interval next time.")
	}
	return err
}

// adoptModuleSettings makes a listening run's plan what the module is set to,
// but for what the options say.
func (s *station) adoptModuleSettings(ctx context.Context) error {
	o, plan, settings := s.options, &s.run.Plan, s.near.Info().Settings
	if o.Given("mode") {
		settings.Mode = plan.Modes[0]
	}
	if o.Given("channel") {
		settings.Channel = plan.Channel
	}
	if o.Given("group") && s.site == nil {
		settings.Group = plan.Group
	}
	if !settings.Mode.Known() {
		return errors.New("the module is set to a bandwidth that the vendor gives no figures for: give --mode")
	}
	if s.site != nil {
		if err := s.desk.site.startSender(ctx, settings.Mode, settings.Channel, plan.Powers[0]); err != nil {
			return err
		}
	} else if !o.Given("power") {
		plan.Powers = nil
		s.term.Sayf("The sender's power is not known, so there is no comparison with the model: --power gives it.")
	}
	plan.Modes, plan.Channel, plan.Group, plan.Payload = []radio.Mode{settings.Mode}, settings.Channel, settings.Group, 0
	if !o.Given("frequency") {
		s.run.Link.Frequency = settings.Channel.Frequency(settings.Mode)
	}
	return s.near.Configure(ctx, settings)
}

// note keeps the live line up to date.
func (w *stroll) note(packets []*bench.Packet) {
	const remembered = 20
	for _, p := range packets {
		if p.Outcome == bench.Void { // the database may give its ID out again
			w.newest = min(w.newest, p.ID-1)
			continue
		}
		standsForCalls := p.Inferred && w.run.FarEnd == bench.FarResponder
		if p.ID <= w.newest || standsForCalls { // an earlier packet, resolved
			continue
		}
		w.newest, w.levels[p.Direction] = p.ID, p.RSSI
		if p.Direction == bench.Back && w.run.FarEnd == bench.FarResponder {
			continue // an unanswered probe has counted for both directions
		}
		missed := p.Outcome == bench.Lost || p.Outcome == bench.Unknown
		if w.recent = append(w.recent[max(len(w.recent)-remembered+1, 0):], missed); missed {
			clear(w.levels)
			if w.beep {
				w.term.Beep()
			}
		}
		if p.Direction == bench.Out && w.run.FarEnd == bench.FarWired {
			continue
		}
		if w.probes++; w.probes == w.count {
			w.stop()
		}
	}
	w.term.Status(w.status)
}

func (w *stroll) status() string {
	distance := "? m"
	if d := cmp.Or(w.locator.where().Distance, w.distance); d != nil {
		distance = d.String()
	}
	level := func(d bench.Direction) string {
		if w.levels[d] == nil {
			return "-"
		}
		return fmt.Sprintf("%.0f dBm", *w.levels[d])
	}
	missed := len(slices.DeleteFunc(slices.Clone(w.recent), func(missed bool) bool { return !missed }))
	line := fmt.Sprintf("%8s  out %8s  back %8s  lost %2d of last %2d  %s",
		distance, level(bench.Out), level(bench.Back), missed, len(w.recent), w.locator.quality())
	if w.run.Simulated {
		line = "SIM" + line
	}
	return line
}
