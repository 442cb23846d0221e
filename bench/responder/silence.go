package responder

import (
	"errors"
	"slices"
	"time"

	"lra1bench/bench"
	"lra1bench/driver/radio"
)

// unansweredRound is bench.ErrNoAnswer, with how the calls went.
type unansweredRound struct {
	// flown has the setting of each call that left.
	flown []bench.Setting
	// hindered means that a call was blocked, or a foreign packet ended our listening.
	hindered bool
}

func (*unansweredRound) Error() string { return bench.ErrNoAnswer.Error() }
func (*unansweredRound) Unwrap() error { return bench.ErrNoAnswer }

// speaksFor reports whether a probe in s would have fared no better than the calls.
func (r *unansweredRound) speaksFor(s bench.Setting) bool {
	fallsShort := func(call bench.Setting) bool { return budget(call) < budget(s) }
	return !r.hindered && !slices.ContainsFunc(r.flown, fallsShort)
}

// budget is the path loss that a setting bears.
func budget(s bench.Setting) radio.DB { return radio.DBm(s.Power).Over(s.Mode.Sensitivity()) }

// Covers reports whether calls in the home mode reach as far as probes in s. If
// not, a walk that has lost the responder measures nothing until they reach it.
func Covers(home radio.Mode, s bench.Setting) bool {
	return budget(bench.Setting{Mode: home, Power: radio.MaxPower}) >= budget(s)
}

// silence holds a walk's packets for the time in which no probe could be sent:
// one for each round of calls since the responder last answered.
type silence []missedProbe

// longestSilence bounds the memory. It is a week of probes ten seconds apart.
const longestSilence = 60_480

type missedProbe struct {
	packet *bench.Packet
	// doomed means that the probe would have failed, if the responder was running.
	doomed bool
}

// add returns the packet that stands for the probe whose calls ended in err.
func (s *silence) add(probe bench.Probe, started time.Time, err error) *bench.Packet {
	round, ok := errors.AsType[*unansweredRound](err)
	if !ok || len(round.flown) == 0 {
		return probe.Packet(started, bench.Out, bench.Blocked)
	}

	packet := probe.Packet(started, bench.Out, bench.Unknown)
	if len(*s) == longestSilence { // the oldest stays unknown
		*s = (*s)[1:]
	}
	*s = append(*s, missedProbe{packet: packet, doomed: round.speaksFor(probe.Setting)})
	return packet
}

// inferLosses ends a silence throughout which the responder is proven to have run.
// A Recorder updates outcomes only, so an inferred loss is a new packet.
func (s *silence) inferLosses() (packets []*bench.Packet) {
	for _, missed := range *s {
		if missed.doomed {
			lost := *missed.packet
			lost.ID, lost.Outcome, lost.Inferred = 0, bench.Lost, true
			packets = append(packets, &lost)
		}
	}
	return append(packets, s.takeBack()...)
}

// endUnexplained ends a silence before the first contact, when the responder may
// have been off. A short one is only a late start. A long one stays on the track.
func (s *silence) endUnexplained(now time.Time) []*bench.Packet {
	if len(*s) > 0 && now.Sub((*s)[0].packet.Time) >= bench.MaxAbsence {
		*s = nil
	}
	return s.takeBack()
}

func (s *silence) takeBack() (packets []*bench.Packet) {
	for _, missed := range *s {
		missed.packet.Outcome = bench.Void
		packets = append(packets, missed.packet)
	}
	*s = nil
	return packets
}
