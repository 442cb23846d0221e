//go:build scorecard

package predict_test

import (
	"math"
	"slices"
	"testing"

	"lra1bench/internal/scorecard"
	"lra1bench/predict"
)

func count(n *int, happened bool) {
	if happened {
		*n++
	}
}

func TestScorecardOfIntervals(t *testing.T) {
	const sites, sitesAmongNulls = 2000, 300
	var exponents, exponentHits, reachHits, chanceHits int
	var misses []float64
	for i := range uint64(sites) {
		packets, exponent, reach := randomSite(scorecard.FirstSeed + i)
		site := fit(packets)
		if i := site.Censored.ExponentInterval; i != nil {
			exponents++
			count(&exponentHits, i.Low <= exponent && exponent <= i.High)
		}
		if r := site.Reach(-128.2, 0.95); r != nil {
			misses = append(misses, math.Abs(math.Log(float64(r.Distance/reach))))
			count(&reachHits, r.Low <= reach && reach <= r.High)
			i := site.Delivery(reach, -128.2).Interval
			count(&chanceHits, i.Low <= 0.95 && 0.95 <= i.High)
		}
	}
	near(t, "share of sites with a reach", float64(len(misses))/sites, 1, 0.08)

	fewest := sitesAmongNulls
	for _, l := range []predict.Link{linkAt(1.5, 1.5), linkAt(4, 4), linkAt(10, 10), linkAt(1.5, 10)} {
		want, covered := trueReach(l, 3), 0
		var ratios []float64
		for i := range uint64(sitesAmongNulls) {
			site := surveyGround(scorecard.FirstSeed+i, l, 3, overGround(l)).Learn()
			r := site.Reach(sf7Threshold, 0.95)
			if r == nil {
				t.Fatalf("%v, site %d: no reach", l.Height, i)
			}
			ratios = append(ratios, float64(r.Distance/want))
			count(&covered, r.Low <= want && want <= r.High)
		}
		slices.Sort(ratios)
		near(t, "median reach over the truth", ratios[sitesAmongNulls/2], 1, 0.1)
		fewest = min(fewest, covered)
	}

	slices.Sort(misses)
	table, target, guard := scorecard.New(t, "fit"), scorecard.Between(92, 98), scorecard.Between(91, 99)
	table.Share("exponent inside interval", exponentHits, exponents, target, guard)
	table.Share("delivery inside", chanceHits, len(misses), target, guard)
	table.Share("reach inside", reachHits, len(misses), target, guard)
	table.Share("among nulls, worst heights", fewest, sitesAmongNulls, target, scorecard.AtLeast(82))
	table.Add("median error of reach", "%.0f%%", 100*math.Expm1(misses[len(misses)/2]), scorecard.None, scorecard.AtMost(15))
}
