package export

import (
	"io"

	"lra1bench/bench"
	"lra1bench/bench/store"
	"lra1bench/internal/message"
	"lra1bench/internal/option"
)

// feature holds no free text, since GSI Maps shows properties as HTML.
type feature struct {
	Type     string `json:"type"`
	Geometry struct {
		Type        string     `json:"type"`
		Coordinates [2]float64 `json:"coordinates"`
	} `json:"geometry"`
	Properties struct {
		packet
		Excluded bool `json:"excluded"`
		// GSI Maps' own styling.
		Marker      string  `json:"_markerType"`
		Radius      int     `json:"_radius"`
		Weight      int     `json:"_weight"`
		Color       string  `json:"_color"`
		FillColor   string  `json:"_fillColor"`
		FillOpacity float64 `json:"_fillOpacity"`
	} `json:"properties"`
}

var markerColors = map[bench.Outcome]string{bench.Received: "#0072b2", bench.Lost: "#d55e00", bench.Blocked: "#999999", bench.Unknown: "#000000"}

// GeoJSON writes a point for each packet that has a position. It fails, having
// written nothing, if there is none.
func GeoJSON(w io.Writer, db *store.Store, runs []bench.Run) error {
	features := newList(w, `{"type":"FeatureCollection","features":`)
	for _, run := range runs {
		excluded, err := excludedSpots(db, run.ID)
		if err != nil {
			return err
		}
		err = db.Packets(run.ID, func(p *bench.Packet) error {
			if p.Position == nil {
				return nil
			}
			f := feature{Type: "Feature"}
			f.Geometry.Type, f.Geometry.Coordinates = "Point", [2]float64{p.Position.Longitude, p.Position.Latitude}
			style := &f.Properties
			style.packet, style.Marker, style.Radius, style.Weight = newPacket(&run, p), "CircleMarker", 5, 1
			style.Color, style.FillColor, style.FillOpacity = markerColors[p.Outcome], markerColors[p.Outcome], 0.7
			style.Excluded = excluded[p.Spot]
			return features.add(f)
		})
		if err != nil {
			return err
		}
	}
	if features.length == 0 {
		return message.Errorf("no packet here has a position: GeoJSON needs a run made with %v, or imported with positions. Use %v", option.GPS, option.CSV)
	}
	return features.close()
}

func excludedSpots(db *store.Store, run bench.RunID) (map[int]bool, error) {
	spots, err := db.Spots(run)
	excluded := map[int]bool{}
	for _, s := range spots {
		excluded[s.Spot] = s.Excluded
	}
	return excluded, err
}
