package main

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"lra1bench/bench"
	"lra1bench/bench/store"
	"lra1bench/cmd/lra1bench/internal/options"
	"lra1bench/cmd/lra1bench/internal/view"
	"lra1bench/internal/message"
	"lra1bench/internal/present"
	"lra1bench/internal/report"
	"lra1bench/internal/siteplan"
	"lra1bench/internal/suggest"
)

// loadFlags describe the installed network's traffic.
var loadFlags = options.Set{options.Interval.Help("`TIME` between each node's packets, to count collisions"), options.MaxRelays}

var planFlags = slices.Concat(options.Set{options.Base}, loadFlags, options.Set{
	options.Payload.Default("").Help("`BYTES` in each node's packets (default: as measured)"),
})

func (a *app) networkCommand() *cobra.Command {
	return a.command(&cobra.Command{
		Use: "network [RUN...]", Short: "Plan one setting and the relays for all named spots", Args: cobra.ArbitraryArgs,
		Long:    withRunsHelp("Plan one setting and the relays for all named spots, from surveys, sweeps, tunes or imported links."),
		Example: "  lra1bench network --interval 60s --payload 24\n  lra1bench network all --base best",
	}, a.network, planFlags, options.Set{
		options.Power.Default("").Help("transmit power in `DBM` (default: the highest measured)"),
	}, modeFlags(options.Mode.Help("`MODES` to choose from (default: those measured or searched)")), criteriaFlags)
}

func (a *app) networkOptions() siteplan.Options {
	o := a.options
	settings := siteplan.Options{Interval: options.Interval.Get(o), Modes: o.Modes(), MaxRelays: options.MaxRelays.Get(o)}
	if o.Given(options.Payload) {
		settings.Payload = options.Payload.Get(o)
	}
	if o.Given(options.Power) {
		settings.Power = new(options.One(o, options.Power, options.Power.Get(o)))
	}
	return settings
}

func (a *app) network(ctx context.Context, args []string) error {
	settings := a.networkOptions()
	settings.Base = strings.TrimSpace(options.Base.Get(a.options))
	db, runs, err := a.openJudged(ctx, args)
	if err != nil {
		return err
	}
	defer db.Close()

	plan, err := siteplan.ReadContext(ctx, db, runs, settings)
	if errors.Is(err, siteplan.ErrNoLinks) {
		return message.Errorf("%w. Measure with `lra1bench survey`, name spots with `lra1bench runs edit RUN --spot N --name NAME`, or give other runs", err)
	} else if err != nil {
		return err
	}
	return a.showNetwork(plan)
}

// planForReport returns nil for runs that are better shown one by one.
func (a *app) planForReport(ctx context.Context, db *store.Store, runs []bench.Run, settings siteplan.Options) (*siteplan.Plan, error) {
	settings.Base = strings.TrimSpace(options.Base.Get(a.options))
	asked := a.flagged(options.Base, options.Interval, options.MaxRelays)
	plan, err := siteplan.ReadContext(ctx, db, runs, settings)
	switch {
	case asked || ctx.Err() != nil:
		return plan, err
	case err != nil && (len(runs) <= report.MaxRuns || errors.Is(err, siteplan.ErrNoLinks)):
		return nil, nil //nolint:nilerr // runs that make no plan still make a report
	case err != nil || plan.Tabular() || plan.OneRunEach() || len(runs) > report.MaxRuns:
		return plan, err
	}
	return nil, nil
}

func (a *app) showNetwork(plan *siteplan.Plan) error {
	latest := plan.Runs[len(plan.Runs)-1]
	connection := suggest.Connection(latest)
	if a.options.Given(options.Port, options.Sim) {
		connection = a.connectionFlags(latest)
	}
	flags := slices.Concat(connection, a.repeatFlags(options.Interval, options.MaxRelays, options.DB))
	return a.show(view.NewNetworkJSON(plan), func(p *present.Page) { p.Network(plan, flags) })
}
