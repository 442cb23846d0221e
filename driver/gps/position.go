package gps

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"lra1bench/internal/message"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"
	"golang.org/x/text/width"
)

// Position is a WGS 84 position in degrees, north and east being positive.
type Position struct{ Latitude, Longitude float64 }

// Valid reports whether p is on the globe.
func (p Position) Valid() bool { return math.Abs(p.Latitude) <= 90 && math.Abs(p.Longitude) <= 180 }

// MetersTo returns the distance over the ground, to within 0.5%.
func (p Position) MetersTo(q Position) float64 {
	const meanRadius = 6_371_008.8 // orb takes the equator's, which is too long everywhere else
	return geo.DistanceHaversine(p.point(), q.point()) * meanRadius / orb.EarthRadius
}

// BearingTo returns the direction of q in degrees east of north, -180 to 180.
func (p Position) BearingTo(q Position) float64 { return geo.Bearing(p.point(), q.point()) }

func (p Position) point() orb.Point { return orb.Point{p.Longitude, p.Latitude} }

func (p Position) String() string { return fmt.Sprintf("%.6f,%.6f", p.Latitude, p.Longitude) }

// ParsePosition reads "LAT,LON" in decimal degrees.
func ParsePosition(text string) (Position, error) {
	lat, lon, _ := strings.Cut(width.Fold.String(text), ",")
	latitude, latErr := strconv.ParseFloat(strings.TrimSpace(lat), 64)
	longitude, lonErr := strconv.ParseFloat(strings.TrimSpace(lon), 64)
	if p := (Position{latitude, longitude}); latErr == nil && lonErr == nil && p.Valid() {
		return p, nil
	}
	return Position{}, message.Errorf("%.40q is not a position: give latitude, then longitude, like 35.6812,139.7671", text)
}
