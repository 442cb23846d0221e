package main

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"lra1bench/bench"
	"lra1bench/bench/store"
	"lra1bench/cmd/lra1bench/internal/options"
	"lra1bench/cmd/lra1bench/internal/session"
	"lra1bench/cmd/lra1bench/internal/simulation"
	"lra1bench/internal/message"
	"lra1bench/internal/phrase"
	"lra1bench/internal/siteplan"
	"lra1bench/internal/suggest"
)

// usualSpotTime is what a spot with a fair signal takes.
const usualSpotTime = 45 * time.Second

func (a *app) surveyCommand() *cobra.Command {
	return a.command(&cobra.Command{
		Use: "survey", Short: "Measure named spots against one base, and plan the site",
		Long: "Measure named spots against one base, and end with one setting for them all. The responder stays at the base, " +
			"and you carry the computer. To try a relay, move the responder to a spot, and survey again with --base and its name.",
		Example: "  lra1bench survey --sim\n  lra1bench survey --port COM3 --interval 60s --payload 24\n" +
			"  lra1bench survey --port COM3 --base tank --spot orchard\n  lra1bench survey --port COM3 --resume latest --confirm",
	}, a.survey, options.Set{
		options.Port, options.Responder, options.PeerPort, options.SurveySpots,
		options.Base.Help("`NAME` of the place where the responder stands (default: the site's base)"),
		options.Resume.Help("add spots to the survey `RUN` or, with none, confirm its plan"),
		options.Confirm.Help("send the packets that confirm the plan, on each link that it uses"),
		options.TimeLimit.Help("`TIME` after which to leave a spot with the evidence so far"),
	}, loadFlags, modeFlags(options.Mode), measuringFlags)
}

func (a *app) survey(ctx context.Context, _ []string) error {
	o := a.options
	job := a.newJob(bench.KindSurvey)
	options.One(o, options.Power, job.Run.Plan.Powers)
	job.Run.Plan.Modes = a.modesToSearch(job.Run.Plan.Air)

	named := options.SurveySpots.Get(o)
	site, err := a.openSite(job)
	if err != nil {
		return err
	}
	for i := range named {
		o.Check(options.SurveySpots, site.admit(&named[i]))
	}

	survey := a.newSurvey(job, site, named)
	if err := a.check(job); err != nil {
		return err
	}
	if stop, err := a.announceSurvey(job, site, survey); stop || err != nil {
		return err
	}
	if err := a.prepareToConnect(job.Connection); err != nil {
		return err
	}
	return a.serving(ctx, job, func() error { return a.surveyAndShow(ctx, job, survey) })
}

func (a *app) newSurvey(job *session.Job, site surveySite, named []bench.Spot) *session.Survey {
	o := a.options
	resumed := job.Run.ID != 0
	survey := &session.Survey{
		Spots:         named,
		Confirm:       options.Confirm.Get(o),
		ConfirmIfIdle: resumed && o.Given(options.Resume),
		Planning:      a.networkOptions(),
		TimeLimit:     options.TimeLimit.Get(o),
		OnSpot:        a.tellVisit,
		OnProgress: func(elapsed time.Duration, purpose string, now bench.Setting) {
			a.term.Status(func() message.Message {
				return message.New("%v: %v, in %v", phrase.Wait(elapsed), message.Released(purpose), phrase.Setting(now.Mode, &now.Power))
			})
		},
	}
	survey.Planning.Base = session.PlaceName(site.base)

	var example []bench.Spot
	if job.Simulated() && !resumed {
		example = site.farm()
	}
	if a.attended {
		survey.Surveyor = &terminalSurveyor{terminalGuide: terminalGuide{term: a.term}, site: site, example: example, confirmsNext: survey.ConfirmIfIdle}
	}

	switch {
	case len(named) > 0, resumed && survey.Confirm:
	case a.attended:
		survey.OpenEnded = true
	case example != nil:
		survey.Spots = example
	case !survey.ConfirmIfIdle && !options.DryRun.Get(o):
		o.Refuse(message.Errorf("--spot is missing: with --yes or without a terminal, give the name of the spot where you stand"))
	}
	return survey
}

// farm returns the simulated example, under the name that the user has for its base.
func (s surveySite) farm() []bench.Spot {
	spots := simulation.FarmSpots()
	for i := range spots {
		spots[i].Base = cmp.Or(spots[i].Base, s.base)
	}
	return slices.DeleteFunc(spots, func(spot bench.Spot) bool { return session.SameName(spot.Name, spot.Base) })
}

func (a *app) announceSurvey(job *session.Job, site surveySite, survey *session.Survey) (stop bool, err error) {
	spots := len(survey.Spots)
	if !a.attended && !job.Simulated() && spots > 1 && !options.DryRun.Get(a.options) {
		a.term.Sayf("Warning: with --yes or without a terminal there is no pause to move between the spots.")
	}
	plan := job.Run.Plan
	return a.announce(job, time.Duration(spots)*usualSpotTime, "Surveying from %s: %v on channel %d. A spot takes about %v, and a weak one up to %v.",
		session.PlaceName(site.responder), countModes(len(plan.Modes)), plan.Channel,
		phrase.Wait(min(usualSpotTime, survey.TimeLimit)), phrase.Wait(survey.TimeLimit))
}

// surveyAndShow ends with the plan, whether or not the survey came to its end.
func (a *app) surveyAndShow(ctx context.Context, job *session.Job, survey *session.Survey) error {
	result, err := session.Measure(ctx, *job, a.term, survey)
	if result == nil {
		return err
	}
	if result.Discarded {
		a.term.Sayf("Nothing was measured, so no run is kept.")
		return cmp.Or(err, result.PutBack)
	}

	showErr := a.showSurvey(survey, result.Run)
	if errors.Is(err, context.Canceled) {
		a.term.Sayf("What was measured is kept. To finish: `%v`", a.surveyAgain(result.Run))
	}
	return cmp.Or(err, showErr, result.PutBack)
}

func (a *app) showSurvey(survey *session.Survey, run bench.Run) error {
	db, err := store.Open(options.DB.Get(a.options), store.Existing)
	if err != nil {
		return err
	}
	defer db.Close()

	plan, err := siteplan.Read(db, []bench.Run{run}, survey.Planning)
	if err != nil {
		return err
	}
	a.term.Show("\n")
	return a.showNetwork(plan)
}

func (a *app) surveyAgain(run bench.Run) suggest.Words {
	repeated := a.repeatFlags(options.Base, options.Interval, options.MaxRelays, options.DB)
	return slices.Concat(suggest.Command("survey").With("resume", run.ID), a.connectionFlags(run), repeated)
}
