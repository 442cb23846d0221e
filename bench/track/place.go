// Package track places packets on a GPX track by their times.
package track

// Placer places packets.
type Placer struct{}
