package terrain

import (
	"bytes"
	"errors"
	"image"
	"image/color"
	"image/png"
	"math"
	"os"
	"strconv"
	"strings"
	"sync"
	"testing"

	"lra1bench/driver/gps"
	"lra1bench/driver/radio"
)

// home is a tile near Saitama, in the north-west quarter of its parent.
var (
	home       = tileID{level{"dem5a_png", 15}, 29088, 12884}
	homeParent = tileID{level{"dem_png", 14}, 14544, 6442}
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// encode draws a tile. NaN is no data.
func encode(height func(column, row int) float64) []byte {
	picture := image.NewRGBA(image.Rect(0, 0, tileSize, tileSize))
	for row := range tileSize {
		for column := range tileSize {
			value := 1 << 23
			if h := height(column, row); !math.IsNaN(h) {
				value = int(math.Round(h * 100))
			}
			picture.SetRGBA(column, row, color.RGBA{uint8(value >> 16), uint8(value >> 8), uint8(value), 255})
		}
	}
	return encodePicture(picture)
}

func encodePicture(picture image.Image) []byte {
	var data bytes.Buffer
	if err := png.Encode(&data, picture); err != nil {
		panic(err)
	}
	return data.Bytes()
}

func flat(height float64) []byte { return encode(func(int, int) float64 { return height }) }

// westHalf has no data from column 128 on.
func westHalf(height float64) []byte {
	return encode(func(column, _ int) float64 {
		if column >= 128 {
			return math.NaN()
		}
		return height
	})
}

func (id tileID) at(column, row float64) gps.Position {
	return unproject((float64(id.x*tileSize)+column)/mapSize(id.zoom), (float64(id.y*tileSize)+row)/mapSize(id.zoom))
}

func (id tileID) east(tiles int) tileID { return tileID{id.level, id.x + tiles, id.y} }

func folder(t testing.TB, files map[tileID][]byte) *Tiles {
	dir := t.TempDir()
	for id, data := range files {
		if err := writeWhole(id.file(dir), data); err != nil {
			t.Fatal(err)
		}
	}
	return must(Open(dir))
}

func wantElevation(t *testing.T, source Source, p gps.Position, want float64) {
	t.Helper()
	got, ok := source.Elevation(p)
	if ok == math.IsNaN(want) || math.Abs(float64(got)-want) > 0.011 {
		t.Errorf("at %v: %.3f m, known %v; want %.3f m", p, float64(got), ok, want)
	}
}

func TestRealTileAgreesWithItsText(t *testing.T) {
	const dir = "../../../shared/data/terrain/gsi"
	text, err := os.ReadFile(dir + "/8-229-94.txt")
	if err != nil {
		t.Skip(err)
	}

	tiles := must(Open(dir))
	id := tileID{level{"dem_png", 8}, 229, 94}
	missing := 0
	for row, line := range strings.Fields(string(text)) {
		for column, cell := range strings.Split(line, ",") {
			want, err := strconv.ParseFloat(cell, 64)
			if err != nil {
				want = math.NaN()
				missing++
			}
			wantElevation(t, tiles, id.at(float64(column)+0.5, float64(row)+0.5), want)
		}
	}
	if missing != 12_527 {
		t.Errorf("%d pixels without data, want 12527", missing)
	}

	summit := gps.Position{Latitude: 42.7208, Longitude: 142.6822}
	if height, _ := tiles.Elevation(summit); height < 1935 || math.Round(float64(tiles.Resolution(summit))) != 449 {
		t.Errorf("the summit is at %v, in pixels of %v; want 1944 m and 449 m", height, tiles.Resolution(summit))
	}
}

func TestInterpolatesAcrossTilesAndBelowSeaLevel(t *testing.T) {
	slope := func(offset int) []byte {
		return encode(func(column, row int) float64 { return float64(offset+column) + 0.5*float64(row) - 20 })
	}
	tiles := folder(t, map[tileID][]byte{home: slope(0), home.east(1): slope(tileSize)})
	for _, column := range []float64{0.5, 3.25, 255.7, 256.2, 300} {
		wantElevation(t, tiles, home.at(column, 10.9), column-0.5+0.5*10.4-20)
	}
}

func TestFallsBackPixelByPixel(t *testing.T) {
	alone := folder(t, map[tileID][]byte{home: westHalf(50)})
	wantElevation(t, alone, home.at(127.99, 9), 50)
	wantElevation(t, alone, home.at(128.01, 9), math.NaN())
	wantElevation(t, alone, gps.Position{Latitude: 90}, math.NaN())
	wantElevation(t, alone, gps.Position{Latitude: math.NaN()}, math.NaN())

	overview := tileID{level{"dem5a_png", 13}, home.x / 4, home.y / 4}
	secondBest := tileID{level{"dem5b_png", 15}, home.x, home.y}
	layered := folder(t, map[tileID][]byte{home: westHalf(50), secondBest: westHalf(60), homeParent: flat(70), overview: flat(80)})
	wantElevation(t, layered, home.at(127.99, 9), 50)
	wantElevation(t, layered, home.at(128.01, 9), 70)
	wantElevation(t, layered, home.at(600, 9), 80)
	if err := layered.Err(); err != nil {
		t.Errorf("absent tiles are not broken: %v", err)
	}
}

func brokenTiles() map[string][]byte {
	sound := flat(50)
	white := image.NewGray(image.Rect(0, 0, tileSize, tileSize))
	for i := range white.Pix {
		white.Pix[i] = 200
	}
	return map[string][]byte{
		"empty":     {},
		"a page":    []byte("<html>Log in</html>"),
		"cut short": sound[:len(sound)-20],
		"too small": encodePicture(image.NewGray(image.Rect(0, 0, 16, 16))),
		"a picture": encodePicture(white),
		"too long":  append(sound, make([]byte, maxTileBytes)...),
	}
}

func TestBrokenTilesAreReported(t *testing.T) {
	for name, data := range brokenTiles() {
		tiles := folder(t, map[tileID][]byte{home: data})
		wantElevation(t, tiles, home.at(9, 9), math.NaN())
		if err := tiles.Err(); err == nil || !strings.Contains(err.Error(), home.String()) {
			t.Errorf("%s: %v, want the tile named", name, err)
		}
	}
}

func TestOpenNeedsTiles(t *testing.T) {
	for _, dir := range []string{t.TempDir(), t.TempDir() + "/none"} {
		if _, err := Open(dir); err == nil || !strings.Contains(err.Error(), "terrain fetch") {
			t.Errorf("%s: %v, want a pointer to terrain fetch", dir, err)
		}
	}
}

func TestProfile(t *testing.T) {
	tiles := folder(t, map[tileID][]byte{home: flat(50), home.east(1): westHalf(60), home.east(2): flat(70)})
	from, to := home.at(10, 10), home.at(310, 10)
	profile := must(Profile(tiles, from, to, 0))
	last := profile[len(profile)-1]
	if profile.Validate() != nil || len(profile) != 301 || profile[0].Ground != 50 || math.Round(float64(last.Ground)) != 60 ||
		last.Distance != radio.Meters(from.MetersTo(to)) {
		t.Errorf("%d points from %v to %v, want one for each of 301 pixels, from 50 m to 60 m", len(profile), profile[0], last)
	}

	_, err := Profile(tiles, from, home.at(610, 10), 0)
	gap, ok := errors.AsType[*MissingError](err)
	if !ok || gap.Missing < 127 || gap.Missing > 129 {
		t.Errorf("%v, want 128 points missing", err)
	}
}

func TestLongLinesFollowTheGreatCircle(t *testing.T) {
	from, to := gps.Position{Latitude: 35, Longitude: 135}, gps.Position{Latitude: 36, Longitude: 140}
	for _, s := range Samples(simulatedGround{}, from, to, 7000) {
		detour := from.MetersTo(s.Position) + s.Position.MetersTo(to) - from.MetersTo(to)
		if detour > 0.001 || math.Abs(from.MetersTo(s.Position)-float64(s.Distance)) > 0.2 {
			t.Fatalf("%+v is off the line", s)
		}
	}
}

func TestCacheIsBoundedAndShared(t *testing.T) {
	files := map[tileID][]byte{}
	for i := range 5 {
		files[home.east(i)] = flat(float64(i))
	}
	tiles := folder(t, files)
	tiles.cache.capacity = 2

	var readers sync.WaitGroup
	for reader := range 4 {
		readers.Go(func() {
			for i := range 10 {
				which := (reader + i) % len(files)
				wantElevation(t, tiles, home.east(which).at(99, 99), float64(which))
			}
		})
	}
	readers.Wait()

	if len(tiles.cache.loaded) != 2 {
		t.Errorf("%d tiles are held, want 2", len(tiles.cache.loaded))
	}
}

// BenchmarkMapOfProfiles takes a profile to each cell of a 200 × 200 map, 4 km across, in 10 m steps.
func BenchmarkMapOfProfiles(b *testing.B) {
	files := map[tileID][]byte{}
	for i := range 25 {
		files[tileID{home.level, home.x + i%5, home.y + i/5}] = flat(float64(i))
	}
	tiles := folder(b, files)

	for b.Loop() {
		for cell := range 200 * 200 {
			must(Profile(tiles, home.at(641, 641), home.at(120+5.2*float64(cell%200), 120+5.2*float64(cell/200)), 10))
		}
	}
}
