package analysis

import (
	"slices"

	"lra1bench/bench"
	"lra1bench/bench/store"
	"lra1bench/predict"
	"lra1bench/predict/sitefit"
)

// reading is what the judge's evidence says of the runs to pool.
type reading struct {
	runs  []bench.Run
	noise map[bench.RunID]runNoise
	// blind means that none of the runs can show loss. Otherwise those that cannot are leftOut.
	blind   bool
	leftOut []predict.Finding

	corrections []predict.Finding
	// interfered means that packets with ample margin were lost at some place.
	interfered bool
	// bearings has the only direction of each run, or nil.
	bearings []*predict.Bearing
	// unlikeDirections say that no one reach is true of a walk.
	unlikeDirections []predict.Finding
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
		var strays strayLosses
		err = db.Scan(run.ID, func(p *bench.Packet) {
			evidence.Take(p)
			strays.add(p)
			f.observe(s, &run, p, o)
		})
		if err != nil {
			return nil, nil, err
		}
		r.add(run, spots, evidence)
		r.interfered = r.interfered || run.Moving && strays.significant()
	}

	if len(r.runs) == 0 {
		r.runs, r.blind, r.leftOut = f.Runs, true, nil
	}
	return s, r, nil
}

func (r *reading) add(run bench.Run, spots []bench.Spot, evidence *bench.Evidence) {
	r.noise[run.ID] = newRunNoise(evidence)
	j := predict.Judge(evidence.Evidence, run.Criteria)
	r.corrections = append(r.corrections, correctionCaveats(run, spots, j)...)
	r.addDirections(j)
	r.interfered = r.interfered || slices.ContainsFunc(j.Findings, func(f predict.Finding) bool { return f.Code == predict.CodeInterference })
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

func (r *reading) addDirections(j *predict.Judgement) {
	if j.Reach == nil {
		r.bearings = append(r.bearings, nil)
		return
	}
	r.bearings = append(r.bearings, j.Reach.Bearing)
	if f := j.Findings[0]; f.Code == predict.CodeDirectionsDiffer && r.unlikeDirections == nil {
		f.Role = predict.Caveat
		r.unlikeDirections = []predict.Finding{f}
	}
}

// directionFindings say where the fit's one reach does not apply.
func (r *reading) directionFindings() []predict.Finding {
	first := r.bearings[0]
	if slices.ContainsFunc(r.bearings, func(b *predict.Bearing) bool { return b == nil || *b != *first }) {
		return r.unlikeDirections
	}
	return []predict.Finding{{Code: sitefit.CodeOneBearing, Role: predict.Caveat, Bearing: first}}
}
