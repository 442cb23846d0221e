package track

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/unicode"

	"lra1bench/driver/gps"
)

var (
	noon   = time.Date(2026, 10, 24, 12, 0, 0, 0, time.UTC)
	origin = gps.Position{Latitude: 35, Longitude: 139}
)

const metersPerDegree = 111_195.08

// segment takes pairs of seconds after noon and metres north of the origin.
func segment(pairs ...float64) string {
	var text strings.Builder
	for i := 0; i < len(pairs); i += 2 {
		fmt.Fprintf(&text, `<trkpt lat="%.8f" lon="139"><time>%s</time></trkpt>`, 35+pairs[i+1]/metersPerDegree, after(pairs[i]).Format(time.RFC3339Nano))
	}
	return "<trkseg>" + text.String() + "</trkseg>"
}

func after(seconds float64) time.Time { return noon.Add(time.Duration(seconds * float64(time.Second))) }

func document(body string) string {
	return `<?xml version="1.0" encoding="UTF-8"?><gpx version="1.1" xmlns="http://www.topografix.com/GPX/1/1"><trk>` + body + "</trk></gpx>"
}

func placerFor(t *testing.T, text string) *Placer {
	t.Helper()
	recorded, err := read(strings.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	return &Placer{Track: recorded, Origin: origin}
}

func TestPlace(t *testing.T) {
	const nowhere = -1
	for name, c := range map[string]struct {
		body            string
		seconds, meters float64
	}{
		"between points":       {segment(0, 100, 10, 200), 2.5, 125},
		"on the last point":    {segment(0, 100, 10, 200), 10, 200},
		"before":               {segment(0, 100, 10, 200), -1, nowhere},
		"after":                {segment(0, 100, 10, 200), 11, nowhere},
		"between segments":     {segment(0, 100, 10, 200) + segment(12, 210, 20, 300), 11, nowhere},
		"segments reversed":    {segment(12, 210, 20, 290) + segment(0, 100, 10, 200), 16, 250},
		"a tunnel":             {segment(0, 100, 1, 110, 2, 120, 47, 600, 48, 610), 20, nowhere},
		"a point a minute":     {segment(0, 100, 60, 160, 120, 220), 90, 190},
		"a point in ten":       {segment(0, 100, 600, 700, 1200, 1300), 90, nowhere},
		"standing":             {segment(0, 100, 1, 100, 601, 110, 602, 111), 301, 105},
		"back hours later":     {segment(0, 100, 1, 100, 7200, 100, 7201, 100), 3600, nowhere},
		"one walk twice":       {segment(0, 100, 10, 200) + segment(0, 100, 10, 200), 5, 150},
		"two walkers":          {segment(0, 100, 10, 200) + segment(2, 900, 4, 910), 3, nowhere},
		"after the other one":  {segment(0, 100, 10, 200) + segment(2, 900, 4, 910), 5, 150},
		"a point without time": {strings.Replace(segment(0, 100, 10, 200), "</trkpt>", `</trkpt><trkpt lat="36" lon="139"/>`, 1), 5, 150},
	} {
		where, placed := placerFor(t, document(c.body)).Place(after(c.seconds))
		got := float64(nowhere)
		if placed {
			got = float64(*where.Distance)
		}
		if math.Abs(got-c.meters) > 0.01 {
			t.Errorf("%s: at %g m, want %g", name, got, c.meters)
		}
	}
}

func TestAcrossTheDateLine(t *testing.T) {
	s := stretch{{noon, gps.Position{Longitude: 179.999}}, {after(4), gps.Position{Longitude: -179.999}}}
	if got := s.at(after(3)).Longitude; math.Abs(got+179.9995) > 1e-9 {
		t.Errorf("longitude %v", got)
	}
}

func TestFormsOfGPX(t *testing.T) {
	plain := document(segment(0, 100, 10, 200))
	replaced := func(old, with string) string { return strings.ReplaceAll(plain, old, with) }
	utf16 := func(order unicode.Endianness, mark unicode.BOMPolicy) string {
		text, _ := unicode.UTF16(order, mark).NewEncoder().String(replaced("UTF-8", "UTF-16"))
		return text
	}

	for name, text := range map[string]string{
		"GPX 1.0":     replaced("GPX/1/1", "GPX/1/0"),
		"BOM":         "\ufeff" + plain,
		"UTF-16":      utf16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16 bare": utf16(unicode.BigEndian, unicode.IgnoreBOM),
		"Shift_JIS":   strings.Replace(replaced("UTF-8", "Shift_JIS"), "<trk>", "<trk><name>\x8e\x55\x95\xe0 & run</name>", 1),
		"offset":      strings.ReplaceAll(replaced("T12:", "T21:"), "Z<", ".000+09:00<"),
		"no zone":     replaced("Z<", "<"),
		"extensions":  replaced("</trkpt>", "<extensions><x:time>2020-01-01T00:00:00Z</x:time></extensions></trkpt>"),
		"cut off":     strings.TrimSuffix(plain, "</trkseg></trk></gpx>") + `<trkpt lat="3`,
	} {
		where, placed := placerFor(t, text).Place(after(5))
		if !placed || math.Abs(float64(*where.Distance)-150) > 0.01 {
			t.Errorf("%s: placed at %v", name, where.Distance)
		}
	}
}

func TestUnusableFiles(t *testing.T) {
	for text, want := range map[string]string{
		"":                                     "not a GPX file",
		"<kml></kml>":                          "not a GPX file",
		`<gpx><wpt lat="35" lon="139"/></gpx>`: "no track points",
		document(`<trkseg><trkpt lat="35" lon="139"/></trkseg>`): "no times",
		document(segment(0, 1) + "<<"):                           "line 1 is damaged",
	} {
		if _, err := read(strings.NewReader(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestTimesApart(t *testing.T) {
	for _, c := range []struct {
		late, offset time.Duration
		want         string
	}{
		{9 * time.Hour, 0, "begin 8h59m52s after the track ends"},
		{9 * time.Hour, 0, "Placer.Offset=-9h"},
		{9 * time.Hour, 9 * time.Hour, "Placer.Offset=-9h"},
		{-330 * time.Minute, 0, "Placer.Offset=+5h30m"},
		{-10 * time.Minute, 0, "end 9m52s before the track begins"},
		{10 * time.Minute, 0, "the right track"},
		{48 * time.Hour, 0, "the right track"},
	} {
		p := placerFor(t, document(segment(0, 100, 10, 200)))
		p.Offset = c.offset
		p.Place(after(2).Add(c.late))
		p.Place(after(8).Add(c.late))
		if _, err := p.Finish(); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%v late: got %v, want %q", c.late, err, c.want)
		}
	}
}
