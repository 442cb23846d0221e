package predict_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"lra1bench/driver/radio"
	"lra1bench/predict"
)

const sf7Threshold radio.DBm = -122.2

func linkAt(near, far radio.Meters) predict.Link {
	l := predict.VendorLink()
	l.Height = [2]radio.Meters{near, far}
	return l
}

// surveyGround measures a site whose mean level is given, and tells the survey of the stated link.
func surveyGround(seed uint64, stated predict.Link, shadowing float64, mean func(radio.Meters) radio.DBm) *predict.Survey {
	r := rand.New(rand.NewPCG(seed, 11))
	s := &predict.Survey{Link: stated}
	for d := radio.Meters(50); d < 13_000; d *= 2 {
		here := float64(mean(d)) + shadowing*r.NormFloat64()
		for n := range 80 {
			o := predict.Observation{Distance: d, Threshold: []radio.DBm{sf7Threshold, -135.2}[n%2], Level: radio.DBm(math.NaN())}
			if level := here + 2*r.NormFloat64(); level > float64(o.Threshold)+r.NormFloat64() {
				o.Received, o.Level = true, radio.DBm(math.Round(level))
			}
			s.Add(o)
		}
	}
	return s
}

func overGround(l predict.Link) func(radio.Meters) radio.DBm {
	return func(d radio.Meters) radio.DBm { return l.TwoRay(d, 13) - 30 }
}

func trueReach(l predict.Link, shadowing float64) radio.Meters {
	return l.FullRange(sf7Threshold+30+radio.DBm(1.645*math.Sqrt(shadowing*shadowing+5)), 13)
}

func hasCode(findings []predict.Finding, code predict.Code) bool {
	return slices.ContainsFunc(findings, func(f predict.Finding) bool { return f.Code == code })
}

func TestSaysWhatItDidBeforeTheBreakpoint(t *testing.T) {
	l := linkAt(4, 4)
	site := surveyGround(1, l, 0, overGround(l)).Learn()
	if !hasCode(site.GroundFindings, predict.CodeFollowsTwoRay) {
		t.Errorf("over flat ground: %+v", site.GroundFindings)
	}
	if c := site.Delivery(l.LastNull(), -105); c.Probability > 0.5 {
		t.Errorf("delivery in a null: %+v", c)
	}

	site = surveyGround(1, linkAt(4.6, 4.6), 0, overGround(l)).Learn()
	if !hasCode(site.GroundFindings, predict.CodeNearLeftOut) || site.Delivery(100, sf7Threshold) != nil {
		t.Errorf("with wrong heights: %+v", site.GroundFindings)
	}
	near(t, "reach with wrong heights", float64(site.Reach(sf7Threshold, 0.95).Distance/trueReach(l, 0)), 1, 0.1)

	forest := func(d radio.Meters) radio.DBm { return radio.DBm(-30 - 30*math.Log10(float64(d))) }
	site = surveyGround(1, l, 1, forest).Learn()
	if !hasCode(site.GroundFindings, predict.CodeStraightLine) {
		t.Errorf("without a reflection: %+v", site.GroundFindings)
	}
}

func TestPlacesThatBelieAReach(t *testing.T) {
	l := linkAt(1.5, 1.5)
	s := surveyGround(1, l, 0, overGround(l)) // SF7 gives out at 700 m
	for reach, want := range map[radio.Meters]predict.Code{150: predict.CodeDeliveredBeyondReach, 2000: predict.CodeFailedWithinReach} {
		if got := s.Contradictions(reach, sf7Threshold, 0.95); len(got) != 1 || got[0].Code != want {
			t.Errorf("reach %v: %+v", reach, got)
		}
	}
	if got := s.Contradictions(650, sf7Threshold, 0.95); got != nil {
		t.Errorf("a true reach: %+v", got)
	}
}
