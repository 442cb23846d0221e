package main

import (
	"context"
	"errors"
	"io"
	"os"

	"github.com/spf13/cobra"

	"lra1bench/bench/analysis"
	"lra1bench/bench/covermap"
	"lra1bench/bench/export"
	"lra1bench/bench/importer"
	"lra1bench/bench/terrain"
	"lra1bench/cmd/lra1bench/internal/options"
	"lra1bench/cmd/lra1bench/internal/view"
	"lra1bench/driver/gps"
	"lra1bench/internal/present"
	"lra1bench/internal/report"
	"lra1bench/internal/suggest"
)

// mapWriter returns nil for a format that is none of a map's.
func (a *app) mapWriter(format string) func(io.Writer, *covermap.Map) error {
	switch format {
	case "png":
		return func(w io.Writer, m *covermap.Map) error { return report.PlotCoverage(w, m, a.language) }
	case "kml":
		return func(w io.Writer, m *covermap.Map) error { return export.CoverageKML(w, m.In(a.language)) }
	case "geojson", "json":
		return export.CoverageGeoJSON
	}
	return nil
}

var coverageFlags = options.Set{
	options.At,
	options.Output.Help("map `FILE` to write: .png, .geojson or .kml"),
	options.Mode.Help("`MODE` to answer for (default: the most sensitive measured); of several, the fastest is sought among them"),
	options.Cells, options.PoolSimulated,
}

func (a *app) coverageCommand() *cobra.Command {
	c := &cobra.Command{
		Use: "coverage [RUN...]", Short: "Predict the link at places not measured, or map it", Args: cobra.ArbitraryArgs,
		Long: withRunsHelp("Learn the site from runs with positions, and predict the link at places that were not measured. " +
			"Without --at it gives a map: where the link holds, where it does not, and where that is not known."),
		Example: "  lra1bench coverage -o map.png\n  lra1bench coverage 3 4 --at sensors.csv --mode SF10BW125\n" +
			"  lra1bench coverage --at 35.6812,139.7671 --terrain tiles",
	}
	return a.command(c, a.namingOtherRuns(a.coverage, coveragePooling), coverageFlags, options.Set{options.Terrain}, criteriaFlags, fitFlags, linkFlags)
}

func (a *app) coverage(ctx context.Context, args []string) error {
	path := options.Output.Get(a.options)
	writeMap := a.mapWriter(extension(path))
	if path != "" && writeMap == nil {
		return options.Usagef("-o: %.60q names no format of a map: end it in .png, .geojson or .kml", path)
	}
	layout := covermap.Options{Cells: options.Cells.Get(a.options)}
	places, err := a.places()
	if err != nil {
		return err
	}

	site, err := a.learnSite(ctx, args)
	if err != nil {
		return err
	}

	suggest.InDatabase(site.Findings, a.repeatFlags(options.DB))
	result := present.Coverage{Site: site, File: path}
	for _, place := range places {
		if err := ctx.Err(); err != nil {
			return err
		}
		result.Predict(place.Name, place.Position)
		layout.Asked = append(layout.Asked, covermap.Mark{Name: place.Name, Position: place.Position})
	}
	if path != "" || len(places) == 0 {
		if result.Map, err = site.MapContext(ctx, layout); err != nil {
			return err
		}
	}

	if path != "" {
		if err := a.writeFile(ctx, path, func(w io.Writer) error { return writeMap(w, result.Map) }); err != nil {
			return err
		}
	}
	return a.show(view.NewCoverageJSON(&result), func(p *present.Page) { p.Coverage(&result) })
}

func (a *app) learnSite(ctx context.Context, args []string) (*covermap.Site, error) {
	settings := a.fitOptions()
	asked := settings.Modes
	if len(asked) == 1 { // the fastest mode is still sought among all
		settings.Modes = nil
	}

	db, runs, err := a.openJudged(ctx, args)
	if err != nil {
		return nil, err
	}
	defer db.Close()
	ground, err := a.optionalTerrain()
	if err != nil {
		return nil, err
	}

	site, err := covermap.LearnContext(ctx, db, runs, settings, ground)
	if errors.Is(err, analysis.ErrMixed) {
		return nil, options.Usagef("%w: map them apart, or give --pool-simulated", err)
	} else if err != nil {
		return nil, err
	}
	if len(asked) == 1 {
		site.Mode = asked[0]
	}
	plan := site.Fit.Latest().Plan
	a.warnOfNamed(plan.Channel, plan.Payload, asked)
	return site, nil
}

// optionalTerrain returns nil without --terrain.
func (a *app) optionalTerrain() (terrain.Source, error) {
	folder := options.Terrain.Get(a.options)
	if folder == "" {
		return nil, nil
	}
	tiles, err := terrain.Open(folder)
	if err != nil {
		return nil, err
	}
	return tiles, nil
}

// places reads --at, and keeps its order.
func (a *app) places() ([]importer.Place, error) {
	items := options.At.Get(a.options)
	if a.options.From(options.At) == options.Flag && len(items) == 0 {
		return nil, options.Usagef("--at is empty: give LAT,LON or a file")
	}

	var places []importer.Place
	for _, item := range items {
		if position, err := gps.ParsePosition(item); err == nil {
			places = append(places, importer.Place{Position: position})
			continue
		}
		if _, err := os.Stat(item); err != nil {
			return nil, options.Usagef("--at: %.80q is neither a file nor a position: give latitude, then longitude, like 35.6812,139.7671", item)
		}

		listed, err := importer.ReadPlaces(item)
		if err != nil {
			return nil, err
		}
		places = append(places, listed...)
	}
	return places, nil
}
