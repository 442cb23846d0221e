package session

import (
	"slices"
	"time"

	"lra1bench/bench"
	"lra1bench/bench/analysis"
	"lra1bench/bench/store"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
	"lra1bench/predict"
)

// PendingSpots are those that a sweep has still to measure. The zero value has none.
type PendingSpots struct {
	spots      []bench.Spot
	progress   map[int]map[bench.Setting]bench.Progress // by spot number
	lastNumber int
}

// SpotsAt returns a spot for each distance.
func SpotsAt(distances ...radio.Meters) []bench.Spot {
	var spots []bench.Spot
	for _, d := range distances {
		spots = append(spots, bench.Spot{Where: bench.Where{Distance: &d}})
	}
	return spots
}

// Add numbers new spots, and puts them last.
func (p *PendingSpots) Add(spots ...bench.Spot) {
	for _, spot := range spots {
		p.lastNumber++
		spot.Spot = p.lastNumber
		spot.State = bench.Planned
		p.spots = append(p.spots, spot)
	}
}

// Len counts the spots.
func (p *PendingSpots) Len() int { return len(p.spots) }

// Duration estimates the time for what the spots lack.
func (p *PendingSpots) Duration(plan bench.Plan) time.Duration {
	var total time.Duration
	for _, spot := range p.spots {
		total += plan.Duration(p.progress[spot.Spot])
	}
	return total
}

func (p *PendingSpots) take() bench.Spot {
	first := p.spots[0]
	p.spots = p.spots[1:]
	return first
}

// Resume returns what a stored sweep still lacks, followed by those of the named
// spots that are new to it. With confirm, an unconfirmed spot counts as lacking.
// An excluded spot lacks nothing, and its distance counts as new.
func Resume(db *store.Store, run bench.Run, named []bench.Spot, confirm bool) (PendingSpots, error) {
	if run.Moving {
		return PendingSpots{}, message.Errorf("run %d was placed on a track, so it has no spots to resume: take that back with `lra1bench runs edit %[1]d --undo`", run.ID)
	}
	stored, err := db.Spots(run.ID)
	if err != nil {
		return PendingSpots{}, err
	}
	var unconfirmed map[int]bool
	if confirm {
		unconfirmed, err = unconfirmedSpots(db, run)
		if err != nil {
			return PendingSpots{}, err
		}
	}

	pending := PendingSpots{progress: map[int]map[bench.Setting]bench.Progress{}}
	added := slices.Clone(named)
	for _, spot := range stored {
		pending.lastNumber = spot.Spot
		if spot.Excluded {
			continue
		}
		pending.progress[spot.Spot], err = db.Progress(run.ID, spot.Spot)
		if err != nil {
			return PendingSpots{}, err
		}

		i := slices.IndexFunc(added, func(other bench.Spot) bool { return samePlace(spot, other) })
		if i >= 0 {
			added = slices.Delete(added, i, i+1)
		}

		// Someone who adds distances is not sent back to where the responder was out of reach.
		wanted := len(named) == 0 || i >= 0
		unsettled := spot.State == bench.Unreached || unconfirmed[spot.Spot]
		if spot.State == bench.Planned || unsettled && wanted {
			pending.spots = append(pending.spots, spot)
		}
	}

	pending.Add(added...)
	return pending, nil
}

func unconfirmedSpots(db *store.Store, run bench.Run) (map[int]bool, error) {
	c, err := analysis.Compare(db, run)
	if err != nil {
		return nil, err
	}

	spots := map[int]bool{}
	for _, p := range c.Places {
		spots[p.Spot.Spot] = p.Conclusion().Code == predict.CodeUnconfirmed
	}
	return spots, nil
}

func samePlace(a, b bench.Spot) bool {
	return sameValue(a.Distance, b.Distance) && sameValue(a.Attenuation, b.Attenuation)
}

func sameValue[T comparable](a, b *T) bool { return a == b || a != nil && b != nil && *a == *b }
