package options

import (
	"lra1bench/bench/terrain"
	"lra1bench/driver/gps"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
)

// TileArea returns the area of --from, --to and --border, or of --center and --radius, at --zoom.
func (o *Options) TileArea() terrain.Area {
	zoom := Number(o, "zoom", "", terrain.CoarsestZoom, terrain.FinestZoom)
	ends, border := [2]string{"from", "to"}, "border"
	if o.Prefer("center", "from", "to") {
		ends, border = [2]string{"center", "center"}, "radius"
	}

	for _, name := range []string{"border", "radius"} {
		if name != border && o.From(name) == Flag {
			o.Check(name, message.Errorf("--border goes with --from and --to, and --radius with --center"))
		}
	}
	if !o.Given(ends[0]) || !o.Given(ends[1]) {
		o.Check("", message.Errorf("the area is missing: give --from LAT,LON and --to LAT,LON, or --center LAT,LON"))
	}

	from, err := gps.ParsePosition(o.folded(ends[0]))
	o.Check(ends[0], err)
	to, err := gps.ParsePosition(o.folded(ends[1]))
	o.Check(ends[1], err)
	width, err := radio.ParseDistance(o.Text(border))
	o.Check(border, err)

	area, err := terrain.NewArea(from, to, width, zoom)
	o.Check("", err)
	return area
}
