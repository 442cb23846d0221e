package main

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"lra1bench/bench/terrain"
	"lra1bench/cmd/lra1bench/internal/options"
	"lra1bench/internal/message"
	"lra1bench/internal/phrase"
	"lra1bench/internal/present"
)

func (a *app) terrainCommand() *cobra.Command {
	group := &cobra.Command{
		Use: "terrain", Short: "Fetch elevation tiles for use without a network", Args: cobra.NoArgs,
		RunE: func(c *cobra.Command, _ []string) error { return c.Help() },
	}
	group.AddCommand(a.command(&cobra.Command{
		Use: "fetch", Short: "Fill a folder with GSI's elevation tiles for an area of Japan",
		Long: "Fill a folder with elevation tiles of the Geospatial Information Authority of Japan (GSI), " +
			"and with its pale map, for the --terrain of other commands. It counts the tiles and asks first. Run again, it gets " +
			"only what is missing or broken. No other command makes a request.",
		Example: "  lra1bench terrain fetch --terrain tiles --center 35.853,139.580 --radius 3km\n" +
			"  lra1bench terrain fetch --terrain tiles --from 35.99,139.08 --to 36.02,139.12 --dry-run",
	}, a.fetchTerrain, fetchFlags))
	return group
}

var fetchFlags = options.Set{
	options.Terrain.Help("`DIR` to fill"),
	options.From, options.To, options.Border, options.Center, options.Radius, options.Zoom, options.MaxTiles, options.Rate,
	options.URL,
	options.DryRun.Help("count the tiles and stop"),
}

type fetchJSON struct {
	Dir       string `json:"terrain"`
	Server    string `json:"url"`
	Tiles     int    `json:"tiles"`
	Pending   int    `json:"pending_tiles"`
	MostFiles int    `json:"most_files"`
	// Result is nil after --dry-run.
	Result *terrain.Progress `json:"result"`
	Credit string            `json:"credit"`
}

func (a *app) fetchTerrain(ctx context.Context, _ []string) error {
	o := a.options
	area := o.TileArea()
	fetcher, interval := a.newFetcher(area)
	onlyCount := options.DryRun.Get(o)
	if err := o.Err(); err != nil {
		return err
	}

	pending, mostFiles, err := fetcher.Pending(ctx, area)
	if err != nil {
		return err
	}
	document := fetchJSON{
		Dir: fetcher.Dir, Server: fetcher.Server.String(), Credit: terrain.GSICredit,
		Tiles: area.Tiles(), Pending: pending, MostFiles: mostFiles,
	}
	plan := describeFetch(area, document, interval)
	if onlyCount {
		return a.show(document, func(p *present.Page) { p.Add(present.Statement, plan) })
	}

	a.term.Sayf("%v", plan)
	if pending > 0 {
		agreed, err := a.confirm(ctx, message.New("Fetch them from %v into %s?", fetcher.Server, fetcher.Dir))
		if err != nil {
			return err
		}
		if !agreed {
			return message.Errorf("nothing was fetched")
		}
	}

	result, err := fetcher.Fetch(ctx, area)
	if err != nil {
		a.term.Sayf("Tiles done: %d of %d. They are kept, and the same command goes on from there.", result.Done(), area.Tiles())
		return err
	}
	if result.Empty == area.Tiles() {
		return message.Errorf("%v has no elevations for this area: it is sea or outside Japan, or --url is wrong", fetcher.Server)
	}

	if left, _, err := fetcher.Pending(ctx, area); err == nil && left > 0 {
		a.term.Sayf("Warning: the server did not give the pale map for %d tiles, so maps lack a background there. The same command tries again.", left)
	}
	document.Result = &result
	return a.show(document, func(p *present.Page) { describeFetched(p, document) })
}

// newFetcher also returns the least time from one request to the next.
func (a *app) newFetcher(area terrain.Area) (terrain.Fetcher, time.Duration) {
	o := a.options
	if options.Terrain.Get(o) == "" {
		o.Refuse(message.Errorf("--terrain is missing: name the folder to fill"))
	}
	if limit := options.MaxTiles.Get(o); area.Tiles() > limit {
		o.Refuse(message.Errorf("the area has %d tiles, over the limit of %d: give a smaller area, a lower --zoom or a higher --max-tiles", area.Tiles(), limit))
	}

	const politeRate = 10
	rate := options.Rate.Get(o)
	if rate > politeRate && strings.Contains(strings.ToLower(options.URL.Get(o)), "gsi.go.jp") {
		o.Check(options.Rate, message.Errorf("GSI's server is a public service: give %d or less", politeRate))
	}
	if o.Err() != nil {
		return terrain.Fetcher{}, 0
	}

	interval := time.Duration(float64(time.Second) / rate)
	server, err := terrain.NewServer(options.URL.Get(o), fmt.Sprintf("lra1bench/%s (terrain fetch)", toolVersion()), interval)
	if err != nil {
		o.Check(options.URL, err)
		return terrain.Fetcher{}, 0
	}
	server.OnRetry = func(cause error, wait time.Duration) {
		a.term.Sayf("Trying again in %v: %v", wait.Round(time.Second), cause)
	}

	showProgress := func(p terrain.Progress) {
		share := float64(p.Done()) / float64(area.Tiles())
		a.term.Progress(share, func() message.Message {
			return message.New("Tiles: %d of %d, %.1f MB", p.Done(), area.Tiles(), megabytes(p))
		})
	}
	return terrain.Fetcher{Dir: options.Terrain.Get(o), Server: server, Basemap: true, OnProgress: showProgress}, interval
}

func megabytes(p terrain.Progress) float64 { return float64(p.Bytes) / 1e6 }

func describeFetch(area terrain.Area, plan fetchJSON, interval time.Duration) message.Message {
	width, height := area.Size()
	text := message.New("Tiles: %d, for %.1f km by %.1f km in %.0f m pixels. Still to fetch: %d.",
		plan.Tiles, float64(width)/1000, float64(height)/1000, float64(area.Resolution()), plan.Pending)
	if plan.Pending == 0 {
		return text
	}

	fewest := min(2*plan.Pending, plan.MostFiles) // elevations and the pale map
	timeFor := func(requests int) message.Message { return phrase.Wait(time.Duration(requests) * interval) }
	return message.Sentences(text, message.New("Requests: %d (about %v), or up to %d (%v) where coarser layers must fill gaps.",
		fewest, timeFor(fewest), plan.MostFiles, timeFor(plan.MostFiles)))
}

func describeFetched(p *present.Page, fetched fetchJSON) {
	result := *fetched.Result
	p.Linef("New files in %s: %d (%.1f MB). Requests made: %d.", fetched.Dir, result.Files, megabytes(result), result.Requests)
	p.Linef("Tiles: %d complete, %d with gaps, %d without data.", result.Complete, result.Partial, result.Empty)
	if result.Complete < fetched.Tiles {
		p.Linef("Gaps are water, or land that the server has no data for. They are not taken as 0 m.")
	}
	p.Add(present.Statement, message.Released(fetched.Credit))
}
