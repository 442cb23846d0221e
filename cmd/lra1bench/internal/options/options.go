// Package options reads a command's settings from its flags, LRA1BENCH_*
// variables, the config file and the defaults, in that order.
//
// Every setting is text until its Option parses it, so all three sources take the
// same spellings. The first mistake is kept for Err.
package options

import (
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"github.com/spf13/viper"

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
	if path := ConfigFile.Get(o); path != "" {
		if err := o.readConfig(path); err != nil {
			return nil, Usagef("config file: %w", err)
		}
	}
	return o, nil
}

// Err returns the first mistake that was met.
func (o *Options) Err() error { return o.err }

func variable(name string) string {
	return "LRA1BENCH_" + strings.ToUpper(strings.ReplaceAll(name, "-", "_"))
}

// From returns the highest source among the settings.
func (o *Options) From(keys ...Key) (highest Source) {
	for _, k := range keys {
		name := k.Name()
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

// Given reports whether the user set any of the settings.
func (o *Options) Given(keys ...Key) bool { return o.From(keys...) != Default }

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

// Refuse notes err, if it is one, as a mistake that is in no one setting.
func (o *Options) Refuse(err error) {
	if err != nil && o.err == nil {
		o.err = UsageError{err}
	}
}

// Check notes err, if it is one, as a mistake in the setting.
func (o *Options) Check(k Key, err error) {
	switch from := o.From(k); {
	case err == nil:
	case from == Environment:
		o.Refuse(message.Errorf("%s: %w", variable(k.Name()), err))
	case from == Config:
		o.Refuse(message.Errorf("%v: %w", message.New("%s in %s", k.Name(), ConfigFile.Get(o)), err))
	default:
		o.Refuse(message.Errorf("--%s: %w", k.Name(), err))
	}
}

// Text returns a setting as written, or "" if the command has no such setting.
// The items of a list are joined by commas.
func (o *Options) Text(k Key) string {
	name := k.Name()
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
