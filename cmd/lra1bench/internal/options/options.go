// Package options reads a command's settings from its flags, LRA1BENCH_*
// variables, the config file and the defaults, in that order.
//
// Every setting is text until a getter parses it, so all three sources take the
// same spellings. Getters keep the first error for Err.
package options

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"github.com/spf13/viper"
	"golang.org/x/text/width"

	"lra1bench/internal/message"
)

// UsageError is a mistake in what the user asked for.
type UsageError struct{ error }

func (e UsageError) Unwrap() error { return e.error }

// Usagef returns a UsageError.
func Usagef(format string, args ...any) error { return UsageError{message.Errorf(format, args...)} }

// Source is where a setting came from. A later one wins.
type Source int

// The sources.
const (
	Default Source = iota
	Config
	Environment
	Flag
)

// Options are the settings of one command.
type Options struct {
	command *cobra.Command
	values  *viper.Viper
	err     error
	// Sayf tells the user how a setting was taken.
	Sayf func(format string, args ...any)
}

// Load gathers the settings of a command whose flags have been parsed.
func Load(command *cobra.Command, sayf func(format string, args ...any)) (*Options, error) {
	o := &Options{command: command, values: viper.New(), Sayf: sayf}
	o.values.SetEnvPrefix("LRA1BENCH")
	o.values.SetEnvKeyReplacer(strings.NewReplacer("-", "_"))
	o.values.AutomaticEnv()
	if err := o.values.BindPFlags(command.Flags()); err != nil {
		return nil, err
	}
	if path := o.Text("config"); path != "" {
		if err := o.readConfig(path); err != nil {
			return nil, Usagef("config file: %w", err)
		}
	}
	return o, nil
}

// Err returns the first mistake that a getter met.
func (o *Options) Err() error { return o.err }

func variable(name string) string {
	return "LRA1BENCH_" + strings.ToUpper(strings.ReplaceAll(name, "-", "_"))
}

// From returns the highest source among the named settings.
func (o *Options) From(names ...string) (highest Source) {
	for _, name := range names {
		switch flag := o.command.Flags().Lookup(name); {
		case flag == nil:
		case flag.Changed:
			return Flag
		case os.Getenv(variable(name)) != "":
			highest = Environment
		case o.values.InConfig(name):
			highest = max(highest, Config)
		}
	}
	return highest
}

// Given reports whether the user set any of the named settings.
func (o *Options) Given(names ...string) bool { return o.From(names...) != Default }

// Typed returns the flags of the command line, as words that would give them again.
func (o *Options) Typed() (words []string) {
	o.command.Flags().Visit(func(f *pflag.Flag) {
		name := "--" + f.Name
		list, isList := f.Value.(pflag.SliceValue)
		switch value := f.Value.String(); {
		case isList:
			for _, item := range list.GetSlice() {
				words = append(words, name, item)
			}
		case f.NoOptDefVal == "":
			words = append(words, name, value)
		case value == f.NoOptDefVal:
			words = append(words, name)
		default:
			words = append(words, name+"="+value)
		}
	})
	return words
}

// Check notes err, if it is one, as a mistake in the named setting.
func (o *Options) Check(name string, err error) {
	if err == nil || o.err != nil {
		return
	}
	switch from := o.From(name); {
	case name == "":
	case from == Environment:
		err = message.Errorf("%s: %w", variable(name), err)
	case from == Config:
		err = message.Errorf("%v: %w", message.New("%s in %s", name, o.Text("config")), err)
	default:
		err = message.Errorf("--%s: %w", name, err)
	}
	o.err = UsageError{err}
}

// Text returns a setting as written, or "" if the command has no such setting.
// The items of a list are joined by commas.
func (o *Options) Text(name string) string {
	if o.command.Flags().Lookup(name) == nil {
		return ""
	}
	switch v := o.values.Get(name).(type) {
	case []string, []any:
		return strings.Join(o.values.GetStringSlice(name), ",")
	default:
		return fmt.Sprint(v)
	}
}

// The long vowel of a word for metres is no minus sign.
var punctuation = strings.NewReplacer(
	"メー", "メー", "めー", "めー", "。", ".",
	"−", "-", "‐", "-", "–", "-", "ー", "-", "、", ",", "〜", "-", "~", "-",
)

// folded is Text without the forms of a Japanese keyboard.
func (o *Options) folded(name string) string {
	return strings.TrimSpace(punctuation.Replace(width.Fold.String(o.Text(name))))
}

// Bool returns a switch.
func (o *Options) Bool(name string) bool {
	switch text := strings.ToLower(o.folded(name)); text {
	case "true", "1", "yes", "on":
		return true
	case "false", "0", "no", "off", "":
	default:
		if IsYes(o.Text(name)) {
			return true
		}
		if !IsNo(o.Text(name)) {
			o.Check(name, message.Errorf("%.40q is neither true nor false", text))
		}
	}
	return false
}

// Choice returns a setting that must be one of the choices, or "" if it is not set.
func (o *Options) Choice(name string, choices ...string) string {
	text := strings.ToLower(o.folded(name))
	for _, c := range choices {
		if text == c {
			return c
		}
	}
	if text != "" {
		o.Check(name, message.Errorf("%.40q is not one of %s", text, strings.Join(choices, ", ")))
	}
	return ""
}

// mostItems is far above any real list.
const mostItems = 1000

// list parses each item of a comma-separated setting.
func list[T any](o *Options, name string, parse func(string) (T, error)) []T {
	return parseList(o, name, o.folded(name), parse)
}

func parseList[T any](o *Options, name, text string, parse func(string) (T, error)) (values []T) {
	if text == "" {
		if o.From(name) == Flag {
			o.Check(name, message.Errorf("the value is empty"))
		}
		return nil
	}
	if strings.Count(text, ",") >= mostItems {
		o.Check(name, message.Errorf("a list has at most %d items", mostItems))
		return nil
	}
	for item := range strings.SplitSeq(text, ",") {
		v, err := parse(strings.TrimSpace(item))
		if o.Check(name, err); err == nil {
			values = append(values, v)
		}
	}
	return values
}

// One returns the only item of a list, or the zero value if there is none.
func One[T any](o *Options, name string, values []T) (value T) {
	if len(values) > 1 {
		o.Check(name, message.Errorf("%s takes one value here, not %d", o.command.Name(), len(values)))
	}
	if len(values) > 0 {
		value = values[0]
	}
	return value
}

// number returns a parser of numbers in a range, with or without their unit.
func number[T ~float64 | ~int | ~uint16](unit string, lowest, highest T) func(string) (T, error) {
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

// Numbers returns a list of numbers in a range.
func Numbers[T ~float64 | ~int | ~uint16](o *Options, name, unit string, lowest, highest T) []T {
	return list(o, name, number(unit, lowest, highest))
}

// Number returns one number in a range, or 0 if it is not set.
func Number[T ~float64 | ~int | ~uint16](o *Options, name, unit string, lowest, highest T) T {
	return One(o, name, Numbers(o, name, unit, lowest, highest))
}

// Optional is Number, with nil if it is not set.
func Optional[T ~float64 | ~int | ~uint16](o *Options, name, unit string, lowest, highest T) *T {
	if !o.Given(name) {
		return nil
	}
	return new(Number(o, name, unit, lowest, highest))
}

// Duration returns a time such as 90s or 2d, or 0 if it is not set. A bare number is seconds.
func (o *Options) Duration(name string) time.Duration {
	return One(o, name, list(o, name, func(text string) (time.Duration, error) {
		d, ok := timeOrZero(text)
		if !ok || d < time.Millisecond {
			return 0, message.Errorf("%.40q is not a time from 1ms to 1000h: write it like 500ms, 5s, 10m or 1d", text)
		}
		return d, nil
	}))
}

// RunLength returns --duration. On the command line it needs its unit, since 24 is more likely hours than seconds.
func (o *Options) RunLength() time.Duration {
	text := o.folded("duration")
	if _, err := strconv.ParseFloat(text, 64); err == nil && o.From("duration") == Flag {
		o.Check("duration", message.Errorf("%.20s needs a unit: write %.20[1]sh, %.20[1]sm or %.20[1]ss", text))
	}
	return o.Duration("duration")
}

var leadingDays = regexp.MustCompile(`^([\d.]+)d`)

// timeOrZero reads a time as Duration does, but allows zero.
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
