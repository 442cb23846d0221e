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

func distances(o *Options, k Key) []radio.Meters {
	if text := o.Text(k); wideThousands.MatchString(text) {
		if d, err := radio.ParseDistance(text); err == nil {
			o.Sayf("Taking %q as one distance, %v. For two, give each its unit.", text, d)
			return []radio.Meters{d}
		}
	}
	return parseList(o, k, roundThousands.ReplaceAllString(o.folded(k), "${1}000$2"), radio.ParseDistance)
}

// distance takes a single one, whose commas may part thousands.
func distance(o *Options, k Key) *radio.Meters {
	if d, err := radio.ParseDistance(o.Text(k)); err == nil && o.hasOneDistance(k) {
		return &d
	}
	if d := One(o, k, distances(o, k)); d > 0 {
		return &d
	}
	return nil
}

var leadingThousand = regexp.MustCompile(`^\d,\d{3}(\D|$)`)

// hasOneDistance is false for 100,200, which is likelier a sweep's list than 100 km.
func (o *Options) hasOneDistance(k Key) bool {
	return o.From(k) == Flag && leadingThousand.MatchString(o.folded(k))
}
