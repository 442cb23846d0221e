package main

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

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
			"workbooks, terminal captures and lra1bench's own CSV, or merge another database.\n" +
			"Either all the files are imported, or none.",
		Example: "  lra1bench import survey.csv --mode SF10BW125 --power 13\n  lra1bench import teraterm.log --distance 300m",
	}, a.importFiles, func(f *pflag.FlagSet) {
		f.String("mode", "", "`MODE` of packets that name none")
		f.String("power", "", "transmit power in `DBM` of packets that name none")
		f.String("distance", "", "`DISTANCE` of packets that name none")
		f.String("origin", "", "`LAT,LON` of the fixed module, for a file with positions")
		listFlag(f, "column", "`ROLE=HEADER` or ROLE=NUMBER, such as rssi=3, for a column that is not recognised; ROLE=none takes none")
		f.String("decimal", "", "decimal `MARK`: point or comma")
		f.String("blank-distance", "", "`MEANING` of an empty distance: above or unknown")
		f.String("lost-value", "", "`RSSI` that stands for a lost packet, such as 0 or -999")
		f.String("encoding", "", "`NAME` of an encoding other than UTF-8, UTF-16 or Shift_JIS")
		f.String("sent", "", "`NUMBER` of packets sent for each row of a table that gives a share")
		f.String("interval", "", "the sender's `TIME` between packets, to infer loss where there is no counter")
		f.String("counter-step", "", "`NUMBER` by which the counter moves for each packet, where the file leaves doubt")
		f.String("receiver", "", "`NAME` of the receiver to take, in a file that has several")
		f.String("sender", "", "`NAME` of the only sender to take (default: a run for each)")
		f.Bool("add-snr", false, "add a negative SNR to the RSSI, for a radio that does not")
		f.Bool("dry-run", false, "show how the files would be read, and store nothing")
		f.Bool("force", false, "import a file again")
	}, cellFlags, trackFlags, noteFlag, linkFlags, criteriaFlags)
}

func (a *app) importOptions() importer.Options {
	o := a.options
	settings := importer.Options{
		Run: bench.Run{
			Started: time.Now(), Note: o.Text("note"), ToolVersion: toolVersion(),
			Link: o.Link(propagation.VendorLink(), options.Config), Criteria: o.Criteria(predict.DefaultCriteria()),
		},
		Mode: options.One(o, "mode", o.Modes()), Power: a.foreignPower(), Distance: o.Distance(),
		Encoding: o.Text("encoding"), Decimal: map[string]byte{"point": '.', "comma": ','}[o.Choice("decimal", "point", "comma")],
		Blank:     importer.BlankDistance(o.Choice("blank-distance", string(importer.SameAsAbove), string(importer.NotKnown))),
		LostValue: o.Text("lost-value"), Again: o.Bool("force"), Columns: map[string]string{},
		Interval: o.Duration("interval"), Sender: o.Text("sender"), Receiver: o.Text("receiver"), AddSNR: o.Bool("add-snr"),
	}
	if sent := options.Optional(o, "sent", "packets", 1, bench.MaxCount); sent != nil {
		settings.Sent = *sent
	}
	if step := options.Optional(o, "counter-step", "", 1, 1_000_000); step != nil {
		settings.CounterStep = *step
	}

	var here bool
	if settings.Run.Origin, here = o.Origin(); here {
		o.Check("origin", message.Errorf("a file needs it as LAT,LON"))
	}
	for _, item := range strings.FieldsFunc(o.Text("column"), func(r rune) bool { return r == ',' }) {
		role, column, _ := strings.Cut(item, "=")
		if settings.Columns[role] = column; column == "" {
			o.Check("column", message.Errorf("write %.40q as ROLE=HEADER, such as rssi=Level", item))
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
	if a.options.Bool("dry-run") {
		return a.previewImport(ctx, paths, settings)
	}

	db, err := store.Open(a.options.Text("db"), store.Durable)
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
	settings.Database = a.options.Text("db")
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
