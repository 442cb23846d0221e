package options

import (
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"lra1bench/internal/message"
)

// Key is an Option of any type.
type Key interface {
	Name() string
	AddTo(*pflag.FlagSet)
}

// form is how a flag is written on the command line.
type form int

const (
	lastWins form = iota
	repeated
	onlyOnce
	bare
)

// Option is a setting whose value is a T. A word of its help in backquotes names the value.
type Option[T any] struct {
	name, letter, byDefault, help string
	form                          form
	parse                         parser[T]
}

func option[T any](name string, parse parser[T], byDefault, help string) Option[T] {
	return Option[T]{name: name, parse: parse, byDefault: byDefault, help: help}
}

func repeatable[T any](name string, parse parser[T], byDefault, help string) Option[T] {
	return option(name, parse, byDefault, help).withForm(repeated)
}

func onOff(name, help string) Option[bool] { return option(name, isOn, "", help).withForm(bare) }

// Get parses the setting. A mistake is kept for o.Err.
func (p Option[T]) Get(o *Options) T { return p.parse(o, p) }

// Name is that of the flag, and the config file's key.
func (p Option[T]) Name() string { return p.name }

// Help returns the option with one command's own help.
func (p Option[T]) Help(help string) Option[T] {
	p.help = help
	return p
}

// Default returns the option with one command's own default.
func (p Option[T]) Default(text string) Option[T] {
	p.byDefault = text
	return p
}

// Once returns the option as a flag that refuses to be given twice.
func (p Option[T]) Once() Option[T] { return p.withForm(onlyOnce) }

// Unrepeated returns the option as a flag whose last value wins.
func (p Option[T]) Unrepeated() Option[T] { return p.withForm(lastWins) }

func (p Option[T]) withForm(f form) Option[T] {
	p.form = f
	return p
}

func (p Option[T]) withLetter(letter string) Option[T] {
	p.letter = letter
	return p
}

// AddTo declares the option's flag.
func (p Option[T]) AddTo(f *pflag.FlagSet) {
	switch p.form {
	case lastWins:
		f.StringP(p.name, p.letter, p.byDefault, p.help)
	case repeated:
		f.StringArrayP(p.name, p.letter, strings.Fields(p.byDefault), p.help)
	case onlyOnce:
		f.VarP(&onceFlag{}, p.name, p.letter, p.help)
	case bare:
		f.BoolP(p.name, p.letter, false, p.help)
	}
}

// Set is some options, in the order of the help.
type Set []Key

// AddTo declares their flags.
func (s Set) AddTo(f *pflag.FlagSet) {
	for _, k := range s {
		k.AddTo(f)
	}
}

// Has reports whether a flag is among them.
func (s Set) Has(name string) bool {
	return slices.ContainsFunc(s, func(k Key) bool { return k.Name() == name })
}

// Joined lists the flags, for a message that has the first one's dashes.
func (s Set) Joined() string {
	names := make([]string, len(s))
	for i, k := range s {
		names[i] = k.Name()
	}
	return strings.Join(names, ", --")
}

// onceFlag is text that refuses to be given twice, where the first would be dropped unnoticed.
type onceFlag struct {
	text  string
	given bool
}

func (f *onceFlag) String() string { return f.text }
func (f *onceFlag) Type() string   { return "string" }

func (f *onceFlag) Set(text string) error {
	if f.given {
		return message.Errorf("it is given twice: change one spot at a time")
	}
	*f = onceFlag{text, true}
	return nil
}
