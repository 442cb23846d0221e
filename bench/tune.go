package bench

import (
	"context"
	"errors"
	"slices"
	"time"

	"lra1bench/driver"
	"lra1bench/driver/radio"
	"lra1bench/predict"
)

// Tune finds the fastest mode that holds at one spot. The level hardly depends
// on the mode, so it measures that in whichever mode is cheapest, picks by
// sensitivity, and spends slow packets only on confirming the pick.
type Tune struct {
	Link     Link
	Recorder Recorder
	Air      Air
	Modes    []radio.Mode
	Power    radio.Power
	// Payload is the user's own, by which modes are ranked.
	Payload  int
	Criteria predict.Criteria
	// TimeLimit is when to decide on the evidence so far. One batch may overrun it.
	TimeLimit    time.Duration
	VerifyMargin bool
	// OnProgress, if set, is told what is being measured, and why.
	OnProgress func(purpose string, now Setting)
	// OnSilence, if set, is called when a responder has missed several calls.
	OnSilence func()
}

const (
	sureOfLevel    = 0.975
	sureOfDelivery = 0.95
	hopeless       = 0.01 // confidence at which a mode is given up
	leastLevels    = 12   // each way, before fading is believed
	mostLevels     = 400
	mostConfirming = 400 // unless the reliability needs more
	batch          = 4
)

// tuning is the state of one Tune.Run.
type tuning struct {
	Tune
	steps    session
	where    Where
	ladder   predict.Ladder
	evidence evidence
	started  time.Time
	// rejections counts modes that had the margin but lost too much, and floor
	// is the first rung still in the running.
	rejections, floor int
	lastRejected      Setting
}

// Run returns the advice. It returns ErrNoAnswer if a responder falls silent
// before the evidence decides.
func (t Tune) Run(ctx context.Context, where Where) (*Advice, error) {
	u := &tuning{Tune: t, where: where, evidence: evidence{}, started: t.Link.Clock().Now()}
	u.steps = session{link: t.Link, onSilence: t.OnSilence, recorder: RecorderFunc(func(packets []*Packet) error {
		u.evidence.add(packets)
		return t.Recorder.Record(packets)
	})}
	for {
		u.ladder = predict.NewLadder(u.Modes, t.Air.Channel, t.Payload)
		if len(u.ladder) == 0 {
			return nil, errors.New("none of the modes can be used here")
		}
		advice, err := u.decide(ctx)
		if refused, ok := errors.AsType[refusedMode](err); ok { // by a responder: rank again without it
			u.Modes, u.floor = slices.DeleteFunc(slices.Clone(u.Modes), func(m radio.Mode) bool {
				return m.SF() == refused.SF() && m.BW() == refused.BW()
			}), 0
			continue
		}
		if errors.Is(err, ErrNoAnswer) && len(u.evidence) > 0 {
			// Only a signal too weak for any mode explains a responder that came and went.
			if a := u.shortfall(); a.Finding == TooWeak && *a.Missing > 0 {
				return a, nil
			}
		}
		if err == nil && advice.Finding == Holds && t.VerifyMargin {
			advice.Proof, err = u.prove(ctx, advice.Mode)
		}
		return advice, err
	}
}

type refusedMode struct{ radio.Mode }

func (r refusedMode) Error() string { return "the far module refuses " + r.String() }

func (u *tuning) spend(ctx context.Context, purpose string, s Setting, packets int) error {
	if u.OnProgress != nil {
		u.OnProgress(purpose, s)
	}
	err := u.steps.measure(ctx, Probe{Setting: s, Where: u.where}, Progress{}, packets, func(Progress) {})
	if errors.Is(err, driver.ErrRefused) {
		return refusedMode{s.Mode}
	}
	return err
}

// rung returns the setting of a rung, or of the last if there are not that many.
func (u *tuning) rung(i int) Setting { return Setting{u.ladder[min(i, len(u.ladder)-1)].Mode, u.Power} }

func (u *tuning) spent(share float64) bool {
	return float64(u.Link.Clock().Now().Sub(u.started)) >= share*float64(u.TimeLimit)
}

func (u *tuning) decide(ctx context.Context) (*Advice, error) {
	if err := u.findSignal(ctx); err != nil {
		return nil, err
	}
	for confirming := -1; ; {
		signal, heard := u.evidence.weaker(u.Power, u.Criteria)
		if !heard {
			return u.shortfall(), nil
		}
		usable, standardError := signal.Usable(u.Criteria)
		pick, sure := u.ladder.Choose(usable, standardError)
		if confirming >= 0 && u.ladder.Reaching(usable) <= confirming && u.ladder.Right(confirming, usable, standardError) > sure/2 {
			pick = confirming // a borderline must not restart the count
		} else if (sure < sureOfLevel || signal.N < u.levelsNeeded(signal)) && signal.N < mostLevels && !u.spent(0.5) {
			cheapest := u.ladder.Reaching(signal.Mean.Plus(-1.5*signal.Fading - 1))
			if err := u.spend(ctx, "measuring the level", u.rung(cheapest), u.batch(cheapest)); err != nil {
				return nil, err
			}
			continue
		}
		if confirming = max(pick, u.floor); confirming >= len(u.ladder) {
			return u.shortfall(), nil
		}
		switch u.judge(u.rung(confirming)) {
		case accepted:
			return u.advise(Holds, u.rung(confirming)), nil
		case rejected:
			u.reject(confirming)
		default:
			if err := u.spend(ctx, "confirming", u.rung(confirming), batch); err != nil {
				return nil, err
			}
		}
	}
}

// levelsNeeded is lower for a signal that no likely fading would make usable.
func (u *tuning) levelsNeeded(s predict.Signal) int {
	if s.Mean.Over(u.rung(len(u.ladder)).Mode.Sensitivity()) < u.Criteria.Margin-6 {
		return 2 * batch
	}
	return leastLevels
}

// batch fills about two seconds, so that changing mode is not most of the cost.
func (u *tuning) batch(rung int) int {
	return min(max(int(2*time.Second/u.Air.roundTrip(u.rung(rung).Mode)), batch), 5*batch)
}

// findSignal tries a mode that is robust but not slow, then the most robust.
func (u *tuning) findSignal(ctx context.Context) error {
	const robust radio.DBm = -131
	for i, rung := range []int{u.ladder.Reaching(robust), len(u.ladder)} {
		if _, heard := u.evidence.weaker(u.Power, u.Criteria); heard {
			break
		}
		if err := u.spend(ctx, "looking for the signal", u.rung(rung), 2+3*i); err != nil {
			return err
		}
	}
	return nil
}

type judgement int

const (
	undecided judgement = iota
	accepted
	rejected
)

func (u *tuning) judge(s Setting) judgement {
	d := u.evidence.delivery(s, u.Criteria.Reliability)
	exhausted := u.spent(1) || d.tries >= max(mostConfirming, int(4/(1-u.Criteria.Reliability)))
	switch {
	case d.confidence >= sureOfDelivery && d.fewest > 0:
		return accepted
	case d.confidence <= hopeless && d.worstLost >= 2:
		return rejected
	case !exhausted || d.tries < 3*batch:
		return undecided
	case d.fewest > 0 && d.worstShare >= u.Criteria.Reliability:
		return accepted
	}
	return rejected
}

// reject gives chance one more try, and fading one more. After that, the loss is
// of a kind that sensitivity does not cure.
func (u *tuning) reject(rung int) {
	switch u.rejections++; {
	case u.rejections == 1 && !u.spent(1):
		u.floor = rung + 1
	case u.rejections == 2 && !u.spent(1):
		u.floor = u.ladder.Reaching(u.ladder[rung].Mode.Sensitivity() - 4)
	default:
		u.floor = len(u.ladder)
	}
	u.lastRejected = u.rung(rung)
}

// shortfall is the advice when no mode holds.
func (u *tuning) shortfall() *Advice {
	if u.rejections > 0 {
		return u.advise(Lossy, u.lastRejected)
	}
	best := u.rung(len(u.ladder))
	signal, heard := u.evidence.weaker(u.Power, u.Criteria)
	if !heard {
		a := u.advise(Silent, best)
		a.Missing = &u.Criteria.Margin
		return a
	}
	a := u.advise(TooWeak, best)
	usable, _ := signal.Usable(u.Criteria)
	a.Missing = new(best.Mode.Sensitivity().Over(usable))
	return a
}

func (u *tuning) advise(f Finding, s Setting) *Advice {
	d := u.evidence.delivery(s, u.Criteria.Reliability)
	a := &Advice{Finding: f, Mode: s.Mode, Power: s.Power, Payload: u.Payload, Sent: d.sent, Received: d.received, DeliveryConfidence: d.confidence}
	signal, heard := u.evidence.weaker(u.Power, u.Criteria)
	if !heard {
		return a
	}
	usable, standardError := signal.Usable(u.Criteria)
	spare := usable.Over(s.Mode.Sensitivity())
	a.Level, a.Fading, a.Margin = &signal.Mean, &signal.Fading, new(signal.Mean.Over(s.Mode.Sensitivity()))
	a.MarginConfidence = predict.Exceeds(spare, standardError)
	if f == Holds {
		a.LowestPower = new(max(s.Power-radio.Power(max(spare-2*standardError, 0)), radio.MinPower))
	}
	return a
}

// prove lowers the power in steps until packets drop.
func (u *tuning) prove(ctx context.Context, mode radio.Mode) (*Proof, error) {
	const step, packets = 2, 10
	proof := &Proof{HeldAt: u.Power}
	for proof.HeldAt > radio.MinPower {
		s := Setting{mode, max(proof.HeldAt-step, radio.MinPower)}
		if err := u.spend(ctx, "lowering the power", s, packets); err != nil && !errors.Is(err, ErrNoAnswer) {
			return proof, err
		}
		if d := u.evidence.delivery(s, u.Criteria.Reliability); d.received < d.sent || d.fewest == 0 {
			proof.DroppedAt = &s.Power
			break
		}
		proof.HeldAt = s.Power
	}
	return proof, nil
}
