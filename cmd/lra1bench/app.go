package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"lra1bench/bench/wording"
	"lra1bench/cmd/lra1bench/internal/options"
	"lra1bench/cmd/lra1bench/internal/terminal"
	"lra1bench/cmd/lra1bench/internal/view"
)

// app is what every command works with.
type app struct {
	options *options.Options // nil until a command runs
	term    *terminal.Terminal
	out     io.Writer
	json    bool
	// attended is true if the user may be asked.
	attended bool
}

type action func(ctx context.Context, args []string) error

// command completes c with its flags and with the loading of its options.
func (a *app) command(c *cobra.Command, do action, flags ...func(*pflag.FlagSet)) *cobra.Command {
	if c.Args == nil {
		c.Args = cobra.NoArgs
	}
	c.Flags().SortFlags = false
	for _, add := range flags {
		add(c.Flags())
	}
	c.RunE = func(c *cobra.Command, args []string) (err error) {
		if a.options, err = options.Load(c); err != nil {
			return err
		}
		a.json = a.options.Bool("json")
		a.attended = !a.options.Bool("yes") && a.term.Attended()
		if err := a.options.Err(); err != nil {
			return err
		}
		return do(c.Context(), args)
	}
	return c
}

// show prints a result: the document under --json, and else what text lays out.
func (a *app) show(document any, text func(*view.Page)) error {
	a.term.Clear()
	if a.json {
		encoder := json.NewEncoder(a.out)
		encoder.SetIndent("", "  ")
		encoder.SetEscapeHTML(false)
		return encoder.Encode(document)
	}
	var page view.Page
	text(&page)
	_, err := io.WriteString(a.out, page.String())
	return err
}

func (a *app) confirm(ctx context.Context, question string) (bool, error) {
	if a.options.Bool("yes") {
		return true, nil
	}
	if !a.attended {
		return false, fmt.Errorf("%s\n%s", question, wording.T("There is no terminal to ask at, so nothing was changed: give --yes to agree"))
	}
	answer, err := a.term.Ask(ctx, question+" [y/N]")
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return options.IsYes(answer), err
}

// consent implements session.Consent. --yes does not reach to what may be lost for good.
func (a *app) consent(ctx context.Context, question string, restorable bool) (bool, error) {
	if !restorable && !a.attended {
		return false, fmt.Errorf("%s\n%s", question, wording.T("Only a person can agree to that, so nothing was changed: run this at a terminal, without --yes"))
	}
	if a.options.Bool("yes") {
		a.term.Sayf("%s Yes, by --yes.", question)
	}
	return a.confirm(ctx, question)
}
