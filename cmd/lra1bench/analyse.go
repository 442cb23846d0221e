package main

import (
	"context"
	"errors"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"lra1bench/bench"
	"lra1bench/bench/analysis"
	"lra1bench/cmd/lra1bench/internal/options"
	"lra1bench/cmd/lra1bench/internal/view"
	"lra1bench/internal/present"
	"lra1bench/internal/report"
	"lra1bench/internal/siteplan"
	"lra1bench/internal/suggest"
)

// runsHelp completes the description of a command that takes runs.
const runsHelp = "A RUN is a number, latest (the default) or all. Link flags correct what was stored, for this command only."

func withRunsHelp(description string) string { return description + "\n" + runsHelp }

func (a *app) compareCommand() *cobra.Command {
	return a.command(&cobra.Command{
		Use: "compare [RUN...]", Short: "Show a run beside the vendor's model, with a verdict", Args: cobra.ArbitraryArgs,
		Long: withRunsHelp("Show runs beside the vendor's model, with a verdict. Of two runs at one place, name the better."),
	}, a.compare, criteriaFlags, linkFlags)
}

func (a *app) compare(ctx context.Context, args []string) error {
	db, runs, err := a.openJudged(ctx, args)
	if err != nil {
		return err
	}
	defer db.Close()
	if !a.json && a.depth() == present.Summary {
		if plan, err := siteplan.ReadContext(ctx, db, runs, siteplan.Options{}); err == nil && plan.Tabular() && len(plan.Runs) == len(runs) {
			return a.showNetwork(plan)
		}
	}

	comparisons := make([]*analysis.Comparison, len(runs))
	for i, run := range runs {
		if comparisons[i], err = analysis.Compare(db, run); err != nil {
			return err
		}
		a.connect(comparisons[i], suggest.Connection(run))
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	return a.show(view.NewComparisonJSON(comparisons, nil), func(p *present.Page) { p.Compared(comparisons, a.depth()) })
}

var fitFlags = options.Set{options.Sensitivity, options.ForeignPower}

func (a *app) fitOptions() analysis.FitOptions {
	o := a.options
	fit := analysis.FitOptions{
		Sensitivity: options.Sensitivity.Get(o), Modes: o.Modes(), AllowMixed: options.PoolSimulated.Get(o),
	}
	if o.From(options.ForeignPower) == options.Flag { // a plan's list of powers is not meant for this
		fit.Power = options.ForeignPower.Get(o)
	}
	return fit
}

func (a *app) fitCommand() *cobra.Command {
	return a.command(&cobra.Command{
		Use: "fit [RUN...]", Short: "Learn the site, and how far each mode reaches there", Args: cobra.ArbitraryArgs,
		Long:    withRunsHelp("Learn the site from the pooled runs, and how far each mode reaches there."),
		Example: "  lra1bench fit 3 4 --reliability 99% --distance 600m --mode all",
	}, a.namingOtherRuns(a.fit, fitPooling), options.Set{
		options.Distances.Help("`DISTANCES` at which to give the chance of delivery"),
		options.ForGain, options.ForCableLoss, options.PoolSimulated, options.Reliability,
	}, fitFlags, modeFlags(options.Mode.Help("`MODES` such as SF10BW125CR4/6, GFSK or all (default those measured)")), linkFlags)
}

func (a *app) fit(ctx context.Context, args []string) error {
	settings := a.fitOptions()
	settings.Distances = options.Distances.Get(a.options)
	settings.Gain = options.ForGain.Get(a.options)
	settings.CableLoss = options.ForCableLoss.Get(a.options)

	db, runs, err := a.openJudged(ctx, args)
	if err != nil {
		return err
	}
	defer db.Close()

	f, err := analysis.FitRuns(db, runs, settings)
	if errors.Is(err, analysis.ErrMixed) {
		return options.Usagef("%w: fit them apart, or give --pool-simulated", err)
	} else if err != nil {
		return err
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	a.warnOfNamed(f.Latest().Plan.Channel, f.Latest().Plan.Payload, settings.Modes)
	suggest.InDatabase(f.Findings, a.repeatFlags(options.DB))
	request := present.FitRequest{Depth: a.depth(), Distances: settings.Distances, AllModes: settings.Modes != nil}
	return a.show(view.NewFitJSON(f, settings.Distances), func(p *present.Page) { p.Fit(f, request) })
}

var jobFlags = options.Set{options.Site, options.Customer, options.Surveyor}

func (a *app) reportCommand() *cobra.Command {
	return a.command(&cobra.Command{
		Use: "report [RUN...] -o FILE", Short: "Write one HTML page to hand over", Args: cobra.ArbitraryArgs,
		Long:    withRunsHelp("Write one self-contained HTML page. Several runs are laid side by side."),
		Example: "  lra1bench report -o site.html\n  lra1bench report 3 4 -o antennas.html",
	}, a.namingOtherRuns(a.report, reportPooling), options.Set{options.Output}, jobFlags, options.Set{options.Terrain}, planFlags, criteriaFlags, fitFlags, linkFlags)
}

func (a *app) report(ctx context.Context, args []string) error {
	settings, planning, path := a.fitOptions(), a.networkOptions(), options.Output.Get(a.options)
	if path == "" {
		return options.Usagef("-o is missing: name the page, such as -o site.html")
	}
	if namesOtherFormat(path, "html", "htm") {
		return options.Usagef("-o: a report is an HTML page, not a .%s file: end its name in .html. For a PDF, print it from a browser", extension(path))
	}
	db, runs, err := a.openJudged(ctx, args)
	if err != nil {
		return err
	}
	defer db.Close()
	plan, err := a.planForReport(ctx, db, runs, planning)
	if err != nil {
		return err
	}
	if plan != nil && (plan.Tabular() || len(runs) > report.MaxRuns) { // the plan stands for its runs
		runs = slices.DeleteFunc(runs, func(run bench.Run) bool {
			return slices.ContainsFunc(plan.Runs, func(used bench.Run) bool { return used.ID == run.ID })
		})
	}
	if len(runs) > report.MaxRuns {
		return options.Usagef("a report lays at most %d runs side by side. It plans for any number, if their spots have names", report.MaxRuns)
	}
	ground, err := a.optionalTerrain()
	if err != nil {
		return err
	}

	o := a.options
	extras := report.Options{
		Plan: plan, Language: a.language, Fit: settings, Ground: ground, Version: toolVersion(), Database: a.repeatFlags(options.DB),
		Site: options.Site.Get(o), Customer: options.Customer.Get(o), Surveyor: options.Surveyor.Get(o),
	}
	write := func(w io.Writer) error { return report.Write(ctx, w, db, runs, extras) }
	if err := a.writeFile(ctx, path, write); err != nil {
		return err
	}
	return a.wrote(path)
}
