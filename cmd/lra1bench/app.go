package main

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"lra1bench/bench/wording"
	"lra1bench/cmd/lra1bench/internal/options"
	"lra1bench/cmd/lra1bench/internal/terminal"
	"lra1bench/cmd/lra1bench/internal/view"
	"lra1bench/internal/message"
	"lra1bench/internal/present"
)

// app is what every command works with.
type app struct {
	options  *options.Options // nil until a command runs
	term     *terminal.Terminal
	out      io.Writer
	language wording.Language
	json     bool
	// attended is true if the user may be asked.
	attended bool
}

type action func(ctx context.Context, args []string) error

// command completes c with its flags and with the loading of its options.
func (a *app) command(c *cobra.Command, do action, flags ...options.Set) *cobra.Command {
	if c.Args == nil {
		c.Args = noArguments
	}
	c.Flags().SortFlags = false
	slices.Concat(flags...).AddTo(c.Flags())
	c.RunE = func(c *cobra.Command, args []string) (err error) {
		if a.options, err = options.Load(c, a.term.Sayf); err != nil {
			return err
		}
		a.json = options.JSON.Get(a.options)
		a.attended = !options.Yes.Get(a.options) && a.term.Attended()
		if err := a.options.Err(); err != nil {
			return err
		}
		return do(c.Context(), args)
	}
	return c
}

// show prints a result: the document under --json, and else what text lays out.
func (a *app) show(document any, text func(*present.Page)) error {
	a.term.Flush()
	if a.json {
		encoder := json.NewEncoder(a.out)
		encoder.SetIndent("", "  ")
		encoder.SetEscapeHTML(false)
		return encoder.Encode(document)
	}
	var page present.Page
	text(&page)
	_, err := io.WriteString(a.out, view.Text(page, a.screen()))
	return err
}

func (a *app) screen() terminal.Screen { return terminal.ScreenOf(a.out, a.language) }

func (a *app) depth() present.Depth {
	if options.Details.Get(a.options) {
		return present.Details
	}
	return present.Summary
}

func (a *app) confirm(ctx context.Context, question message.Message) (bool, error) {
	if options.Yes.Get(a.options) {
		return true, nil
	}
	if !a.attended {
		return false, message.Errorf("%v\n%v", question, message.New("There is no terminal to ask at, so nothing was changed: give --yes to agree"))
	}
	answer, err := a.term.Ask(ctx, message.New("%v [y/N]", question))
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return options.IsYes(answer), err
}

// consent implements session.Consent. --yes does not reach to what may be lost for good.
func (a *app) consent(ctx context.Context, question message.Message, restorable bool) (bool, error) {
	if !restorable && !a.attended {
		return false, message.Errorf("%v\n%v", question, message.New("Only a person can agree to that, so nothing was changed: run this at a terminal, without --yes"))
	}
	if options.Yes.Get(a.options) {
		a.term.Sayf("%v Yes, by --yes.", question)
	}
	return a.confirm(ctx, question)
}
