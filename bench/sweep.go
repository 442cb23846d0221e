package bench

import (
	"context"
	"errors"
	"maps"
	"time"

	"lra1bench/driver"
)

// Sweep measures every setting of a plan at one spot.
type Sweep struct {
	Link     Link
	Recorder Recorder
	Plan     Plan
	// OnProgress, if set, is called after each exchange.
	OnProgress func(now Setting, packets int, left time.Duration)
	// OnSilence, if set, is called when a responder has missed several calls.
	OnSilence func()
	// OnSkip, if set, is told of a mode that the responder refuses.
	OnSkip func(Skip)
}

// Run measures what is not done yet. It returns ErrNoAnswer if a responder could
// not be reached for some of it.
func (s Sweep) Run(ctx context.Context, where Where, done map[Setting]Progress) error {
	progress := map[Setting]Progress{}
	maps.Copy(progress, done)
	steps := &session{link: s.Link, recorder: s.Recorder, onSilence: s.OnSilence}
	var unreached error
	answered := false // since the last time that it did not
	for _, setting := range s.Plan.Settings() {
		before := progress[setting]
		progress[setting] = Progress{Out: s.Plan.Count}
		later := s.Plan.Duration(progress)
		err := steps.measure(ctx, Probe{Setting: setting, Where: where}, before, s.Plan.Count, func(p Progress) {
			answered = answered || p != before
			if s.OnProgress != nil {
				s.OnProgress(setting, p.Out, later+time.Duration(s.Plan.Count-p.Out)*s.Plan.roundTrip(setting.Mode))
			}
		})
		switch {
		case errors.Is(err, driver.ErrRefused):
			if s.OnSkip != nil {
				s.OnSkip(Skip{setting.Mode, "the far module's firmware refuses it"})
			}
		case errors.Is(err, ErrNoAnswer) && answered: // a link on the edge deserves another try
			unreached, answered = err, false
		case err != nil:
			return err
		}
	}
	return unreached
}
