package sim

import (
	"math"
	"math/cmplx"
	"slices"
	"time"

	"lra1bench/driver/radio"
)

// Tour returns five loops round the near end at a bicycle's pace, each out to
// the given distance, and the time that they take. With a reach of 1 to 2 km,
// the first crosses FieldHill and its shadow.
func Tour(reach radio.Meters) (Route, time.Duration) {
	const (
		loops, legsPerLoop = 5, 100
		pace, start        = 4.0, 5.0 // m/s, m
		firstBearing       = 0.68     // radians
	)

	// A place is north + i·east, so that its phase is its bearing.
	var places []complex128
	var arrivals []float64 // s
	for i := range loops*legsPerLoop + 1 {
		progress := float64(i) / legsPerLoop
		distance := start + float64(reach)*math.Abs(math.Sin(math.Pi*progress))
		place := cmplx.Rect(distance, firstBearing+2*math.Pi*progress/loops)

		arrival := 0.0
		if i > 0 {
			arrival = arrivals[i-1] + cmplx.Abs(place-places[i-1])/pace
		}
		places = append(places, place)
		arrivals = append(arrivals, arrival)
	}

	total := arrivals[len(arrivals)-1]
	route := func(elapsed time.Duration) (east, north radio.Meters) {
		now := min(elapsed.Seconds(), total)
		next, _ := slices.BinarySearch(arrivals, now)
		next = max(next, 1)
		share := (now - arrivals[next-1]) / (arrivals[next] - arrivals[next-1])
		place := places[next-1] + complex(share, 0)*(places[next]-places[next-1])
		return radio.Meters(imag(place)), radio.Meters(real(place))
	}
	return route, time.Duration(total * float64(time.Second))
}
