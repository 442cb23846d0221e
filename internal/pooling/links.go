package pooling

import (
	"slices"

	"lra1bench/bench"
)

// ManyBases reports whether a run is an imported table of links that do not all start at one place.
// Such links are judged one by one, since a network needs only some of them.
func ManyBases(run bench.Run, spots []bench.Spot) bool {
	return run.Kind == bench.KindImport && slices.ContainsFunc(spots, func(s bench.Spot) bool { return s.Base != spots[0].Base })
}
