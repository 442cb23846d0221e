package session

import (
	"context"
	"slices"

	"lra1bench/bench"
	"lra1bench/bench/analysis"
	"lra1bench/predict"
)

// checkDistances tells of each spot whose level has come to look out of line, once,
// and lets the user correct its distance.
func (w *Sweep) checkDistances(ctx context.Context, s *Session) error {
	if w.AskDistance == nil && s.modules.Simulation != nil {
		return nil // on virtual time the verdict, which warns too, follows at once
	}

	for {
		c, err := s.Compare()
		if err != nil {
			return err
		}
		suspects := c.Suspects()
		i := slices.IndexFunc(suspects, func(f predict.Finding) bool { return !slices.Contains(w.queried, f.Spot) })
		if i < 0 {
			return nil
		}

		s.user.Sayf("Warning: %v", suspects[i])
		if err := w.query(ctx, s, c.Spots, suspects[i]); err != nil {
			return err
		}
	}
}

// query asks for the suspect's distance and, if that is kept, for the other one of a pair.
func (w *Sweep) query(ctx context.Context, s *Session, spots []bench.Spot, suspect predict.Finding) error {
	places := []predict.Place{suspect.Place}
	for _, spot := range spots {
		if suspect.To != nil && sameValue(spot.Distance, suspect.To) && spot.Spot != suspect.Spot && !spot.Excluded {
			places = append(places, spot.Place())
		}
	}

	for _, place := range places {
		w.queried = append(w.queried, place.Spot)
		if w.AskDistance == nil {
			continue
		}
		distance, err := w.AskDistance(ctx, place)
		if err != nil {
			return err
		}
		if distance != *place.Distance {
			return w.correct(s, spots, bench.Change{Spot: place.Spot, Field: bench.FieldDistance, New: bench.FieldValue{Distance: &distance}})
		}
	}
	return nil
}

func (w *Sweep) correct(s *Session, spots []bench.Spot, change bench.Change) error {
	edit, err := s.db.Edit(s.Run.ID, change)
	if err != nil {
		return err
	}
	s.Run.Edits = append(s.Run.Edits, edit)
	w.queried = slices.DeleteFunc(w.queried, func(spot int) bool { return spot == change.Spot }) // the new distance may be a slip too

	for _, f := range analysis.EditFindings(s.Run.ID, spots, edit) {
		s.user.Sayf("%v", f)
	}
	return nil
}
