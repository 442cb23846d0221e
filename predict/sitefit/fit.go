// Package sitefit learns from packets how the level falls with distance at one site,
// and how far a receiver gets a given share of them.
//
// A lost packet is evidence, because averaging only what arrived flatters a weak
// link. Packets from one place share its obstacles, so intervals count places, not packets.
package sitefit

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"lra1bench/driver/radio"
	"lra1bench/predict/internal/finding"
	"lra1bench/predict/internal/stats"
	"lra1bench/predict/propagation"
)

// Line is level = Intercept - 10 Exponent log10(d / 1 m), with a normal scatter.
type Line struct {
	Intercept radio.DBm
	Exponent  float64
	Sigma     radio.DB
	// ExponentInterval is nil if there are too few places for one.
	ExponentInterval *stats.Interval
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
	// Limits is LimitFindings in English. Only Survey.Fit fills it in.
	Limits []string
	// LimitFindings say what the data cannot show.
	LimitFindings []finding.Finding
	// GroundFindings say what was done about places before the two-ray breakpoint.
	GroundFindings []finding.Finding

	link     propagation.Link
	shape    shape
	delivery *resampled[curve]
	hardest  float64 // the lowest score at which packets were tried
	lossless bool    // among the places that delivery is fitted to
	easiest  float64 // the lowest x
}

// resampled is a fit with its refits, each leaving one block of places out.
type resampled[M model | curve] struct {
	full   M
	refits []M
	// uneven means that a few of the blocks may carry most of a value.
	uneven bool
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
func (r *resampled[M]) interval(parameters float64, of func(M) float64) stats.Interval {
	n := float64(len(r.refits))
	if n < 3 {
		return stats.Interval{Low: math.Inf(-1), High: math.Inf(1)}
	}
	values := make([]float64, len(r.refits))
	for i, m := range r.refits {
		values[i] = of(m)
	}

	degrees := max(n-parameters, min(n-2, 3))
	if r.uneven {
		degrees = min(degrees, carrying(values))
	}
	half := distuv.StudentsT{Sigma: 1, Nu: degrees}.Quantile(0.975) * math.Sqrt((n-1)*stat.PopVariance(values, nil))
	return stats.Interval{Low: of(r.full) - half, High: of(r.full) + half}
}

// carrying is how many refits make up the variance, after Satterthwaite.
func carrying(values []float64) float64 {
	second, fourth := stat.Moment(2, values, nil), stat.Moment(4, values, nil)
	if !(fourth > 0) {
		return math.Inf(1)
	}
	return max(float64(len(values))*second*second/fourth, 3)
}

func line(r *resampled[model]) *Line {
	l := &Line{Intercept: radio.DBm(r.full.intercept), Exponent: r.full.exponent, Sigma: radio.DB(r.full.sigma)}
	if i := r.interval(2, func(m model) float64 { return m.exponent }); i.High-i.Low < math.Inf(1) {
		l.ExponentInterval = &i
	}
	return l
}

// Learn fits the site to the observations so far.
func (s *Survey) Learn() Site {
	site := Site{Received: s.received, Lost: s.lost, Places: len(s.places), Nearest: s.nearest, Farthest: s.farthest, link: s.Link}
	lacking := s.places.tooLittle()
	site.LimitFindings = lacking
	if s.LossUnseen {
		site.LimitFindings = append(site.LimitFindings, finding.Finding{Code: CodeLossUnseen, Role: finding.Caveat})
	}
	if lacking != nil {
		return site
	}

	site.EstimatedThreshold = s.estimateThreshold()
	blocks := s.places.blocks(site.EstimatedThreshold, false)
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

	if s.LossUnseen {
		return site
	}

	chosen, places := s.chooseShape(site.EstimatedThreshold)
	site.shape = chosen
	site.GroundFindings = s.groundFindings(chosen)
	site.fitDelivery(places.blocks(site.EstimatedThreshold, true))
	return site
}

func (ps placeSet) tooLittle() []finding.Finding {
	var rings []int
	for key, p := range ps {
		if len(p.margins) > 0 {
			rings = append(rings, key.ring)
		}
	}
	slices.Sort(rings)
	rings = slices.Compact(rings)
	const leastSpan = 8 // rings, which is a factor of 1.5
	switch {
	case len(ps) == 0:
		return []finding.Finding{{Code: CodeNoPackets, Role: finding.Caveat}}
	case len(rings) == 0:
		return []finding.Finding{{Code: CodeNoLevels, Role: finding.Caveat}}
	case len(rings) < 3:
		return []finding.Finding{{Code: CodeFewDistances, Role: finding.Caveat, Count: len(rings)}}
	case rings[len(rings)-1]-rings[0] < leastSpan:
		return []finding.Finding{{Code: CodeDistancesAlike, Role: finding.Caveat}}
	}
	return nil
}

// blocks joins neighbouring places, whose obstacles may be alike too. With
// balance, a place counts about the same however long one stood there.
func (ps placeSet) blocks(fallback *radio.DBm, balance bool) []block {
	const most = 20
	places := ps.sorted()
	packets, all := make([]float64, len(places)), 0.0
	for i, p := range places {
		for _, c := range p.cells {
			packets[i] += c.packets()
		}
		all += packets[i]
	}

	typical := all / float64(len(places))
	weights := make([]float64, len(places))
	for i := range places {
		weights[i] = 1
		if balance {
			weights[i] = min(1, 2*typical/packets[i])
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
	inOrder := func(a, b cellKey) int {
		return cmp.Or(cmp.Compare(a.ring, b.ring), cmp.Compare(a.threshold, b.threshold))
	}
	index, margins := map[cellKey]int{}, map[float64]float64{}
	b.places = len(places)
	for i, p := range places {
		for _, key := range slices.SortedFunc(maps.Keys(p.cells), inOrder) {
			c := *p.cells[key]
			if key.threshold == unknownThreshold {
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
