package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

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
		a.json, a.attended = a.options.Bool("json"), !a.options.Bool("yes") && a.term.Attended()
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
		return false, fmt.Errorf("%s\nThere is no terminal to ask at, so nothing was changed: give --yes to agree", question)
	}
	answer, err := a.term.Ask(ctx, question+" [y/N]")
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return strings.EqualFold(answer, "y") || strings.EqualFold(answer, "yes"), err
}

// guardDatabase keeps a slip of the hand from writing over the measurements.
func (a *app) guardDatabase(path string) error {
	target, err := os.Stat(path)
	if db, dbErr := os.Stat(a.options.Text("db")); err == nil && dbErr == nil && os.SameFile(target, db) {
		return options.Usagef("%s is the database: name another file", path)
	}
	return nil
}

// writeFile replaces the file only once all is written. "-" is standard output.
func (a *app) writeFile(path string, write func(io.Writer) error) error {
	if path == "-" {
		return write(a.out)
	}
	if err := a.guardDatabase(path); err != nil {
		return err
	}
	if info, err := os.Lstat(path); err == nil && !info.Mode().IsRegular() { // a device or a link must stay one
		f, err := os.OpenFile(path, os.O_WRONLY|os.O_TRUNC, 0)
		if err != nil {
			return err
		}
		return errors.Join(write(f), f.Close())
	}
	f, err := os.CreateTemp(filepath.Dir(path), ".lra1bench-*")
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, errors.Unwrap(err))
	}
	defer func() { _ = os.Remove(f.Name()) }() // gone already if all went well
	_ = f.Chmod(0o644)                         // not every file system has modes
	if err := errors.Join(write(f), f.Close()); err != nil {
		return err
	}
	if err := os.Rename(f.Name(), path); err != nil {
		return fmt.Errorf("cannot replace %s (is it open in another program?): %w", path, errors.Unwrap(err))
	}
	return nil
}
