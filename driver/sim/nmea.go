package sim

import (
	"fmt"
	"math"
	"time"
)

// Receiver is a GPS receiver that is carried with the far end.
type Receiver struct {
	// Latitude and Longitude are where the near end stands.
	Latitude, Longitude float64
	// ColdStart is how long it takes to settle. It has no fix for the first
	// quarter, and its worst for the second, from which it then recovers.
	ColdStart time.Duration
	// BadSpells are times in which the fix is at its worst.
	BadSpells []BadSpell
	// RMCOnly leaves out GGA, and with it all word of the fix's quality.
	RMCOnly bool
}

// BadSpell is a time without enough sky, counted from the receiver's start.
type BadSpell struct {
	Start, Length time.Duration
	// DeadReckoning has GGA call the position an estimate. RMC still calls it valid.
	DeadReckoning bool
}

// The worst fix that a receiver still calls valid, and its best.
const (
	worstSatellites, bestSatellites = 3, 9
	worstHDOP, bestHDOP             = 48, 0.9
	worstErrorMeters                = 185
)

// GGA's quality field.
const (
	qualityNone      = 0
	qualityFix       = 1
	qualityEstimated = 6
)

// StartGPS is StartReceiver for a receiver that has a perfect fix throughout.
func (w *World) StartGPS(latitude, longitude float64, emit func(sentences []byte)) {
	w.StartReceiver(Receiver{Latitude: latitude, Longitude: longitude}, emit)
}

// StartReceiver hands emit the receiver's sentences once a second.
func (w *World) StartReceiver(r Receiver, emit func(sentences []byte)) {
	start := w.now
	var tick func()
	tick = func() {
		emit([]byte(w.sentences(r, w.now-start)))
		w.After(time.Second, tick)
	}
	tick()
}

// condition returns GGA's quality, and how bad the fix is, from 0 to 1.
func (r Receiver) condition(age time.Duration) (quality int, badness float64) {
	if age < r.ColdStart/4 {
		return qualityNone, 1
	}
	for _, spell := range r.BadSpells {
		switch {
		case age < spell.Start || age >= spell.Start+spell.Length:
		case spell.DeadReckoning:
			return qualityEstimated, 1
		default:
			return qualityFix, 1
		}
	}
	if age >= r.ColdStart {
		return qualityFix, 0
	}
	left := min(2*float64(r.ColdStart-age)/float64(r.ColdStart), 1)
	return qualityFix, left * left
}

func (w *World) sentences(r Receiver, age time.Duration) string {
	now := w.Now().UTC()
	clock, date := now.Format("150405.00"), now.Format("020106")
	gga := "GNGGA," + clock + ",,,,,0,00,99.9,,,,,,"
	rmc := "GNRMC," + clock + ",V,,,,,,," + date + ",,,N"

	if quality, badness := r.condition(age); quality != qualityNone {
		position := w.nmeaPosition(r, badness*worstErrorMeters)
		satellites := math.Round(bestSatellites + badness*(worstSatellites-bestSatellites))
		hdop := bestHDOP + badness*(worstHDOP-bestHDOP)
		gga = fmt.Sprintf("GNGGA,%s,%s,%d,%02.0f,%.1f,12.0,M,36.7,M,,", clock, position, quality, satellites, hdop)
		rmc = fmt.Sprintf("GNRMC,%s,A,%s,2.7,,%s,,,A", clock, position, date)
	}

	if r.RMCOnly {
		return nmeaSentence(rmc)
	}
	return nmeaSentence(gga) + nmeaSentence(rmc)
}

// nmeaPosition is where the far end is, misplaced to the north.
func (w *World) nmeaPosition(r Receiver, errorMeters float64) string {
	const metersPerDegree = 111_319.5
	east, north := w.route(w.now - w.routeStart)
	latitude := r.Latitude + (float64(north)+errorMeters)/metersPerDegree
	longitude := r.Longitude + float64(east)/metersPerDegree/math.Cos(r.Latitude*math.Pi/180)
	return nmeaAngle(latitude, 2, "NS") + "," + nmeaAngle(longitude, 3, "EW")
}

func nmeaAngle(degrees float64, digits int, hemispheres string) string {
	hemisphere := hemispheres[0]
	if degrees < 0 {
		hemisphere = hemispheres[1]
	}
	const perMinute = 100_000
	units := int64(math.Round(math.Abs(degrees) * 60 * perMinute))
	return fmt.Sprintf("%0*d%02d.%05d,%c", digits, units/perMinute/60, units/perMinute%60, units%perMinute, hemisphere)
}

func nmeaSentence(body string) string {
	var sum byte
	for _, c := range []byte(body) {
		sum ^= c
	}
	return fmt.Sprintf("$%s*%02X\r\n", body, sum)
}
