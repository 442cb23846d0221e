package session

import (
	"cmp"
	"slices"
	"strings"

	"golang.org/x/text/width"

	"lra1bench/bench"
	"lra1bench/internal/siteplan"
)

// PlaceName gives the site's base its name.
func PlaceName(name string) string { return cmp.Or(name, siteplan.UsualBase) }

// SameName reports whether two names differ only in case or width.
func SameName(a, b string) bool {
	return strings.EqualFold(width.Fold.String(PlaceName(a)), width.Fold.String(PlaceName(b)))
}

// numberSpot returns the stored spot that has the name and the base, with any new details, or else a new spot.
func (s *Session) numberSpot(named bench.Spot) (bench.Spot, error) {
	stored, err := s.db.Spots(s.Run.ID)
	if err != nil {
		return named, err
	}

	spot := named
	spot.Spot = 1
	spot.State = bench.Planned
	for _, other := range slices.Backward(stored) {
		spot.Spot = max(spot.Spot, other.Spot+1)
		if SameName(other.Name, named.Name) && !other.Excluded { // the same place, from any base
			spot.Name = other.Name
			spot.Floor = cmp.Or(spot.Floor, other.Floor)
			spot.Height = cmp.Or(spot.Height, other.Height)
		}
	}

	i := slices.IndexFunc(stored, func(other bench.Spot) bool {
		return SameName(other.Name, spot.Name) && SameName(other.Base, spot.Base) && !other.Excluded
	})
	if i < 0 {
		return spot, nil
	}

	earlier := stored[i]
	spot.Distance = cmp.Or(spot.Distance, earlier.Distance)
	if s.antennaMoved(earlier, named) {
		return spot, s.setAside(earlier)
	}
	spot.Spot = earlier.Spot
	spot.Position = earlier.Position
	spot.State = earlier.State
	return spot, nil
}

func (s *Session) antennaMoved(earlier, named bench.Spot) bool {
	otherHeight := named.Height != nil && *named.Height != *cmp.Or(earlier.Height, &s.Run.Link.Height[0])
	otherFloor := named.Floor != nil && earlier.Floor != nil && *named.Floor != *earlier.Floor
	return otherHeight || otherFloor
}

// setAside excludes a spot, whose packets must not be pooled with those of another antenna.
func (s *Session) setAside(spot bench.Spot) error {
	edit, err := s.db.Edit(s.Run.ID, bench.Change{Spot: spot.Spot, Field: bench.FieldExcluded, New: bench.FieldValue{Excluded: new(true)}})
	if err != nil {
		return err
	}
	s.Run.Edits = append(s.Run.Edits, edit)
	s.user.Sayf("The antenna at %s has moved, so it is measured afresh. The earlier packets are kept as spot %d, which is excluded.", spot.Name, spot.Spot)
	return nil
}
