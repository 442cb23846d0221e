package main

import (
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/pflag"
	"golang.org/x/text/width"

	"lra1bench/bench"
	"lra1bench/bench/importer"
	"lra1bench/bench/store"
	"lra1bench/bench/track"
	"lra1bench/cmd/lra1bench/internal/options"
	"lra1bench/driver/gps"
	"lra1bench/internal/message"
	"lra1bench/internal/present"
)

func cellFlags(f *pflag.FlagSet) {
	f.String("sheet", "", "`NAME` or number of the workbook's sheet")
	f.String("date-order", "", "`ORDER` in dates such as 01/02/2026: dmy, mdy or ymd")
}

func trackFlags(f *pflag.FlagSet) {
	f.String("gpx", "", "GPX `FILE` of the end that moved, to place packets by their times")
	f.String("clock-offset", "", "`TIME` to add to the packets' times to get the track's, such as -9h or 40s")
}

// addSourceOptions reads the flags of cellFlags and trackFlags.
func (a *app) addSourceOptions(settings *importer.Options) (err error) {
	o := a.options
	settings.Sheet = o.Text("sheet")
	settings.Dates = importer.DateOrder(o.Choice("date-order", string(importer.DayFirst), string(importer.MonthFirst), string(importer.YearFirst)))
	if o.Text("gpx") != "" && settings.Distance != nil {
		o.Check("distance", message.Errorf("with --gpx, distances come from the track: give only one of the two"))
	}

	settings.Track, err = a.placer(settings.Run.Origin)
	return err
}

// placeOnTrack is `runs edit --gpx`.
func (a *app) placeOnTrack(db *store.Store, run bench.Run) (present.EditOutcome, error) {
	switch {
	case a.flagged(spotEditFlags...):
		return present.EditOutcome{}, options.Usagef("--gpx takes the packets off their spots: change a spot in an edit of its own")
	case !a.flagged("gpx") || a.options.Text("gpx") == "":
		return present.EditOutcome{}, options.Usagef("placing packets needs --gpx FILE")
	}

	origin := run.Origin
	if a.flagged("origin") {
		origin, _ = a.options.Origin()
	}
	changes := a.runChanges(run)
	placer, err := a.placer(origin)
	if err != nil {
		return present.EditOutcome{}, err
	}

	// A trial comes first, since only the whole shows whether the track fits.
	if err := db.Scan(run.ID, func(p *bench.Packet) { placer.Place(p.Time) }); err != nil {
		return present.EditOutcome{}, err
	}
	result, err := placer.Finish()
	if err != nil {
		return present.EditOutcome{}, message.Errorf("run %d: %w\nNothing was changed", run.ID, err)
	}

	made, err := db.Place(run.ID, store.Track{Name: filepath.Base(a.options.Text("gpx")), Origin: placer.Origin, At: placer.At}, changes...)
	return present.EditOutcome{Made: &made, Placing: &result}, err
}

// placer reads the flags of trackFlags. It returns nil without --gpx.
func (a *app) placer(origin *gps.Position) (*track.Placer, error) {
	o := a.options
	path := o.Text("gpx")
	offset, err := parseClockOffset(o.Text("clock-offset"))
	o.Check("clock-offset", err)

	switch {
	case path == "" && o.Given("clock-offset"):
		o.Check("clock-offset", message.Errorf("it needs --gpx FILE"))
	case path != "" && origin == nil:
		o.Check("gpx", message.Errorf("it needs --origin LAT,LON, the place of the fixed module"))
	}
	if err := o.Err(); err != nil || path == "" {
		return nil, err
	}

	recorded, err := track.Open(path)
	if err != nil {
		return nil, err
	}
	return &track.Placer{Track: recorded, Origin: *origin, Offset: offset}, nil
}

// parseClockOffset takes a bare number as seconds.
func parseClockOffset(text string) (time.Duration, error) {
	plain := strings.NewReplacer("−", "-", "ー", "-", " ", "").Replace(strings.ToLower(width.Fold.String(text)))
	if plain == "" {
		return 0, nil
	}

	if strings.Trim(plain, "+-.0123456789") == "" {
		plain += "s"
	}
	offset, err := time.ParseDuration(plain)
	if err != nil {
		return 0, message.Errorf("%.40q is not an offset: write it like 40s, -9h or +5h30m", text)
	}
	return offset, nil
}
