package main

import (
	"context"

	"github.com/spf13/cobra"

	"lra1bench/bench"
	"lra1bench/cmd/lra1bench/internal/options"
	"lra1bench/internal/message"
	"lra1bench/internal/phrase"
	"lra1bench/internal/present"
)

func (a *app) deleteCommand() *cobra.Command {
	return a.command(&cobra.Command{
		Use: "delete RUN", Short: "Delete a run for good, after asking", Args: oneRun,
		Example: "  lra1bench runs delete 3",
	}, a.deleteRun)
}

type deletedJSON struct {
	Run       bench.RunID `json:"run"`
	Simulated bool        `json:"simulated"`
	Packets   int         `json:"packet_count"`
}

func (a *app) deleteRun(ctx context.Context, args []string) error {
	if args[0] == "latest" { // repeated, that would delete one run after another
		return options.Usagef("give the run to delete by its number from `lra1bench runs`")
	}
	db, runs, err := a.openRuns(args)
	if err != nil {
		return err
	}
	defer db.Close()

	run := runs[0]
	packets, err := db.Count(run.ID)
	if err != nil {
		return err
	}
	spots, err := db.AllSpots(run.ID)
	if err != nil {
		return err
	}

	title := phrase.Title(run)
	if run.Simulated {
		title = message.New("%v (simulated)", title)
	}
	agreed, err := a.confirm(ctx, message.New("%v\nDelete it from %s, with its %v, %v and %v? This cannot be undone.", title, options.DB.Get(a.options),
		countPackets(packets), countSpots(len(editableSpots(run, spots))), phrase.Count(len(run.Edits), "%d edit", "%d edits")))
	if err != nil {
		return err
	}
	if !agreed {
		return message.Errorf("nothing was deleted")
	}

	if err := db.DeleteRun(run.ID); err != nil {
		return err
	}
	return a.show(map[string]deletedJSON{"deleted": {run.ID, run.Simulated, packets}}, func(p *present.Page) {
		p.Add(present.Title, title)
		p.Linef("Deleted, with its %v.", countPackets(packets))
	})
}
