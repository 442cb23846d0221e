package sim

import (
	"hash/crc32"
	"slices"
	"time"
)

const (
	rememberedFrames = 16
	rememberedFor    = 30 * time.Second
)

// duplicateFilter holds the latest frames, oldest first.
type duplicateFilter []sighting

type sighting struct {
	at  time.Duration
	sum uint32
}

// admit reports whether a frame is new, whatever its hop count, and remembers it
// if so. A duplicate does not renew the entry.
func (d *duplicateFilter) admit(frame frameBuffer, now time.Duration) bool {
	frame.setHops(0)
	sum := crc32.ChecksumIEEE(frame.bytes())

	*d = slices.DeleteFunc(*d, func(s sighting) bool { return now-s.at > rememberedFor })
	if slices.ContainsFunc(*d, func(s sighting) bool { return s.sum == sum }) {
		return false
	}

	if len(*d) == rememberedFrames {
		*d = slices.Delete(*d, 0, 1)
	}
	*d = append(*d, sighting{at: now, sum: sum})
	return true
}
