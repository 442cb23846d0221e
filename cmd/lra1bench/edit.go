package main

import (
	"context"

	"github.com/spf13/cobra"

	"lra1bench/bench"
	"lra1bench/bench/store"
	"lra1bench/cmd/lra1bench/internal/options"
	"lra1bench/cmd/lra1bench/internal/view"
	"lra1bench/internal/message"
	"lra1bench/internal/present"
)

// The flags that change a spot, and those that change the run.
var (
	spotEditFlags = options.Set{options.Distance, options.Name, options.Exclude, options.Include}
	runEditFlags  = options.Set{options.Height, options.Gain, options.CableLoss, options.Origin, options.Note, options.GPX, options.ClockOffset}
)

func (a *app) editCommand() *cobra.Command {
	return a.command(&cobra.Command{
		Use: "edit RUN", Short: "Correct a run, or show its spots and corrections", Args: oneRun,
		Long: "Correct a run, or show its spots and corrections. What was first recorded is kept.\n" +
			"Only flags make changes here; config files and variables do not.",
		Example: "  lra1bench runs edit 3\n  lra1bench runs edit 3 --spot 2km --distance 200m\n" +
			"  lra1bench runs edit 3 --spot 4 --exclude\n  lra1bench runs edit 3 --height 4,1.5\n" +
			"  lra1bench runs edit 3 --gpx walk.gpx --origin 35.853,139.580\n  lra1bench runs edit 3 --undo",
	}, a.edit, options.Set{
		options.Spot,
		options.Distance.Once().Help("the spot's right `DISTANCE`"),
		options.Name, options.Exclude, options.Include,
		options.Height.Help("antenna height in `M`: one value, or near,far"),
		options.Gain.Help("antenna gain in `DBI`: one value, or near,far"),
		options.CableLoss.Help("cable loss in `DB`: one value, or near,far"),
		options.Origin.Help("`LAT,LON` of the end that stayed; distances follow from the positions"),
	}, trackFlags, options.Set{options.Note, options.Undo})
}

func oneRun(_ *cobra.Command, args []string) error {
	switch {
	case len(args) == 0 || args[0] == "all":
		return message.Errorf("give one run, by its number from `lra1bench runs`")
	case len(args) > 1:
		return options.Usagef("give one run, without %.40q after it", args[1])
	}
	return nil
}

// flagged reports whether any of the settings is on the command line.
func (a *app) flagged(keys ...options.Key) bool { return a.options.From(keys...) == options.Flag }

func (a *app) switchedOn(p options.Option[bool]) bool { return a.flagged(p) && p.Get(a.options) }

func (a *app) edit(_ context.Context, args []string) error {
	changing := a.flagged(spotEditFlags...) || a.flagged(runEditFlags...)
	switch {
	case a.switchedOn(options.Undo) && (changing || a.flagged(options.Spot)):
		return options.Usagef("--undo takes back the whole last change, so give it alone")
	case a.flagged(options.Spot) && !a.flagged(spotEditFlags...):
		return options.Usagef("--spot needs one of --%s; the other flags change the whole run", spotEditFlags.Joined())
	}

	db, runs, err := a.openRuns(args)
	if err != nil {
		return err
	}
	defer db.Close()

	var outcome present.EditOutcome
	switch {
	case a.switchedOn(options.Undo):
		undone, err := db.Undo(runs[0].ID)
		if err != nil {
			return err
		}
		outcome.Undone = &undone
	case a.flagged(options.GPX, options.ClockOffset):
		if outcome, err = a.placeOnTrack(db, runs[0]); err != nil {
			return err
		}
	case changing:
		made, err := a.applyEdit(db, runs[0])
		if err != nil {
			return err
		}
		outcome.Made = &made
	}
	return a.showEdited(db, runs[0].ID, outcome)
}

func (a *app) applyEdit(db *store.Store, run bench.Run) (bench.Edit, error) {
	spots, err := db.AllSpots(run.ID)
	if err != nil {
		return bench.Edit{}, err
	}
	ofSpot, err := a.spotChanges(run, spots)
	if err != nil {
		return bench.Edit{}, err
	}

	// The spot's come last, so that a distance that is given wins over one from the origin.
	changes := append(a.runChanges(run), ofSpot...)
	if err := a.options.Err(); err != nil {
		return bench.Edit{}, err
	}
	return db.Edit(run.ID, changes...)
}

func (a *app) runChanges(run bench.Run) (changes []bench.Change) {
	o := a.options
	add := func(flag options.Key, field bench.Field, value bench.FieldValue) {
		if a.flagged(flag) {
			changes = append(changes, bench.Change{Field: field, New: value})
		}
	}

	link := o.Link(run.Link, options.Flag)
	add(options.Height, bench.FieldHeight, bench.FieldValue{Height: &link.Height})
	add(options.Gain, bench.FieldGain, bench.FieldValue{Gain: &link.Gain})
	add(options.CableLoss, bench.FieldCableLoss, bench.FieldValue{CableLoss: &link.CableLoss})
	add(options.Note, bench.FieldNote, bench.FieldValue{Text: options.Note.Get(o)})

	if a.flagged(options.Origin) {
		if origin := options.Origin.Get(o); origin != nil {
			add(options.Origin, bench.FieldOrigin, bench.OriginValue(*origin))
		} else {
			o.Check(options.Origin, message.Errorf("give latitude, then longitude, like 35.6812,139.7671"))
		}
	}
	return changes
}

func (a *app) showEdited(db *store.Store, id bench.RunID, outcome present.EditOutcome) error {
	runs, err := db.Runs()
	if err != nil {
		return err
	}
	spots, err := db.AllSpots(id)
	if err != nil {
		return err
	}

	for _, run := range runs {
		if run.ID == id {
			outcome.Run = run
		}
	}
	outcome.Spots = editableSpots(outcome.Run, spots)
	return a.show(view.NewEditOutcomeJSON(outcome), func(p *present.Page) { p.Edited(outcome) })
}
