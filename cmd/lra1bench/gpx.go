package main

import (
	"path/filepath"

	"lra1bench/bench"
	"lra1bench/bench/importer"
	"lra1bench/bench/store"
	"lra1bench/bench/track"
	"lra1bench/cmd/lra1bench/internal/options"
	"lra1bench/driver/gps"
	"lra1bench/internal/message"
	"lra1bench/internal/present"
)

var cellFlags = options.Set{options.Sheet, options.DateOrder}

var trackFlags = options.Set{options.GPX, options.ClockOffset}

// addSourceOptions reads the flags of cellFlags and trackFlags.
func (a *app) addSourceOptions(settings *importer.Options) (err error) {
	o := a.options
	settings.Sheet = options.Sheet.Get(o)
	settings.Dates = options.DateOrder.Get(o)
	if options.GPX.Get(o) != "" && settings.Distance != nil {
		o.Check(options.Distance, message.Errorf("with --gpx, distances come from the track: give only one of the two"))
	}

	settings.Track, err = a.placer(settings.Run.Origin)
	return err
}

// placeOnTrack is `runs edit --gpx`.
func (a *app) placeOnTrack(db *store.Store, run bench.Run) (present.EditOutcome, error) {
	switch {
	case a.flagged(spotEditFlags...):
		return present.EditOutcome{}, options.Usagef("--gpx takes the packets off their spots: change a spot in an edit of its own")
	case !a.flagged(options.GPX) || options.GPX.Get(a.options) == "":
		return present.EditOutcome{}, options.Usagef("placing packets needs --gpx FILE")
	}

	origin := run.Origin
	if a.flagged(options.Origin) {
		origin = options.Origin.Get(a.options)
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

	made, err := db.Place(run.ID, store.Track{Name: filepath.Base(options.GPX.Get(a.options)), Origin: placer.Origin, At: placer.At}, changes...)
	return present.EditOutcome{Made: &made, Placing: &result}, err
}

// placer reads the flags of trackFlags. It returns nil without --gpx.
func (a *app) placer(origin *gps.Position) (*track.Placer, error) {
	o := a.options
	path := options.GPX.Get(o)
	offset := options.ClockOffset.Get(o)

	switch {
	case path == "" && o.Given(options.ClockOffset):
		o.Check(options.ClockOffset, message.Errorf("it needs --gpx FILE"))
	case path != "" && origin == nil:
		o.Check(options.GPX, message.Errorf("it needs --origin LAT,LON, the place of the fixed module"))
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
