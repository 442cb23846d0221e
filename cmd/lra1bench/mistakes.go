package main

import (
	"errors"
	"regexp"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"lra1bench/cmd/lra1bench/internal/options"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
	"lra1bench/internal/suggest"
)

// suggestFlag names the nearest flag for one that the command does not have.
func suggestFlag(c *cobra.Command, err error) error {
	unknown, isUnknown := errors.AsType[*pflag.NotExistError](err)
	if !isUnknown {
		return err
	}

	var known []string
	c.Flags().VisitAll(func(f *pflag.Flag) { known = append(known, f.Name) })
	name := unknown.GetSpecifiedName()
	switch shorthands := unknown.GetSpecifiedShortnames(); {
	case shorthands == "":
		return message.Errorf("there is no flag --%.40s here: did you mean --%s?", name, options.Nearest(name, known))
	case len(shorthands) > 1:
		return message.Errorf("there is no flag -%.40s here: did you mean --%s?", shorthands, options.Nearest(shorthands, known))
	}
	return err
}

var portName = regexp.MustCompile(`(?i)^(COM\d+$|/dev/|\\\\\.\\)`)

// noArguments says which flag an argument was probably meant for.
func noArguments(c *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	flag := "distance"
	if portName.MatchString(args[0]) {
		flag = "port"
	} else if _, err := radio.ParseDistance(args[0]); err != nil {
		return cobra.NoArgs(c, args)
	}
	if flag == "port" && c.Flags().Changed("port") {
		flag = "peer-port"
	}
	if c.Flags().Lookup(flag) == nil {
		return cobra.NoArgs(c, args)
	}
	return message.Errorf("%.40q needs a flag before it: did you mean `%v`?", args[0], suggest.Words{}.With(flag, args[0]))
}
