package options

import (
	"regexp"

	"lra1bench/driver/radio"
)

var (
	// In a list a comma parts distances, but for １，５００ alone and before 000.
	wideThousands  = regexp.MustCompile(`^\s*[1-9１-９]，[0-9０-９]{3}[^0-9０-９,，、]*$`)
	roundThousands = regexp.MustCompile(`(\d),000(\D|$)`)
)

// Distances returns --distance.
func (o *Options) Distances() []radio.Meters {
	if text := o.Text("distance"); wideThousands.MatchString(text) {
		if d, err := radio.ParseDistance(text); err == nil {
			o.Sayf("Taking %q as one distance, %v. For two, give each its unit.", text, d)
			return []radio.Meters{d}
		}
	}
	return parseList(o, "distance", roundThousands.ReplaceAllString(o.folded("distance"), "${1}000$2"), radio.ParseDistance)
}

// Distance returns a single --distance, or nil. Its commas may part thousands.
func (o *Options) Distance() *radio.Meters {
	if d, err := radio.ParseDistance(o.Text("distance")); err == nil && o.hasOneDistance() {
		return &d
	}
	if d := One(o, "distance", o.Distances()); d > 0 {
		return &d
	}
	return nil
}

var leadingThousand = regexp.MustCompile(`^\d,\d{3}(\D|$)`)

// hasOneDistance is false for 100,200, which is likelier a sweep's list than 100 km.
func (o *Options) hasOneDistance() bool {
	return o.From("distance") == Flag && leadingThousand.MatchString(o.folded("distance"))
}
