package sim

import (
	"math"

	"lra1bench/driver/radio"
)

// PlainElevation is the height above sea level of all ground but the hill.
const PlainElevation radio.Meters = 10

// Hill is a round hill on the plain. The zero value is none.
type Hill struct {
	// East and North place its top, from the near end.
	East, North radio.Meters
	// Radius reaches from its top to its foot.
	Height, Radius radio.Meters
}

// Rise returns the height of the ground above the plain.
func (h Hill) Rise(east, north radio.Meters) radio.Meters {
	x, y := float64(east-h.East), float64(north-h.North)
	fromTop := math.Sqrt(x*x + y*y)
	if fromTop >= float64(h.Radius) {
		return 0
	}
	return h.Height * radio.Meters(1+math.Cos(math.Pi*fromTop/float64(h.Radius))) / 2
}

// FieldHill returns a hill to the north-east. Of a 2 km OutAndBack it shades
// only the far part, and it shades no spot, since those lie due north.
func FieldHill(height radio.Meters) Hill {
	return Hill{East: 535, North: 365, Height: height, Radius: 95}
}

// diffraction is the hill's loss on the way to a place: that of the one knife
// edge which blocks most, less what level ground there would cost.
func (h Hill) diffraction(antennas [2]radio.Meters, east, north radio.Meters, f radio.MHz) radio.DB {
	length := math.Hypot(float64(east), float64(north))
	if h.Height == 0 || length == 0 {
		return 0
	}

	const steps = 64
	nearTip := antennas[Near] + h.Rise(0, 0)
	farTip := antennas[Far] + h.Rise(east, north)
	abreastOfTop := float64(h.East*east+h.North*north) / length
	worst := 0.0
	for i := range steps {
		along := abreastOfTop + float64(h.Radius)*(2*float64(i)/steps-1)
		share := radio.Meters(along / length)
		rise := h.Rise(share*east, share*north)
		if share <= 0 || share >= 1 || rise == 0 {
			continue
		}

		ray := nearTip + share*(farTip-nearTip)
		perMeter := math.Sqrt(2 / wavelength(f) * (1/along + 1/(length-along)))
		worst = max(worst, knifeEdge(float64(rise-ray)*perMeter)-knifeEdge(float64(-ray)*perMeter))
	}
	return radio.DB(worst)
}

// knifeEdge is the loss in dB behind an edge with Fresnel parameter v, by Lee's approximation.
func knifeEdge(v float64) float64 {
	var field float64
	switch {
	case v <= -0.8:
		return 0
	case v <= 0:
		field = 0.5 - 0.62*v
	case v <= 1:
		field = 0.5 * math.Exp(-0.95*v)
	case v <= 2.4:
		field = 0.4 - math.Sqrt(0.1184-(0.38-0.1*v)*(0.38-0.1*v))
	default:
		field = 0.225 / v
	}
	return -20 * math.Log10(field)
}
