package main

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"lra1bench/bench"
	"lra1bench/bench/analysis"
	"lra1bench/bench/store"
	"lra1bench/cmd/lra1bench/internal/options"
	"lra1bench/driver/radio"
	"lra1bench/predict"
)

// resume makes the job that of a stored run, and the agenda what that still lacks.
func (a *app) resume(j *job, g *agenda, named []bench.Spot) error {
	db, runs, err := a.openRuns([]string{a.options.Text("resume")})
	if err != nil {
		return err
	}
	defer db.Close()
	run := runs[0]
	if err := a.checkResumable(j, run); err != nil {
		return err
	}
	if j.run = run; j.site != nil {
		j.site = new(a.siteSpec(run.Link))
	}
	j.run.Criteria = a.options.Criteria(run.Criteria)
	if a.options.From("note") == options.Flag {
		j.run.Note = a.options.Text("note")
	}
	spots, err := db.Spots(run.ID)
	if err != nil {
		return err
	}
	unconfirmed, err := a.unconfirmedSpots(db, j.run)
	if err != nil {
		return err
	}
	g.done = map[int]map[bench.Setting]bench.Progress{}
	adding := len(named) > 0
	for _, spot := range spots {
		g.last = spot.Spot
		if g.done[spot.Spot], err = db.Progress(run.ID, spot.Spot); err != nil {
			return err
		}
		i := slices.IndexFunc(named, func(n bench.Spot) bool {
			return equal(n.Distance, spot.Distance) && equal(n.Attenuation, spot.Attenuation)
		})
		if i >= 0 {
			named = slices.Delete(named, i, i+1)
		}
		// Someone who adds distances is not sent back to where the responder was out of reach.
		if spot.State == bench.Planned || (spot.State == bench.Unreached || unconfirmed[spot.Spot]) && (!adding || i >= 0) {
			g.todo = append(g.todo, spot)
		}
	}
	g.add(named...)
	return nil
}

// unconfirmedSpots returns those that --confirm has to go back to.
func (a *app) unconfirmedSpots(db *store.Store, run bench.Run) (map[int]bool, error) {
	if !a.options.Bool("confirm") {
		return nil, nil
	}
	c, err := analysis.Compare(db, run)
	if err != nil {
		return nil, err
	}
	spots := map[int]bool{}
	for _, p := range c.Places {
		spots[p.Spot.Spot] = p.Conclusion().Code == predict.CodeUnconfirmed
	}
	return spots, nil
}

func equal[T comparable](a, b *T) bool { return a == b || a != nil && b != nil && *a == *b }

func (a *app) checkResumable(j *job, run bench.Run) error {
	o := a.options
	if run.Kind != bench.KindSweep {
		return options.Usagef("run %d is a %s, and only a sweep can be resumed", run.ID, run.Kind)
	}
	// Adding --resume to the first command line is fine.
	asked, had := j.run.Plan, run.Plan
	// The run may have fewer modes than were asked for, since some get skipped.
	modesKept := !slices.ContainsFunc(had.Modes, func(m radio.Mode) bool { return !slices.Contains(asked.Modes, m) })
	if legal, _ := asked.Legal(); modesKept && len(legal.Modes) > len(had.Modes) && o.From("mode", "sf", "bw", "cr") == options.Flag {
		a.term.Sayf("Run %d keeps its own %s.", run.ID, plural(len(had.Modes), "mode"))
	}
	for _, c := range []struct {
		flags string
		same  bool
	}{
		{"mode sf bw cr", modesKept},
		{"power", slices.Equal(asked.Powers, had.Powers)}, {"count", asked.Count == had.Count}, {"payload", asked.Payload == had.Payload},
		{"channel", asked.Channel == had.Channel}, {"group", asked.Group == had.Group}, {"home-mode", asked.Home == had.Home},
		{"height gain cable-loss frequency", o.Link(run.Link, options.Flag) == run.Link},
	} {
		if flags := strings.Fields(c.flags); !c.same && o.From(flags...) == options.Flag {
			return options.Usagef("run %d keeps its own plan: leave out --%s, or start a new run", run.ID, strings.Join(flags, ", --"))
		}
	}
	switch {
	case j.site != nil && !run.Simulated:
		return options.Usagef("run %d was measured with real modules, so --sim cannot continue it", run.ID)
	case j.site != nil || o.Bool("dry-run") || j.run.FarEnd == run.FarEnd:
		return nil
	case run.Simulated && o.Text("port") == "":
		return options.Usagef("run %d is simulated: add --sim", run.ID)
	case run.FarEnd == bench.FarWired:
		return options.Usagef("run %d had both modules on this computer: give --port and --peer-port", run.ID)
	}
	return options.Usagef("run %d used a responder: leave out --peer-port", run.ID)
}

var plainWord = regexp.MustCompile(`^[\w./\\:@%+=,-]+$`)

func (s *station) resumeCommand() string {
	command := fmt.Sprintf("lra1bench sweep --resume %d %s", s.run.ID, s.connection())
	if s.options.Bool("confirm") {
		command += " --confirm"
	}
	return command
}

// connection repeats what a run does not store: how its modules are reached.
func (s *station) connection() string {
	flags := append(strings.Fields("port peer-port baud gps-port gps-baud home-mode group db seed"), s.options.SimFlags()...)
	if s.site != nil {
		return strings.TrimSpace("--sim " + s.repeatFlags(flags...))
	}
	return s.repeatFlags(flags...)
}

// repeatFlags writes those of the flags that the user gave, for another command line.
func (a *app) repeatFlags(flags ...string) string {
	var words []string
	for _, flag := range flags {
		if !a.options.Given(flag) {
			continue
		}
		value := a.options.Text(flag)
		if !plainWord.MatchString(value) {
			value = `"` + value + `"`
		}
		words = append(words, "--"+flag, value)
	}
	return strings.Join(words, " ")
}
