package bench

import (
	"context"
	"errors"

	"lra1bench/driver/radio"
	"lra1bench/predict"
)

const (
	// surveyPackets each way, with ample margin, show stray loss.
	surveyPackets = 60
	// surveyTime is what those packets may take where a faster mode would do too.
	surveyTime = leastWatch
	// ampleFades is the share that fading may take of packets with ample margin.
	ampleFades = 0.001
)

// Survey measures what it takes to judge every mode at a spot: the level, fading
// and noise in both directions, and the loss that a strong signal does not prevent.
// It confirms no mode, since a site's setting hangs on its weakest spot.
// It returns ErrNoAnswer if the far end is out of reach.
func (t Tune) Survey(ctx context.Context, where Where) error {
	u, err := t.start(ctx, where)
	if err != nil {
		return err
	}

	err = u.withAcceptedModes(ctx, u.survey)
	if errors.Is(err, ErrNoAnswer) && u.outlook() != nil && u.advice().Finding == TooWeak {
		return nil // which explains a responder that came and went
	}
	return err
}

func (u *tuning) survey(ctx context.Context) error {
	if err := u.findSignal(ctx); err != nil {
		return err
	}
	if u.outlook() == nil {
		return ErrNoAnswer
	}

	for done := false; !done && u.left(1) > 0; {
		var err error
		if done, err = u.surveyStep(ctx, u.outlook()); err != nil {
			return err
		}
	}
	return nil
}

// surveyStep sends the one batch that is needed most, and reports whether the spot is done.
func (u *tuning) surveyStep(ctx context.Context, o *predict.Outlook) (done bool, err error) {
	if probed, err := u.probeNoise(ctx, o, u.Modes, u.Power); probed {
		return false, err
	}

	choice := o.Choice(u.Modes, u.Power, u.Payload)
	none := len(choice.Ladder)
	if choice.Meeting(0) == none { // all that matters is how much it lacks
		if !u.needsLevels(o, choice, none) {
			return true, nil
		}
		return false, u.send(ctx, "measuring the level", u.levelSetting(o, choice), batch)
	}

	if o.Levels() < leastLevels && u.isSlow(u.ampleSetting(o, choice).Mode) {
		return false, u.send(ctx, "measuring the level", u.levelSetting(o, choice), batch)
	}

	// The mode is kept while it will do, since each change costs a responder's command.
	ample := u.ampleSetting(o, choice).Mode
	if !u.pick.Known() || o.Fades(predict.Setting(u.setting(u.pick))) > 10*ampleFades || 2*u.Air.roundTrip(ample) < u.Air.roundTrip(u.pick) {
		u.pick = ample
	}
	if u.triesWithMargin(o) >= surveyPackets && u.watched >= leastWatch {
		return true, nil
	}
	return false, u.watchFor(ctx, "counting lost packets", u.setting(u.pick))
}

// ampleSetting is the fastest that fading spares, or a slower one if there is time
// for that: a longer frame shows more of the interference.
func (u *tuning) ampleSetting(o *predict.Outlook, c predict.Choice) Setting {
	rung := 0
	for rung+1 < len(c.Ladder) {
		fades := o.Fades(predict.Setting(u.rung(c.Ladder, rung))) > ampleFades
		if !fades && u.isSlow(c.Ladder[rung+1].Mode) {
			break
		}
		rung++
	}
	return u.rung(c.Ladder, rung)
}

func (u *tuning) isSlow(m radio.Mode) bool { return surveyPackets*u.Air.roundTrip(m) > surveyTime }

// triesWithMargin counts the probes of the pick, and of other modes that fading spares.
func (u *tuning) triesWithMargin(o *predict.Outlook) (count int) {
	for _, a := range predict.JudgeSpot(u.evidence.Evidence, u.where.Spot, u.Criteria).Settings {
		s := Setting{a.Mode, *a.Power}
		if s == u.setting(u.pick) || o.Fades(predict.Setting(s)) <= ampleFades {
			count += tries(a)
		}
	}
	return count
}

// ConfirmSetting sends packets in s until it holds at the spot, more packets would
// not tell, or the time is up. The evidence has the spot's packets so far, and gains the new ones.
func (t Tune) ConfirmSetting(ctx context.Context, evidence *Evidence, where Where, s Setting) error {
	u := &tuning{Tune: t, started: t.Link.Clock().Now(), prober: prober{
		steps: session{link: t.Link, recorder: evidence.following(t.Recorder), onSilence: t.OnSilence},
		air:   t.Air, where: where, evidence: evidence, criteria: t.Criteria, onProgress: t.OnProgress,
	}}

	for u.left(1) > 0 {
		o := u.outlook()
		if o == nil {
			return nil
		}
		a := o.Assess(predict.Setting(s))
		lacksMargin := a.Missing != nil && tries(&a) >= surveyPackets
		if a.Status == predict.Holds || a.Doubt == predict.LongSilence || lacksMargin || u.hopeless(&a) {
			return nil
		}

		if a.Doubt == predict.UnseenNoise {
			if probed, err := u.probeNoise(ctx, o, u.Modes, s.Power); !probed || err != nil {
				return err
			}
		} else if err := u.watch(ctx, s); err != nil {
			return err
		}
	}
	return nil
}
