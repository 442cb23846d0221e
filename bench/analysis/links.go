package analysis

import (
	"slices"

	"lra1bench/bench"
	"lra1bench/bench/store"
	"lra1bench/internal/pooling"
	"lra1bench/predict"
)

// judge names links between many places by both their ends.
func judge(db *store.Store, run bench.Run, spots []bench.Spot) (*bench.Evidence, *predict.Judgement, error) {
	if pooling.ManyBases(run, spots) {
		spots = slices.Clone(spots)
		for i, s := range spots {
			spots[i].Name = s.Base + "–" + s.Name
		}
	}
	evidence, err := gather(db, run, spots)
	if err != nil {
		return nil, nil, err
	}
	return evidence, predict.Judge(evidence.Evidence, run.Criteria), nil
}
