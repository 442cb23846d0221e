package export

import (
	"bytes"
	"encoding/base64"
	"encoding/xml"
	"fmt"
	"html"
	"image"
	"image/color"
	"image/png"
	"io"
	"math"
	"strconv"
	"strings"

	"lra1bench/bench/covermap"
	"lra1bench/bench/wording"
)

type kmlDocument struct {
	XMLName     xml.Name    `xml:"http://www.opengis.net/kml/2.2 kml"`
	Name        string      `xml:"Document>name"`
	Description string      `xml:"Document>description"`
	Styles      []kmlStyle  `xml:"Document>Style"`
	Folders     []kmlFolder `xml:"Document>Folder"`
}

type kmlStyle struct {
	ID         covermap.Kind `xml:"id,attr"`
	Icon       *kmlIcon      `xml:"IconStyle"`
	LabelScale float64       `xml:"LabelStyle>scale"`
	LineColor  string        `xml:"LineStyle>color"`
	FillColor  string        `xml:"PolyStyle>color"`
}

// kmlIcon has its colour in the picture, since GSI Maps ignores an IconStyle's, and
// Google Earth would multiply the two. The picture is inline, so it needs no network.
type kmlIcon struct {
	Scale float64 `xml:"scale"`
	Href  string  `xml:"Icon>href"`
}

type kmlFolder struct {
	Name       string         `xml:"name"`
	Placemarks []kmlPlacemark `xml:"Placemark"`
}

type kmlPlacemark struct {
	Name        string      `xml:"name"`
	Description string      `xml:"description,omitempty"`
	Style       string      `xml:"styleUrl"`
	Point       *kmlPoints  `xml:"Point"`
	Polygon     *kmlPolygon `xml:"Polygon"`
}

type kmlPoints struct {
	Coordinates string `xml:"coordinates"`
}

type kmlPolygon struct {
	Tessellate int           `xml:"tessellate"`
	Outer      kmlBoundary   `xml:"outerBoundaryIs"`
	Holes      []kmlBoundary `xml:"innerBoundaryIs"`
}

type kmlBoundary struct {
	Ring kmlPoints `xml:"LinearRing"`
}

func newKMLPoints(coordinates ...coordinate) kmlPoints {
	tuples := make([]string, len(coordinates))
	for i, c := range coordinates {
		tuples[i] = strconv.FormatFloat(c[0], 'f', -1, 64) + "," + strconv.FormatFloat(c[1], 'f', -1, 64)
	}
	return kmlPoints{strings.Join(tuples, " ")}
}

func newKMLStyle(kind covermap.Kind) kmlStyle {
	c := kind.Color()
	colour := func(opacity float64) string { return fmt.Sprintf("%02x%02x%02x%02x", int(255*opacity), c.B, c.G, c.R) }

	return kmlStyle{ID: kind, LineColor: colour(1), FillColor: colour(areaOpacity)}
}

func markStyle(kind covermap.Kind) (kmlStyle, error) {
	var picture bytes.Buffer
	if err := png.Encode(&picture, disc(kind.Color())); err != nil {
		return kmlStyle{}, err
	}

	style := newKMLStyle(kind)
	style.Icon = &kmlIcon{Scale: 0.4, Href: "data:image/png;base64," + base64.StdEncoding.EncodeToString(picture.Bytes())}
	if kind == covermap.Suggested || kind == covermap.FixedEnd || kind == covermap.Asked {
		style.Icon.Scale, style.LabelScale = 1, 1
	}
	return style, nil
}

// disc has a black edge and a white one, to show on both a pale map and a dark photograph.
func disc(fill color.NRGBA) image.Image {
	const radius = 16 // GSI Maps multiplies the picture's own size by the scale
	picture := image.NewNRGBA(image.Rect(0, 0, 2*radius, 2*radius))
	for y := range 2 * radius {
		for x := range 2 * radius {
			switch inset := radius - math.Hypot(float64(x)+0.5-radius, float64(y)+0.5-radius); {
			case inset > 3:
				picture.Set(x, y, fill)
			case inset > 1.5:
				picture.Set(x, y, color.Black)
			case inset > 0:
				picture.Set(x, y, color.White)
			}
		}
	}
	return picture
}

func areaFolder(m *covermap.Map, area covermap.Area) kmlFolder {
	folder := kmlFolder{Name: labelled(m, area.Name)}
	for _, polygon := range area.Polygons {
		var boundaries []kmlBoundary
		for _, ring := range rings(m.Frame, polygon) {
			boundaries = append(boundaries, kmlBoundary{newKMLPoints(ring...)})
		}

		folder.Placemarks = append(folder.Placemarks, kmlPlacemark{
			Name: folder.Name, Description: html.EscapeString(m.Credit), Style: "#" + string(area.Kind),
			Polygon: &kmlPolygon{Tessellate: 1, Outer: boundaries[0], Holes: boundaries[1:]},
		})
	}
	return folder
}

// noMarkup keeps a name from acting as HTML in Google Earth's balloon, and readable as its label.
var noMarkup = strings.NewReplacer("<", "‹", ">", "›")

func layerFolder(m *covermap.Map, layer covermap.Layer) kmlFolder {
	folder := kmlFolder{Name: labelled(m, layer.Name)}
	for _, mark := range layer.Marks {
		placemark := kmlPlacemark{
			Name: noMarkup.Replace(labelled(m, markName(m, layer, mark))), Style: "#" + string(layer.Kind),
			Point: new(newKMLPoints(coordinateOf(mark.Position))),
		}
		if mark.Received+mark.Lost > 0 {
			placemark.Description = m.Language().Sprintf("%d received, %d lost", mark.Received, mark.Lost)
		}
		folder.Placemarks = append(folder.Placemarks, placemark)
	}
	return folder
}

// CoverageKML writes the map with a folder for each entry of its legend, in the map's language.
// An English map is put into wording.Current.
func CoverageKML(w io.Writer, m *covermap.Map) error {
	if m.Language() == wording.English {
		m = m.In(wording.Current())
	}
	document := kmlDocument{Name: labelled(m, m.Title), Description: description(m)}
	for _, area := range m.Areas {
		document.Styles = append(document.Styles, newKMLStyle(area.Kind))
		document.Folders = append(document.Folders, areaFolder(m, area))
	}
	for _, layer := range m.Layers {
		style, err := markStyle(layer.Kind)
		if err != nil {
			return err
		}
		document.Styles = append(document.Styles, style)
		document.Folders = append(document.Folders, layerFolder(m, layer))
	}

	text, err := xml.MarshalIndent(document, "", " ")
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(w, "%s%s\n", xml.Header, text)
	return err
}
