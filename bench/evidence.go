package bench

import (
	"lra1bench/driver/gps"
	"lra1bench/predict"
)

// Evidence gathers packets for the judge.
type Evidence struct {
	*predict.Evidence
	origin  *gps.Position // nil where bearings play no part
	bearing predict.Bearing
}

// NewEvidence returns the evidence of a run, without its packets.
func NewEvidence(run Run, spots []Spot) *Evidence {
	c := predict.Circumstances{
		Link: run.Link, Channel: run.Plan.Channel, Payload: run.Plan.Payload, Moving: run.Moving,
		TwoWay: run.FarEnd != "", Answering: run.FarEnd == FarResponder,
		Interval: run.Plan.Interval.Duration(),
	}
	c.Sight = run.sight()

	indoors := map[string]bool{}
	for _, s := range spots {
		indoors[s.Name] = indoors[s.Name] || s.Floor != nil && !s.Excluded
	}
	for _, s := range spots {
		if s.Excluded {
			continue
		}
		c.Spots = append(c.Spots, predict.Spot{
			Place: s.Place(), Noise: s.Noise, Unreached: s.State == Unreached && !run.Moving,
			Indoors: s.Floor != nil || s.Base != "" && indoors[s.Base], Height: s.Height,
		})
	}

	switch {
	case run.Kind == KindSweep:
		for _, s := range run.Plan.Settings() {
			c.Planned = append(c.Planned, predict.Setting(s))
		}
	case (run.Kind == KindTune || run.Kind == KindSurvey) && len(run.Plan.Modes) > 0 && len(run.Plan.Powers) > 0:
		c.Search = &predict.Search{Modes: run.Plan.Modes, Power: run.Plan.Powers[0]}
		if a := run.Advice; a != nil {
			c.Search.Pick, c.Search.Stepped = a.Mode, a.Proof != nil
		}
	}

	e := &Evidence{Evidence: predict.NewEvidence(c)}
	if run.Moving {
		e.origin = run.Origin
	}
	return e
}

// sight has to guess for a log that format 1 stored. Only our own CSV gave that a channel.
func (r Run) sight() predict.Sight {
	foreignLog := r.Kind == KindImport && r.Plan.Channel == 0
	switch {
	case r.LossEvidence == LossUnseen:
		return predict.SeesNoLoss
	case r.LossEvidence == "" && (foreignLog || r.Kind == KindListen):
		return predict.MaySeeLoss
	}
	return predict.SeesLoss
}

// Place returns the spot as the judge knows it.
func (s Spot) Place() predict.Place {
	return predict.Place{Spot: s.Spot, Name: s.Name, Distance: s.Distance, Attenuation: s.Attenuation}
}

// Take adds a packet.
func (e *Evidence) Take(p *Packet) {
	s := predict.Sample{
		Time: p.Time, Spot: p.Spot, Distance: p.Distance, Mode: p.Mode, Power: p.Power,
		Direction: predict.Direction(p.Direction), Inferred: p.Inferred, Level: p.RSSI, SNR: p.SNR,
	}
	if p.Hops > 0 { // one hop's level says nothing of the route's margin
		s.Level, s.SNR = nil, nil
	}
	switch p.Outcome {
	case Received:
		s.Fate = predict.Arrived
	case Lost:
		s.Fate = predict.Lost
	case Blocked:
		s.Fate = predict.HeldBack
	case Unknown:
		s.Fate = predict.Unanswered
	default:
		return
	}
	if e.origin != nil && p.Position != nil {
		e.bearing = predict.Bearing(e.origin.BearingTo(*p.Position))
		s.Bearing = &e.bearing
	}
	e.Add(&s)
}

// following returns a Recorder that adds packets to the evidence too, once their fate is known.
func (e *Evidence) following(r Recorder) Recorder {
	return RecorderFunc(func(packets []*Packet) error {
		for _, p := range packets {
			if p.Outcome != Unknown {
				e.Take(p)
			}
		}
		return r.Record(packets)
	})
}
