package main

import (
	"lra1bench/bench"
	"lra1bench/cmd/lra1bench/internal/session"
	"lra1bench/internal/message"
	"lra1bench/internal/phrase"
	"lra1bench/internal/siteplan"
	"lra1bench/predict"
)

// tellVisit says how a spot does, and what that means for the site.
func (a *app) tellVisit(v session.Visit) {
	link := message.Text(v.Spot.Name)
	if !session.SameName(v.Spot.Base, v.After.Base) {
		link = message.New("%s from %s", v.Spot.Name, session.PlaceName(v.Spot.Base))
	}
	a.term.Sayf("%v (%v): %v\n  %v", link, phrase.Wait(v.Took), spotOutcome(v), siteOutcome(v))
}

func spotOutcome(v session.Visit) message.Message {
	outlook := v.Evidence.Outlook(v.Spot.Spot, v.Run.Criteria)
	switch {
	case outlook == nil:
		return message.New("no answer, so it is kept as out of reach.")
	case v.Spot.State == bench.Unreached:
		return message.New("the responder fell silent: it is out of reach, or off.")
	case v.Confirming != nil:
		judged := outlook.Assess(predict.Setting(*v.Confirming))
		lost, sent := judged.Out.Lost+judged.Back.Lost, judged.Out.Sent()+judged.Back.Sent()
		return message.New("%v: %v, with %d of %d packets lost.", settingName(predict.Setting(*v.Confirming)), phrase.Status(judged.Status), lost, sent)
	}

	plan := v.Run.Plan
	choice := outlook.Choice(plan.Modes, plan.Powers[0], plan.Payload)
	rung := choice.Meeting(0)
	if rung == len(choice.Ladder) {
		strongest := predict.Setting{Mode: choice.Ladder[rung-1].Mode, Power: plan.Powers[0]}
		return message.New("too weak: even %v lacks %.1f dB.", strongest.Mode, float64(-outlook.Spare(strongest)))
	}

	lost, sent := lostWithMargin(v, outlook)
	return message.New("has the margin in %v; %d of %d packets lost.", choice.Ladder[rung].Mode, lost, sent)
}

// lostWithMargin leaves out the settings that were too weak, whose loss says nothing of the others.
func lostWithMargin(v session.Visit, outlook *predict.Outlook) (lost, sent int) {
	const fadesLittle = 0.01
	for _, judged := range predict.JudgeSpot(v.Evidence.Evidence, v.Spot.Spot, v.Run.Criteria).Settings {
		if outlook.Fades(predict.Setting{Mode: judged.Mode, Power: *judged.Power}) <= fadesLittle {
			lost += judged.Out.Lost + judged.Back.Lost
			sent += judged.Out.Sent() + judged.Back.Sent()
		}
	}
	return lost, sent
}

func siteOutcome(v session.Visit) message.Message {
	before, after := v.Before.Setting, v.After.Setting
	var setting message.Message
	switch {
	case after == nil:
		return message.New("No setting serves any spot yet.")
	case before == nil:
		setting = message.New("The site's setting so far is %v.", settingName(*after))
	case *before == *after:
		setting = message.New("The site's setting stays %v.", settingName(*after))
	default:
		setting = message.New("The site's setting changes to %v.", settingName(*after))
	}

	if route := routeOutcome(v.After, v.Spot.Name); !route.Empty() {
		return message.New("%v %v", route, setting)
	}
	return setting
}

// routeOutcome is empty for a spot that the base serves directly.
func routeOutcome(plan *siteplan.Plan, name string) message.Message {
	for _, node := range plan.Nodes {
		switch {
		case !session.SameName(node.Name, name):
		case !node.Served:
			return message.New("It is not served.")
		case node.Via != "":
			return message.New("It is served via %s.", node.Via)
		}
	}
	return message.Message{}
}

func settingName(s predict.Setting) message.Message { return phrase.Setting(s.Mode, &s.Power) }
