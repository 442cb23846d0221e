package analysis

import (
	"slices"

	"lra1bench/bench"
	"lra1bench/bench/store"
	"lra1bench/internal/pooling"
	"lra1bench/predict"
)

// judge names links between many places by both their ends, and recommends nothing for them.
func judge(db *store.Store, run bench.Run, spots []bench.Spot) (*bench.Evidence, *predict.Judgement, error) {
	manyBases := pooling.ManyBases(run, spots)
	if manyBases {
		spots = slices.Clone(spots)
		for i, s := range spots {
			spots[i].Name = s.Base + "–" + s.Name
		}
	}
	evidence, err := gather(db, run, spots)
	if err != nil {
		return nil, nil, err
	}

	j := predict.Judge(evidence.Evidence, run.Criteria)
	if manyBases {
		j.Recommended = nil
		j.Findings = slices.DeleteFunc(j.Findings, func(f predict.Finding) bool { return slices.Contains(ofRecommendation, f.Code) })
	}
	return evidence, j, nil
}

var ofRecommendation = []predict.Code{predict.CodeFailsNearer, predict.CodeFailsFarther, predict.CodeAllows}
