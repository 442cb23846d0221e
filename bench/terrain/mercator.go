package terrain

import (
	"math"

	"lra1bench/driver/gps"
	"lra1bench/driver/radio"
)

const (
	radiansPerDegree = math.Pi / 180
	earthRadius      = 6_371_008.8 // m, the mean
	equatorLength    = 40_075_016.7
	// mapEdge is the latitude at which web Mercator ends.
	mapEdge = 85.05
)

func onMap(p gps.Position) bool {
	return math.Abs(p.Latitude) <= mapEdge && math.Abs(p.Longitude) < 180
}

// project returns p on the web Mercator map, from 0 to 1 eastward and southward.
func project(p gps.Position) (x, y float64) {
	sin := math.Sin(p.Latitude * radiansPerDegree)
	return (p.Longitude + 180) / 360, 0.5 - math.Log((1+sin)/(1-sin))/(4*math.Pi)
}

// unproject is the inverse of project.
func unproject(x, y float64) gps.Position {
	return gps.Position{Latitude: math.Atan(math.Sinh(math.Pi*(1-2*y))) / radiansPerDegree, Longitude: 360*x - 180}
}

// mapSize is the number of pixels round the equator.
func mapSize(zoom int) float64 { return float64(int64(tileSize) << zoom) }

func pixelSize(zoom int, latitude float64) radio.Meters {
	return radio.Meters(equatorLength * math.Cos(latitude*radiansPerDegree) / mapSize(zoom))
}
