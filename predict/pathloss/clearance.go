package pathloss

import (
	"math"

	"lra1bench/driver/radio"
	"lra1bench/predict/propagation"
)

const (
	// wantedClearance is the share of the first Fresnel zone's radius beyond which the ground costs nothing.
	wantedClearance = 0.6
	// tallestMast is the most that anyone would build for a module like this.
	tallestMast radio.Meters = 30
)

// Obstacle is the point of a profile that reaches furthest into the first Fresnel zone.
type Obstacle struct {
	propagation.ProfilePoint
	// Gap is how far the ray passes above it, with the earth's bulge. It is negative if the ray is cut.
	Gap           radio.Meters
	FresnelRadius radio.Meters
}

// Clearance returns the gap in radii of the first Fresnel zone. A clear path has 0.6 or more.
func (o Obstacle) Clearance() float64 { return float64(o.Gap / o.FresnelRadius) }

func obstacles(p propagation.Profile, l propagation.Link) (obstacles []Obstacle) {
	filled := p.Filled()
	for _, point := range filled[1 : len(filled)-1] {
		top := point.Ground + point.Cover + p.Bulge(point.Distance)
		obstacles = append(obstacles, Obstacle{point, p.Ray(l, point.Distance) - top, p.FresnelRadius(l, point.Distance)})
	}
	return obstacles
}

func worstObstacle(p propagation.Profile, l propagation.Link) Obstacle {
	obstacles := obstacles(p, l)
	worst := obstacles[0]
	for _, o := range obstacles {
		if o.Clearance() < worst.Clearance() {
			worst = o
		}
	}
	return worst
}

// Raise says which antennas go up.
type Raise string

// RaiseBoth raises them by the same amount.
const (
	RaiseNear Raise = "near"
	RaiseFar  Raise = "far"
	RaiseBoth Raise = "both"
)

// Clearing is a pair of antenna heights with which the path would be clear.
type Clearing struct {
	Raise   Raise
	Heights [2]radio.Meters
	// Practical is false if an antenna would have to rise beyond any ordinary mast.
	Practical bool
	// Gain is the diffraction loss that it would save.
	Gain radio.DB
}

// clearings returns nil for a path that is clear already.
func clearings(p propagation.Profile, l propagation.Link) []Clearing {
	var near, far, both radio.Meters
	for _, o := range obstacles(p, l) {
		lacking := wantedClearance*o.FresnelRadius - o.Gap
		along := o.Distance / p.Length()
		near = max(near, lacking/(1-along))
		far = max(far, lacking/along)
		both = max(both, lacking)
	}
	if both == 0 {
		return nil
	}
	return []Clearing{
		clearing(p, l, RaiseNear, [2]radio.Meters{near, 0}),
		clearing(p, l, RaiseFar, [2]radio.Meters{0, far}),
		clearing(p, l, RaiseBoth, [2]radio.Meters{both, both}),
	}
}

func clearing(p propagation.Profile, l propagation.Link, raise Raise, by [2]radio.Meters) Clearing {
	raised := l
	practical := true
	for end, rise := range by {
		if rise > 0 {
			raised.Height[end] = radio.Meters(math.Ceil(10*float64(l.Height[end]+rise)) / 10)
			practical = practical && raised.Height[end] <= tallestMast
		}
	}
	return Clearing{raise, raised.Height, practical, p.Diffraction(l) - p.Diffraction(raised)}
}
