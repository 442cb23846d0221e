package sim

import (
	"fmt"
	"math"
	"time"
)

// StartGPS hands emit, once a second, the GGA and RMC sentences of a receiver
// that is carried with the far end, given where the near end stands.
func (w *World) StartGPS(latitude, longitude float64, emit func(sentences []byte)) {
	const metersPerDegree = 111_319.5
	east, north := w.route(w.now - w.routeStart)
	position := nmeaAngle(latitude+float64(north)/metersPerDegree, 2, "NS") + "," +
		nmeaAngle(longitude+float64(east)/metersPerDegree/math.Cos(latitude*math.Pi/180), 3, "EW")
	now := w.Now().UTC()
	clock := now.Format("150405.00")
	emit([]byte(nmeaSentence("GNGGA,"+clock+","+position+",1,09,0.9,12.0,M,36.7,M,,") +
		nmeaSentence("GNRMC,"+clock+",A,"+position+",2.7,,"+now.Format("020106")+",,,A")))
	w.After(time.Second, func() { w.StartGPS(latitude, longitude, emit) })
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
