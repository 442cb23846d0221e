package propagation

import (
	"math"
	"slices"

	"lra1bench/driver/radio"
	"lra1bench/internal/message"
)

// effectiveEarthRadius allows for the bending of rays in a standard atmosphere.
const effectiveEarthRadius radio.Meters = 6_371_000 * 4.0 / 3

// ProfilePoint is the terrain at one distance from the near end.
type ProfilePoint struct {
	Distance radio.Meters `json:"distance_m"`
	Ground   radio.Meters `json:"ground_m"` // above sea level
	Cover    radio.Meters `json:"cover_m"`  // of trees and buildings, above the ground
}

// Profile is the terrain under a link. Its first point is the near end, at
// distance 0, and its last the far end. Antenna heights count from the ground there.
type Profile []ProfilePoint

// Validate says why the profile cannot be used, or returns nil.
func (p Profile) Validate() error {
	const deepest, highest, longest = -500, 9000, 2_000_000

	if len(p) < 2 {
		return message.Errorf("a profile needs at least two points: one for each end")
	}
	if p[0].Distance != 0 {
		return message.Errorf("the profile starts at %g m: it must start at 0, the near end", float64(p[0].Distance))
	}

	for i, point := range p {
		at := float64(point.Distance)
		switch {
		case i > 0 && !(point.Distance > p[i-1].Distance):
			return message.Errorf("the profile goes from %g m to %g m: its distances must rise", float64(p[i-1].Distance), at)
		case point.Distance > longest:
			return message.Errorf("a distance of %g m is beyond the model: give up to 2000 km", at)
		case !(point.Ground >= deepest && point.Ground <= highest):
			return message.Errorf("a ground height of %g m, at %g m, is impossible: give -500 to 9000", float64(point.Ground), at)
		case !(point.Cover >= 0 && point.Cover <= 1000):
			return message.Errorf("a cover height of %g m, at %g m, is impossible: give 0 to 1000", float64(point.Cover), at)
		}
	}
	return nil
}

// Length returns the distance between the ends.
func (p Profile) Length() radio.Meters {
	if len(p) == 0 {
		return 0
	}
	return p[len(p)-1].Distance
}

// Bulge returns how far the earth rises, at distance d, above the chord between the ends.
func (p Profile) Bulge(d radio.Meters) radio.Meters {
	return d * (p.Length() - d) / (2 * effectiveEarthRadius)
}

// between returns the points that can be obstacles: all but the ends.
func (p Profile) between() Profile {
	if len(p) < 3 {
		return nil
	}
	return p[1 : len(p)-1]
}

// antennas returns the heights of the link's antennas above sea level.
func (p Profile) antennas(l Link) (near, far radio.Meters) {
	return p[0].Ground + l.Height[0], p[len(p)-1].Ground + l.Height[1]
}

// Ray returns the height of the straight line between the antennas at distance d,
// above the chord that Bulge counts from.
func (p Profile) Ray(l Link, d radio.Meters) radio.Meters {
	near, far := p.antennas(l)
	return near + (far-near)*d/p.Length()
}

// FresnelRadius returns the radius of the first Fresnel zone at distance d.
func (p Profile) FresnelRadius(l Link, d radio.Meters) radio.Meters {
	return radio.Meters(math.Sqrt(l.Wavelength() * float64(max(d*(p.Length()-d), 0)/p.Length())))
}

// Covered reports whether anything stands on the ground between the ends.
func (p Profile) Covered() bool {
	return slices.ContainsFunc(p.between(), func(point ProfilePoint) bool { return point.Cover > 0 })
}

// Filled adds points on the straight slopes between those that lie far apart, since the
// bulge and the Fresnel zone are curved. It adds cover only where both neighbours have it.
func (p Profile) Filled() Profile {
	widest := p.Length() / 100
	filled := Profile{p[0]}
	for i := 1; i < len(p); i++ {
		from, to := p[i-1], p[i]
		steps := math.Round(float64((to.Distance - from.Distance) / widest))
		for step := 1.0; step < steps; step++ {
			share := radio.Meters(step / steps)
			filled = append(filled, ProfilePoint{
				Distance: from.Distance + share*(to.Distance-from.Distance),
				Ground:   from.Ground + share*(to.Ground-from.Ground),
				Cover:    min(from.Cover, to.Cover),
			})
		}
		filled = append(filled, to)
	}
	return filled
}
