package terrain

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"io"
	"math"
	"os"
	"path/filepath"

	"lra1bench/internal/message"
)

const (
	tileSize = 256
	// maxTileBytes is twice what a tile takes with 16 bits a channel and no compression.
	maxTileBytes = 1 << 20
)

// layer is one of GSI's elevation models.
type layer struct {
	name    string
	maxZoom int
}

// layers is in the order in which GSI's own viewer falls back.
var layers = []layer{{"dem1a_png", OneMeterZoom}, {"dem5a_png", 15}, {"dem5b_png", 15}, {"dem5c_png", 15}, {"dem_png", 14}}

// level is a layer at one zoom.
type level struct {
	layer string
	zoom  int
}

type tileID struct {
	level
	x, y int
}

// String is the tile's path on the server and in a folder.
func (id tileID) String() string {
	return fmt.Sprintf("%s/%d/%d/%d.png", id.layer, id.zoom, id.x, id.y)
}

func (id tileID) file(dir string) string { return filepath.Join(dir, filepath.FromSlash(id.String())) }

// tile holds metres row by row, and NaN for no data.
type tile [tileSize * tileSize]float32

func readFile(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(io.LimitReader(file, maxTileBytes+1))
}

func (id tileID) read(dir string) (*tile, error) {
	data, err := readFile(id.file(dir))
	if err != nil {
		return nil, err
	}
	return id.decode(data)
}

// decode only checks a tile of the background map, which has no elevations.
func (id tileID) decode(data []byte) (*tile, error) {
	picture, err := decodePicture(data)
	if err != nil || id.layer == basemapLayer {
		return nil, err
	}
	return elevations(picture)
}

func decodePicture(data []byte) (image.Image, error) {
	if len(data) > maxTileBytes {
		return nil, message.Errorf("it has over %d bytes, too many for a tile", maxTileBytes)
	}
	config, err := png.DecodeConfig(bytes.NewReader(data))
	if err != nil {
		return nil, message.Errorf("it is no PNG image: %w", err)
	}
	if config.Width != tileSize || config.Height != tileSize {
		return nil, message.Errorf("it has %d × %d pixels, not 256 × 256", config.Width, config.Height)
	}
	picture, err := png.Decode(bytes.NewReader(data))
	if err != nil {
		return nil, message.Errorf("it is damaged or cut short: %w", err)
	}
	return picture, nil
}

func elevations(picture image.Image) (*tile, error) {
	const lowest, highest = -500, 9000 // m; a picture of anything else has colours far outside
	var t tile
	for i := range t {
		height := heightOf(colorAt(picture, i%tileSize, i/tileSize))
		if height < lowest || height > highest {
			return nil, message.Errorf("it is no elevation tile: a pixel reads %.0f m", height)
		}
		t[i] = float32(height)
	}
	return &t, nil
}

func colorAt(picture image.Image, x, y int) color.NRGBA {
	if opaque, ok := picture.(*image.RGBA); ok { // the usual kind, read without allocating
		return color.NRGBA(opaque.RGBAAt(x, y))
	}
	return color.NRGBAModel.Convert(picture.At(x, y)).(color.NRGBA)
}

// heightOf reads a colour as a signed 24-bit count of centimetres.
func heightOf(c color.NRGBA) float64 {
	const noData = 1 << 23
	centimeters := int(c.R)<<16 | int(c.G)<<8 | int(c.B)
	switch {
	case centimeters == noData || c.A == 0:
		return math.NaN()
	case centimeters > noData:
		centimeters -= 2 * noData
	}
	return float64(centimeters) / 100
}
