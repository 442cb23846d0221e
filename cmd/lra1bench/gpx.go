package main

import (
	"github.com/spf13/pflag"

	"lra1bench/bench/importer"
)

func cellFlags(*pflag.FlagSet) {}

func trackFlags(*pflag.FlagSet) {}

// addSourceOptions reads the flags of cellFlags and trackFlags.
func (a *app) addSourceOptions(*importer.Options) error { return nil }
