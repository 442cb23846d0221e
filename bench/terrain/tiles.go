package terrain

import (
	"errors"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"strconv"

	"lra1bench/driver/gps"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
)

// GSICredit is as GSI's terms ask: the source, its address, and that the data were processed.
const GSICredit = "Elevation: processed from GSI Tiles (出典: 国土地理院 地理院タイルを加工して作成), https://maps.gsi.go.jp/development/ichiran.html"

// maxZoom is above any that GSI serves.
const maxZoom = 20

// Tiles is a Source that reads a folder of GSI's PNG tiles, LAYER/Z/X/Y.png.
// Each position takes the highest zoom that has data there, and at that zoom
// the best layer.
type Tiles struct {
	levels []level // best first
	cache  *cache
}

// Open finds which layers and zooms a folder has. Tiles are read when needed.
func Open(dir string) (*Tiles, error) {
	_, err := os.ReadDir(dir)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, message.Errorf("there is no folder %q: `lra1bench terrain fetch` fills one with elevation tiles", dir)
	}
	if err != nil {
		return nil, message.Errorf("%q cannot be read as a folder of elevation tiles: %w", dir, err)
	}

	t := &Tiles{cache: newCache(dir)}
	for zoom := maxZoom; zoom >= 0; zoom-- {
		for _, l := range layers {
			info, err := os.Stat(filepath.Join(dir, l.name, strconv.Itoa(zoom)))
			if err == nil && info.IsDir() {
				t.levels = append(t.levels, level{l.name, zoom})
			}
		}
	}

	if len(t.levels) == 0 {
		return nil, message.Errorf("%q has no elevation tiles: give the folder that holds dem5a_png or dem_png, or fill it with `lra1bench terrain fetch`", dir)
	}
	return t, nil
}

// Elevation implements Source.
func (t *Tiles) Elevation(p gps.Position) (radio.Meters, bool) { return t.newCursor().elevation(p) }

// Resolution implements Source. It is the size of a pixel.
func (t *Tiles) Resolution(p gps.Position) radio.Meters {
	_, zoom, ok := t.newCursor().find(p)
	if !ok {
		return 0
	}
	return pixelSize(zoom, p.Latitude)
}

// Credit implements Source.
func (*Tiles) Credit() string { return GSICredit }

// Simulated implements Source.
func (*Tiles) Simulated() bool { return false }

// Err implements Source.
func (t *Tiles) Err() error { return t.cache.err() }

// cursor holds on to the last tile of each level, so that a line seldom asks the cache.
type cursor []levelCursor

type levelCursor struct {
	cache *cache
	id    tileID
	tile  *tile
}

func (t *Tiles) newCursor() cursor {
	c := make(cursor, len(t.levels))
	for i, l := range t.levels {
		c[i] = levelCursor{cache: t.cache, id: tileID{level: l, x: -1}}
	}
	return c
}

func (c cursor) elevation(p gps.Position) (radio.Meters, bool) {
	height, _, ok := c.find(p)
	return height, ok
}

func (c cursor) find(p gps.Position) (height radio.Meters, zoom int, ok bool) {
	if !onMap(p) {
		return 0, 0, false
	}

	x, y := project(p)
	for i := range c {
		zoom := c[i].id.zoom
		meters := c[i].interpolate(x*mapSize(zoom), y*mapSize(zoom))
		if !math.IsNaN(meters) {
			return radio.Meters(meters), zoom, true
		}
	}
	return 0, 0, false
}

// interpolate is bilinear between the centres of pixels. It is NaN inside a
// pixel without data, and gives such a neighbour no weight.
func (c *levelCursor) interpolate(x, y float64) float64 {
	column, row := int(x), int(y)
	own := c.pixel(column, row)
	if math.IsNaN(own) {
		return own
	}

	nextColumn, across := neighbour(x)
	nextRow, down := neighbour(y)
	total := (1 - across) * (1 - down)
	sum := total * own
	add := func(height, weight float64) {
		if !math.IsNaN(height) {
			sum += weight * height
			total += weight
		}
	}
	add(c.pixel(nextColumn, row), across*(1-down))
	add(c.pixel(nextColumn, nextRow), across*down)
	add(c.pixel(column, nextRow), (1-across)*down)
	return sum / total
}

// neighbour returns the second nearest pixel along one axis, and its weight.
func neighbour(at float64) (pixel int, weight float64) {
	own := int(at)
	offset := at - float64(own) - 0.5
	if offset < 0 {
		return max(own-1, 0), -offset
	}
	return own + 1, offset
}

func (c *levelCursor) pixel(column, row int) float64 {
	x, y := column/tileSize, row/tileSize
	if x != c.id.x || y != c.id.y {
		c.id.x, c.id.y = x, y
		c.tile = c.cache.get(c.id)
	}

	if c.tile == nil {
		return math.NaN()
	}
	return float64(c.tile[row%tileSize*tileSize+column%tileSize])
}
