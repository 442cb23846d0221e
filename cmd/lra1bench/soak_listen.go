package main

import (
	"cmp"
	"context"
	"time"

	"lra1bench/bench"
	"lra1bench/bench/analysis"
	"lra1bench/bench/responder"
	"lra1bench/cmd/lra1bench/internal/options"
	"lra1bench/cmd/lra1bench/internal/session"
	"lra1bench/cmd/lra1bench/internal/view"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
	"lra1bench/internal/phrase"
	"lra1bench/internal/present"
)

// soakListening watches an installed network without sending anything.
func (a *app) soakListening(ctx context.Context) error {
	o := a.options
	job := a.newJob(bench.KindListen)
	job.Overrides = a.overrides()
	job.Overrides.AnyDestination = true
	job.Connection.Patience = 0 // nobody is there at night, and a cable may come back at any time

	plan := &job.Run.Plan
	options.One(o, options.Power, plan.Powers)
	plan.Modes = []radio.Mode{cmp.Or(options.One(o, options.Mode, o.Modes()), responder.DefaultMode(plan.Channel))}

	work := session.Overhear{Duration: options.Duration.Get(o)}
	if o.From(options.Interval) == options.Flag { // any other is that of the probes
		work.Interval = options.Interval.Get(o)
	}
	work.OnProgress = func(left time.Duration) {
		a.term.Progress(shareDone(left, work.Duration), func() message.Message { return listeningLine(left, job.Simulated()) })
	}
	if o.From(options.Distance) == options.Flag {
		o.Check(options.Distance, message.Errorf("each sender has its own: give it afterwards, with `lra1bench runs edit RUN --distance`"))
	}
	if job.GPS.Port != "" {
		o.Check(options.GPSPort, message.Errorf("a soak that listens takes no positions: use `lra1bench walk --listen`"))
	}
	if err := a.check(job); err != nil {
		return err
	}

	stop, err := a.announce(job, work.Duration, "Listening to every sender for %v. Nothing is sent. Ctrl-C ends it early.", phrase.Wait(work.Duration))
	if stop || err != nil {
		return err
	}
	return a.measure(ctx, job, work)
}

func (a *app) overrides() session.Overrides {
	o := a.options
	return session.Overrides{
		Mode: o.Given(options.Mode), Channel: o.Given(options.Channel), Group: o.Given(options.Group),
		Power: o.Given(options.Power), Frequency: o.Given(options.Frequency),
	}
}

func listeningLine(left time.Duration, simulated bool) message.Message {
	line := message.New("Listening: %v left", phrase.Wait(left))
	if simulated {
		return message.New("SIM %v", line)
	}
	return line
}

// showSenders gives each sender a row. On the move, only the first has distances to show.
func (a *app) showSenders(senders []present.Sender) error {
	var comparisons []*analysis.Comparison
	for _, s := range senders {
		a.connect(s.Comparison, a.connectionFlags(s.Run))
		comparisons = append(comparisons, s.Comparison)
	}
	document := view.NewComparisonJSON(comparisons, nil)
	document.Difference = nil // two senders are not two set-ups of one link

	return a.show(document, func(p *present.Page) {
		if senders[0].Run.Moving {
			p.Run(comparisons[0], a.depth())
		} else {
			p.Senders(senders)
		}
	})
}
