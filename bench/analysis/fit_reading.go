package analysis

import (
	"lra1bench/bench"
	"lra1bench/bench/store"
	"lra1bench/predict"
)

// reading is what the judge's evidence says of the runs to pool.
type reading struct {
	runs  []bench.Run
	noise map[bench.RunID]runNoise
	// blind means that none of the runs can show loss. Otherwise those that cannot are leftOut.
	blind   bool
	leftOut []predict.Finding

	corrections []predict.Finding
}

// firstSurvey gathers the judge's evidence in the same pass.
func (f *Fit) firstSurvey(db *store.Store, o FitOptions) (*survey, *reading, error) {
	s, r := f.newSurvey(nil), &reading{noise: map[bench.RunID]runNoise{}}
	for _, run := range f.Runs {
		spots, err := db.Spots(run.ID)
		if err != nil {
			return nil, nil, err
		}
		evidence := bench.NewEvidence(run, spots)
		err = db.Scan(run.ID, func(p *bench.Packet) {
			evidence.Take(p)
			f.observe(s, &run, p, o)
		})
		if err != nil {
			return nil, nil, err
		}
		r.add(run, spots, evidence)
	}

	if len(r.runs) == 0 {
		r.runs, r.blind, r.leftOut = f.Runs, true, nil
	}
	return s, r, nil
}

func (r *reading) add(run bench.Run, spots []bench.Spot, evidence *bench.Evidence) {
	r.noise[run.ID] = newRunNoise(evidence)
	r.corrections = append(r.corrections, correctionCaveats(run, spots, evidence)...)
	if evidence.Blind() {
		r.leftOut = append(r.leftOut, predict.Finding{Code: predict.CodeLossUnseenLeftOut, Role: predict.Caveat, Run: int64(run.ID)})
	} else {
		r.runs = append(r.runs, run)
	}
}

func (r *reading) noisy() bool {
	for _, noise := range r.noise {
		if _, rise := noise.worst(); rise > 0 {
			return true
		}
	}
	return false
}
