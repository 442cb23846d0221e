package predict

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"lra1bench/driver/radio"
)

// Line is level = Intercept - 10 Exponent log10(d / 1 m), with a normal scatter.
type Line struct {
	Intercept radio.DBm
	Exponent  float64
	Sigma     radio.DB
	// ExponentInterval is nil if there are too few places for one.
	ExponentInterval *Interval
}

// At returns the mean level at distance d.
func (l Line) At(d radio.Meters) radio.DBm {
	return l.Intercept - radio.DBm(10*l.Exponent*math.Log10(float64(d)))
}

// Site is what a Survey shows.
type Site struct {
	Received, Lost, Places int
	Nearest, Farthest      radio.Meters
	// LeastSquares fits the packets that arrived. Censored also takes each lost
	// packet as a level below its threshold. Both are nil without enough distances.
	LeastSquares, Censored *Line
	// EstimatedThreshold stands in for the thresholds that were not given.
	EstimatedThreshold *radio.DBm
	// Background is the share of packets lost to something other than a weak
	// signal, such as interference, wherever the signal does not outshout it.
	Background float64
	// Limits says, in sentences, what the data cannot show.
	Limits []string

	delivery *resampled[curve]
	hardest  float64 // the lowest score at which packets were tried
}

// resampled is a fit with its refits, each leaving one block of places out.
type resampled[M model | curve] struct {
	full   M
	refits []M
}

func resample[M model | curve](blocks []block, full M, refit func([]block) M) *resampled[M] {
	r := &resampled[M]{full: full}
	for i := range blocks {
		rest := slices.Delete(slices.Clone(blocks), i, i+1)
		if s := total(rest); s.n == 0 || s.xx-s.x*s.x/s.n < 1e-9*s.n {
			return &resampled[M]{full: full} // the slope hangs on this one block
		}
		r.refits = append(r.refits, refit(rest))
	}
	return r
}

// interval is the jackknife's, for a value that rests on so many fitted parameters.
func (r *resampled[M]) interval(parameters float64, of func(M) float64) Interval {
	n := float64(len(r.refits))
	if n < 3 {
		return Interval{math.Inf(-1), math.Inf(1)}
	}
	values := make([]float64, len(r.refits))
	for i, m := range r.refits {
		values[i] = of(m)
	}
	half := distuv.StudentsT{Sigma: 1, Nu: max(n-parameters, min(n-2, 3))}.Quantile(0.975) * math.Sqrt((n-1)*stat.PopVariance(values, nil))
	return Interval{of(r.full) - half, of(r.full) + half}
}

func line(r *resampled[model]) *Line {
	l := &Line{Intercept: radio.DBm(r.full.intercept), Exponent: r.full.exponent, Sigma: radio.DB(r.full.sigma)}
	if i := r.interval(2, func(m model) float64 { return m.exponent }); i.High-i.Low < math.Inf(1) {
		l.ExponentInterval = &i
	}
	return l
}

// Fit learns the site from the observations so far.
func (s *Survey) Fit() Site {
	site := Site{Received: s.received, Lost: s.lost, Places: len(s.places), Nearest: s.nearest, Farthest: s.farthest}
	if limit := s.tooLittle(); limit != "" {
		site.Limits = []string{limit}
		return site
	}
	site.EstimatedThreshold = s.estimateThreshold()
	blocks := s.blocks(site.EstimatedThreshold, false)
	plain := leastSquares(blocks)
	site.LeastSquares = line(resample(blocks, plain, leastSquares))
	site.Censored = site.LeastSquares
	if s.lost > 0 {
		start := plain
		start.sigma = max(start.sigma, 2)
		censored, _ := maximise(blocks, start, lineOnly)
		site.Censored = line(resample(blocks, censored, func(rest []block) model {
			m, _ := maximise(rest, censored, lineOnly)
			return m
		}))
	}
	site.fitDelivery(s.blocks(site.EstimatedThreshold, true), plain)
	return site
}

func (s *Survey) tooLittle() string {
	var rings []int
	for key, p := range s.places {
		if len(p.margins) > 0 {
			rings = append(rings, key.ring)
		}
	}
	slices.Sort(rings)
	rings = slices.Compact(rings)
	const leastSpan = 8 // rings, which is a factor of 1.5
	switch {
	case len(s.places) == 0:
		return "There are no packets with a distance and a known fate, so nothing can be concluded."
	case len(rings) == 0:
		return "No packet arrived with a level, so nothing can be concluded about the site. Measure nearer too."
	case len(rings) < 3:
		return fmt.Sprintf("Packets arrived at only %d of the 3 distances that a slope needs, so neither slope nor "+
			"range can be concluded. Measure at six or more distances.", len(rings))
	case rings[len(rings)-1]-rings[0] < leastSpan:
		return "The distances are too alike for a slope, so neither slope nor range can be concluded. " +
			"Measure at twice and at half the distance too."
	}
	return ""
}

// blocks joins neighbouring places, whose obstacles may be alike too. With
// balance, a place counts about the same however long one stood there.
func (s *Survey) blocks(fallback *radio.DBm, balance bool) []block {
	const most = 20
	places := slices.SortedFunc(maps.Values(s.places), func(a, b *place) int {
		return cmp.Or(cmp.Compare(a.key.ring, b.key.ring), cmp.Compare(a.key.sector, b.key.sector))
	})
	weights := make([]float64, len(places))
	typical := float64(s.received+s.lost) / float64(len(places))
	for i, p := range places {
		packets := 0.0
		for _, c := range p.cells {
			packets += c.packets()
		}
		if weights[i] = 1; balance {
			weights[i] = min(1, 2*typical/packets)
		}
	}
	blocks := make([]block, min(len(places), most))
	for i := range blocks {
		from, to := i*len(places)/len(blocks), (i+1)*len(places)/len(blocks)
		blocks[i] = join(places[from:to], weights[from:to], fallback)
	}
	return blocks
}

// join sorts as it goes, so that the same packets always give the same sums.
func join(places []*place, weights []float64, fallback *radio.DBm) (b block) {
	type cellKey struct {
		ring      int
		threshold thresholdKey
	}
	index, margins := map[cellKey]int{}, map[float64]float64{}
	b.places = len(places)
	for i, p := range places {
		for _, threshold := range slices.Sorted(maps.Keys(p.cells)) {
			key, c := cellKey{p.key.ring, threshold}, *p.cells[threshold]
			if threshold == unknownThreshold {
				if fallback == nil {
					continue // no level tells where their threshold is
				}
				c.threshold = float64(*fallback)
			}
			if _, seen := index[key]; !seen {
				index[key], b.cells = len(b.cells), append(b.cells, cell{threshold: c.threshold})
			}
			b.cells[index[key]].add(c, weights[i])
		}
		for key, count := range p.margins {
			margin := float64(key.halfDB) / 2
			if key.absolute {
				margin -= float64(*fallback)
			}
			margins[margin] += weights[i] * count
		}
	}
	for _, margin := range slices.Sorted(maps.Keys(margins)) {
		b.margins = append(b.margins, marginCount{margin, margins[margin]})
	}
	return b
}
