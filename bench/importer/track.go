package importer

import (
	"lra1bench/bench"
	"lra1bench/driver/radio"
)

// placeOnTrack gives a packet the position that the track has for its time.
// Where the track has none, the packet keeps what the file says.
func (f *fileImport) placeOnTrack(r *pendingRun, p *bench.Packet) {
	r.Moving = true
	r.Origin = &f.Track.Origin
	p.Spot = 0

	if where, placed := f.Track.Place(p.Time); placed {
		p.Where = where
	} else if p.Position != nil {
		p.Distance = new(radio.Meters(max(r.Origin.MetersTo(*p.Position), 1)))
	}
}

// finishTrack tells how the placing went.
func (f *fileImport) finishTrack() error {
	if f.Track == nil {
		return nil
	}

	result, err := f.Track.Finish()
	if err != nil {
		return err
	}
	for _, sentence := range result.Sentences() {
		f.note(sentence)
	}
	return nil
}
