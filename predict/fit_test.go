package predict_test

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"lra1bench/driver/radio"
	"lra1bench/predict"
)

func fit(observations []predict.Observation) predict.Site {
	var s predict.Survey
	for _, o := range observations {
		s.Add(o)
	}
	return s.Fit()
}

func TestRealWalks(t *testing.T) {
	for _, c := range []struct {
		file            string
		threshold       radio.DBm
		plain, censored predict.Line
		points          float64
	}{
		{"forest", -146, predict.Line{Intercept: -74.19, Exponent: 2.429, Sigma: 5.204}, predict.Line{Intercept: -62.97, Exponent: 2.984, Sigma: 6.537}, 5},
		{"seaside", -147, predict.Line{Intercept: -90.33, Exponent: 1.503, Sigma: 5.480}, predict.Line{Intercept: -92.55, Exponent: 1.531, Sigma: 7.783}, 6},
	} {
		// The receiver's edge is learnt, so a wrong or missing threshold must not spoil delivery.
		for _, threshold := range []radio.DBm{c.threshold, radio.DBm(math.NaN()), -135.2} {
			var packets []predict.Observation
			for _, row := range reference(t, "field/"+c.file+".csv") {
				packets = append(packets, predict.Observation{
					Distance: radio.Meters(number(row[3])), Threshold: threshold, Received: row[5] == "1", Level: radio.DBm(number(row[6])),
				})
			}
			site := fit(packets)
			if site.EstimatedThreshold != nil {
				threshold = *site.EstimatedThreshold
				near(t, "estimated threshold", threshold, c.threshold, 1)
			} else if threshold == c.threshold {
				for got, want := range map[*predict.Line]predict.Line{site.LeastSquares: c.plain, site.Censored: c.censored} {
					near(t, "A", got.Intercept, want.Intercept, 0.1)
					near(t, "n", got.Exponent, want.Exponent, 0.01)
					near(t, "sigma", got.Sigma, want.Sigma, 0.1)
				}
			}
			miss := deliveryError(site, packets, threshold)
			t.Logf("%s, threshold %v: delivery is off by %.2f points", c.file, threshold, miss)
			near(t, c.file+" delivery error", miss, 0, c.points)
		}
	}
}

// deliveryError is the mean, in points, over eight equal-count distance bins.
func deliveryError(site predict.Site, packets []predict.Observation, threshold radio.DBm) (points float64) {
	slices.SortFunc(packets, func(a, b predict.Observation) int { return cmp.Compare(a.Distance, b.Distance) })
	for i := range 8 {
		bin, surplus := packets[i*len(packets)/8:(i+1)*len(packets)/8], 0.0
		for _, p := range bin {
			if surplus += site.Delivery(p.Distance, threshold).Probability; p.Received {
				surplus--
			}
		}
		points += 100 * math.Abs(surplus) / float64(len(bin)) / 8
	}
	return points
}

// randomSite surveys 6 to 15 places of a site, with three modes at each.
func randomSite(seed uint64) (packets []predict.Observation, exponent float64, reach95 radio.Meters) {
	r := rand.New(rand.NewPCG(seed, 7))
	between := func(a, b float64) float64 { return a + (b-a)*r.Float64() }
	exponent, shadowing, fading, edge := between(2.5, 4.5), between(2, 7), between(1, 4), between(300, 2000)
	const middle = -128.2
	places := 6 + r.IntN(10)
	for i := range places {
		d := edge * math.Pow(30, float64(i)/float64(places-1)) / 20
		mean := middle - 10*exponent*math.Log10(d/edge) + shadowing*r.NormFloat64()
		for n := range 60 {
			o := predict.Observation{Distance: radio.Meters(d), Threshold: []radio.DBm{-122.2, middle, -135.2}[n%3], Level: radio.DBm(math.NaN())}
			if level := mean + fading*r.NormFloat64(); level > float64(o.Threshold)+r.NormFloat64() {
				o.Received, o.Level = true, radio.DBm(math.Round(level))
			}
			packets = append(packets, o)
		}
	}
	reserve := 1.644854 * math.Sqrt(shadowing*shadowing+fading*fading+1)
	return packets, exponent, radio.Meters(edge * math.Pow(10, -reserve/(10*exponent)))
}

func TestSaysWhatCannotBeConcluded(t *testing.T) {
	at := func(received bool, distances ...radio.Meters) (packets []predict.Observation) {
		for i := range 20 * len(distances) {
			d := distances[i/20]
			level := -40 - 30*math.Log10(float64(d)) + float64(i%3+i/20%2)
			packets = append(packets, predict.Observation{Distance: d, Threshold: -130, Received: received, Level: radio.DBm(level)})
		}
		return packets
	}
	for want, packets := range map[string][]predict.Observation{
		"no packets":         nil,
		"No packet arrived":  at(false, 100, 200, 400),
		"only 2":             append(at(true, 100, 200), at(false, 400)...),
		"too alike":          at(true, 100, 110, 120),
		"No packet was lost": at(true, 10, 20, 40, 80, 160),
	} {
		site := fit(packets)
		if !strings.Contains(strings.Join(site.Limits, ""), want) || site.Reach(-130, 0.95) != nil || site.Delivery(900, -130) != nil {
			t.Errorf("want only %q, got %+v", want, site)
		}
	}
	site := fit(at(true, 10, 20, 40, 80, 160))
	if c := site.Delivery(50, -130); c == nil || c.Probability < 0.99 || c.Interval.Low > 0.97 || c.Extrapolated {
		t.Errorf("between places without loss: %+v", c)
	}
}

func TestBackgroundLossIsNotBlamedOnDistance(t *testing.T) {
	packets, _, _ := randomSite(3)
	for i := 0; i < len(packets); i += 7 {
		packets[i].Received = false
	}
	site := fit(packets)
	near(t, "background", site.Background, 1.0/7, 0.03)
	near(t, "delivery at the nearest place", site.Delivery(site.Nearest, -128.2).Probability, 6.0/7, 0.03)
	if site.Reach(-128.2, 0.95) != nil || site.Reach(-128.2, 0.7) == nil {
		t.Error("70% has a reach here and 95% has none")
	}
}
