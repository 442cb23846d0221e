package main

import (
	"context"
	"errors"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"lra1bench/bench"
	"lra1bench/bench/export"
	"lra1bench/bench/store"
	"lra1bench/cmd/lra1bench/internal/options"
	"lra1bench/internal/message"
	"lra1bench/internal/present"
	"lra1bench/predict"
	"lra1bench/predict/propagation"
)

// openRuns opens the database and picks the runs that args name, or the latest.
func (a *app) openRuns(args []string) (_ *store.Store, picked []bench.Run, err error) {
	if err := a.options.Err(); err != nil {
		return nil, nil, err
	}
	for _, arg := range args {
		if id, err := strconv.ParseInt(arg, 10, 64); (err != nil || id < 1) && arg != "latest" && arg != "all" {
			return nil, nil, options.Usagef("%.40q is not a run: give its number from `lra1bench runs`, latest or all", arg)
		}
	}
	db, err := store.Open(options.DB.Get(a.options), store.Existing)
	if err != nil {
		return nil, nil, err
	}
	all, err := db.Runs()
	if err == nil {
		picked, err = pickRuns(all, args)
	}
	if err != nil {
		return nil, nil, errors.Join(err, db.Close())
	}
	return db, picked, nil
}

func pickRuns(all []bench.Run, args []string) (picked []bench.Run, err error) {
	if len(all) == 0 {
		return nil, message.Errorf("the database holds no runs yet: measure or import something first")
	}
	if len(args) == 0 {
		args = []string{"latest"}
	}
	for _, arg := range args {
		found := false
		for i, run := range all {
			if id, _ := strconv.ParseInt(arg, 10, 64); bench.RunID(id) != run.ID && arg != "all" && (arg != "latest" || i < len(all)-1) {
				continue
			}
			if found = true; !slices.ContainsFunc(picked, func(r bench.Run) bool { return r.ID == run.ID }) {
				picked = append(picked, run)
			}
		}
		if !found {
			return nil, message.Errorf("there is no run %s: the latest is %d, and `lra1bench runs` lists them", arg, all[len(all)-1].ID)
		}
	}
	return picked, nil
}

// openJudged is openRuns with the user's criteria, and with any link flags as corrections.
// Reading from the database stops once ctx ends.
func (a *app) openJudged(ctx context.Context, args []string) (*store.Store, []bench.Run, error) {
	a.options.Criteria(predict.DefaultCriteria()) // mistakes first, before a missing database
	a.options.Link(propagation.VendorLink(), options.Flag)
	db, runs, err := a.openRuns(args)
	if err != nil {
		return nil, nil, err
	}
	for i := range runs {
		runs[i].Criteria, runs[i].Link = a.options.Criteria(runs[i].Criteria), a.options.Link(runs[i].Link, options.Flag)
	}
	return db.WithContext(ctx), runs, nil
}

func (a *app) runsCommand() *cobra.Command {
	c := a.command(&cobra.Command{Use: "runs", Short: "List, correct or delete the stored runs"}, a.runs)
	c.AddCommand(a.editCommand(), a.deleteCommand())
	return c
}

func (a *app) runs(context.Context, []string) error {
	path, described := options.DB.Get(a.options), []export.RunJSON{}
	if db, err := store.Open(path, store.Existing); !errors.Is(err, store.ErrNoDatabase) {
		if err != nil {
			return err
		}
		defer db.Close()
		runs, err := db.Runs()
		if err != nil {
			return err
		}
		if described, err = export.Describe(db, runs); err != nil {
			return err
		}
	}
	return a.show(map[string][]export.RunJSON{"runs": described}, func(p *present.Page) {
		if len(described) == 0 {
			p.Linef("There are no runs in %s yet.", path)
			return
		}
		p.Runs(described)
	})
}
