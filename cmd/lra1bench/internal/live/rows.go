package live

import (
	"slices"

	"lra1bench/bench"
	"lra1bench/driver/radio"
)

// row is one responder of a soak that polls several, by its last probes.
type row struct {
	Name     string `json:"name"`
	Sent     int    `json:"sent"`
	Answered int    `json:"answered"`
	Relayed  int    `json:"relayed"`
	// Margin is that of the weaker direction.
	Margin *radio.DB `json:"margin_db"`
	Short  bool      `json:"short"`
	Lossy  bool      `json:"lossy"`
	Silent bool      `json:"silent"`
}

// windowFor leaves each responder its share of probes and answers.
func windowFor(run bench.Run, spots []bench.Spot) int {
	if !run.Plan.Polled {
		return window
	}
	return max(window, 2*(lossPackets+1)*len(spots))
}

func newRows(run bench.Run, spots []bench.Spot, packets []bench.Packet) (rows []row) {
	for _, spot := range spots {
		if spot.Excluded {
			continue
		}
		own := slices.DeleteFunc(slices.Clone(packets), func(p bench.Packet) bool { return p.Spot != spot.Spot })
		r := row{Name: spot.Name}
		if len(own) > 0 {
			r.fill(newPresent(run, spots, own))
		}
		rows = append(rows, r)
	}
	return rows
}

func (r *row) fill(p present) {
	probes := p.last(bench.Out, lossPackets)
	for _, probe := range probes {
		if probe.Outcome != bench.Blocked {
			r.Sent++
		}
	}
	for _, answer := range p.last(bench.Back, lossPackets) {
		if answer.Outcome == bench.Received && len(probes) > 0 && !answer.Time.Before(probes[0].Time) {
			r.Answered++
			r.Relayed += min(answer.Hops, 1)
		}
	}

	r.Lossy = p.loss().TooHigh
	for _, w := range []way{p.way(bench.Out), p.way(bench.Back)} {
		r.Short = r.Short || w.Short
		r.Silent = r.Silent || w.Silent
		if w.Margin != nil && (r.Margin == nil || *w.Margin < *r.Margin) {
			r.Margin = w.Margin
		}
	}
}
