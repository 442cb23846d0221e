package main

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"lra1bench/predict"
)

func TestARecommendationNamesTheSpotsThatItAbandons(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	a := s.answer("sweep --sim -y --payload 24 --height 4,1.5 --distance 30,60,90,130,200,300,450,700 --sim-shadowing 12 --sim-excess-loss 45 --seed 9")
	if r := a.Recommended; r.Mode != "SF7BW125CR4/5" || !slices.Equal(r.FailsAt, []float64{450, 700}) {
		t.Errorf("got %+v", r)
	}
	for _, page := range []string{s.run("compare"), s.run("report -o -")} {
		s.expect(page, "It fails at 450 m and 700 m.", "SF12BW125CR4/5 at 13 dBm delivers, but lacks up to 5.6 dB", "lost 0 of 120 packets")
	}
}

func TestTheWorstHourHasTheOutage(t *testing.T) {
	t.Parallel()
	a := newSite(t).answer("soak --sim --mode SF9BW125 --duration 4h --sim-outage 3h+170s")
	if w := a.Timeline.Worst; w.Lost != 17 || w.Sent != 360 {
		t.Errorf("got %+v", w)
	}
}

func TestAShadowIsNotCalledInterference(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	s.run("walk --sim --sim-tour --interval 8s")
	s.expect(s.run("fit"), "An obstacle can do that")
	for _, command := range []string{"fit --details", "coverage --at 35.853,139.581", "report -o -"} {
		s.forbid(s.run("%s", command), "interference")
	}

	s.run("walk --sim --sim-random-loss 4%%")
	s.expect(s.run("fit"), "such as interference")
}

func TestSoakTakesTheWholeLinkThatTuneMeasured(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	s.run("tune --sim --payload 24 --height 4,2 --gain 3,0 --cable-loss 1 --channel 30 --margin 12 --distance 300")
	taken := s.answer("soak --sim --duration 5m")
	given := s.answer("soak --sim --duration 5m --payload 12 --gain 1 --distance 200")

	runs := s.runs()
	if tune, soak := runs[0], runs[1]; soak.Link != tune.Link || soak.Plan.Air != tune.Plan.Air || soak.Criteria != tune.Criteria || taken.Results[0].Distance != 300 {
		t.Errorf("tune had %+v, and soak %+v", tune, soak)
	}
	if r := runs[2]; r.Plan.Payload != 12 || r.Link.Gain[0] != 1 || r.Link.Height[0] != 4 || given.Results[0].Distance != 200 {
		t.Errorf("flags did not win: %+v", r)
	}
}

func TestAnUnboundedReachIsNoFigure(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	s.run("sweep --sim -y --payload 24 --height 4,1.5 --sim-shadowing 8 --seed 3 --distance 40,41,120,121,300,450,800,1500")
	for _, page := range []string{s.run("fit --details"), s.run("report -o -")} {
		s.expect(page, "not known")
		s.forbid(page, "410 m", "unbounded", "that the fit gives")
	}
}

func TestOnlyAWeakSpotIsToldToLeaveANull(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	for excess, want := range map[int]int{10: 0, 62: 1} {
		a := s.answer("sweep --sim -y --sf 7 --sim-shadowing 0 --distance 13.8,14 --sim-excess-loss %d", excess)
		if got := a.count(predict.CodeNearNull); got != want {
			t.Errorf("a margin of %v has the advice %d times", a.Results[0].Margin, got)
		}
	}
}

func TestAWalkNamesItsDirection(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	s.run("import testdata/cases/power-13.csv --origin 35,139")
	s.expect(s.run("compare"), "To the north, ")
	s.expect(s.run("fit"), "to the north only")
}

func TestAFitOwnsUpToAPowerThatWasNotMeasured(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	s.run("import testdata/cases/power-13.csv testdata/cases/power-20.csv --origin 35,139")
	s.forbid(s.run("fit 1"), "not measured", "disagree")
	s.expect(s.run("fit 1 --power 20"), "Run 1 was not measured at 20 dBm")
	s.expect(s.run("fit all"), "Run 1 was not measured at 20 dBm", "run 1 is 7 dB stronger")
}

func TestAnEmptyRemedyLeavesNoTrace(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	s.run("import testdata/cases/remedy-nil.csv --mode SF7BW125 --power 13 --height 10")
	s.expect(s.run("compare"), "lacks 5.8 dB. ! ")
	s.forbid(s.run("compare --json")+s.run("compare --lang ja"), "remedy (", "<nil>")
}

func TestAPlaceHoldsOnlyIfItDelivers(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	s.run("import testdata/cases/holds-under-95.csv --origin 35,139 --mode SF7BW125 --power 14")
	page := s.run("coverage --mode SF12BW125 --at 35,139.005 --at 35,138.992")
	s.expect(page, "94% not known", "92% not known")
}

func TestEveryAnswerWarnsOfAnUncertifiedAntenna(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	profile := filepath.Join(t.TempDir(), "flat.csv")
	if err := os.WriteFile(profile, []byte("distance_m,ground_m\n0,0\n50,0\n100,0\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	s.run("sweep --sim -y --sf 7")
	for _, command := range []string{"predict --gain", "path --profile " + profile + " --gain", "fit --for-gain", "compare --gain"} {
		s.expect(s.run("%s 12", command), "voids the certification")
		s.forbid(s.run("%s 3", command), "voids the certification")
	}
}

func TestNoiseCountsInWhichIsBetter(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	const sweep = "sweep --sim -y --sf 9 --count 60 --distance 500 "
	s.run(sweep)
	s.run(sweep + "--sim-excess-loss 26 --sim-noise -104")
	s.run(sweep + "--sim-excess-loss 24 --sim-random-loss 15%%")
	s.run(sweep + "--sim-excess-loss 80")
	s.run(sweep + "--distance 100,200")

	if d := s.answer("compare 1 2").Difference; d.Better != 1 || d.Margin > -5 || d.Interval[1] >= 0 {
		t.Errorf("more signal in more noise: %+v", d)
	}
	s.expect(s.run("compare 2 1")+s.run("report 1 2 -o -"), "Run 1 is better.", "a few centimetres")
	if d := s.answer("compare 1 3").Difference; d.Better != 0 || d.Margin < 5 {
		t.Errorf("more signal with more loss: %+v", d)
	}
	if d := s.answer("compare 4 1").Difference; d.Better != 1 {
		t.Errorf("a dead link: %+v", d)
	}
	s.expect(s.run("compare 1 5"), "No difference is shown.")

	s.run("sweep --sim -y --sf 9 --distance 50")
	if d := s.answer("compare 1 6").Difference; d != nil {
		t.Errorf("two places: %+v", d)
	}
}
