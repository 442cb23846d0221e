package gps_test

import (
	"fmt"
	"math"
	"testing"
	"time"

	"lra1bench/driver/gps"
)

func Example() {
	tracker := gps.NewTracker(time.Now)
	fmt.Fprint(tracker, sentence("GNGGA,010203,3540.8720,N,13946.0260,E,1,09,0.9,12,M,,M,,"))
	fix, _ := tracker.Fix()
	fmt.Printf("%v, %.0f m from the origin\n", fix.Position, fix.MetersTo(gps.Position{Latitude: 35.68, Longitude: 139.7671}))
	// Output: 35.681200,139.767100, 133 m from the origin
}

func sentence(body string) string {
	var sum byte
	for _, c := range []byte(body) {
		sum ^= c
	}
	return fmt.Sprintf("$%s*%02X\r\n", body, sum)
}

var tokyo = sentence("GPGGA,010203,3540.8720,N,13946.0260,E,1,09,0.9,12,M,,M,,")

func TestStreams(t *testing.T) {
	for name, c := range map[string]struct{ stream, want string }{
		"RMC alone, south-west": {sentence("QZRMC,010203,A,3330.000,S,07045.000,W,0,0,010126,,,A"), "-33.500000,-70.750000"},
		"north-west":            {sentence("GLGGA,010203,0030.000,N,00030.000,W,2,,,,,,,,"), "0.500000,-0.500000"},
		"south-east":            {sentence("GAGGA,010203,3330.000,S,15115.000,E,1,5,1,,,,,,"), "-33.500000,151.250000"},
		"binary noise":          {"\xb5\x62\x01$\x00$GP" + tokyo + "\xff$GPGGA,1", "35.681200,139.767100"},
		"wrong checksum":        {tokyo[:20] + "9" + tokyo[21:], ""},
		"no checksum":           {tokyo[:len(tokyo)-5] + "\r\n", ""},
		"fix lost":              {tokyo + sentence("GPGGA,010204,,,,,0,00,,,,,,,"), ""},
		"void RMC":              {sentence("GPRMC,010203,V,3330.000,S,07045.000,W,0,0,010126,,,N"), ""},
		"dead reckoning":        {sentence("GPGGA,010203,3540.8720,N,13946.0260,E,6,00,,,,,,,"), ""},
		"75 minutes":            {sentence("GPGGA,010203,3575.0000,N,13946.0260,E,1,09,,,,,,,"), ""},
		"proprietary":           {tokyo + sentence("PGRMC,A,218.8,100,,,,,,A,3,1,2,4,30"), "35.681200,139.767100"},
	} {
		tracker := gps.NewTracker(time.Now)
		for _, b := range []byte(c.stream) {
			_, _ = tracker.Write([]byte{b})
		}
		got := ""
		if fix, ok := tracker.Fix(); ok {
			got = fix.String()
		}
		if got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestFixGoesStale(t *testing.T) {
	now := time.Unix(1000, 0)
	tracker := gps.NewTracker(func() time.Time { return now })
	fmt.Fprint(tracker, tokyo, sentence("GPRMC,010203,A,3540.8720,N,13946.0260,E,0,0,010126,,,A"))
	now = now.Add(gps.MaxAge)
	if fix, ok := tracker.Fix(); !ok || fix.Satellites != 9 || fix.HDOP != 0.9 {
		t.Errorf("after 3 s: %+v, %v", fix, ok)
	}
	now = now.Add(time.Millisecond)
	if _, ok := tracker.Fix(); ok {
		t.Error("a stale fix was given out")
	}
}

func TestParsePosition(t *testing.T) {
	if p, err := gps.ParsePosition("-33.5, １５１.２５"); err != nil || p != (gps.Position{Latitude: -33.5, Longitude: 151.25}) {
		t.Errorf("got %v, %v", p, err)
	}
	for _, text := range []string{"139.7,35.6", "35.6", "NaN,1", "1,inf", ""} {
		if _, err := gps.ParsePosition(text); err == nil {
			t.Errorf("%q accepted", text)
		}
	}
}

func FuzzTracker(f *testing.F) {
	f.Add("GPGGA,010203,3540.8720,N,13946.0260,E,1,09,NaN,12,M,,M,,")
	f.Add("GNRMC,010203,A,9959.9,S,18100.,W,0,0,010126,,,A")
	f.Add("GPGGA,,,,,,*$*")
	f.Fuzz(func(t *testing.T, body string) {
		tracker := gps.NewTracker(time.Now)
		fmt.Fprint(tracker, body, sentence(body))
		if fix, ok := tracker.Fix(); ok && (!fix.Valid() || math.IsNaN(fix.HDOP)) {
			t.Errorf("%q gave %+v", body, fix)
		}
	})
}
