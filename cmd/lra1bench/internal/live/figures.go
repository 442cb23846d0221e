package live

import (
	"slices"
	"time"

	"lra1bench/bench"
	"lra1bench/driver/radio"
	"lra1bench/predict"
)

// The margin follows an antenna that is being turned. Loss needs more packets to mean anything.
const (
	marginPackets = 5
	marginSpan    = 30 * time.Second
	lossPackets   = 20
	// After so many misses in a row, the packets before them no longer speak for the link.
	silentAfter = 2
)

// way is one direction, as the judge sees its last packets. Nil is not known.
type way struct {
	Margin    *radio.DB  `json:"margin_db"`
	Threshold *radio.DBm `json:"threshold_dbm"`
	// Latest is the level of the last packet, which shows a sudden fade before the margin does.
	Latest *radio.DBm `json:"latest_dbm"`
	// Short means that the criteria call for more signal.
	Short  bool `json:"short"`
	Noisy  bool `json:"noisy"`
	Silent bool `json:"silent"`
}

// loss is that of the worse direction, with unanswered probes counted as lost.
type loss struct {
	Share      *float64 `json:"share"`
	Of         int      `json:"of"`
	Unanswered int      `json:"unanswered"`
	Blocked    int      `json:"blocked"`
	TooHigh    bool     `json:"too_high"`
}

// present is the packets since the setting or the spot last changed.
type present struct {
	run     bench.Run
	spots   []bench.Spot
	packets []bench.Packet
}

// newPresent takes at least one packet.
func newPresent(run bench.Run, spots []bench.Spot, packets []bench.Packet) present {
	last := packets[len(packets)-1]
	first := len(packets) - 1
	for first > 0 && sameTrial(packets[first-1], last) {
		first--
	}
	return present{run: run, spots: spots, packets: packets[first:]}
}

func sameTrial(a, b bench.Packet) bool {
	samePower := a.Power == b.Power || a.Power != nil && b.Power != nil && *a.Power == *b.Power
	return samePower && a.Spot == b.Spot && a.Mode == b.Mode
}

func missed(p bench.Packet) bool { return p.Outcome == bench.Lost || p.Outcome == bench.Unknown }

// last returns the latest packets of one direction.
func (p present) last(direction bench.Direction, most int) []bench.Packet {
	packets := slices.DeleteFunc(slices.Clone(p.packets), func(packet bench.Packet) bool { return packet.Direction != direction })
	return packets[max(len(packets)-most, 0):]
}

func (p present) silent(direction bench.Direction) bool {
	packets := p.last(direction, silentAfter)
	return len(packets) == silentAfter && !slices.ContainsFunc(packets, func(packet bench.Packet) bool { return !missed(packet) })
}

func (p present) way(direction bench.Direction) way {
	if p.silent(direction) || p.run.FarEnd == bench.FarResponder && p.silent(bench.Out) {
		return way{Silent: true}
	}

	oldest := p.packets[len(p.packets)-1].Time.Add(-marginSpan)
	packets := slices.DeleteFunc(p.last(direction, marginPackets), func(packet bench.Packet) bool { return packet.Time.Before(oldest) })
	a, _ := p.judge(packets)
	if a == nil {
		return way{}
	}

	latest := packets[len(packets)-1].RSSI
	if a.Margin == nil { // a log may have levels, and no mode to give them a threshold
		return way{Latest: latest}
	}
	return way{
		Margin: a.Margin, Latest: latest, Threshold: new(a.Level.Plus(-*a.Margin)),
		Short: a.Missing != nil, Noisy: a.LimitedBy == predict.ByNoise,
	}
}

func (p present) loss() loss {
	out := p.last(bench.Out, lossPackets)
	back := p.last(bench.Back, lossPackets)
	if p.run.FarEnd == bench.FarResponder && len(out) > 0 { // only answers to these probes
		back = slices.DeleteFunc(back, func(packet bench.Packet) bool { return packet.Time.Before(out[0].Time) })
	}

	a, blind := p.judge(slices.Concat(out, back))
	if a == nil {
		return loss{}
	}
	l := loss{Of: max(a.Out.Sent(), a.Back.Sent()), Unanswered: a.Out.Unknown, Blocked: a.Out.Blocked + a.Back.Blocked}
	if l.Of > 0 && !blind {
		_, atWorst := predict.LossOf(a.Out, a.Back)
		l.Share = &atWorst
		l.TooHigh = a.Status == predict.Lossy || a.Status == predict.Dead || a.Status == predict.Unknown
	}
	return l
}

// judge takes the packets as those of one spot, even on the move. It returns nil for none.
func (p present) judge(packets []bench.Packet) (a *predict.Assessment, blind bool) {
	if len(packets) == 0 {
		return nil, false
	}

	standing := p.run
	standing.Moving = false
	standing.Plan.Modes = nil // neither a plan nor a search, only these packets
	evidence := bench.NewEvidence(standing, p.spots)
	for i := range packets {
		evidence.Take(&packets[i])
	}

	place := predict.JudgeSpot(evidence.Evidence, packets[0].Spot, p.run.Criteria)
	if place == nil || len(place.Settings) == 0 {
		return nil, false
	}
	return place.Settings[0], evidence.Blind()
}
