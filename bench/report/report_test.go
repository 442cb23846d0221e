package report_test

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"lra1bench/bench"
	"lra1bench/bench/analysis"
	"lra1bench/bench/report"
	"lra1bench/bench/wording"
	"lra1bench/driver/radio"
	"lra1bench/internal/rig"
)

func Example() {
	db := rig.NewDatabase() // for a real one: store.Open
	defer db.Remove()
	run := db.Add(rig.Run(), rig.Survey(rig.Run().Link, 13, 100, 200, 400, 800, 1600))
	var page strings.Builder
	err := report.Write(&page, db.Store, []bench.Run{run}, analysis.FitOptions{}, "1.0")
	fmt.Println(strings.Contains(page.String(), "The best setting is SF9BW125CR4/5 at 13 dBm, but it was not shown to hold."), err)
	// Output: true <nil>
}

// A page must come out of whatever a day in the field has left.
func TestOddRuns(t *testing.T) {
	db := rig.NewDatabase()
	defer db.Remove()
	link := rig.Run().Link
	for name, spoil := range map[string]func(*bench.Packet){
		"no distance": func(p *bench.Packet) { p.Distance = nil },
		"no mode":     func(p *bench.Packet) { p.Mode = radio.Mode{} },
		"no power":    func(p *bench.Packet) { p.Power = nil },
		"no levels":   func(p *bench.Packet) { p.RSSI = nil },
		"all unknown": func(p *bench.Packet) { p.Outcome, p.RSSI = bench.Unknown, nil },
		"all blocked": func(p *bench.Packet) { p.Outcome, p.RSSI = bench.Blocked, nil },
		"one place":   func(p *bench.Packet) { p.Distance = new(link.LastNull()) },
		"no scatter":  func(p *bench.Packet) { p.Outcome, p.RSSI = bench.Received, new(radio.DBm(-90)) },
	} {
		for _, moving := range []bool{false, true} {
			run, packets := rig.Run(), rig.Survey(link, 13, 100, 200, 400, 800, 1600)
			for _, p := range packets {
				spoil(p)
			}
			run.Moving = moving
			var page strings.Builder
			err := report.Write(&page, db.Store, []bench.Run{db.Add(run, packets), db.Add(run, nil)}, analysis.FitOptions{}, "1.0")
			if text := page.String(); err != nil || !strings.Contains(text, "Nothing was measured") || strings.Contains(text, "NaN") || strings.Contains(text, "Inf") {
				t.Errorf("%s: %v", name, err)
			}
		}
	}
}

func startBrowser(t *testing.T) context.Context {
	browser, err := exec.LookPath("chromium")
	if err != nil && os.Getenv("CI") == "" {
		t.Skip("no chromium on the PATH")
	}

	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewExecAllocator(ctx, append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(browser),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0), chromedp.Flag("disable-component-update", true), chromedp.Flag("disable-quic", true))...)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewContext(ctx)
	t.Cleanup(cancel)
	return ctx
}

func TestInABrowser(t *testing.T) {
	ctx := startBrowser(t)
	db := rig.NewDatabase()
	defer db.Remove()
	a, b := rig.Run(), rig.Run()
	b.Note, b.Link.Gain = `</h3><script>document.title="hacked"</script><img src=x>アンテナB`, [2]radio.DB{0, 0}
	distances := []radio.Meters{30, 60, 100, 200, 400, 800, 1100, 1600}
	runs := []bench.Run{db.Add(a, rig.Survey(a.Link, 13, distances...)), db.Add(b, rig.Survey(b.Link, 13, distances...))}
	runs = append(runs, db.Add(rig.Run(), steady(400)))
	var page bytes.Buffer
	path := filepath.Join(t.TempDir(), "report.html")
	if err := report.Write(&page, db.Store, runs, analysis.FitOptions{}, "1.0"); err != nil || os.WriteFile(path, page.Bytes(), 0o600) != nil {
		t.Fatal(err)
	}

	for _, width := range []int64{1200, 360} {
		if err := chromedp.Do(ctx, chromedp.EmulateViewport(width, 800), chromedp.Navigate("file://"+path)); err != nil {
			t.Fatal(err)
		}
		for claim, script := range map[string]string{
			"nothing sticks out sideways": `document.documentElement.scrollWidth <= innerWidth`,
			"no table scrolls sideways":   `[...document.querySelectorAll(".scroll")].every(s => s.scrollWidth <= s.clientWidth)`,
			"nothing is fetched or run":   `performance.getEntriesByType("resource").length + document.querySelectorAll("script, img").length == 0`,
			"the note is text":            `document.querySelector("#verdict").innerText.includes("<img src=x>アンテナB")`,
			"the verdict comes first":     `document.querySelector(".answer").getBoundingClientRect().bottom < 800`,
			"it is labelled":              `document.title.startsWith("SIMULATED") && [...document.querySelectorAll(".picture")].every(p => p.textContent.includes("SIMULATED"))`,
			"all ten charts are drawn":    `[...document.querySelectorAll(".picture svg")].filter(s => s.getBoundingClientRect().width > 300).length == 10`,
			"lettering is legible":        `[...document.querySelectorAll(".picture text")].every(t => t.getBoundingClientRect().height >= 8)`,
			"the antennas are compared":   `/run 1 has [34]\.\d dB more margin than run 2/.test(document.body.innerText)`,
		} {
			if holds, err := chromedp.Run(ctx, chromedp.Evaluate[bool](script)); !holds || err != nil {
				t.Errorf("at %d px, expected that %s (%v)", width, claim, err)
			}
		}
	}
}

func TestTheFirstPrintedPageStandsAlone(t *testing.T) {
	const width, height = 688, 1016 // A4 within its margins, in CSS pixels
	ctx := startBrowser(t)
	t.Cleanup(func() { wording.Use(wording.English) })

	var distances []radio.Meters
	for i := range 40 {
		distances = append(distances, radio.Meters(5+40*i))
	}
	run := rig.Run()
	run.Link.Height = [2]radio.Meters{6, 6} // puts spots in nulls, for caveats

	for _, language := range []wording.Language{wording.English, wording.Japanese} {
		wording.Use(language)
		packets := rig.Survey(run.Link, 13, distances...)
		run.Origin = packets[0].Position
		for last, moving := range map[string]bool{"#verdict": false, "#coverage": true} {
			run.Moving = moving
			for _, p := range packets {
				p.ID = 0
			}
			page := strings.Replace(render(t, run, packets), "@media print", "@media all", 1)
			path := filepath.Join(t.TempDir(), "report.html")
			if err := os.WriteFile(path, []byte(page), 0o600); err != nil {
				t.Fatal(err)
			}
			if err := chromedp.Do(ctx, chromedp.EmulateViewport(width, height), chromedp.Navigate("file://"+path)); err != nil {
				t.Fatal(err)
			}
			bottom, err := chromedp.Run(ctx, chromedp.Evaluate[float64](`document.querySelector("`+last+`").getBoundingClientRect().bottom`))
			if err != nil || bottom > height {
				t.Errorf("%s: %s ends at %.0f px (%v)", language, last, bottom, err)
			}
		}
	}
}
