package terrain

import (
	"iter"
	"math"

	"lra1bench/driver/gps"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
)

// Zooms that can be fetched. A pixel doubles with each step down.
const (
	CoarsestZoom = 1
	// FinestZoom is the finest of the 5 m layers. Its pixel is about 4 m across in Japan.
	FinestZoom = 15
	// OneMeterZoom is the finest of the 1 m layer, which is fetched only above FinestZoom.
	OneMeterZoom = 17
)

// Area is a rectangle of tiles at one zoom.
type Area struct {
	zoom                     int
	west, north, east, south int // inclusive
}

// NewArea returns the rectangle that holds a line and a border all round it.
// The ends of the line may be one place.
func NewArea(from, to gps.Position, border radio.Meters, zoom int) (Area, error) {
	if zoom < CoarsestZoom || zoom > OneMeterZoom || !(border >= 0) {
		return Area{}, message.Errorf("an area needs a zoom from 1 to 17, and a border of 0 m or more")
	}

	tiles := float64(int(1) << zoom)
	a := Area{zoom: zoom, west: math.MaxInt, north: math.MaxInt}
	for _, p := range newLine(from, to, radio.Meters(from.MetersTo(to))) {
		northward := float64(border) / earthRadius / radiansPerDegree
		eastward := northward / math.Cos(p.Latitude*radiansPerDegree)
		for _, side := range []float64{-1, 1} {
			corner := gps.Position{Latitude: p.Latitude + side*northward, Longitude: p.Longitude + side*eastward}
			if !onMap(corner) {
				return Area{}, message.Errorf("the area reaches over the edge of the map: give latitude, then longitude, of a place in Japan")
			}

			x, y := project(corner)
			a.west = min(a.west, int(x*tiles))
			a.east = max(a.east, int(x*tiles))
			a.north = min(a.north, int(y*tiles))
			a.south = max(a.south, int(y*tiles))
		}
	}
	return a, nil
}

// Tiles returns the number of tiles that cover the area in one layer.
func (a Area) Tiles() int { return (a.east - a.west + 1) * (a.south - a.north + 1) }

// Size returns the area's extent from west to east, and from north to south.
func (a Area) Size() (width, height radio.Meters) {
	side := a.Resolution() * tileSize
	return side * radio.Meters(a.east-a.west+1), side * radio.Meters(a.south-a.north+1)
}

// Resolution returns the size of a pixel in the middle of the area.
func (a Area) Resolution() radio.Meters {
	middle := unproject(0, float64(a.north+a.south+1)/2*tileSize/mapSize(a.zoom))
	return pixelSize(a.zoom, middle.Latitude)
}

// square is the ground that one of an area's tiles covers.
type square struct{ zoom, x, y int }

func (a Area) squares() iter.Seq[square] {
	return func(yield func(square) bool) {
		for y := a.north; y <= a.south; y++ {
			for x := a.west; x <= a.east; x++ {
				if !yield(square{a.zoom, x, y}) {
					return
				}
			}
		}
	}
}

// tileIn returns the layer's tile that holds the square, and by how many zooms it is coarser.
func (s square) tileIn(l layer) (id tileID, coarser int) {
	coarser = max(s.zoom-l.maxZoom, 0)
	return tileID{level{l.name, s.zoom - coarser}, s.x >> coarser, s.y >> coarser}, coarser
}

// pixelsKnown counts the square's pixels that have data in some layer. It asks
// for each layer's tile in turn while gaps are left. A nil tile has no data.
func (s square) pixelsKnown(get func(tileID) (*tile, error)) (int, error) {
	var known [len(tile{})]bool
	count := 0
	for _, l := range layers {
		if l.maxZoom > FinestZoom && s.zoom <= FinestZoom { // its detail would be lost
			continue
		}

		id, coarser := s.tileIn(l)
		t, err := get(id)
		if err != nil {
			return count, err
		}
		if t == nil {
			continue
		}

		for i := range known {
			column := (s.x*tileSize + i%tileSize) >> coarser % tileSize
			row := (s.y*tileSize + i/tileSize) >> coarser % tileSize
			if !known[i] && !math.IsNaN(float64(t[row*tileSize+column])) {
				known[i] = true
				count++
			}
		}
		if count == len(known) {
			break
		}
	}
	return count, nil
}
