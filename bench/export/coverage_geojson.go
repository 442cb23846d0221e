package export

import (
	"cmp"
	"encoding/json"
	"fmt"
	"html"
	"io"
	"math"
	"strings"

	"lra1bench/bench/covermap"
	"lra1bench/bench/internal/outline"
	"lra1bench/bench/textfile"
	"lra1bench/driver/gps"
	"lra1bench/driver/radio"
)

const areaOpacity = 0.45

// coordinate is longitude, then latitude, to a centimetre.
type coordinate [2]float64

func coordinateOf(p gps.Position) coordinate {
	return coordinate{math.Round(p.Longitude*1e7) / 1e7, math.Round(p.Latitude*1e7) / 1e7}
}

func rings(frame covermap.Frame, polygon outline.Polygon) [][]coordinate {
	placed := make([][]coordinate, len(polygon))
	for i, ring := range polygon {
		for _, corner := range ring {
			placed[i] = append(placed[i], coordinateOf(frame.Position(float64(corner.X), float64(corner.Y))))
		}
	}
	return placed
}

// labelled marks what is simulated in the name itself, which every viewer shows.
func labelled(m *covermap.Map, name string) string {
	if m.Simulated {
		return m.Language().Sprintf("SIMULATED: %s", name)
	}
	return name
}

func markName(m *covermap.Map, layer covermap.Layer, mark covermap.Mark) string {
	if layer.Kind == covermap.Suggested {
		return m.Language().Sprintf("%d: measure here next", mark.Number)
	}
	return cmp.Or(textfile.Printable(mark.Name, false), layer.Name)
}

// description is HTML, as both GSI Maps and Google Earth take it.
func description(m *covermap.Map) string {
	return html.EscapeString(strings.Join(m.Sentences(), " "))
}

type mapFeature[C any] struct {
	Type     string `json:"type"`
	Geometry struct {
		Type        string `json:"type"`
		Coordinates C      `json:"coordinates"`
	} `json:"geometry"`
	Properties mapProperties `json:"properties"`
}

func newMapFeature[C any](geometry string, coordinates C, properties mapProperties) mapFeature[C] {
	f := mapFeature[C]{Type: "Feature", Properties: properties}
	f.Geometry.Type = geometry
	f.Geometry.Coordinates = coordinates
	return f
}

type mapProperties struct {
	Name      string        `json:"name"`
	Kind      covermap.Kind `json:"kind"`
	Simulated bool          `json:"simulated"`
	Mode      radio.Mode    `json:"mode"`
	Power     *radio.Power  `json:"power_dbm"`
	Credit    string        `json:"credit,omitempty"`
	Number    int           `json:"number,omitempty"`
	Received  *int          `json:"received,omitempty"`
	Lost      *int          `json:"lost,omitempty"`

	// GSI Maps' own styling.
	Marker      string  `json:"_markerType,omitempty"`
	HTML        string  `json:"_html,omitempty"`
	Radius      int     `json:"_radius,omitempty"`
	Weight      int     `json:"_weight"`
	Color       string  `json:"_color"`
	Opacity     float64 `json:"_opacity"`
	FillColor   string  `json:"_fillColor"`
	FillOpacity float64 `json:"_fillOpacity"`

	// The simplestyle convention, which other viewers read.
	Stroke        string  `json:"stroke,omitempty"`
	Fill          string  `json:"fill,omitempty"`
	SimpleOpacity float64 `json:"fill-opacity,omitempty"`
	MarkerColor   string  `json:"marker-color,omitempty"`
}

func newMapProperties(m *covermap.Map, kind covermap.Kind, name string) mapProperties {
	c := kind.Color()
	colour := fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B)
	return mapProperties{
		Name: html.EscapeString(labelled(m, name)), Kind: kind, Simulated: m.Simulated, Mode: m.Mode, Power: m.Power,
		Weight: 1, Color: colour, Opacity: 1, FillColor: colour, FillOpacity: 1,
	}
}

func areaProperties(m *covermap.Map, area covermap.Area) mapProperties {
	p := newMapProperties(m, area.Kind, area.Name)
	p.Credit = html.EscapeString(m.Credit)
	p.Stroke, p.Fill = p.Color, p.Color
	p.FillOpacity, p.SimpleOpacity = areaOpacity, areaOpacity
	return p
}

func markProperties(m *covermap.Map, layer covermap.Layer, mark covermap.Mark) mapProperties {
	p := newMapProperties(m, layer.Kind, markName(m, layer, mark))
	p.MarkerColor = p.Color
	p.Marker = "CircleMarker"

	switch layer.Kind {
	case covermap.Suggested:
		p.Number = mark.Number
		p.Marker = "DivIcon"
		p.HTML = fmt.Sprintf(`<b style="background:#fff;border:2px solid #000;border-radius:1em;padding:0 .35em">%d</b>`, mark.Number)
	case covermap.FixedEnd, covermap.Asked:
		p.Radius = 8
	default:
		p.Radius = 4
		p.Received, p.Lost = &mark.Received, &mark.Lost
	}
	return p
}

// CoverageGeoJSON writes a polygon for each patch of the map, and a point for each mark.
func CoverageGeoJSON(w io.Writer, m *covermap.Map) error {
	head, err := json.Marshal(struct {
		Type        string `json:"type"`
		Name        string `json:"name"`
		Description string `json:"description"`
		Simulated   bool   `json:"simulated"`
	}{"FeatureCollection", html.EscapeString(labelled(m, m.Title)), description(m), m.Simulated})
	if err != nil {
		return err
	}
	features := newList(w, strings.TrimSuffix(string(head), "}")+`,"features":`)

	for _, area := range m.Areas {
		for _, polygon := range area.Polygons {
			if err := features.add(newMapFeature("Polygon", rings(m.Frame, polygon), areaProperties(m, area))); err != nil {
				return err
			}
		}
	}
	for _, layer := range m.Layers {
		for _, mark := range layer.Marks {
			if err := features.add(newMapFeature("Point", coordinateOf(mark.Position), markProperties(m, layer, mark))); err != nil {
				return err
			}
		}
	}
	return features.close()
}
