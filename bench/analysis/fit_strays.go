package analysis

import (
	"lra1bench/bench"
	"lra1bench/predict"
)

// strayLosses counts the packets of a walk that were lost between two strong ones.
// A shadow does not do that: it weakens the packets on its edge first.
type strayLosses struct {
	sent, lost int
	// Each direction has its last arrival, and the losses since.
	wasStrong [2]bool
	since     [2]int
}

func (s *strayLosses) add(p *bench.Packet) {
	const (
		strong       = 15 // dB over the sensitivity
		longestBurst = 4  // packets; more may be a short shadow
	)
	end := receivingEnd(p.Direction)
	switch p.Outcome {
	case bench.Lost:
		s.since[end]++
	case bench.Received:
		if p.RSSI == nil { // a responder's level was lost with its answer
			return
		}
		isStrong := p.Mode.Known() && p.RSSI.Over(p.Mode.Sensitivity()) >= strong
		if isStrong && s.wasStrong[end] && s.since[end] <= longestBurst {
			s.sent += s.since[end] + 1
			s.lost += s.since[end]
		}
		s.wasStrong[end], s.since[end] = isStrong, 0
	}
}

func (s *strayLosses) significant() bool {
	const byFading = 0.01
	return predict.Wilson(s.lost, s.sent).Low > byFading
}
