package bench

import (
	"context"
	"slices"

	"lra1bench/driver/radio"
	"lra1bench/predict"
)

// Confirm sends the extra packets that settle whether a spot's best setting holds.
type Confirm struct {
	Link     Link
	Recorder Recorder
	Plan     Plan
	// Evidence holds the spot's packets so far, and gains the new ones.
	Evidence *Evidence
	Criteria predict.Criteria
	// OnProgress, if set, is told what is being measured, and why.
	OnProgress func(purpose string, now Setting)
	// OnSilence, if set, is called when a responder has missed several calls.
	OnSilence func()
}

// Run ends when the best setting is no longer unconfirmed, or when more packets
// would not tell. If one setting fails, it goes on to the next best.
func (c Confirm) Run(ctx context.Context, where Where) error {
	q := &prober{
		steps: session{link: c.Link, recorder: c.Evidence.following(c.Recorder), onSilence: c.OnSilence},
		air:   c.Plan.Air, where: where, evidence: c.Evidence, criteria: c.Criteria, onProgress: c.OnProgress,
	}
	for {
		spot := predict.JudgeSpot(c.Evidence.Evidence, where.Spot, c.Criteria)
		if spot == nil || spot.Best == nil || spot.Best.Status != predict.Unconfirmed || tries(spot.Best) >= q.mostTries() {
			return nil
		}

		best := Setting{spot.Best.Mode, *spot.Best.Power}
		switch spot.Best.Doubt {
		case predict.BusyChannel, predict.LongSilence:
			return nil
		case predict.UnseenNoise:
			if probed, err := q.probeNoise(ctx, q.outlook(), c.probingModes(), best.Power); !probed || err != nil {
				return err
			}
		default:
			if err := q.watch(ctx, best); err != nil {
				return err
			}
		}
	}
}

// probingModes adds the home mode, since a plan may have only GFSK, which has no SNR.
func (c Confirm) probingModes() []radio.Mode {
	if c.Plan.Home.Advisable(c.Plan.Channel, c.Plan.Payload) != nil || !c.Plan.Home.Known() {
		return c.Plan.Modes
	}
	return append(slices.Clone(c.Plan.Modes), c.Plan.Home)
}
