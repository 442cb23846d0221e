package analysis

import (
	"reflect"
	"slices"
	"strconv"

	"lra1bench/bench"
	"lra1bench/internal/suggest"
	"lra1bench/predict"
)

var editCodes = map[bench.Field]predict.Code{
	bench.FieldDistance:  predict.CodeEditedDistance,
	bench.FieldName:      predict.CodeEditedName,
	bench.FieldExcluded:  predict.CodeExcluded,
	bench.FieldHeight:    predict.CodeEditedHeight,
	bench.FieldGain:      predict.CodeEditedGain,
	bench.FieldCableLoss: predict.CodeEditedCableLoss,
	bench.FieldOrigin:    predict.CodeEditedOrigin,
	bench.FieldNote:      predict.CodeEditedNote,
	bench.FieldTrack:     predict.CodeEditedTrack,
}

// EditFindings has one for each change of an edit.
func EditFindings(run bench.RunID, spots []bench.Spot, edit bench.Edit) (findings []predict.Finding) {
	for _, change := range edit.Changes {
		findings = append(findings, changeFinding(run, spots, change))
	}
	return findings
}

// editFindings say how a run differs from what was first recorded.
func editFindings(run bench.Run, spots []bench.Spot) []predict.Finding {
	var findings []predict.Finding
	for _, change := range netChanges(run.Edits) {
		if change.Field != bench.FieldExcluded {
			findings = append(findings, changeFinding(run.ID, spots, change))
		}
	}

	for _, spot := range spots { // an import can bring an exclusion without its edit
		if spot.Excluded {
			findings = append(findings, predict.Finding{Code: predict.CodeExcluded, Role: predict.Caveat, Run: int64(run.ID), Place: spot.Place()})
		}
	}
	return findings
}

// netChanges go from each field's first value to its last.
func netChanges(edits []bench.Edit) []bench.Change {
	var net []bench.Change
	for _, edit := range edits {
		for _, change := range edit.Changes {
			i := slices.IndexFunc(net, func(c bench.Change) bool { return c.Spot == change.Spot && c.Field == change.Field })
			if i < 0 {
				net = append(net, change)
			} else {
				net[i].New = change.New
			}
		}
	}
	return slices.DeleteFunc(net, func(c bench.Change) bool {
		return c.Field != bench.FieldTrack && reflect.DeepEqual(recorded(c.Old), recorded(c.New))
	})
}

func changeFinding(run bench.RunID, spots []bench.Spot, c bench.Change) predict.Finding {
	f := predict.Finding{Code: editCodes[c.Field], Role: predict.Caveat, Run: int64(run), Old: recorded(c.Old), New: recorded(c.New)}
	if i := slices.IndexFunc(spots, func(s bench.Spot) bool { return s.Spot == c.Spot }); i >= 0 && c.Spot > 0 {
		f.Place = spots[i].Place()
	}

	switch c.Field {
	case bench.FieldName, bench.FieldNote:
		f.Role = predict.Remark
	case bench.FieldTrack:
		f.Count = c.New.Placed
		f.Total = c.New.Placed + c.New.Unplaced
	case bench.FieldExcluded:
		if c.New.Excluded == nil || !*c.New.Excluded {
			f.Code = predict.CodeIncluded
		}
	}
	return f
}

func recorded(v bench.FieldValue) *predict.Recorded {
	return &predict.Recorded{
		Distance: v.Distance, Text: v.Text, Excluded: v.Excluded, Height: v.Height, Gain: v.Gain, CableLoss: v.CableLoss,
		Latitude: v.Latitude, Longitude: v.Longitude,
	}
}

// suspectFindings name the spots whose distance may be mistyped, with the command that corrects it.
func suspectFindings(run bench.Run, j *predict.Judgement) []predict.Finding {
	findings := predict.SuspectDistances(run.Link, j.Places)
	for i, f := range findings {
		spot := strconv.Itoa(f.Spot)
		if f.To != nil { // either of two may be wrong
			spot = "SPOT"
		}
		findings[i].Run = int64(run.ID)
		findings[i].Command = suggest.CorrectDistance(run.ID, spot).String()
	}
	return findings
}

// Suspects returns the findings about spots whose distance may be mistyped.
func (c *Comparison) Suspects() []predict.Finding {
	return predict.SuspectDistances(c.Run.Link, c.judged())
}

// correctionCaveats are what a fit has to say of a run's edits and doubtful distances.
func correctionCaveats(run bench.Run, spots []bench.Spot, j *predict.Judgement) []predict.Finding {
	findings := slices.DeleteFunc(editFindings(run, spots), func(f predict.Finding) bool { return f.Role != predict.Caveat })
	return append(findings, suspectFindings(run, j)...)
}
