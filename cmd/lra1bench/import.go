package main

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"lra1bench/bench"
	"lra1bench/bench/importer"
	"lra1bench/bench/store"
	"lra1bench/cmd/lra1bench/internal/options"
	"lra1bench/internal/message"
	"lra1bench/internal/present"
	"lra1bench/predict"
	"lra1bench/predict/propagation"
)

func (a *app) importCommand() *cobra.Command {
	return a.command(&cobra.Command{
		Use: "import FILE...", Short: "Read tables and other tools' logs", Args: cobra.MinimumNArgs(1),
		Long: "Read tables, logs of the LRA1 GPS logger, Meshtastic and TTN Mapper, " +
			"workbooks, terminal captures, serial monitor text and lra1bench's own CSV, or merge another database.\n" +
			"Either all the files are imported, or none.",
		Example: "  lra1bench import survey.csv --mode SF10BW125 --power 13\n  lra1bench import teraterm.log --distance 300m\n" +
			"  lra1bench import pairs.csv --links",
	}, a.importFiles, options.Set{
		options.Mode.Unrepeated().Help("`MODE` of packets that name none"),
		options.ForeignPower.Help("transmit power in `DBM` of packets that name none"),
		options.Distance.Unrepeated().Help("`DISTANCE` of packets that name none"),
		options.Origin.Help("`LAT,LON` of the fixed module, for a file with positions"),
		options.Column, options.Decimal, options.BlankDistance, options.LostValue, options.Encoding, options.Sent,
		options.Interval.Help("the sender's `TIME` between packets, to infer loss where there is no counter"),
		options.CounterStep, options.Receiver, options.Sender, options.Links, options.AddSNR, options.SkipBadRows,
		options.DryRun.Help("show how the files would be read, and store nothing"),
		options.Force,
	}, cellFlags, trackFlags, options.Set{options.Note}, linkFlags, criteriaFlags)
}

func (a *app) importOptions() importer.Options {
	o := a.options
	settings := importer.Options{
		Run: bench.Run{
			Started: time.Now(), Note: options.Note.Get(o), ToolVersion: toolVersion(),
			Link: o.Link(propagation.VendorLink(), options.Config), Criteria: o.Criteria(predict.DefaultCriteria()),
		},
		Mode: options.One(o, options.Mode, o.Modes()), Power: options.ForeignPower.Get(o), Distance: options.Distance.Get(o),
		Encoding: options.Encoding.Get(o), Decimal: options.Decimal.Get(o),
		Blank:     options.BlankDistance.Get(o),
		LostValue: options.LostValue.Get(o), Again: options.Force.Get(o), Columns: map[string]string{},
		Interval: options.Interval.Get(o), Sender: options.Sender.Get(o), Receiver: options.Receiver.Get(o), AddSNR: options.AddSNR.Get(o),
		Links: options.Links.Get(o), SkipBadRows: options.SkipBadRows.Get(o),
	}
	if sent := options.Sent.Get(o); sent != nil {
		settings.Sent = *sent
	}
	if step := options.CounterStep.Get(o); step != nil {
		settings.CounterStep = *step
	}

	settings.Run.Origin = options.Origin.Get(o)
	if o.OriginIsHere() {
		o.Check(options.Origin, message.Errorf("a file needs it as LAT,LON"))
	}
	for _, item := range strings.FieldsFunc(options.Column.Get(o), func(r rune) bool { return r == ',' }) {
		role, column, _ := strings.Cut(item, "=")
		if settings.Columns[role] = column; column == "" {
			o.Check(options.Column, message.Errorf("write %.40q as ROLE=HEADER, such as rssi=Level", item))
		}
	}
	return settings
}

func (a *app) importFiles(ctx context.Context, patterns []string) error {
	settings := a.importOptions()
	if err := a.options.Err(); err != nil {
		return err
	}
	if err := a.addSourceOptions(&settings); err != nil {
		return err
	}
	if settings.Links && settings.Track != nil {
		return options.Usagef("the places of --links stand still, so they cannot follow a track: leave out --gpx")
	}
	settings.OnProgress = func(path string, share float64) {
		a.term.Progress(share, func() message.Message { return message.New("Importing %s", filepath.Base(path)) })
	}

	var paths []string
	for _, path := range patterns {
		if _, err := os.Stat(path); err == nil {
			paths = append(paths, path)
		} else if matches, _ := filepath.Glob(path); len(matches) > 0 { // Windows shells leave this to us
			paths = append(paths, matches...)
		} else {
			return message.Errorf("cannot read %s: %w", path, errors.Unwrap(err))
		}
	}
	if options.DryRun.Get(a.options) {
		return a.previewImport(ctx, paths, settings)
	}

	db, err := store.Open(options.DB.Get(a.options), store.Durable)
	if err != nil {
		return err
	}
	defer db.Close()
	summaries, err := importer.Import(ctx, db, paths, settings)
	if err != nil {
		return importError(err)
	}
	return a.showImported(summaries)
}

// previewImport shows the columns even of a file that fails, since they often tell why.
func (a *app) previewImport(ctx context.Context, paths []string, settings importer.Options) error {
	settings.Database = options.DB.Get(a.options)
	summaries, err := importer.Preview(ctx, paths, settings)
	if err == nil {
		return a.showImported(summaries)
	}
	if !a.json {
		err = errors.Join(err, a.showImported(summaries))
	}
	return importError(err)
}

func importError(err error) error {
	if errors.Is(err, importer.ErrNeedsPlace) || errors.Is(err, importer.ErrNeedsOption) {
		return options.Usagef("%w", err)
	}
	return message.Errorf("%w\nNothing was imported", err)
}

func (a *app) showImported(summaries []importer.Summary) error {
	return a.show(map[string][]importer.Summary{"files": summaries}, func(p *present.Page) {
		for _, s := range summaries {
			p.Imported(s)
		}
	})
}
