package options

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/text/width"

	"lra1bench/internal/message"
)

// parser reads a setting, and notes any mistake in it. One that is not set gives the zero value.
type parser[T any] func(o *Options, k Key) T

var asWritten = (*Options).Text

// The long vowel of a word for metres is no minus sign.
var punctuation = strings.NewReplacer(
	"メー", "メー", "めー", "めー", "。", ".",
	"−", "-", "‐", "-", "–", "-", "ー", "-", "、", ",", "〜", "-", "~", "-",
)

// folded is Text without the forms of a Japanese keyboard.
func (o *Options) folded(k Key) string {
	return strings.TrimSpace(punctuation.Replace(width.Fold.String(o.Text(k))))
}

func isOn(o *Options, k Key) bool {
	switch text := strings.ToLower(o.folded(k)); text {
	case "true", "1", "yes", "on":
		return true
	case "false", "0", "no", "off", "":
	default:
		if IsYes(o.Text(k)) {
			return true
		}
		if !IsNo(o.Text(k)) {
			o.Check(k, message.Errorf("%.40q is neither true nor false", text))
		}
	}
	return false
}

func choice[T ~string](choices ...T) parser[T] {
	return func(o *Options, k Key) T {
		text := strings.ToLower(o.folded(k))
		if text == "" || slices.Contains(choices, T(text)) {
			return T(text)
		}
		words := make([]string, len(choices))
		for i, c := range choices {
			words[i] = string(c)
		}
		o.Check(k, message.Errorf("%.40q is not one of %s", text, strings.Join(words, ", ")))
		return ""
	}
}

func decimalMark(o *Options, k Key) byte {
	return map[string]byte{"point": '.', "comma": ','}[choice("point", "comma")(o, k)]
}

// unfolded hands parse the whole setting as written, even if that is empty.
func unfolded[T any](parse func(string) (T, error)) parser[T] {
	return func(o *Options, k Key) T {
		value, err := parse(o.Text(k))
		o.Check(k, err)
		return value
	}
}

// list parses each item of a comma-separated setting.
func list[T any](parse func(string) (T, error)) parser[[]T] {
	return func(o *Options, k Key) []T { return parseList(o, k, o.folded(k), parse) }
}

func single[T any](parse func(string) (T, error)) parser[T] {
	return func(o *Options, k Key) T { return One(o, k, list(parse)(o, k)) }
}

// optional gives nil unless the user set it.
func optional[T any](parse parser[T]) parser[*T] {
	return func(o *Options, k Key) *T {
		if !o.Given(k) {
			return nil
		}
		return new(parse(o, k))
	}
}

// mostItems is far above any real list.
const mostItems = 1000

func parseList[T any](o *Options, k Key, text string, parse func(string) (T, error)) (values []T) {
	if text == "" {
		if o.From(k) == Flag {
			o.Check(k, message.Errorf("the value is empty"))
		}
		return nil
	}
	if strings.Count(text, ",") >= mostItems {
		o.Check(k, message.Errorf("a list has at most %d items", mostItems))
		return nil
	}
	for item := range strings.SplitSeq(text, ",") {
		v, err := parse(strings.TrimSpace(item))
		if o.Check(k, err); err == nil {
			values = append(values, v)
		}
	}
	return values
}

// One returns the only item of a list, or the zero value if there is none.
func One[T any](o *Options, k Key, values []T) (value T) {
	if len(values) > 1 {
		o.Check(k, message.Errorf("%s takes one value here, not %d", o.command.Name(), len(values)))
	}
	if len(values) > 0 {
		value = values[0]
	}
	return value
}

type numeric interface{ ~float64 | ~int | ~uint16 }

// inRange parses numbers in a range, with or without their unit.
func inRange[T numeric](unit string, lowest, highest T) func(string) (T, error) {
	return func(text string) (T, error) {
		v, err := strconv.ParseFloat(strings.TrimSpace(strings.TrimSuffix(strings.ToLower(text), strings.ToLower(unit))), 64)
		switch {
		case err != nil || math.IsNaN(v):
			return 0, message.Errorf("%.40q is not a number", text)
		case v < float64(lowest) || v > float64(highest):
			return 0, message.Errorf("%.40s is out of range: give %.10g to %s", text, float64(lowest), strings.TrimSpace(fmt.Sprintf("%.10g %s", float64(highest), unit)))
		case float64(T(v)) != v:
			return 0, message.Errorf("%.40s is not a whole number", text)
		}
		return T(v), nil
	}
}

func numbers[T numeric](unit string, lowest, highest T) parser[[]T] {
	return list(inRange(unit, lowest, highest))
}

func number[T numeric](unit string, lowest, highest T) parser[T] {
	return single(inRange(unit, lowest, highest))
}

var duration = single(func(text string) (time.Duration, error) {
	d, ok := timeOrZero(text)
	if !ok || d < time.Millisecond {
		return 0, message.Errorf("%.40q is not a time from 1ms to 1000h: write it like 500ms, 5s, 10m or 1d", text)
	}
	return d, nil
})

// runLength needs its unit on the command line, since 24 is more likely hours than seconds.
func runLength(o *Options, k Key) time.Duration {
	text := o.folded(k)
	if _, err := strconv.ParseFloat(text, 64); err == nil && o.From(k) == Flag {
		o.Check(k, message.Errorf("%.20s needs a unit: write %.20[1]sh, %.20[1]sm or %.20[1]ss", text))
	}
	return duration(o, k)
}

// parseClockOffset takes a bare number as seconds.
func parseClockOffset(text string) (time.Duration, error) {
	plain := strings.NewReplacer("−", "-", "ー", "-", " ", "").Replace(strings.ToLower(width.Fold.String(text)))
	if plain == "" {
		return 0, nil
	}

	if strings.Trim(plain, "+-.0123456789") == "" {
		plain += "s"
	}
	offset, err := time.ParseDuration(plain)
	if err != nil {
		return 0, message.Errorf("%.40q is not an offset: write it like 40s, -9h or +5h30m", text)
	}
	return offset, nil
}

var leadingDays = regexp.MustCompile(`^([\d.]+)d`)

// timeOrZero reads a time such as 90s or 2d, or zero. A bare number is seconds.
func timeOrZero(text string) (d time.Duration, ok bool) {
	const longest = 1000 * time.Hour
	text = strings.ToLower(strings.ReplaceAll(text, " ", ""))

	var days time.Duration // in hours, until they are multiplied
	if match := leadingDays.FindStringSubmatch(text); match != nil {
		var err error
		if days, err = time.ParseDuration(match[1] + "h"); err != nil || days > longest {
			return 0, false
		}
		text = cmp.Or(strings.TrimPrefix(text, match[0]), "0")
	}

	d, err := time.ParseDuration(text)
	if err != nil && days == 0 {
		d, err = time.ParseDuration(text + "s")
	}
	return 24*days + d, err == nil && d >= 0 && d <= longest-24*days
}
