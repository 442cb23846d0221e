package main

import (
	"cmp"
	"context"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"lra1bench/bench"
	"lra1bench/bench/analysis"
	"lra1bench/bench/importer"
	"lra1bench/bench/store"
	"lra1bench/bench/terrain"
	"lra1bench/cmd/lra1bench/internal/options"
	"lra1bench/cmd/lra1bench/internal/view"
	"lra1bench/driver/gps"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
	"lra1bench/internal/present"
	"lra1bench/internal/report"
	"lra1bench/internal/suggest"
	"lra1bench/predict"
	"lra1bench/predict/pathloss"
	"lra1bench/predict/propagation"
)

func (a *app) pathCommand() *cobra.Command {
	return a.command(&cobra.Command{
		Use: "path", Short: "Forecast one link over terrain, before anyone travels",
		Long: "Forecast one link over terrain: clearance, diffraction loss, each mode's margin, and the " +
			"antenna heights or relay sites that would help. With --run it is calibrated on that site's " +
			"packets, and the link flags and criteria default to the latest run's.",
		Example: "  lra1bench path --from 35.36,138.73 --to 35.38,138.76 --terrain tiles --height 4 -o path.png\n" +
			"  lra1bench path --profile ridge.csv --run 3",
	}, a.path, pathFlags, modeFlags(options.Mode.Help("`MODES` such as SF10BW125CR4/6, GFSK or all (default GFSK and SF7 to 12 at 125 kHz)")), frameFlags, options.Set{options.Channel}, linkFlags, criteriaFlags)
}

var pathFlags = options.Set{
	options.PathFrom, options.PathTo,
	options.Terrain.Help("`FOLDER` of GSI elevation tiles, as terrain fetch fills it"),
	options.Sea, options.Profile,
	options.Encoding.Help("the profile's `ENCODING`, such as shift_jis (default: detected)"),
	options.Decimal.Help("the profile's decimal `MARK`: point or comma (default: detected)"),
	options.Sheet.Help("`SHEET` of a workbook that holds the profile, by name or number (default: the first)"),
	options.Run, options.RelayHeight,
	options.Output.Help("draw the profile to `FILE`.svg or .png"),
}

func (a *app) path(ctx context.Context, _ []string) error {
	picture := options.Output.Get(a.options)
	format := report.Format(extension(picture))
	if picture != "" && format != report.SVG && format != report.PNG {
		a.options.Check(options.Output, message.Errorf("the file's name must end in .svg or .png"))
	}
	request, err := a.pathOptions()
	if err != nil {
		return err
	}

	var db *store.Store
	if names := strings.Fields(strings.ReplaceAll(options.Run.Get(a.options), ",", " ")); len(names) > 0 {
		if db, request.Runs, err = a.openRuns(names); err != nil {
			return err
		}
		defer db.Close()
		request.Plan = a.pathPlan(slices.MaxFunc(request.Runs, func(a, b bench.Run) int { return cmp.Compare(a.ID, b.ID) }))
	}
	request.RelayHeight = cmp.Or(request.RelayHeight, slices.Max(request.Plan.Link.Height[:]))

	notes, err := a.loadPathGround(&request)
	if err != nil {
		return err
	}
	path, err := analysis.ForecastPathContext(ctx, db, request)
	if err != nil {
		return explainPathError(err)
	}

	a.warnOfNamed(request.Plan.Channel, request.Plan.Payload, request.Plan.Modes)
	suggest.InDatabase(path.Findings, a.repeatFlags(options.DB))
	if picture != "" {
		if err := a.writeFile(ctx, picture, func(w io.Writer) error { return report.PlotPath(w, format, path, a.language) }); err != nil {
			return err
		}
		defer a.term.Sayf("Wrote %s.", picture)
	}
	return a.show(view.NewPathJSON(path, notes), func(p *present.Page) { p.Path(path, notes) })
}

// pathOptions reads what needs no file, so that mistakes in the flags come first.
func (a *app) pathOptions() (analysis.PathOptions, error) {
	o := a.options
	request := analysis.PathOptions{
		Plan: a.pathPlan(bench.Run{Link: propagation.VendorLink(), Criteria: predict.DefaultCriteria()}),
		Sea:  options.Sea.Get(o),
	}
	if height := options.RelayHeight.Get(o); height != nil {
		request.RelayHeight = *height
	}
	if o.Prefer(options.Profile, options.PathFrom, options.PathTo) {
		return request, o.Err()
	}

	if err := o.Err(); err != nil {
		return request, err
	}
	if !o.Given(options.PathFrom) || !o.Given(options.PathTo) {
		return request, options.Usagef("the path is missing: give --from LAT,LON and --to LAT,LON with --terrain FOLDER, or --profile FILE")
	}
	request.Ends = &[2]gps.Position{options.PathFrom.Get(o), options.PathTo.Get(o)}
	if err := o.Err(); err != nil {
		return request, err
	}

	const shortest, longest radio.Meters = 1, 1_000_000
	if d := radio.Meters(request.Ends[0].MetersTo(request.Ends[1])); d < shortest || d > longest {
		return request, options.Usagef("--from and --to are %v apart: give two places %v to %v apart", d, shortest, longest)
	}
	return request, nil
}

// pathPlan takes from the run what the flags leave open.
func (a *app) pathPlan(run bench.Run) pathloss.PathPlan {
	o := a.options
	plan := pathloss.PathPlan{
		Power: options.One(o, options.Power, options.Power.Get(o)), Channel: options.Channel.Get(o), Payload: options.Payload.Get(o),
		Modes: o.Modes(), Criteria: o.Criteria(run.Criteria),
	}
	if plan.Modes == nil {
		plan.Modes = append([]radio.Mode{radio.GFSK}, o.Grid()...)
	}

	if o.Given(options.Channel) {
		run.Link.Frequency = plan.Channel.Frequency(radio.GFSK)
	} else {
		plan.Channel = cmp.Or(run.Plan.Channel, plan.Channel)
	}
	plan.Link = o.Link(run.Link, options.Config)
	return plan
}

// loadPathGround adds the terrain and the profile, and returns what was assumed in reading the latter.
func (a *app) loadPathGround(request *analysis.PathOptions) (notes []string, err error) {
	o := a.options
	if folder := options.Terrain.Get(o); folder != "" {
		if request.Terrain, err = terrain.Open(folder); err != nil {
			return nil, err
		}
	} else if simulated, ok := terrain.OfRuns(request.Runs...); ok {
		request.Terrain = simulated
	}

	if request.Ends != nil && request.Terrain == nil {
		return nil, options.Usagef("--terrain is missing: name a folder of elevation tiles, which `lra1bench terrain fetch` fills")
	}
	if request.Ends != nil {
		return nil, nil
	}

	reading := importer.ProfileOptions{Encoding: options.Encoding.Get(o), Decimal: options.Decimal.Get(o), Sheet: options.Sheet.Get(o)}
	if err := o.Err(); err != nil {
		return nil, err
	}
	request.Profile, notes, err = importer.ReadProfile(options.Profile.Get(o), reading)
	return notes, err
}

func explainPathError(err error) error {
	missing, isMissing := errors.AsType[*terrain.MissingError](err)
	switch {
	case isMissing && missing.Missing == missing.Total:
		return message.Errorf("%w\nCheck --from and --to, and fill the folder for this area with `lra1bench terrain fetch`", err)
	case isMissing:
		return message.Errorf("%w\nIf that is sea, give --sea. If it is land, fill the folder with `lra1bench terrain fetch`", err)
	case errors.Is(err, analysis.ErrMixed):
		return options.Usagef("%w: give --run only one kind", err)
	}
	return err
}
