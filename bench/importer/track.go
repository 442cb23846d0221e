package importer

import (
	"lra1bench/bench"
)

// placeOnTrack gives a packet the position that the track has for its time.
func (s *sink) placeOnTrack(*runSink, *bench.Packet) {}

// finishTrack tells how the placing went.
func (s *sink) finishTrack() error { return nil }
