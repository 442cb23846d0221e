package main

import (
	"cmp"
	"context"
	"io"

	"github.com/spf13/cobra"

	"lra1bench/bench"
	"lra1bench/bench/export"
	"lra1bench/bench/store"
	"lra1bench/cmd/lra1bench/internal/options"
)

var exporters = map[string]func(io.Writer, *store.Store, []bench.Run) error{"csv": export.CSV, "json": export.JSON, "geojson": export.GeoJSON}

func (a *app) exportCommand() *cobra.Command {
	return a.command(&cobra.Command{
		Use: "export [RUN...]", Short: "Write every packet as CSV, JSON or GeoJSON", Args: cobra.ArbitraryArgs,
		Example: "  lra1bench export -o packets.csv\n  lra1bench export 3 --format geojson",
	}, a.export, options.Set{options.Output, options.Format})
}

func (a *app) export(ctx context.Context, args []string) error {
	path := cmp.Or(options.Output.Get(a.options), "-")
	if namesOtherFormat(path, "csv", "json", "geojson") {
		return options.Usagef("-o: packets cannot be written as a .%s file: end its name in .csv, which Excel opens, .json or .geojson", extension(path))
	}
	format := cmp.Or(options.Format.Get(a.options), extension(path))
	if exporters[format] == nil {
		if format = "csv"; a.json && path == "-" {
			format = "json"
		}
	}
	db, runs, err := a.openRuns(args)
	if err != nil {
		return err
	}
	defer db.Close()
	if err := a.writeFile(ctx, path, func(w io.Writer) error { return exporters[format](w, db.WithContext(ctx), runs) }); err != nil {
		return err
	}
	return a.wrote(path)
}
