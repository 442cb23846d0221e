package report_test

import (
	"html"
	"os"
	"regexp"
	"strings"
	"testing"

	"lra1bench/bench"
	"lra1bench/bench/analysis"
	"lra1bench/bench/report"
	"lra1bench/bench/wording"
	"lra1bench/driver/radio"
	"lra1bench/internal/rig"
)

func speakJapanese(t *testing.T) {
	wording.Use(wording.Japanese)
	t.Cleanup(func() { wording.Use(wording.English) })
}

var (
	unread    = regexp.MustCompile(`(?s)<style>.*?</style>|<pre>.*?</pre>|<code>.*?</code>`)
	attribute = regexp.MustCompile(`<[^>]*-label="([^"]*)"[^>]*>`)
	tag       = regexp.MustCompile(`<[^>]*>`)
	name      = regexp.MustCompile(`lra1bench( [a-z]+)*|--[a-z-]+|SF\d+BW\S*|i2-electronics|\b(dBm|dBi|MHz|kHz|GFSK|GPS|LRA1|LoRa|RMS|RSSI|SNR|PORT|Ssave)\b`)
	word      = regexp.MustCompile(`[A-Za-z]{3,}`)
)

func englishIn(page string) []string {
	text := attribute.ReplaceAllString(unread.ReplaceAllString(page, " "), " $1 ")
	text = html.UnescapeString(tag.ReplaceAllString(text, " "))
	return word.FindAllString(name.ReplaceAllString(text, " "), -1)
}

func TestAJapaneseReportHasNoEnglish(t *testing.T) {
	speakJapanese(t)
	db := rig.NewDatabase()
	defer db.Remove()

	var all []bench.Run
	for _, kind := range []bench.Kind{bench.KindSweep, bench.KindTune, bench.KindSoak, bench.KindWalk, bench.KindListen, bench.KindImport} {
		run := rig.Run()
		run.Kind = kind
		run.Note, run.ToolVersion = "現場", "1.0"
		run.Moving = kind == bench.KindWalk || kind == bench.KindListen
		packets := rig.Survey(run.Link, 13, 5, 30, 100, 200, 400, 800, 1600)
		switch kind {
		case bench.KindSoak, bench.KindTune:
			packets = steady(400)
		case bench.KindWalk:
			run.Origin = packets[0].Position
		}
		all = append(all, db.Add(run, packets))
	}

	pages := [][]bench.Run{all, {db.Add(all[0], nil)}}
	for i := range all {
		pages = append(pages, all[i:i+1])
	}
	for _, runs := range pages {
		var page strings.Builder
		if err := report.Write(&page, db.Store, runs, analysis.FitOptions{}, "1.0"); err != nil {
			t.Fatal(err)
		}
		if left := englishIn(page.String()); left != nil || !strings.Contains(page.String(), `<html lang="ja">`) || strings.Contains(page.String(), "%!") {
			t.Errorf("%s, %d runs: %q", runs[0].Kind, len(runs), left)
		}
	}
}

// Some branches of the template need runs that the test above does not make.
func TestEveryTextOfTheTemplateIsTranslated(t *testing.T) {
	source, err := os.ReadFile("../../internal/report/page.html")
	if err != nil {
		t.Fatal(err)
	}
	for _, match := range regexp.MustCompile(`\bt "([^"]*)"`).FindAllStringSubmatch(string(source), -1) {
		var none []any
		if format := match[1]; wording.Japanese.Sprintf(format, none...) == wording.English.Sprintf(format, none...) {
			t.Errorf("no translation of %q", format)
		}
	}

	bare := regexp.MustCompile(`(?s)\{\{.*?\}\}`).ReplaceAllString(string(source), " ")
	if left := englishIn(bare); left != nil {
		t.Errorf("words outside the catalogue: %q", left)
	}
}

func TestNoParagraphIsSaidTwice(t *testing.T) {
	run := rig.Run()
	run.Link.Gain[0] = 9
	run.Link.Height = [2]radio.Meters{6, 6} // puts spots in nulls, for caveats
	packets := rig.Survey(run.Link, 13, 74, 111, 222, 223, 400, 800, 1600, 3200, 6400)
	run.Origin = packets[0].Position

	said := map[string]bool{}
	for _, paragraph := range regexp.MustCompile(`<p[ >].*?</p>`).FindAllString(render(t, run, packets), -1) {
		text := tag.ReplaceAllString(paragraph, "")
		if said[text] {
			t.Errorf("twice: %s", text)
		}
		said[text] = true
	}
}

func TestAGridTooLargeForTheFirstPageFollowsWhole(t *testing.T) {
	var distances []radio.Meters
	for i := range 80 {
		distances = append(distances, radio.Meters(100+20*i))
	}
	run := rig.Run()
	page := render(t, run, rig.Survey(run.Link, 13, distances...))
	expect(t, page, "verdict", "at 24 of 80 places")
	if _, grid, _ := strings.Cut(page, `<section class="grid">`); strings.Count(strings.Split(grid, "</table>")[0], "<tr>") != 81 {
		t.Error("the whole grid is missing")
	}
	if strings.Contains(render(t, run, steady(400)), `<section class="grid">`) {
		t.Error("a small grid is shown twice")
	}
}
