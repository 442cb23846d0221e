package main

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"lra1bench/cmd/lra1bench/internal/draft"
	"lra1bench/cmd/lra1bench/internal/options"
	"lra1bench/internal/message"
	"lra1bench/internal/present"
)

// extension returns the format that a file's name asks for, such as "csv".
func extension(path string) string {
	return strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
}

// guardDatabase keeps a slip of the hand from writing over the measurements.
func (a *app) guardDatabase(path string) error {
	target, err := os.Stat(path)
	if db, dbErr := os.Stat(options.DB.Get(a.options)); err == nil && dbErr == nil && os.SameFile(target, db) {
		return options.Usagef("%s is the database: name another file", path)
	}
	return nil
}

// interruptible fails once its context has ended.
type interruptible struct {
	ctx context.Context
	out io.Writer
}

func (w interruptible) Write(p []byte) (int, error) {
	if err := w.ctx.Err(); err != nil {
		return 0, err
	}
	return w.out.Write(p)
}

// writeFile replaces the file only once all is written. "-" is standard output.
func (a *app) writeFile(ctx context.Context, path string, content func(io.Writer) error) error {
	write := func(w io.Writer) error { return content(interruptible{ctx, w}) }
	if path == "-" {
		a.term.Flush()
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
	f, err := draft.Create(path)
	if err != nil {
		return message.Errorf("cannot write %s: %w", path, errors.Unwrap(err))
	}
	defer func() { _ = os.Remove(f.Name()) }() // gone already if all went well
	if err := errors.Join(write(f), f.Close(), ctx.Err()); err != nil {
		return err
	}
	if err := os.Rename(f.Name(), path); err != nil {
		return message.Errorf("cannot replace %s (is it open in another program?): %w", path, errors.Unwrap(err))
	}
	return nil
}

// wrote confirms a file, unless that went to standard output.
func (a *app) wrote(path string) error {
	if path == "-" {
		return nil
	}
	return a.show(map[string]string{"file": path}, func(p *present.Page) { p.Linef("Wrote %s.", path) })
}

// knownFormats are those that other programs recognise by a file's name.
var knownFormats = strings.Split("csv,tsv,json,geojson,xml,kml,kmz,gpx,html,htm,md,pdf,doc,docx,xls,xlsx,ods,odt,pptx,png,jpg,jpeg,svg,zip,gz,db,sqlite", ",")

// namesOtherFormat reports whether a file's name promises a format that is none of those written.
func namesOtherFormat(path string, written ...string) bool {
	return slices.Contains(knownFormats, extension(path)) && !slices.Contains(written, extension(path))
}
