package terrain

import (
	"image"
	"image/color"
	"os"
	"path/filepath"
	"strconv"

	"golang.org/x/image/draw"

	"lra1bench/driver/gps"
)

// GSI's pale map, and the zooms at which it is served.
const (
	basemapLayer                   = "pale"
	coarsestBasemap, finestBasemap = 2, 18
)

func (s square) basemapTile() (id tileID, served bool) {
	return tileID{level{basemapLayer, s.zoom}, s.x, s.y}, s.zoom >= coarsestBasemap
}

// Basemap returns GSI's pale map between two corners, in grey so that it does not
// compete with what is drawn on it. It is clear where the folder lacks a tile, and nil if it lacks all.
func (t *Tiles) Basemap(southWest, northEast gps.Position) *image.Paletted {
	const (
		mostPixels = 1100 // along the longer side, which keeps a report small
		greys      = 16
	)
	west, south := project(southWest)
	east, north := project(northEast)
	zoom, found := t.basemapZoom(max(east-west, south-north), mostPixels)
	if !found || !onMap(southWest) || !onMap(northEast) || east <= west {
		return nil
	}

	palette := color.Palette{color.Transparent}
	for grey := range greys {
		palette = append(palette, color.Gray{Y: uint8(255 * grey / (greys - 1))})
	}
	size := mapSize(zoom)
	frame := image.Rect(int(west*size), int(north*size), int(east*size)+1, int(south*size)+1)
	scale := min(mostPixels/float64(max(frame.Dx(), frame.Dy())), 1)
	place := func(x, y int) image.Point {
		return image.Pt(int(float64(x-frame.Min.X)*scale), int(float64(y-frame.Min.Y)*scale))
	}
	whole := image.NewNRGBA(image.Rectangle{Max: place(frame.Max.X, frame.Max.Y)})

	drawn := false
	for y := frame.Min.Y / tileSize; y*tileSize < frame.Max.Y; y++ {
		for x := frame.Min.X / tileSize; x*tileSize < frame.Max.X; x++ {
			if picture := t.basemapPicture(tileID{level{basemapLayer, zoom}, x, y}); picture != nil {
				into := image.Rectangle{place(x*tileSize, y*tileSize), place((x+1)*tileSize, (y+1)*tileSize)}
				draw.BiLinear.Scale(whole, into, picture, picture.Bounds(), draw.Src, nil)
				drawn = true
			}
		}
	}
	if !drawn {
		return nil
	}

	grey := image.NewPaletted(whole.Rect, palette)
	for i := range grey.Pix {
		if c := whole.NRGBAAt(i%grey.Stride, i/grey.Stride); c.A > 0 {
			grey.Pix[i] = 1 + color.GrayModel.Convert(c).(color.Gray).Y/(256/greys)
		}
	}
	return grey
}

// basemapZoom returns the folder's finest at which a span of the world's width fits so many pixels, or else its coarsest.
func (t *Tiles) basemapZoom(span, pixels float64) (zoom int, found bool) {
	const mostShrinking = 16 // beyond which nothing could be read, and too many tiles would be
	for z := coarsestBasemap; z <= finestBasemap; z++ {
		_, err := os.Stat(filepath.Join(t.cache.dir, basemapLayer, strconv.Itoa(z)))
		if wide := span * mapSize(z); err == nil && (wide <= pixels || !found && wide <= mostShrinking*pixels) {
			zoom, found = z, true
		}
	}
	return zoom, found
}

// basemapPicture returns nil for a tile that is missing or broken, which the next fetch replaces.
func (t *Tiles) basemapPicture(id tileID) image.Image {
	data, err := readFile(id.file(t.cache.dir))
	if err != nil {
		return nil
	}
	picture, _ := decodePicture(data)
	return picture
}
