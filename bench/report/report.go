// Package report writes runs as one HTML page to hand to a customer, and draws
// the vendor's model, paths and coverage maps. Its words are in wording.Current.
package report

import (
	"context"
	"io"

	"lra1bench/bench"
	"lra1bench/bench/analysis"
	"lra1bench/bench/covermap"
	"lra1bench/bench/store"
	"lra1bench/bench/terrain"
	"lra1bench/bench/wording"
	"lra1bench/driver/radio"
	"lra1bench/internal/report"
	"lra1bench/predict/propagation"
)

// MaxRuns is how many runs one page lays side by side.
const MaxRuns = report.MaxRuns

// Format is a picture's file format.
type Format string

// The formats of PlotModel and PlotPath.
const (
	SVG = Format(report.SVG)
	PNG = Format(report.PNG)
)

// Write writes the page. Each run is fitted on its own. version is the tool's.
func Write(w io.Writer, db *store.Store, runs []bench.Run, o analysis.FitOptions, version string) error {
	return WriteOverTerrain(w, db, runs, o, nil, version)
}

// WriteOverTerrain is Write with the ground for the coverage maps, which may be nil.
func WriteOverTerrain(w io.Writer, db *store.Store, runs []bench.Run, o analysis.FitOptions, ground terrain.Source, version string) error {
	return report.Write(context.Background(), w, db, runs, report.Options{Language: wording.Current(), Fit: o, Ground: ground, Version: version})
}

// PlotModel draws the vendor's model alone, with the least and the most sensitive of the modes.
func PlotModel(w io.Writer, format Format, l propagation.Link, p radio.Power, modes []radio.Mode) error {
	return report.PlotModel(w, report.Format(format), l, p, modes, wording.Current())
}

// PlotPath draws a link's profile, lifted by the earth's bulge, under the first Fresnel zone.
func PlotPath(w io.Writer, format Format, p *analysis.Path) error {
	return report.PlotPath(w, report.Format(format), p, wording.Current())
}

// PlotCoverage writes the map as a PNG that stands alone, with its legend and notes.
func PlotCoverage(w io.Writer, m *covermap.Map) error {
	return report.PlotCoverage(w, m, wording.Current())
}
