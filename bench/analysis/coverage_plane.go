package analysis

import (
	"math"

	"lra1bench/driver/gps"
	"lra1bench/predict/coverage"
)

// plane is a flat map around an origin, true to the distances of a site.
type plane struct {
	origin gps.Position
	// east and north are the metres in a degree.
	east, north float64
}

func newPlane(origin gps.Position) plane {
	degree := gps.Position{}.MetersTo(gps.Position{Latitude: 1})
	return plane{origin, degree * math.Cos(origin.Latitude*math.Pi/180), degree}
}

func (p plane) point(at gps.Position) coverage.Point {
	return coverage.Point{
		East:  math.Remainder(at.Longitude-p.origin.Longitude, 360) * p.east,
		North: (at.Latitude - p.origin.Latitude) * p.north,
	}
}

func (p plane) position(at coverage.Point) gps.Position {
	return gps.Position{
		Latitude:  p.origin.Latitude + at.North/p.north,
		Longitude: math.Remainder(p.origin.Longitude+at.East/p.east, 360),
	}
}
