package options

import (
	"slices"
	"strings"

	"lra1bench/driver/gps"
)

func position(o *Options, k Key) gps.Position {
	p, err := gps.ParsePosition(o.folded(k))
	o.Check(k, err)
	return p
}

// origin gives nil for "here" too.
func origin(o *Options, k Key) *gps.Position {
	if text := o.folded(k); text == "" || strings.EqualFold(text, "here") {
		return nil
	}
	return new(position(o, k))
}

// OriginIsHere reports whether --origin is "here".
func (o *Options) OriginIsHere() bool { return strings.EqualFold(o.folded(Origin), "here") }

// places are positions or files, as written. A config file's list arrives joined by commas.
func places(o *Options, k Key) []string {
	items, _ := o.command.Flags().GetStringArray(k.Name()) // none if the command lacks it
	if text := o.Text(k); len(items) == 0 && text != "" {
		for pair := range slices.Chunk(strings.Split(text, ","), 2) {
			items = append(items, strings.Join(pair, ","))
		}
	}
	return items
}
