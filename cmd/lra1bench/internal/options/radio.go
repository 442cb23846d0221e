package options

import (
	"slices"
	"strings"

	"lra1bench/bench"
	"lra1bench/driver"
	"lra1bench/driver/gps"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
	"lra1bench/predict"
	"lra1bench/predict/propagation"
)

func distinct[T comparable](values []T) (once []T) {
	for _, v := range values {
		if !slices.Contains(once, v) {
			once = append(once, v)
		}
	}
	return once
}

// Prefer returns whether a is set in preference to the alternatives b: they
// exclude each other, and the higher source wins.
func (o *Options) Prefer(a string, b ...string) bool {
	if o.Given(a) && o.From(a) == o.From(b...) {
		o.Check(a, message.Errorf("it cannot be combined with --%s", strings.Join(b, ", --")))
	}
	return o.From(a) > o.From(b...)
}

// Modes returns those of --mode, or the grid of --sf, --bw and --cr, or nil if none is set.
func (o *Options) Modes() []radio.Mode {
	if o.Prefer("mode", "sf", "bw", "cr") {
		return distinct(slices.Concat(list(o, "mode", func(text string) ([]radio.Mode, error) {
			if strings.EqualFold(text, "all") {
				return radio.Modes(), nil
			}
			mode, err := radio.ParseMode(text)
			return []radio.Mode{mode}, err
		})...))
	}
	if !o.Given("sf", "bw", "cr") {
		return nil
	}
	return o.Grid()
}

// Grid returns the modes of --sf, --bw and --cr, whose defaults are SF7 to 12,
// 125 kHz and 4/5.
func (o *Options) Grid() (modes []radio.Mode) {
	factors := slices.Concat(list(o, "sf", parseFactors)...)
	bandwidths, rates := list(o, "bw", radio.ParseBandwidth), list(o, "cr", radio.ParseCodingRate)
	var absent error
	for _, bw := range distinct(bandwidths) {
		for _, sf := range distinct(factors) {
			for _, cr := range distinct(rates) {
				if mode, err := radio.LoRa(sf, bw, cr); err != nil {
					absent = err
				} else {
					modes = append(modes, mode)
				}
			}
		}
	}
	if len(modes) == 0 {
		o.Check("sf", absent)
	} else if absent != nil {
		o.Sayf("Skipping SF6 to SF9 at 500 kHz: the module has that bandwidth only from SF10.")
	}
	return modes
}

func parseFactors(text string) (factors []int, err error) {
	from, to, isRange := strings.Cut(strings.ReplaceAll(strings.ToUpper(text), "SF", ""), "-")
	if !isRange {
		to = from
	}
	first, firstErr := number("", 6, 12)(from)
	last, lastErr := number("", 6, 12)(to)
	if firstErr != nil || lastErr != nil || first > last {
		return nil, message.Errorf("%.40q is not a spreading factor from 6 to 12, or a range such as 7-12", text)
	}
	for sf := first; sf <= last; sf++ {
		factors = append(factors, sf)
	}
	return factors, nil
}

// HomeMode returns --home-mode, or the zero Mode.
func (o *Options) HomeMode() radio.Mode {
	return One(o, "home-mode", list(o, "home-mode", radio.ParseMode))
}

// SimFar returns --sim-far, or "".
func (o *Options) SimFar() bench.FarEnd {
	return bench.FarEnd(o.Choice("sim-far", string(bench.FarWired), string(bench.FarResponder)))
}

// Powers returns --power.
func (o *Options) Powers() []radio.Power {
	return distinct(Numbers(o, "power", "dBm", radio.MinPower, radio.MaxPower))
}

// Channel returns --channel.
func (o *Options) Channel() radio.Channel {
	return Number(o, "channel", "", radio.MinChannel, radio.MaxChannel)
}

// Group returns --group.
func (o *Options) Group() driver.Group { return Number[driver.Group](o, "group", "", 0, 0xFFFF) }

// Payload returns --payload.
func (o *Options) Payload() int { return Number(o, "payload", "bytes", 1, radio.MaxPayload) }

// Origin returns --origin, or nil and whether it is "here".
func (o *Options) Origin() (origin *gps.Position, here bool) {
	text := o.folded("origin")
	if text == "" || strings.EqualFold(text, "here") {
		return nil, text != ""
	}
	p, err := gps.ParsePosition(text)
	o.Check("origin", err)
	return &p, false
}

// pair overwrites both ends with one value, or each with its own.
func pair[T any](o *Options, name string, from Source, ends *[2]T, values []T) {
	if len(values) > 2 {
		o.Check(name, message.Errorf("give one value, or two as near,far"))
	}
	if len(values) > 0 && o.From(name) >= from {
		*ends = [2]T{values[0], values[len(values)-1]}
	}
}

// Link returns base with those of the link's settings that come from the given
// source or a higher one.
func (o *Options) Link(base propagation.Link, from Source) propagation.Link {
	pair(o, "height", from, &base.Height, list(o, "height", radio.ParseDistance))
	pair(o, "gain", from, &base.Gain, Numbers[radio.DB](o, "gain", "dBi", -50, 50))
	pair(o, "cable-loss", from, &base.CableLoss, Numbers[radio.DB](o, "cable-loss", "dB", 0, 100))
	if f := Number[radio.MHz](o, "frequency", "MHz", 30, 10_000); f != 0 && o.From("frequency") >= from {
		base.Frequency = f
	}
	o.Check("", base.Validate())
	return base
}

// Criteria returns base with --margin and --reliability, where they are given.
func (o *Options) Criteria(base predict.Criteria) predict.Criteria {
	if margin := Optional[radio.DB](o, "margin", "dB", 0, 60); margin != nil {
		base.Margin = *margin
	}
	if share := o.Share("reliability"); o.Given("reliability") {
		base.Reliability = share
		o.Check("reliability", base.Validate())
	}
	return base
}

// Share reads "95%", "95" and "0.95" alike.
func (o *Options) Share(name string) float64 {
	v := Number(o, name, "%", 0.0, 100)
	if v > 1 || strings.HasSuffix(o.folded(name), "%") {
		return v / 100
	}
	return v
}
