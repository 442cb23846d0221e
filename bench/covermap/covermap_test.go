package covermap_test

import (
	"bytes"
	"encoding/base64"
	"encoding/json"
	"encoding/xml"
	"errors"
	"image/png"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"lra1bench/bench"
	"lra1bench/bench/analysis"
	"lra1bench/bench/covermap"
	"lra1bench/bench/export"
	"lra1bench/bench/report"
	"lra1bench/driver/gps"
	"lra1bench/driver/radio"
	"lra1bench/internal/rig"
)

var origin = gps.Position{Latitude: -33.5, Longitude: -70.5}

func north(meters float64) gps.Position {
	return gps.Position{Latitude: origin.Latitude + meters/111_195, Longitude: origin.Longitude}
}

// walkNorth stores a simulated walk that holds at 200 m, and has lost the link by 1.5 km.
func walkNorth(t *testing.T) (*rig.Database, []bench.Run) {
	t.Helper()
	mode, err := radio.ParseMode("SF7BW125")
	if err != nil {
		t.Fatal(err)
	}

	random := rand.New(rand.NewPCG(1, 2))
	var packets []*bench.Packet
	for d := 20.0; d < 1600; d += 20 {
		for range 8 {
			p := &bench.Packet{Mode: mode, Power: new(radio.MaxPower), Direction: bench.Out, Outcome: bench.Lost}
			p.Where = bench.Where{Distance: new(radio.Meters(d)), Position: new(north(d))}
			if level := radio.DBm(-5 - 40*math.Log10(d) + 2*random.NormFloat64()); level > mode.Sensitivity() {
				p.Outcome, p.RSSI = bench.Received, &level
			}
			packets = append(packets, p)
		}
	}

	db := rig.NewDatabase()
	t.Cleanup(db.Remove)
	run := rig.Run()
	run.Origin = &origin
	run.Moving = true
	run.Simulated = true
	return db, []bench.Run{db.Add(run, packets)}
}

// shore rises northwards, and is missing to the east.
type shore struct{}

func (shore) Elevation(p gps.Position) (radio.Meters, bool) {
	return radio.Meters(100 + 1000*(p.Latitude-origin.Latitude)), p.Longitude < origin.Longitude+1e-5
}
func (shore) Resolution(gps.Position) radio.Meters { return 50 }
func (shore) Credit() string                       { return "Elevation: a test's" }
func (shore) Simulated() bool                      { return false }
func (shore) Err() error                           { return errors.New("1.png is cut short") }

func written(t *testing.T, write func(io.Writer, *covermap.Map) error, m *covermap.Map) []byte {
	t.Helper()
	var out bytes.Buffer
	if err := write(&out, m); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func TestMap(t *testing.T) {
	db, runs := walkNorth(t)
	site, err := covermap.Learn(db.Store, runs, analysis.FitOptions{}, shore{})
	if err != nil {
		t.Fatal(err)
	}
	m := site.Map(covermap.Options{Cells: 60, Marks: 20, Asked: []covermap.Mark{
		{Name: "<img src=x> & gate", Position: north(300)}, {Name: "far", Position: north(9000)},
	}})

	t.Run("polygons say what the model says", func(t *testing.T) { checkPolygons(t, site, m) })

	t.Run("marks keep every packet", func(t *testing.T) {
		marks, packets := 0, 0
		for _, layer := range m.Layers {
			for _, mark := range layer.Marks {
				marks += min(mark.Received+mark.Lost, 1)
				packets += mark.Received + mark.Lost
			}
		}
		if marks > 20 || packets != 79*8 {
			t.Errorf("%d marks of %d packets", marks, packets)
		}
	})

	t.Run("missing terrain is reported", func(t *testing.T) {
		if math.Abs(m.Relief.Missing-0.5) > 0.1 || site.LacksTerrain(north(300)) || !site.LacksTerrain(m.NorthEast) {
			t.Errorf("%.2f is missing", m.Relief.Missing)
		}
		size := m.Relief.Picture.Rect.Size()
		if size.X*m.Rows != size.Y*m.Columns {
			t.Errorf("a relief of %v under %d by %d cells", size, m.Columns, m.Rows)
		}
	})

	t.Run("each kind of mark has an inline icon of its colour", func(t *testing.T) {
		var document struct {
			Styles []struct {
				Kind covermap.Kind `xml:"id,attr"`
				Href string        `xml:"IconStyle>Icon>href"`
			} `xml:"Document>Style"`
		}
		if err := xml.Unmarshal(written(t, export.CoverageKML, m), &document); err != nil {
			t.Fatal(err)
		}
		icons := map[covermap.Kind]string{}
		for _, style := range document.Styles {
			icons[style.Kind] = strings.TrimPrefix(style.Href, "data:image/png;base64,")
		}
		for _, layer := range m.Layers {
			icon, err := png.Decode(base64.NewDecoder(base64.StdEncoding, strings.NewReader(icons[layer.Kind])))
			if err != nil || icon.At(16, 16) != layer.Kind.Color() {
				t.Errorf("the icon of %s is not in its colour: %v", layer.Kind, err)
			}
		}
	})

	t.Run("files carry the caveats, and text stays text", func(t *testing.T) {
		kml, geoJSON := written(t, export.CoverageKML, m), written(t, export.CoverageGeoJSON, m)
		var names struct {
			Names []string `xml:"Document>Folder>Placemark>name"`
		}
		if err := xml.Unmarshal(kml, &names); err != nil || !slices.Contains(names.Names, "SIMULATED: ‹img src=x› & gate") {
			t.Errorf("%v: %q", err, names.Names)
		}
		if escaped, _ := json.Marshal("SIMULATED: &lt;img src=x&gt; &amp; gate"); !bytes.Contains(geoJSON, escaped) {
			t.Error("the name is not escaped for GSI Maps")
		}
		for _, want := range []string{"SIMULATED: Coverage of SF7", "Elevation: a test", "elevation is missing", "1.png is cut short", "beyond the map: 1 of 2"} {
			if !bytes.Contains(kml, []byte(want)) || !bytes.Contains(geoJSON, []byte(want)) {
				t.Errorf("%q is missing", want)
			}
		}
		if _, err := png.Decode(bytes.NewReader(written(t, report.PlotCoverage, m))); err != nil {
			t.Error(err)
		}
	})
}

func checkPolygons(t *testing.T, site *covermap.Site, m *covermap.Map) {
	t.Helper()
	var collection struct {
		Features []struct {
			Geometry   struct{ Coordinates json.RawMessage }
			Properties struct{ Kind string }
		}
	}
	if err := json.Unmarshal(written(t, export.CoverageGeoJSON, m), &collection); err != nil {
		t.Fatal(err)
	}
	areas := map[string]orb.MultiPolygon{}
	for _, f := range collection.Features {
		var polygon orb.Polygon
		if json.Unmarshal(f.Geometry.Coordinates, &polygon) == nil { // a point is none
			areas[f.Properties.Kind] = append(areas[f.Properties.Kind], polygon)
		}
	}

	seen := map[string]bool{}
	for cell := range m.Columns * m.Rows {
		centre := m.Position(float64(cell%m.Columns)+0.5, float64(cell/m.Columns)+0.5)
		var kinds []string
		for kind, area := range areas {
			if planar.MultiPolygonContains(area, orb.Point{centre.Longitude, centre.Latitude}) {
				kinds = append(kinds, kind)
			}
		}

		want := string(site.At(centre, site.Mode).Verdict)
		if !slices.Equal(kinds, []string{want}) {
			t.Fatalf("%v is in %q, want %s", centre, kinds, want)
		}
		seen[want] = true
	}
	if len(seen) != 3 {
		t.Errorf("only %v are on the map", seen)
	}
}

func TestReportHasTheMapAfterTheVerdict(t *testing.T) {
	db, runs := walkNorth(t)
	var page strings.Builder
	if err := report.WriteOverTerrain(&page, db.Store, runs, analysis.FitOptions{}, shore{}, "1.0"); err != nil {
		t.Fatal(err)
	}

	second := strings.Split(page.String(), "<section ")[2]
	for _, want := range []string{`id="coverage"`, "SIMULATED", "not known", "Elevation: a test", "<image"} {
		if !strings.Contains(second, want) {
			t.Errorf("%q is missing", want)
		}
	}
	if third := strings.Split(page.String(), "<section ")[3]; !strings.Contains(third, "dB RMS") {
		t.Error("how good the map is does not follow it")
	}
}
