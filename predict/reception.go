package predict

import (
	"math"

	"lra1bench/driver/radio"
	"lra1bench/predict/internal/budget"
	"lra1bench/predict/internal/stats"
)

// reception is what all the trials at a place show of one direction.
// Its levels are as for 0 dBm sent.
type reception struct {
	Signal
	way   int
	noise noiseFloor
	// early is how far above its threshold the receiver was seen to give out.
	early radio.DB
	// drop is how far Mean, which is then that of the weakest stretch of time, lies under the mean of all.
	drop radio.DB
}

// receive pools the trials. It returns nil if they have no level in that direction.
func receive(trials []*trial, way int, readings [2]*radio.DBm) *reception {
	r := &reception{way: way, noise: noiseOf(trials, way, readings)}

	pooled := make([]Trial, len(trials))
	for i, t := range trials {
		pooled[i] = r.censored(t, t.legs[way].Levels, t.legs[way].Lost)
	}
	var heard bool
	if r.Signal, heard = EstimateSignal(pooled); !heard {
		return nil
	}

	r.early = r.earlyEdge(trials)
	r.followWeakest(trials)
	return r
}

// censored brings some of a trial's packets to 0 dBm sent.
func (r *reception) censored(t *trial, levels Levels, lost int) Trial {
	gain := -radio.DB(t.power)
	if !t.mode.Known() { // without a threshold, a loss says nothing of the level
		return Trial{Sensitivity: QuietNoise, Levels: shifted(levels, gain)}
	}
	threshold, _ := r.noise.threshold(t.mode)
	return Trial{Sensitivity: threshold.Plus(gain), Levels: shifted(levels, gain), Lost: lost}
}

// followWeakest takes the weakest stretch of time for the level, if chance cannot explain it.
func (r *reception) followWeakest(trials []*trial) {
	var weakest *Trial
	var variances, stretches float64
	for _, t := range trials {
		for _, w := range t.history.windows() {
			part := w.legs[r.way]
			if part.levels.N < fewestLevels {
				continue
			}
			variances += math.Pow(float64(*part.levels.Spread()), 2)
			stretches++

			stretch := r.censored(t, part.levels, part.lost)
			if weakest == nil || *stretch.Levels.Mean() < *weakest.Levels.Mean() {
				weakest = &stretch
			}
		}
	}
	if weakest == nil {
		return
	}

	standardError := math.Sqrt(variances / stretches / float64(weakest.Levels.N))
	if gap := r.Mean.Over(*weakest.Levels.Mean()); float64(gap) > max(leastDrop, dropErrors*standardError) {
		then, _ := EstimateSignal([]Trial{*weakest})
		r.drop = r.Mean.Over(then.Mean)
		r.Signal = then
	}
}

// earlyEdge compares the losses with the calculated margins. Loss that follows
// the margin, but sets in too soon, shows a limit that was not measured.
func (r *reception) earlyEdge(trials []*trial) radio.DB {
	type count struct {
		margin         radio.DB
		received, lost float64
	}
	var counts []count
	unexplained := 0.0
	for _, t := range trials {
		l := &t.legs[r.way]
		if !t.mode.Known() || l.known() == 0 {
			continue
		}
		margin, _ := r.margin(t.settingID)
		worth := 1 / l.bunching(float64(l.Lost)/float64(l.known()))
		counts = append(counts, count{margin, worth * float64(l.Received), worth * float64(l.Lost)})
		unexplained += max(float64(l.Lost)-float64(l.known())*r.fades(margin), 0)
	}
	if unexplained < earlyLosses || len(counts) < 2 {
		return 0
	}

	// Stray loss strikes at any margin, and may explain the same packets.
	strays := [...]float64{0.001, 0.01, 0.02, 0.035, 0.05, 0.075, 0.1, 0.14, 0.2, 0.27, 0.35, 0.5, 0.65, 0.8, 0.95}
	likelihood := func(early radio.DB) float64 {
		var sums [len(strays)]float64
		for _, c := range counts {
			faded := min(r.fades(c.margin-early), 0.999)
			for i, stray := range strays {
				loss := stray + (1-stray)*faded
				sums[i] += c.lost*math.Log(loss) + c.received*math.Log1p(-loss)
			}
		}
		best := math.Inf(-1)
		for _, sum := range sums {
			best = max(best, sum)
		}
		return best
	}

	var found radio.DB
	toBeat := max(likelihood(0), likelihood(1), likelihood(2)) + earlyEvidence
	for early := leastEarly; early <= mostEarly; early++ {
		if l := likelihood(early); l > toBeat+0.01 {
			found, toBeat = early, l
		}
	}
	return found
}

func (r *reception) level(s settingID) radio.DBm { return r.Mean.Plus(radio.DB(s.power)) }

// margin is the smaller reserve, over the sensitivity or over the noise.
func (r *reception) margin(s settingID) (radio.DB, Limit) {
	threshold, limit := r.noise.threshold(s.mode)
	if r.early > 0 {
		limit = ByNoise
	}
	return r.level(s).Over(threshold) - r.early, limit
}

// leastMargin is margin with the noise as high as it may be.
func (r *reception) leastMargin(s settingID) radio.DB {
	margin, _ := r.margin(s)
	highest, _ := Threshold(s.mode, r.noise.level)
	return min(margin, r.level(s).Over(highest))
}

// fades returns the share of packets that fading takes at a margin.
func (r *reception) fades(margin radio.DB) float64 {
	return stats.Below(-float64(margin) / math.Hypot(float64(r.Fading), budget.ReceiverEdge))
}

// required returns the margin that the criteria call for here, and the standard error of meeting it.
func (r *reception) required(c Criteria) (margin, standardError radio.DB) {
	usable, standardError := r.Usable(c)
	return r.Mean.Over(usable), standardError
}

// of returns the reception that applies to a trial. That is the pooled one,
// unless a table without times gives the trial a level of its own.
func (r *reception) of(t *trial) *reception {
	if r == nil || t.history.timed() || t.legs[r.way].Levels.N == 0 {
		return r
	}
	l := &t.legs[r.way]
	own := *r
	own.Signal, _ = EstimateSignal([]Trial{r.censored(t, l.Levels, l.Lost)})
	if math.Abs(float64(own.Mean-r.Mean)) <= levelResolution {
		return r
	}
	return &own
}

// shifted returns the levels as they would be with a gain added.
func shifted(l Levels, gain radio.DB) Levels {
	n, g := float64(l.N), float64(gain)
	return Levels{N: l.N, Sum: l.Sum + n*g, SumSquares: l.SumSquares + 2*g*l.Sum + n*g*g}
}
