// Package importer reads other people's logs and tables into the store.
//
// It recognises the form itself: a table with a row per packet or per spot, the
// CSV of package export, a log of the LRA1 GPS logger, of a Meshtastic range test or
// of TTN Mapper, a terminal capture, or what a serial monitor printed. Loss comes only
// from evidence: rows, counts, a counter or an interval. A log with none of them is marked as unable to show it.
//
// It takes whatever Excel does to a file, and where a file can be read two ways it
// stops and names the line, the column and the option that settles it.
package importer

import (
	"bufio"
	"context"
	"errors"
	"io"
	"path/filepath"
	"strings"
	"time"

	"lra1bench/bench"
	"lra1bench/bench/store"
	"lra1bench/bench/textfile"
	"lra1bench/bench/track"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
	"lra1bench/internal/option"
)

// Limits, far above a large survey.
const (
	maxFileSize = 1 << 30
	maxPackets  = 10_000_000
	// headSize is how much of a file is looked at for its form.
	headSize = 256 << 10
)

// ErrNeedsPlace means that a file can be read, but only with an origin or a distance.
var ErrNeedsPlace = message.Errorf("it holds no distances")

var errUnknownForm = message.Errorf("no RSSI column and no @rssi,source,data lines were found")

// Options supply what a file lacks, and settle what is ambiguous.
type Options struct {
	// Run gives new runs their link, criteria, origin, note and tool version.
	Run      bench.Run
	Mode     radio.Mode
	Power    *radio.Power
	Distance *radio.Meters

	Encoding string
	// Decimal is the decimal mark, '.' or ',', or 0 to go by the file.
	Decimal byte
	// Columns maps a role such as "rssi" to a header, or to a column's number from 1.
	Columns map[string]string
	Blank   BlankDistance
	// LostValue is an RSSI that stands for a lost packet.
	LostValue string
	// Sheet is a workbook's sheet, by name or by number from 1.
	Sheet string
	// Dates settles the order of day and month in a file that does not show it.
	Dates DateOrder
	// Track, if set, places packets by their times, so the file needs no distances.
	Track *track.Placer
	// Sent is the number of packets sent for each row of a table that gives only what arrived.
	Sent int
	// Interval is the sender's period, by which loss is inferred where there is no counter.
	Interval time.Duration
	// CounterStep is how far the counter moves for each packet, or 0 to go by the file.
	CounterStep int
	// Sender and Receiver choose among several that a file names.
	Sender, Receiver string
	// Links makes one run of a table whose rows name a sender and a receiver, with a spot for each pair.
	Links bool
	// AddSNR adds a negative SNR to the RSSI, as the LRA1 does and other radios may not.
	AddSNR bool
	// SkipBadRows leaves out the rows of a table that cannot be read, instead of refusing the file.
	SkipBadRows bool
	// Database is the file into which Preview tries to merge other databases. It is only read.
	Database string
	// Again imports a file that has been imported before.
	Again bool
	// OnProgress, if set, is told now and then what share of a long file has been read.
	OnProgress func(path string, share float64)
}

// BlankDistance is what an empty distance in a table means.
type BlankDistance string

// With neither, an empty distance is an error.
const (
	SameAsAbove BlankDistance = "above"
	NotKnown    BlankDistance = "unknown"
)

// Summary is what became of one file.
type Summary struct {
	File string        `json:"file"`
	Form string        `json:"form"`
	Runs []bench.RunID `json:"runs"`
	// Already means that Runs came from the same bytes earlier, and nothing was added.
	Already   bool      `json:"already_imported"`
	Simulated bool      `json:"simulated"`
	Packets   int       `json:"packets"`
	Lost      int       `json:"lost"`
	Skipped   []Skipped `json:"skipped"`
	Notes     []string  `json:"notes"`
	// Merged tells of each run of a database.
	Merged []store.MergedRun `json:"merged,omitzero"`
	// Inferred counts the lost packets that the file does not list.
	Inferred int `json:"inferred"`
	// LossEvidence is LossUnseen if it is that for any of the runs.
	LossEvidence bench.LossEvidence `json:"loss_evidence,omitempty"`
	Columns      []Column           `json:"columns"`
	// DryRun means that nothing was stored.
	DryRun bool `json:"dry_run"`
}

// Column is what one column of a table was taken for.
type Column struct {
	Number int    `json:"number"` // from 1
	Header string `json:"header"`
	// Role is as in Options.Columns, or nil if the column was left unused.
	Role *string `json:"role"`
}

// Skipped counts the lines, or cells, that were left out for one reason.
type Skipped struct {
	What      string `json:"what"`
	Count     int    `json:"count"`
	FirstLine int    `json:"first_line"`
}

// Import adds all the files or, on an error, none.
func Import(ctx context.Context, db *store.Store, paths []string, o Options) (summaries []Summary, err error) {
	err = db.Batch(func(batch *store.Batch) error {
		for _, path := range paths {
			summary, err := mergeOrImport(ctx, batch, path, o)
			if err != nil {
				return err
			}
			summaries = append(summaries, summary)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return summaries, nil
}

func mergeOrImport(ctx context.Context, batch *store.Batch, path string, o Options) (Summary, error) {
	isDatabase, err := batch.IsOtherDatabase(path)
	if err != nil {
		return Summary{}, message.Errorf("%s: %w", path, err)
	}
	if !isDatabase {
		return importFile(ctx, batch, path, o)
	}

	summary, err := merge(ctx, batch, path, o)
	summary.Columns = []Column{}
	return summary, err
}

func importFile(ctx context.Context, batch destination, path string, o Options) (Summary, error) {
	file, err := openSource(path, o)
	if err != nil {
		return Summary{}, err
	}
	defer func() { _ = file.Close() }() // it was only read
	f := &fileImport{ctx: ctx, batch: batch, Options: o, Summary: Summary{File: path, Skipped: []Skipped{}, Notes: append([]string{}, file.notes...)}}
	f.share = file.Share
	f.begin()
	f.Run.Kind, f.Run.Finished, f.Run.Source, f.Run.Digest = bench.KindImport, true, filepath.Base(path), o.digestOfPart(file.Digest)
	if earlier, err := batch.Imported(f.Run.Digest); err != nil {
		return Summary{}, err
	} else if earlier != 0 && !o.Again {
		f.Already, f.Runs = true, []bench.RunID{earlier}
		return f.Summary, nil
	}
	if err = f.read(file.File); err == nil {
		err = f.finish()
	}
	if err != nil {
		return Summary{File: path, Form: f.Form, Columns: f.Summary.Columns}, message.Errorf("%s: %w", path, err)
	}
	return f.Summary, nil
}

func (f *fileImport) read(file *textfile.File) error {
	in := bufio.NewReaderSize(file, headSize)
	head, err := in.Peek(headSize)
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	lines := strings.Split(string(head), "\n")
	if err == nil {
		lines = lines[:len(lines)-1] // cut off
	}
	h, err := findHeader(lines, f.Options.Columns)
	switch {
	case isJSON(head):
		return errJSON
	case !isCapture(lines) && isMonitorText(lines, h, err):
		return f.readMonitor(in, file, lines)
	case err != nil:
		return err
	case h != nil && (h.complete() || !isCapture(lines)):
		return f.readTable(in, file, h, lines[h.line:])
	case isCapture(lines) && f.Links:
		return needOption("a terminal capture names no receivers: leave out %v", option.Links)
	case isCapture(lines):
		return f.readCapture(in)
	}
	return message.Errorf("%w. Name the column with %v rssi=HEADER or, in a file without a header, %v rssi=NUMBER. "+
		"Give %v if the headers are garbled", errUnknownForm, option.Columns, option.Columns, option.Encoding)
}
