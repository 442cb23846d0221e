package propagation

import (
	"math"

	"lra1bench/driver/radio"
)

// This file is the delta-Bullington method of Recommendation ITU-R P.452, section 4.2.
// Lengths are in metres throughout, where the Recommendation mixes metres and kilometres.

// Diffraction returns the median loss that the terrain adds to that of free space,
// for vertical antennas over land. It takes three passes over a valid profile and
// allocates nothing.
func (p Profile) Diffraction(l Link) radio.DB {
	if p.Length() <= 0 {
		return 0
	}
	c := conditions{gigahertz: float64(l.Frequency) / 1000, earthRadius: float64(effectiveEarthRadius)}
	return c.deltaBullington(p, l)
}

// OverTerrain returns the level in free space less the diffraction loss. It knows
// nothing of the site's clutter, and so is higher than real links show.
func (l Link) OverTerrain(profile Profile, p radio.Power) radio.DBm {
	return l.FreeSpace(profile.Length(), p).Plus(-profile.Diffraction(l))
}

// conditions is what diffraction depends on besides the geometry.
type conditions struct {
	gigahertz   float64
	earthRadius float64
	horizontal  bool // the polarisation
	seaShare    float64
}

// wavelength is rounded as in the Recommendation's validation examples.
func (c conditions) wavelength() float64 { return 0.2998 / c.gigahertz }

// span is the length of a path and the heights of its antennas over some datum.
type span struct{ length, near, far float64 }

// rayAt returns the height of the straight line between the antennas.
func (s span) rayAt(d float64) float64 { return s.near + (s.far-s.near)*d/s.length }

// deltaBullington adds to the loss over the real obstacles whatever Bullington's
// construction misses of the loss over a smooth earth.
func (c conditions) deltaBullington(p Profile, l Link) radio.DB {
	near, far := p.antennas(l)
	overSea := span{float64(p.Length()), float64(near), float64(far)}
	overSmooth := overSmoothEarth(p, overSea)

	actual := c.bullington(p, overSea, true)
	smooth := c.bullington(p, overSmooth, false)
	return radio.DB(actual + max(c.sphericalEarth(overSmooth)-smooth, 0))
}

// overSmoothEarth measures the antennas from a least-squares line through the bare
// ground, lowered where the ground obstructs the ray.
func overSmoothEarth(p Profile, s span) span {
	var area, moment float64
	var obstruction, fromNear, fromFar float64
	for i := 1; i < len(p); i++ {
		d0, d1 := float64(p[i-1].Distance), float64(p[i].Distance)
		h0, h1 := float64(p[i-1].Ground), float64(p[i].Ground)
		area += (d1 - d0) * (h1 + h0)
		moment += (d1 - d0) * (h1*(2*d1+d0) + h0*(d1+2*d0))

		if above := h1 - s.rayAt(d1); above > 0 && i < len(p)-1 {
			obstruction = max(obstruction, above)
			fromNear = max(fromNear, above/d1)
			fromFar = max(fromFar, above/(s.length-d1))
		}
	}

	near := (2*area*s.length - moment) / (s.length * s.length)
	far := (moment - area*s.length) / (s.length * s.length)
	if obstruction > 0 {
		near -= obstruction * fromNear / (fromNear + fromFar)
		far -= obstruction * fromFar / (fromNear + fromFar)
	}

	near = min(near, float64(p[0].Ground))
	far = min(far, float64(p[len(p)-1].Ground))
	return span{s.length, s.near - near, s.far - far}
}

// bullington replaces the obstacles by one knife edge, where the horizons of the two
// ends meet. Without relief the profile lends only its distances, and its heights are 0.
func (c conditions) bullington(p Profile, s span, relief bool) float64 {
	slope := (s.far - s.near) / s.length
	curvature := 1 / (2 * c.earthRadius)

	// The horizons' slopes are measured from the ray. The product of the two slopes
	// to one edge is its diffraction parameter squared, but for a constant factor.
	fromNear, fromFar := math.Inf(-1), math.Inf(-1)
	closest := math.Inf(1)
	for _, point := range p.between() {
		d := float64(point.Distance)
		rest := s.length - d
		above := curvature*d*rest - s.near - slope*d
		if relief {
			above += float64(point.Ground + point.Cover)
		}

		perArea := above / (d * rest)
		if rise := perArea * rest; rise > fromNear {
			fromNear = rise
		}
		if rise := perArea * d; rise > fromFar {
			fromFar = rise
		}
		if product := perArea * above; product < closest {
			closest = product
		}
	}

	scale := 2 * s.length / c.wavelength()
	nu := -math.Sqrt(scale * closest)
	if fromNear >= 0 {
		nu = math.Sqrt(scale * fromNear * fromFar)
	}

	loss := knifeEdge(nu)
	return loss + (1-math.Exp(-loss/6))*(10+0.02*s.length/1000)
}

// knifeEdge returns the loss of one edge with the diffraction parameter nu.
func knifeEdge(nu float64) float64 {
	if nu <= -0.78 {
		return 0
	}
	return 6.9 + 20*math.Log10(math.Hypot(nu-0.1, 1)+nu-0.1)
}

// sphericalEarth returns the loss over a smooth earth.
func (c conditions) sphericalEarth(s span) float64 {
	roots := math.Sqrt(s.near) + math.Sqrt(s.far)
	if horizon := math.Sqrt(2*c.earthRadius) * roots; s.length >= horizon {
		return c.firstTerm(s, c.earthRadius)
	}

	// Within the horizon, scale the loss of a grazing path by the clearance at the point of reflection.
	imbalance := (s.near - s.far) / (s.near + s.far)
	m := s.length * s.length / (4 * c.earthRadius * (s.near + s.far))
	angle := math.Acos(1.5 * imbalance * math.Sqrt(3*m) / math.Pow(m+1, 1.5))
	offset := 2 * math.Sqrt((m+1)/(3*m)) * math.Cos(math.Pi/3+angle/3)
	toNear := s.length / 2 * (1 + offset)
	toFar := s.length - toNear

	nearHeight := s.near - toNear*toNear/(2*c.earthRadius)
	farHeight := s.far - toFar*toFar/(2*c.earthRadius)
	clearance := (nearHeight*toFar + farHeight*toNear) / s.length
	required := 17.456 * math.Sqrt(toNear*toFar*c.wavelength()/s.length/1000)
	if !(clearance <= required) {
		return 0
	}

	grazingRadius := s.length * s.length / (2 * roots * roots)
	return (1 - clearance/required) * max(c.firstTerm(s, grazingRadius), 0)
}

// surface is the ground as a dielectric.
type surface struct{ permittivity, siemensPerMeter float64 }

// firstTerm returns the first term of the residue series for an earth of the given radius.
func (c conditions) firstTerm(s span, radius float64) float64 {
	land := c.firstTermOver(surface{22, 0.003}, s, radius)
	if c.seaShare == 0 {
		return land
	}
	sea := c.firstTermOver(surface{80, 5}, s, radius)
	return c.seaShare*sea + (1-c.seaShare)*land
}

func (c conditions) firstTermOver(ground surface, s span, radius float64) float64 {
	f := c.gigahertz
	radiusKm := radius / 1000

	conduction := 18 * ground.siemensPerMeter / f
	admittance := 0.036 / math.Cbrt(radiusKm*f) / math.Sqrt(math.Hypot(ground.permittivity-1, conduction))
	if !c.horizontal {
		admittance *= math.Hypot(ground.permittivity, conduction)
	}
	k2 := admittance * admittance
	beta := (1 + 1.6*k2 + 0.67*k2*k2) / (1 + 4.5*k2 + 1.53*k2*k2)

	x := 21.88 * beta * math.Cbrt(f/(radiusKm*radiusKm)) * s.length / 1000
	perMeter := 0.9575 * beta * beta * math.Cbrt(f*f/radiusKm)
	leastGain := 2 + 20*math.Log10(admittance)
	return -distanceTerm(x) - max(heightGain(perMeter*s.near), leastGain) - max(heightGain(perMeter*s.far), leastGain)
}

// distanceTerm takes the normalised length of the path.
func distanceTerm(x float64) float64 {
	if x >= 1.6 {
		return 11 + 10*math.Log10(x) - 17.6*x
	}
	return -20*math.Log10(x) - 5.6488*math.Pow(x, 1.425)
}

// heightGain takes the normalised height of an antenna.
func heightGain(b float64) float64 {
	if b > 2 {
		return 17.6*math.Sqrt(b-1.1) - 5*math.Log10(b-1.1) - 8
	}
	return 20 * math.Log10(b+0.1*b*b*b)
}
