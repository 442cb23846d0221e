package predict

import (
	"math"
	"slices"

	"lra1bench/driver/radio"
)

// byDirection returns an extent for each direction if they disagree, and else nil.
func (e *Evidence) byDirection(t *track, c Criteria) *Extent {
	var walked []int
	x := &Extent{Mode: t.mode, Power: t.knownPower()}
	for sector := range sectors {
		if own := sumRings(t.rings(1, sector)); max(own.legs[0].Sent(), own.legs[1].Sent()) >= fewestInDirection {
			walked = append(walked, sector)
			x.Directions = append(x.Directions, e.extent(t, t.rings(1, sector, anySector), new(bearingOf(sector)), c))
		}
	}

	var widest *Finding
	for i, weak := range x.Directions {
		for j, strong := range x.Directions {
			f := Finding{Role: Conclusion, Mode: x.Mode, Power: x.Power, Bearing: weak.Bearing, OtherBearing: strong.Bearing}
			f.Code = CodeDirectionsDiffer
			f.Difference, f.From = t.weaker(walked[i], walked[j])

			if f.Difference == nil && weak.failsFrom > 0 && orZero(strong.Delivers) > clearlyFarther*weak.failsFrom {
				f.From = &weak.failsFrom
			}
			if f.From != nil && (widest == nil || orZero(f.Difference) > orZero(widest.Difference)) {
				widest = &f
			}
		}
	}
	if widest == nil {
		return nil
	}

	x.findings = []Finding{*widest}
	for _, d := range x.Directions {
		x.findings = append(x.findings, slices.DeleteFunc(d.findings, func(f Finding) bool { return f.Code == CodeLastHeard })...)
	}
	return x
}

// weaker returns by how much one sector lies under another, and from where on.
// It returns nil if that is no more than shadowing does.
func (t *track) weaker(sector, than int) (*radio.DB, *radio.Meters) {
	others := map[int]*ring{}
	for _, r := range t.rings(comparedDepth, than) {
		others[r.index] = r
	}

	var gaps []radio.DB
	var from []radio.Meters
	for _, r := range t.rings(comparedDepth, sector) {
		ours, theirs := r.fairLevel(), others[r.index].fairLevel()
		if ours != nil && theirs != nil {
			gaps = append(gaps, theirs.Over(*ours))
			from = append(from, r.nearest)
		}
	}

	// The obstacle stands where a step in the gaps fits best.
	var sum, best, mean radio.DB
	start := -1
	for i, gap := range slices.Backward(gaps) {
		sum += gap
		n := radio.DB(len(gaps) - i)
		if score := sum / radio.DB(math.Sqrt(float64(n))); n >= fewestCompared && score > best {
			best, mean, start = score, sum/n, i
		}
	}
	if mean < clearlyWeaker {
		return nil, nil
	}
	return &mean, &from[start]
}

// fairLevel returns the mean level, or nil if so much was lost that it would flatter.
func (r *ring) fairLevel() *radio.DBm {
	if r == nil {
		return nil
	}
	both := r.legs[0]
	both.merge(&r.legs[1])
	if float64(both.Lost) > mostLostForLevel*float64(both.known()) {
		return nil
	}
	return both.Levels.Mean()
}

func bearingOf(sector int) Bearing { return Bearing(360 * sector / sectors) }

// towards returns the directions that have packets from about so far on.
func (t *track) towards(d radio.Meters) (bearings []Bearing) {
	for sector := range sectors {
		if all := sumRings(t.rings(1, sector)); all.farthest > 0 && all.farthest >= reachedShare*d {
			bearings = append(bearings, bearingOf(sector))
		}
	}
	return bearings
}

// onlyBearing returns nil unless the walk went one way. Near the origin, a fix's error points anywhere.
func (t *track) onlyBearing() *Bearing {
	if walked := t.towards(walkedShare * sumRings(t.allRings()).farthest); len(walked) == 1 {
		return &walked[0]
	}
	return nil
}
