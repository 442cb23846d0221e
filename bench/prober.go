package bench

import (
	"context"
	"errors"
	"fmt"
	"time"

	"lra1bench/driver"
	"lra1bench/driver/radio"
	"lra1bench/predict"
)

const (
	batch = 4
	// A mode is watched for leastWatch, a batch every batchPeriod at most. A fast
	// one could otherwise pass in the few seconds between two bursts of interference.
	leastWatch  = 25 * time.Second
	batchPeriod = 1600 * time.Millisecond
	mostProbes  = 3 // of the noise
)

// prober sends packets at one spot, wherever the judge needs them.
type prober struct {
	steps      session
	air        Air
	where      Where
	evidence   *Evidence
	criteria   predict.Criteria
	onProgress func(purpose string, now Setting)

	probes  int
	watched time.Duration
}

type refusedMode struct{ radio.Mode }

func (r refusedMode) Error() string { return fmt.Sprintf("the far module refuses %v", r.Mode) }

func (q *prober) now() time.Time { return q.steps.link.Clock().Now() }

func (q *prober) outlook() *predict.Outlook { return q.evidence.Outlook(q.where.Spot, q.criteria) }

func (q *prober) send(ctx context.Context, purpose string, s Setting, packets int) error {
	if q.onProgress != nil {
		q.onProgress(purpose, s)
	}
	err := q.steps.measure(ctx, Probe{Setting: s, Where: q.where}, Progress{}, packets, func(Progress) {})
	if errors.Is(err, driver.ErrRefused) {
		return refusedMode{s.Mode}
	}
	return err
}

// watch sends one batch towards confirming a setting.
func (q *prober) watch(ctx context.Context, s Setting) error { return q.watchFor(ctx, "confirming", s) }

// watchFor sends one batch, and lets its period pass.
func (q *prober) watchFor(ctx context.Context, purpose string, s Setting) error {
	start := q.now()
	defer func() { q.watched += q.now().Sub(start) }()

	if err := q.send(ctx, purpose, s, q.batch(s.Mode, batchPeriod)); err != nil {
		return err
	}
	return q.steps.link.Clock().Sleep(ctx, start.Add(batchPeriod).Sub(q.now()))
}

// batch returns about as many packets as fill the time.
func (q *prober) batch(m radio.Mode, fill time.Duration) int {
	return min(max(int(fill/q.air.roundTrip(m)), batch/2), 4*batch)
}

// probeNoise reports whether there was anything to learn of the noise at an end that cannot read it.
func (q *prober) probeNoise(ctx context.Context, o *predict.Outlook, modes []radio.Mode, highest radio.Power) (bool, error) {
	if q.probes == mostProbes {
		return false, nil
	}
	probe, useful := o.NoiseProbe(modes, highest)
	if !useful {
		return false, nil
	}
	q.probes++
	return true, q.send(ctx, "measuring the noise", Setting(probe), 2*batch)
}

// tries counts the probes of a setting, blocked ones included.
func tries(a *predict.Assessment) int { return a.Out.Sent() + a.Out.Blocked }

// mostTries is where a link is so close to the criteria that more packets would hardly tell.
func (q *prober) mostTries() int { return max(1000, int(12/(1-q.criteria.Reliability))) }
