package bench

import (
	"cmp"
	"maps"
	"slices"

	"lra1bench/driver/radio"
	"lra1bench/predict"
)

// evidence is what a tune has seen, by setting and then out and back.
type evidence map[Setting]*[2]Tally

// add may be given a packet while it is Unknown, and once more when it is resolved,
// so the tallies' Unknown means nothing.
func (e evidence) add(packets []*Packet) {
	for _, p := range packets {
		s := Setting{p.Mode, *p.Power}
		if e[s] == nil {
			e[s] = &[2]Tally{}
		}
		f := &e[s][0]
		if p.Direction == Back {
			f = &e[s][1]
		}
		f.Add(p)
	}
}

// weaker returns the signal of the direction that limits the link, if both have one.
func (e evidence) weaker(power radio.Power, c predict.Criteria) (weaker predict.Signal, heard bool) {
	settings := slices.SortedFunc(maps.Keys(e), func(a, b Setting) int { return cmp.Compare(a.Mode.String(), b.Mode.String()) })
	var least radio.DBm
	for direction := range 2 {
		var trials []predict.Trial
		for _, s := range settings {
			if f := e[s][direction]; s.Power == power {
				trials = append(trials, predict.Trial{Sensitivity: s.Mode.Sensitivity(), Levels: f.Levels, Lost: f.Lost})
			}
		}
		signal, ok := predict.EstimateSignal(trials)
		if !ok {
			return signal, false
		}
		if usable, _ := signal.Usable(c); direction == 0 || usable < least {
			weaker, least = signal, usable
		}
	}
	return weaker, true
}

type delivery struct {
	sent, received int     // both ways
	tries          int     // out, blocked ones included
	fewest         int     // sent in either direction
	confidence     float64 // the lower of the two
	worstShare     float64
	worstLost      int
}

func (e evidence) delivery(s Setting, reliability float64) delivery {
	both := e[s]
	if both == nil {
		both = &[2]Tally{}
	}
	out := both[0]
	d := delivery{tries: out.Received + out.Lost + out.Blocked, fewest: out.Received + out.Lost, confidence: 1, worstShare: 1}
	for _, f := range both {
		sent := f.Received + f.Lost
		d.sent, d.received, d.fewest, d.worstLost = d.sent+sent, d.received+f.Received, min(d.fewest, sent), max(d.worstLost, f.Lost)
		d.confidence = min(d.confidence, predict.Confidence(f.Received, sent, reliability))
		d.worstShare = min(d.worstShare, float64(f.Received)/float64(max(sent, 1)))
	}
	return d
}
