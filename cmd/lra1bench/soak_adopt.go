package main

import (
	"cmp"
	"errors"
	"slices"

	"lra1bench/bench"
	"lra1bench/bench/analysis"
	"lra1bench/bench/responder"
	"lra1bench/bench/store"
	"lra1bench/cmd/lra1bench/internal/options"
	"lra1bench/cmd/lra1bench/internal/session"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
	"lra1bench/internal/phrase"
)

// adoptRecommendation gives a soak the link that was last recommended, but for what the options set.
func (a *app) adoptRecommendation(run *bench.Run, soak *session.Soak) error {
	if a.options.Given(options.Mode) {
		return nil
	}
	db, err := store.Open(options.DB.Get(a.options), store.Existing)
	var runs []bench.Run
	if err == nil {
		defer db.Close()
		runs, err = db.Runs()
	}
	if err != nil && !errors.Is(err, store.ErrNoDatabase) {
		return err
	}

	for _, earlier := range slices.Backward(runs) {
		if earlier.Simulated != run.Simulated {
			continue
		}
		c, err := analysis.Compare(db, earlier)
		if err != nil {
			return err
		}
		if a.adopt(c, run, soak) {
			return nil
		}
	}
	a.term.Sayf("No run recommends a mode yet, so this takes %v on channel %d. --mode names another.", run.Plan.Modes[0], run.Plan.Channel)
	return nil
}

// adopt reports false, and changes nothing, if the run recommends no mode that is advisable here.
func (a *app) adopt(from *analysis.Comparison, run *bench.Run, soak *session.Soak) bool {
	o, earlier, r := a.options, from.Run, from.Recommended()
	air := run.Plan.Air
	if !o.Given(options.Payload) && earlier.Plan.Payload > 0 {
		air.Payload = earlier.Plan.Payload
	}
	if run.FarEnd == bench.FarResponder { // which waits on its own channel
		air.Payload = max(air.Payload, responder.FrameLength)
	} else if !o.Given(options.Channel) {
		air.Channel = cmp.Or(earlier.Plan.Channel, air.Channel)
	}
	if r == nil || r.Mode.Advisable(air.Channel, air.Payload) != nil {
		return false
	}

	run.Plan.Air = air
	run.Plan.Modes = []radio.Mode{r.Mode}
	if !o.Given(options.Power) {
		run.Plan.Powers = []radio.Power{r.Power}
	}
	link := earlier.Link
	if air.Channel != earlier.Plan.Channel {
		link.Frequency = air.Channel.Frequency(radio.GFSK)
	}
	run.Link = o.Link(link, options.Config)
	run.Criteria = o.Criteria(earlier.Criteria)

	// Of several spots, nothing tells at which the far end stands now.
	taken := []message.Message{phrase.Setting(r.Mode, &run.Plan.Powers[0]), message.New("%d bytes", air.Payload), message.New("channel %d", air.Channel)}
	if soak.Distance == nil && len(from.Places) == 1 && !earlier.Moving && options.GPSPort.Get(o) == "" && r.Place.Distance != nil {
		soak.Distance = r.Place.Distance
		taken = append(taken, message.Text(soak.Distance.String()))
	}
	a.term.Sayf("As in run %d: %v, and its antennas.", earlier.ID, message.List(taken...))
	return true
}
