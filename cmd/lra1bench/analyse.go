package main

import (
	"context"
	"errors"
	"io"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"lra1bench/bench/analysis"
	"lra1bench/cmd/lra1bench/internal/options"
	"lra1bench/cmd/lra1bench/internal/view"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
	"lra1bench/internal/present"
	"lra1bench/internal/report"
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

func (a *app) compare(_ context.Context, args []string) error {
	db, runs, err := a.openJudged(args)
	if err != nil {
		return err
	}
	defer db.Close()
	comparisons := make([]*analysis.Comparison, len(runs))
	for i, run := range runs {
		if comparisons[i], err = analysis.Compare(db, run); err != nil {
			return err
		}
		a.connect(comparisons[i], suggest.Connection(run))
	}
	return a.show(view.NewComparisonJSON(comparisons, nil), func(p *present.Page) { p.Compared(comparisons, a.depth()) })
}

func fitFlags(f *pflag.FlagSet) {
	f.String("sensitivity", "", "the receiver's threshold in `DBM`, in place of the vendor's or an estimate")
	f.String("power", "", "transmit power in `DBM` to answer for (default: the highest measured)")
}

// foreignPower admits the powers of other radios, whose logs may be imported.
func (a *app) foreignPower() *radio.Power {
	return options.Optional[radio.Power](a.options, "power", "dBm", -40, 40)
}

func (a *app) fitOptions() analysis.FitOptions {
	o := a.options
	fit := analysis.FitOptions{
		Sensitivity: options.Optional[radio.DBm](o, "sensitivity", "dBm", -200, -1), Modes: o.Modes(), AllowMixed: o.Bool("pool-simulated"),
	}
	if o.From("power") == options.Flag { // a plan's list of powers is not meant for this
		fit.Power = a.foreignPower()
	}
	return fit
}

// bothEnds reads one value for both ends, or near,far. It returns nil if none is given.
func (a *app) bothEnds(name, unit string, lowest, highest radio.DB) *[2]radio.DB {
	values := options.Numbers(a.options, name, unit, lowest, highest)
	if len(values) == 0 {
		return nil
	}
	if len(values) > 2 {
		a.options.Check(name, message.Errorf("give one value, or two as near,far"))
	}
	return &[2]radio.DB{values[0], values[len(values)-1]}
}

func (a *app) fitCommand() *cobra.Command {
	return a.command(&cobra.Command{
		Use: "fit [RUN...]", Short: "Learn the site, and how far each mode reaches there", Args: cobra.ArbitraryArgs,
		Long:    withRunsHelp("Learn the site from the pooled runs, and how far each mode reaches there."),
		Example: "  lra1bench fit 3 4 --reliability 99% --distance 600m --mode all",
	}, a.namingOtherRuns(a.fit, fitPooling), func(f *pflag.FlagSet) {
		listFlag(f, "distance", "`DISTANCES` at which to give the chance of delivery")
		listFlag(f, "for-gain", "antenna gain in `DBI` to answer for, or near,far (default: the latest run's)")
		listFlag(f, "for-cable-loss", "cable loss in `DB` to answer for, or near,far (default: the latest run's)")
		f.Bool("pool-simulated", false, "allow simulated and real runs together")
	}, reliabilityFlag, fitFlags, modeFlags("`MODES` such as SF10BW125CR4/6, GFSK or all (default those measured)"), linkFlags)
}

func (a *app) fit(_ context.Context, args []string) error {
	settings := a.fitOptions()
	settings.Distances = a.options.Distances()
	settings.Gain = a.bothEnds("for-gain", "dBi", -50, 50)
	settings.CableLoss = a.bothEnds("for-cable-loss", "dB", 0, 100)

	db, runs, err := a.openJudged(args)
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
	suggest.InDatabase(f.Findings, a.repeatFlags("db"))
	request := present.FitRequest{Depth: a.depth(), Distances: settings.Distances, AllModes: settings.Modes != nil}
	return a.show(view.NewFitJSON(f, settings.Distances), func(p *present.Page) { p.Fit(f, request) })
}

func outputFlag(f *pflag.FlagSet) {
	f.StringP("output", "o", "", "`FILE` to write, or - for standard output")
}

func jobFlags(f *pflag.FlagSet) {
	f.String("site", "", "`NAME` of the site, for the first page")
	f.String("customer", "", "`NAME` of the customer, for the first page")
	f.String("surveyor", "", "`NAME` of the surveyor, for the first page")
}

func (a *app) reportCommand() *cobra.Command {
	return a.command(&cobra.Command{
		Use: "report [RUN...] -o FILE", Short: "Write one HTML page to hand over", Args: cobra.ArbitraryArgs,
		Long:    withRunsHelp("Write one self-contained HTML page. Several runs are laid side by side."),
		Example: "  lra1bench report -o site.html\n  lra1bench report 3 4 -o antennas.html",
	}, a.namingOtherRuns(a.report, reportPooling), outputFlag, jobFlags, groundFlag, criteriaFlags, fitFlags, linkFlags)
}

func (a *app) report(ctx context.Context, args []string) error {
	settings, path := a.fitOptions(), a.options.Text("output")
	if path == "" {
		return options.Usagef("-o is missing: name the page, such as -o site.html")
	}
	if namesOtherFormat(path, "html", "htm") {
		return options.Usagef("-o: a report is an HTML page, not a .%s file: end its name in .html. For a PDF, print it from a browser", extension(path))
	}
	db, runs, err := a.openJudged(args)
	if err != nil {
		return err
	}
	defer db.Close()
	if len(runs) > report.MaxRuns {
		return options.Usagef("a report lays at most %d runs side by side", report.MaxRuns)
	}
	ground, err := a.optionalTerrain()
	if err != nil {
		return err
	}

	o := a.options
	extras := report.Options{
		Language: a.language, Fit: settings, Ground: ground, Version: toolVersion(), Database: a.repeatFlags("db"),
		Site: o.Text("site"), Customer: o.Text("customer"), Surveyor: o.Text("surveyor"),
	}
	write := func(w io.Writer) error { return report.Write(w, db, runs, extras) }
	if err := a.writeFile(ctx, path, write); err != nil {
		return err
	}
	return a.wrote(path)
}
