package options

import (
	"lra1bench/bench/terrain"
	"lra1bench/driver/gps"
	"lra1bench/internal/message"
)

// TileArea returns the area of --from, --to and --border, or of --center and --radius, at --zoom.
func (o *Options) TileArea() terrain.Area {
	zoom := Zoom.Get(o)
	ends, border := [2]Option[gps.Position]{From, To}, Border
	if o.Prefer(Center, From, To) {
		ends, border = [2]Option[gps.Position]{Center, Center}, Radius
	}

	for _, k := range []Key{Border, Radius} {
		if k.Name() != border.Name() && o.From(k) == Flag {
			o.Check(k, message.Errorf("--border goes with --from and --to, and --radius with --center"))
		}
	}
	if !o.Given(ends[0]) || !o.Given(ends[1]) {
		o.Refuse(message.Errorf("the area is missing: give --from LAT,LON and --to LAT,LON, or --center LAT,LON"))
	}

	area, err := terrain.NewArea(ends[0].Get(o), ends[1].Get(o), border.Get(o), zoom)
	o.Refuse(err)
	return area
}
