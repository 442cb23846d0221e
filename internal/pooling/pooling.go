// Package pooling says which runs can be taken together.
package pooling

import (
	"lra1bench/bench"
	"lra1bench/driver/radio"
)

const (
	samePlace radio.Meters = 15   // the error of a position fix
	sameSite  radio.Meters = 1000 // beyond which the ground is likely to differ
	sameBand  radio.MHz    = 20   // the whole 920 MHz band is 8 MHz wide
)

// Apart returns the distance between the fixed ends of two runs, or 0 if either is unknown.
func Apart(a, b bench.Run) radio.Meters {
	if a.Origin == nil || b.Origin == nil {
		return 0
	}
	return radio.Meters(a.Origin.MetersTo(*b.Origin))
}

// SamePlace reports whether the fixed ends of two runs may have stood at one place.
func SamePlace(a, b bench.Run) bool { return Apart(a, b) <= samePlace }

// SamePaths reports whether one map can show both runs.
func SamePaths(a, b bench.Run) bool { return SamePlace(a, b) && a.Link.Height == b.Link.Height }

// SameSite reports whether two runs add to each other with no caveat: same site, antenna heights, band and radio.
func SameSite(a, b bench.Run) bool {
	sameRadio := (a.Source == "") == (b.Source == "") // an imported log may be any radio's
	sameKind := sameRadio && a.Simulated == b.Simulated
	detuning := max(a.Link.Frequency-b.Link.Frequency, b.Link.Frequency-a.Link.Frequency)
	return sameKind && Apart(a, b) <= sameSite && a.Link.Height == b.Link.Height && detuning < sameBand
}
