package covermap

import (
	"image"
	"image/color"
	"math"

	"lra1bench/bench/terrain"
	"lra1bench/driver/radio"
)

// Relief is the ground under a map, lit from the north-west, with contours.
type Relief struct {
	// Picture covers the map's frame. Ground that is not known is chequered.
	Picture *image.Paletted
	// Interval is the height between contours.
	Interval        radio.Meters
	Lowest, Highest radio.Meters
	// Missing is the share of the map without an elevation.
	Missing float64
}

const (
	// reliefPixels is the number along the longer side.
	reliefPixels = 480
	// Few greys keep the picture small.
	greys       = 24
	flatGrey    = 22
	contourGrey = 7
)

// heights has an elevation for each cell of a frame, from the north-west, with NaN for the missing.
type heights struct {
	Frame
	values []float64
}

func (h heights) at(x, y int) float64 {
	return h.values[min(max(y, 0), h.Rows-1)*h.Columns+min(max(x, 0), h.Columns-1)]
}

// newRelief has no Picture if none of the ground is known.
func newRelief(frame Frame, ground terrain.Source) *Relief {
	r := &Relief{Lowest: radio.Meters(math.Inf(1)), Highest: radio.Meters(math.Inf(-1))}
	// The picture has the frame's shape, since a browser would not stretch it.
	zoom := reliefPixels / float64(max(frame.Columns, frame.Rows))
	frame.Columns = int(math.Ceil(zoom * float64(frame.Columns)))
	frame.Rows = int(math.Ceil(zoom * float64(frame.Rows)))

	h := make([]float64, frame.Columns*frame.Rows)
	missing := 0
	for i := range h {
		p := frame.Position(float64(i%frame.Columns)+0.5, float64(frame.Rows-i/frame.Columns)-0.5)
		elevation, known := ground.Elevation(p)
		if !known {
			h[i] = math.NaN()
			missing++
			continue
		}

		h[i] = float64(elevation)
		r.Lowest, r.Highest = min(r.Lowest, elevation), max(r.Highest, elevation)
	}

	r.Missing = float64(missing) / float64(len(h))
	if missing < len(h) {
		r.Interval = contourInterval(r.Highest - r.Lowest)
		r.paint(heights{frame, h})
	}
	return r
}

// contourInterval is the smallest round height that gives at most a dozen contours.
func contourInterval(span radio.Meters) radio.Meters {
	for _, interval := range []radio.Meters{1, 2, 5, 10, 20, 50, 100, 200} {
		if span <= 12*interval {
			return interval
		}
	}
	return 500
}

func (r *Relief) paint(h heights) {
	palette := make(color.Palette, greys)
	for i := range palette {
		palette[i] = color.Gray{Y: uint8(255 * i / (greys - 1))}
	}
	r.Picture = image.NewPaletted(image.Rect(0, 0, h.Columns, h.Rows), palette)

	width, height := h.Size()
	band := func(x, y int) float64 { return math.Floor(h.at(x, y)/float64(r.Interval) - 1e-3) }
	for y := range h.Rows {
		for x := range h.Columns {
			riseEast := (h.at(x+1, y) - h.at(x-1, y)) * float64(h.Columns) / float64(2*width)
			riseSouth := (h.at(x, y+1) - h.at(x, y-1)) * float64(h.Rows) / float64(2*height)
			light := math.Tanh(2 * (riseEast + riseSouth))

			grey := flatGrey
			switch {
			case math.IsNaN(h.at(x, y)):
				grey = greys - 1 - 4*((x/4+y/4)%2)
			case math.IsNaN(light):
			case band(x, y) != band(x+1, y) || band(x, y) != band(x, y+1):
				grey = contourGrey
			default:
				grey = min(flatGrey+int(math.Round(6*light)), greys-1)
			}
			r.Picture.SetColorIndex(x, y, uint8(grey))
		}
	}
}
