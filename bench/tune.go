package bench

import (
	"context"
	"errors"
	"slices"
	"time"

	"lra1bench/driver/radio"
	"lra1bench/internal/message"
	"lra1bench/predict"
	"lra1bench/predict/propagation"
)

// Tune finds the fastest mode that holds at one spot. The level hardly depends
// on the mode, so it measures that in whichever mode is cheapest, picks by the
// judge's margins, and spends slow packets only on confirming the pick.
type Tune struct {
	Link     Link
	Recorder Recorder
	Air      Air
	Modes    []radio.Mode
	Power    radio.Power
	// Payload is the user's own, by which modes are ranked.
	Payload  int
	Criteria predict.Criteria
	// Noise is as Link.Noise gave it at this spot. Run reads it if it is empty.
	Noise [2]*radio.DBm
	// TimeLimit is when to decide on the evidence so far. One batch may overrun it.
	TimeLimit    time.Duration
	VerifyMargin bool
	// OnProgress, if set, is told what is being measured, and why.
	OnProgress func(purpose string, now Setting)
	// OnSilence, if set, is called when a responder has missed several calls.
	OnSilence func()
}

const (
	sureOfLevel = 0.975
	leastLevels = 12 // each way, before fading is believed
	mostLevels  = 400
	mostProofs  = 3
	// patience is how long a search should take, where the link allows.
	patience = 120 * time.Second
)

// setbacks are how much more margin the next mode must have, after each one that had the margin and failed.
var setbacks = []radio.DB{0.5, 4, 6, 8}

// tuning is the state of one Tune.Run.
type tuning struct {
	Tune
	prober
	started time.Time
	// pick is the mode being confirmed, and failed are those before it.
	pick   radio.Mode
	failed []radio.Mode
	proofs int
}

// Run returns the advice. It returns ErrNoAnswer if a responder falls silent
// before the evidence decides.
func (t Tune) Run(ctx context.Context, where Where) (*Advice, error) {
	u, err := t.start(ctx, where)
	if err != nil {
		return nil, err
	}
	err = u.withAcceptedModes(ctx, u.search)
	if len(u.Modes) == 0 {
		return nil, err
	}

	advice := u.advice()
	// Only a signal too weak for any mode explains a responder that came and went.
	if errors.Is(err, ErrNoAnswer) && advice != nil && advice.Finding == TooWeak {
		err = nil
	}
	if err != nil && !u.evidence.Search.Stepped {
		return nil, err
	}
	return advice, err
}

func (t Tune) start(ctx context.Context, where Where) (_ *tuning, err error) {
	started := t.Link.Clock().Now()
	if t.Noise == [2]*radio.DBm{} {
		if t.Noise, err = t.Link.Noise(ctx); err != nil {
			return nil, err
		}
	}

	evidence := &Evidence{Evidence: predict.NewEvidence(predict.Circumstances{
		Link: propagation.VendorLink(), Channel: t.Air.Channel, Payload: t.Air.Payload, TwoWay: true, Answering: t.Link.Answering(),
		Spots:  []predict.Spot{{Place: predict.Place{Spot: where.Spot}, Noise: t.Noise}},
		Search: &predict.Search{Modes: t.Modes, Power: t.Power},
	})}
	return &tuning{Tune: t, started: started, prober: prober{
		steps: session{link: t.Link, recorder: evidence.following(t.Recorder), onSilence: t.OnSilence},
		air:   t.Air, where: where, evidence: evidence, criteria: t.Criteria, onProgress: t.OnProgress,
	}}, nil
}

// withAcceptedModes starts the work again without each mode that a responder refuses.
func (u *tuning) withAcceptedModes(ctx context.Context, work func(context.Context) error) error {
	for len(u.Modes) > 0 {
		err := work(ctx)
		refused, again := errors.AsType[refusedMode](err)
		if !again {
			return err
		}
		u.Modes = slices.DeleteFunc(slices.Clone(u.Modes), func(m radio.Mode) bool { return m.SF() == refused.SF() && m.BW() == refused.BW() })
		u.evidence.Search.Modes = u.Modes
	}
	return message.Errorf("none of the modes can be used here")
}

func (u *tuning) advice() *Advice {
	u.evidence.Search.Pick = u.pick
	a := Advise(predict.JudgeSpot(u.evidence.Evidence, u.where.Spot, u.Criteria), u.Criteria, u.Payload)
	if a != nil && a.Proof == nil && u.evidence.Search.Stepped { // another mode's proof has ruled this one's margin
		a.Proof = &Proof{HeldAt: u.Power}
	}
	return a
}

func (u *tuning) setting(m radio.Mode) Setting { return Setting{m, u.Power} }

// rung returns the setting of a rung, or of the last if there are not that many.
func (u *tuning) rung(l predict.Ladder, i int) Setting { return u.setting(l[min(i, len(l)-1)].Mode) }

func (u *tuning) left(share float64) time.Duration {
	return time.Duration(share*float64(u.TimeLimit)) - u.now().Sub(u.started)
}

func (u *tuning) search(ctx context.Context) error {
	if err := u.findSignal(ctx); err != nil {
		return err
	}
	for {
		outlook := u.outlook()
		if outlook == nil {
			return nil
		}
		if done, err := u.step(ctx, outlook); done || err != nil {
			return err
		}
	}
}

// findSignal goes from a mode that is robust but not slow to the most robust.
func (u *tuning) findSignal(ctx context.Context) error {
	ladder := predict.NewLadder(u.Modes, u.Air.Channel, u.Payload)
	for _, rung := range []int{ladder.Reaching(-131), ladder.Reaching(-136), len(ladder), len(ladder)} {
		if u.outlook() != nil {
			break
		}
		if err := u.send(ctx, "looking for the signal", u.rung(ladder, rung), 2); err != nil {
			return err
		}
	}
	return nil
}

// step sends the one batch that is needed most, and reports whether the search is over.
func (u *tuning) step(ctx context.Context, o *predict.Outlook) (done bool, err error) {
	if probed, err := u.probeNoise(ctx, o, u.Modes, u.Power); probed {
		return false, err
	}

	choice := o.Choice(u.Modes, u.Power, u.Payload)
	rung := choice.Pick()
	if kept := u.stillPicked(o, choice); kept >= 0 {
		rung = kept
	} else if u.needsLevels(o, choice, rung) {
		s := u.levelSetting(o, choice)
		return false, u.send(ctx, "measuring the level", s, max(u.batch(s.Mode, 3*time.Second), min(o.Levels()/4, batch)))
	}

	rung = max(u.clearOfFading(o, choice, rung), u.floor(o, choice))
	if rung == len(choice.Ladder) {
		return true, nil
	}
	u.pick = choice.Ladder[rung].Mode
	return u.confirm(ctx, o)
}

// stillPicked returns the rung being confirmed, or -1 if the levels now speak for another.
func (u *tuning) stillPicked(o *predict.Outlook, c predict.Choice) int {
	const closeCall = 0.1
	rung := slices.IndexFunc(c.Ladder, func(r predict.Rung) bool { return r.Mode == u.pick })
	if rung >= c.Meeting(0) && u.clearOfFading(o, c, c.Pick()) > c.Pick() {
		return rung
	}
	committed := len(u.failed)+u.proofs > 0 || u.left(1) <= 0
	if rung < c.Meeting(0) || !committed && c.Chance(rung) < c.Chance(c.Pick())-closeCall {
		return -1
	}
	return rung
}

func (u *tuning) needsLevels(o *predict.Outlook, c predict.Choice, rung int) bool {
	if len(u.failed)+u.proofs > 0 {
		return false
	}
	least := leastLevels
	if c.Meeting(-4) == len(c.Ladder) { // no likely fading would make it usable
		least = batch
	}
	spent := u.now().Sub(u.started) >= u.levelTime(o, c, rung) || u.left(0.5) <= 0
	return !spent && (o.Levels() < least || o.Levels() < mostLevels && c.Chance(rung) < sureOfLevel)
}

// levelTime is what confirming a rung leaves of the usual patience.
func (u *tuning) levelTime(o *predict.Outlook, c predict.Choice, rung int) time.Duration {
	const least, most = 14 * time.Second, 75 * time.Second
	if rung == len(c.Ladder) { // nothing will be confirmed
		return patience
	}
	s := u.rung(c.Ladder, rung)
	roundTrip := u.Air.roundTrip(s.Mode)
	if roundTrip > 2500*time.Millisecond { // it will take long anyway, so the pick had better be right
		return patience
	}

	packets := 70 + 6000*o.Fades(predict.Setting(s)) // each loss calls for more
	rest := patience - time.Duration(packets)*roundTrip
	return min(max(rest, least), most)
}

// levelSetting is the fastest that mostly arrives.
func (u *tuning) levelSetting(o *predict.Outlook, c predict.Choice) Setting {
	const bearable = 0.12 // share lost
	for _, r := range c.Ladder {
		if s := u.setting(r.Mode); o.Fades(predict.Setting(s)) < bearable {
			return s
		}
	}
	return u.rung(c.Ladder, len(c.Ladder))
}

// clearOfFading passes over a rung that fading leaves so close to the reliability
// that no reasonable number of packets could confirm it.
func (u *tuning) clearOfFading(o *predict.Outlook, c predict.Choice, rung int) int {
	allowed := 1 - u.Criteria.Reliability
	fades := func() float64 { return o.Fades(predict.Setting(u.rung(c.Ladder, rung))) }
	if rung == len(c.Ladder) || fades() < 0.65*allowed {
		return rung
	}
	for rung+1 < len(c.Ladder) && fades() > allowed/4 {
		rung++
	}
	return rung
}

// floor is the first rung still in the running, or the number of rungs.
func (u *tuning) floor(o *predict.Outlook, c predict.Choice) int {
	failures := len(u.failed)
	if failures == 0 {
		return 0
	}
	if failures > len(setbacks) || u.left(1) <= 0 {
		return len(c.Ladder)
	}
	last := u.setting(u.failed[failures-1])
	rung := c.Meeting(o.Spare(predict.Setting(last)) + setbacks[failures-1])

	// After heavy loss, a slow mode is too long a shot.
	const heavy, trial = 0.13, 20 // share, packets
	failed := o.Assess(predict.Setting(last))
	loss, _ := predict.LossOf(failed.Out, failed.Back)
	if loss > heavy && u.now().Sub(u.started)+trial*u.Air.roundTrip(u.rung(c.Ladder, rung).Mode) > patience {
		return len(c.Ladder)
	}
	return rung
}

func (u *tuning) confirm(ctx context.Context, o *predict.Outlook) (done bool, err error) {
	s := u.setting(u.pick)
	a := o.Assess(predict.Setting(s))
	late := u.left(1) <= 0

	switch {
	case a.Status == predict.Holds && (u.watched >= leastWatch || late):
		if !u.VerifyMargin || a.Proof != nil || u.proofs == mostProofs {
			return true, nil
		}
		return false, u.prove(ctx)
	case late && tries(&a) >= 3*batch:
		return true, nil
	case a.Doubt == predict.UnseenNoise && u.watched >= leastWatch, u.hopeless(&a):
		u.failed = append(u.failed, u.pick)
		u.pick = radio.Mode{}
		return false, nil
	}
	return false, u.watch(ctx, s)
}

// hopeless reports whether a mode loses so much that confirming it would take too long.
func (u *tuning) hopeless(a *predict.Assessment) bool {
	busy := a.Status == predict.Blocked || a.Doubt == predict.BusyChannel
	if tries(a) >= u.mostTries() || busy && tries(a) >= 5*batch {
		return true
	}
	for _, t := range []predict.Tally{a.Out, a.Back} {
		if t.Lost >= 2 && predict.Confidence(t.Received, t.Sent(), u.Criteria.Reliability) <= 0.02 {
			return true
		}
	}
	return false
}

// prove lowers the power in steps until packets drop.
func (u *tuning) prove(ctx context.Context) error {
	const step = 2
	u.proofs++
	u.evidence.Search.Stepped = true
	for s := u.setting(u.pick); s.Power > radio.MinPower; {
		s.Power = max(s.Power-step, radio.MinPower)
		if err := u.send(ctx, "lowering the power", s, predict.ProofPackets); err != nil {
			return err
		}
		if p := u.outlook().Assess(predict.Setting(u.setting(u.pick))).Proof; p == nil || p.DroppedAt != nil {
			break
		}
	}
	return nil
}
