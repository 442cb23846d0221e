package terrain

import (
	"fmt"
	"math"

	"lra1bench/driver/gps"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
	"lra1bench/predict/propagation"
)

// Limits on the steps of a line.
const (
	minSteps = 16
	maxSteps = 20_000
)

// Sample is the ground at one point of a line.
type Sample struct {
	Position gps.Position
	Distance radio.Meters
	// Ground means nothing unless it is Known.
	Ground radio.Meters
	Known  bool
}

// Samples returns the ground at even steps along the great circle between two
// positions, both included. Steps are at most step long, or with 0 as fine as
// the data, up to 20,000 of them.
func Samples(source Source, from, to gps.Position, step radio.Meters) []Sample {
	length := radio.Meters(from.MetersTo(to))
	if step <= 0 {
		step = finestResolution(source, from, between(from, to, 0.5), to)
	}
	steps := minSteps
	if wanted := math.Ceil(float64(length / step)); wanted > minSteps {
		steps = int(min(wanted, maxSteps))
	}

	elevation := source.Elevation
	if tiles, ok := source.(*Tiles); ok {
		elevation = tiles.newCursor().elevation
	}

	samples := make([]Sample, steps+1)
	line := newLine(from, to, length)
	for i := range samples {
		share := float64(i) / float64(steps)
		s := &samples[i]
		s.Position = line.at(share)
		s.Distance = length * radio.Meters(share)
		s.Ground, s.Known = elevation(s.Position)
	}
	return samples
}

func finestResolution(source Source, positions ...gps.Position) radio.Meters {
	var finest radio.Meters
	for _, p := range positions {
		resolution := source.Resolution(p)
		if resolution > 0 && (finest == 0 || resolution < finest) {
			finest = resolution
		}
	}
	if finest == 0 {
		return 10 // what lies between may still be known
	}
	return finest
}

// line is a great circle, cut into legs so short that they are straight in degrees.
type line []gps.Position

func newLine(from, to gps.Position, length radio.Meters) line {
	const longestLeg = 2000 // m, which strays by under 0.1 m in Japan
	legs := 1
	if length > longestLeg {
		legs = int(math.Ceil(float64(length) / longestLeg))
	}

	l := line{from}
	for i := 1; i < legs; i++ {
		l = append(l, between(from, to, float64(i)/float64(legs)))
	}
	return append(l, to)
}

func (l line) at(share float64) gps.Position {
	if share >= 1 {
		return l[len(l)-1]
	}

	along := share * float64(len(l)-1)
	leg := int(along)
	within := along - float64(leg)
	a, b := l[leg], l[leg+1]
	eastward := b.Longitude - a.Longitude
	if math.Abs(eastward) > 180 {
		eastward = math.Remainder(eastward, 360)
	}
	return gps.Position{Latitude: a.Latitude + within*(b.Latitude-a.Latitude), Longitude: a.Longitude + within*eastward}
}

// between returns the position at a share of the great circle's arc.
func between(from, to gps.Position, share float64) gps.Position {
	arc := from.MetersTo(to) / earthRadius
	if arc == 0 {
		return from
	}

	var x, y, z float64
	add := func(p gps.Position, weight float64) {
		sinLat, cosLat := math.Sincos(p.Latitude * radiansPerDegree)
		sinLon, cosLon := math.Sincos(p.Longitude * radiansPerDegree)
		x += weight * cosLat * cosLon
		y += weight * cosLat * sinLon
		z += weight * sinLat
	}
	add(from, math.Sin((1-share)*arc))
	add(to, math.Sin(share*arc))
	return gps.Position{Latitude: math.Atan2(z, math.Hypot(x, y)) / radiansPerDegree, Longitude: math.Atan2(y, x) / radiansPerDegree}
}

// MissingError says where a line has no elevation.
type MissingError struct {
	Missing, Total int
	First, Last    Sample
}

func (e *MissingError) Error() string {
	return fmt.Sprintf("%d of %d points have no elevation, between %.0f m (%v) and %.0f m (%v) along the line: they are sea, or their tiles are missing or broken",
		e.Missing, e.Total, float64(e.First.Distance), e.First.Position, float64(e.Last.Distance), e.Last.Position)
}

// Complete returns a *MissingError unless every sample is known.
func Complete(samples []Sample) error {
	gaps := MissingError{Total: len(samples)}
	for _, s := range samples {
		if s.Known {
			continue
		}
		if gaps.Missing == 0 {
			gaps.First = s
		}
		gaps.Last = s
		gaps.Missing++
	}

	if gaps.Missing == 0 {
		return nil
	}
	return &gaps
}

// Profile returns the bare ground under a link, sampled as Samples does. If any
// of it is not known, the error is a *MissingError.
func Profile(source Source, from, to gps.Position, step radio.Meters) (propagation.Profile, error) {
	if from.MetersTo(to) == 0 {
		return nil, message.Errorf("both ends are at %v: give two different places", from)
	}

	samples := Samples(source, from, to, step)
	if err := Complete(samples); err != nil {
		return nil, err
	}

	profile := make(propagation.Profile, len(samples))
	for i, s := range samples {
		profile[i] = propagation.ProfilePoint{Distance: s.Distance, Ground: s.Ground}
	}
	return profile, nil
}
