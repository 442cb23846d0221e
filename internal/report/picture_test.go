package report

import (
	"bytes"
	"math"
	"slices"
	"strings"
	"testing"

	"golang.org/x/image/font/sfnt"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/recorder"

	"lra1bench/bench"
	"lra1bench/bench/analysis"
	"lra1bench/bench/terrain"
	"lra1bench/bench/wording"
	"lra1bench/driver/radio"
	"lra1bench/internal/rig"
	"lra1bench/predict"
)

func withoutJapaneseFont(t *testing.T) {
	found := japaneseFont
	japaneseFont = func() *sfnt.Font { return firstJapaneseFont([]string{"absent.ttc", "page.css"}) }
	t.Cleanup(func() { japaneseFont = found })
}

func rasterised(line string) (drawn string) {
	var canvas recorder.Canvas
	rasterCanvas{&canvas}.FillString(typesetter.Fonts.Lookup(sans(10), 10), vg.Point{}, line)
	for _, action := range canvas.Actions {
		drawn += action.(*recorder.FillString).String
	}
	return drawn
}

func TestWithoutAFontAPNGIsInEnglishAndSaysSo(t *testing.T) {
	withoutJapaneseFont(t)

	if v := PNG.translator(wording.Japanese); v.Tf("free space") != "free space" || !slices.Contains(v.footnotes(), noFontNote) {
		t.Errorf("a PNG is in %s, with the notes %q", v.language, v.footnotes())
	}
	if got := rasterised("at 山頂 (500 m)"); got != "at ?? (500 m)" {
		t.Errorf("drew %q", got)
	}
	if got := rasterised(PNG.drawable(terrain.GSICredit)); strings.Contains(got, "?") || !strings.Contains(got, "GSI") {
		t.Errorf("the credit is %q", got)
	}

	var svg bytes.Buffer
	err := PlotModel(&svg, SVG, predict.VendorLink(), 13, []radio.Mode{radio.GFSK}, wording.Japanese)
	if err != nil || !strings.Contains(svg.String(), "自由空間") {
		t.Errorf("an SVG needs no font, but is not in Japanese (%v)", err)
	}
}

func TestASystemFontGivesTheLetters(t *testing.T) {
	if japaneseFont() == nil {
		t.Skip("no Japanese font on this system")
	}
	if got := rasterised("at 山頂 \U0001F4E1"); got != "at 山頂 ?" {
		t.Errorf("drew %q", got)
	}
	if got := PNG.drawable(terrain.GSICredit); got != terrain.GSICredit {
		t.Errorf("the credit is %q", got)
	}
}

func TestJapaneseWrapsByLetterButNotBeforePunctuation(t *testing.T) {
	got := wrap(lettering(10, black, text.XLeft), "受信電力は、十分です。", 50)
	if want := []string{"受信電力", "は、十分で", "す。"}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestTheChartFollowsTheTwoRayCurveWhereTheFitDoes(t *testing.T) {
	db := rig.NewDatabase()
	defer db.Remove()
	run := rig.Run()
	run.Link.Height = [2]radio.Meters{10, 10}
	packets := rig.Survey(run.Link, 13, 150, 250, 400, 560, 700, 1200, 2500, 5000, 9000)
	f, err := analysis.FitRuns(db.Store, []bench.Run{db.Add(run, packets)}, analysis.FitOptions{})
	if err != nil || !f.FollowsTwoRay() {
		t.Fatalf("the fit is straight (%v)", err)
	}

	null := float64(run.Link.LastNull())
	deepest := math.Inf(1)
	for _, xy := range fitted(f, 0.9*null, 1.1*null, 0) {
		deepest = min(deepest, xy.Y)
	}
	if lobe := fitted(f, 2*null, 3*null, 0)[0].Y; deepest > lobe-15 {
		t.Errorf("%.0f dBm in the null, and %.0f dBm at twice its distance", deepest, lobe)
	}
}
