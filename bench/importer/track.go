package importer

import (
	"lra1bench/bench"
	"lra1bench/driver/radio"
)

// placeOnTrack gives a packet the position that the track has for its time.
// Where the track has none, the packet keeps what the file says.
func (s *sink) placeOnTrack(r *runSink, p *bench.Packet) {
	r.Moving = true
	r.Origin = &s.Track.Origin
	p.Spot = 0

	if where, placed := s.Track.Place(p.Time); placed {
		p.Where = where
	} else if p.Position != nil {
		p.Distance = new(radio.Meters(max(r.Origin.MetersTo(*p.Position), 1)))
	}
}

// finishTrack tells how the placing went.
func (s *sink) finishTrack() error {
	if s.Track == nil {
		return nil
	}

	result, err := s.Track.Finish()
	if err != nil {
		return err
	}
	for _, sentence := range result.Sentences() {
		s.note(sentence)
	}
	return nil
}
