package rundetails

import (
	"lra1bench/bench"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
	"lra1bench/predict/propagation"
)

// CheckEdit refuses an edit from a file that could not be shown, made again or undone.
func CheckEdit(edit bench.Edit) error {
	for _, c := range edit.Changes {
		if !possible(c.Field, c.Old) || !possible(c.Field, c.New) {
			return message.Errorf("its edit %d is impossible", edit.Number)
		}
	}
	return nil
}

func possible(field bench.Field, v bench.FieldValue) bool {
	link := propagation.VendorLink()
	switch {
	case field == bench.FieldName, field == bench.FieldNote, field == bench.FieldTrack:
		return true
	case field == bench.FieldDistance:
		return v.Distance == nil || *v.Distance > 0 && *v.Distance <= radio.MaxDistance
	case field == bench.FieldExcluded:
		return v.Excluded != nil
	case field == bench.FieldOrigin:
		return v.Origin() == nil || v.Origin().Valid()
	case field == bench.FieldHeight && v.Height != nil:
		link.Height = *v.Height
	case field == bench.FieldGain && v.Gain != nil:
		link.Gain = *v.Gain
	case field == bench.FieldCableLoss && v.CableLoss != nil:
		link.CableLoss = *v.CableLoss
	default:
		return false
	}
	return link.Validate() == nil
}
