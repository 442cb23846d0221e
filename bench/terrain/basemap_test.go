package terrain

import (
	"bytes"
	"errors"
	"image"
	"image/color"
	"image/png"
	"testing"

	"lra1bench/driver/gps"
)

func TestTheBasemapLiesUnderItsPlace(t *testing.T) {
	const zoom, x, y = 15, 29088, 12884
	dir := t.TempDir()
	white := image.NewGray(image.Rect(0, 0, tileSize, tileSize))
	for i := range white.Pix {
		if i%tileSize < tileSize/2 || i/tileSize < tileSize/2 { // the south-east quarter is black
			white.Pix[i] = 255
		}
	}
	var encoded bytes.Buffer
	if err := errors.Join(png.Encode(&encoded, white), writeWhole(tileID{level{basemapLayer, zoom}, x, y}.file(dir), encoded.Bytes())); err != nil {
		t.Fatal(err)
	}

	// The frame is that tile and its eastern neighbour, which is missing.
	corner := func(x, y float64) gps.Position { return unproject(x/(1<<zoom), y/(1<<zoom)) }
	tiles := &Tiles{cache: newCache(dir)}
	picture := tiles.Basemap(corner(x, y+1), corner(x+2, y))
	for at, want := range map[image.Point]color.Color{{120, 200}: color.Gray{255}, {200, 120}: color.Gray{255}, {136, 136}: color.Gray{0}, {270, 200}: color.Transparent} {
		if got := picture.At(at.X, at.Y); got != want {
			t.Errorf("at %v: got %v, want %v", at, got, want)
		}
	}
	if tiles.Basemap(corner(x+5, y+1), corner(x+6, y)) != nil {
		t.Error("a place without tiles has a map")
	}
}
