package options

import (
	"slices"
	"strings"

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
func (o *Options) Prefer(a Key, b ...Key) bool {
	if o.Given(a) && o.From(a) == o.From(b...) {
		o.Check(a, message.Errorf("it cannot be combined with --%s", Set(b).Joined()))
	}
	return o.From(a) > o.From(b...)
}

// Modes returns those of --mode, or the grid of --sf, --bw and --cr, or nil if none is set.
func (o *Options) Modes() []radio.Mode {
	if o.Prefer(Mode, SF, BW, CR) {
		return distinct(slices.Concat(Mode.Get(o)...))
	}
	if !o.Given(SF, BW, CR) {
		return nil
	}
	return o.Grid()
}

// Names reports whether the mode, one of Modes, was asked for by its name or its bandwidth, and not just as one of "all".
func (o *Options) Names(mode radio.Mode) bool {
	if o.From(Mode) <= o.From(SF, BW, CR) {
		return o.Given(BW)
	}
	return slices.ContainsFunc(Mode.Get(o), func(item []radio.Mode) bool { return len(item) == 1 && item[0] == mode })
}

func parseModes(text string) ([]radio.Mode, error) {
	if strings.EqualFold(text, "all") {
		return radio.Modes(), nil
	}
	mode, err := radio.ParseMode(text)
	return []radio.Mode{mode}, err
}

// Grid returns the modes of --sf, --bw and --cr, whose defaults are SF7 to 12,
// 125 kHz and 4/5.
func (o *Options) Grid() (modes []radio.Mode) {
	factors := slices.Concat(SF.Get(o)...)
	bandwidths, rates := BW.Get(o), CR.Get(o)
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
		o.Check(SF, absent)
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
	first, firstErr := inRange("", 6, 12)(from)
	last, lastErr := inRange("", 6, 12)(to)
	if firstErr != nil || lastErr != nil || first > last {
		return nil, message.Errorf("%.40q is not a spreading factor from 6 to 12, or a range such as 7-12", text)
	}
	for sf := first; sf <= last; sf++ {
		factors = append(factors, sf)
	}
	return factors, nil
}

func powers(o *Options, k Key) []radio.Power {
	return distinct(numbers("dBm", radio.MinPower, radio.MaxPower)(o, k))
}

var (
	baudRate    = number("", 300, 4_000_000)
	gains       = numbers[radio.DB]("dBi", -50, 50)
	cableLosses = numbers[radio.DB]("dB", 0, 100)
)

// baudRateOrAuto gives 0 if the rate is to be found.
func baudRateOrAuto(o *Options, k Key) int {
	if strings.EqualFold(o.Text(k), "auto") {
		return 0
	}
	return baudRate(o, k)
}

// bothEnds takes one value for both ends, or near,far.
func bothEnds[T any](parse parser[[]T]) parser[*[2]T] {
	return func(o *Options, k Key) *[2]T {
		values := parse(o, k)
		if len(values) == 0 {
			return nil
		}
		if len(values) > 2 {
			o.Check(k, message.Errorf("give one value, or two as near,far"))
		}
		return &[2]T{values[0], values[len(values)-1]}
	}
}

func overwrite[T any](o *Options, p Option[*T], from Source, target *T) {
	if value := p.Get(o); value != nil && o.From(p) >= from {
		*target = *value
	}
}

// Link returns base with those of the link's settings that come from the given
// source or a higher one.
func (o *Options) Link(base propagation.Link, from Source) propagation.Link {
	overwrite(o, Height, from, &base.Height)
	overwrite(o, Gain, from, &base.Gain)
	overwrite(o, CableLoss, from, &base.CableLoss)
	if f := Frequency.Get(o); f != 0 && o.From(Frequency) >= from {
		base.Frequency = f
	}
	o.Refuse(base.Validate())
	return base
}

// Criteria returns base with --margin and --reliability, where they are given.
func (o *Options) Criteria(base predict.Criteria) predict.Criteria {
	overwrite(o, Margin, Default, &base.Margin)
	if reliability := Reliability.Get(o); o.Given(Reliability) {
		base.Reliability = reliability
		o.Check(Reliability, base.Validate())
	}
	return base
}

// share reads "95%", "95" and "0.95" alike.
func share(o *Options, k Key) float64 {
	v := number("%", 0.0, 100)(o, k)
	if v > 1 || strings.HasSuffix(o.folded(k), "%") {
		return v / 100
	}
	return v
}
