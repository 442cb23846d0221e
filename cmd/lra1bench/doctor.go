package main

import (
	"context"
	"errors"
	"io"

	"github.com/spf13/cobra"

	"lra1bench/bench"
	"lra1bench/cmd/lra1bench/internal/doctor"
	"lra1bench/cmd/lra1bench/internal/options"
	"lra1bench/internal/message"
	"lra1bench/internal/phrase"
)

func (a *app) doctorCommand() *cobra.Command {
	return a.command(&cobra.Command{
		Use: "doctor", Short: "Identify and check the modules, and say what to fix",
		Example: "  lra1bench doctor --port COM3\n  lra1bench doctor --port COM3 --scan",
	}, a.doctor, options.Set{options.Port, options.PeerPort, options.Scan, options.Selftest}, homeFlags, simFlags)
}

func (a *app) doctor(ctx context.Context, _ []string) error {
	o := a.options
	checks := doctor.Options{
		Consent:     a.consent,
		Wired:       a.farEnd(bench.KindSweep) == bench.FarWired,
		Scan:        options.Scan.Get(o),
		Selftest:    options.Selftest.Get(o),
		ToolVersion: toolVersion(),
		WriteFile:   func(path string, content func(io.Writer) error) error { return a.writeFile(ctx, path, content) },
	}
	if checks.Wired {
		checks.Home = a.home()
	} else {
		checks.Home, checks.Installed = a.homeToCall()
	}

	modules, err := a.newModules()
	if err != nil {
		return err
	}

	report, err := doctor.Examine(ctx, modules, a.term, checks)
	putBackErr := modules.Close(ctx)
	onlyProblems := errors.Is(err, doctor.ErrNoModule) // which a script gets as JSON all the same
	if err != nil && (!onlyProblems || !a.json) {
		return err
	}
	if putBackErr != nil {
		report.Problems = append(report.Problems, message.New("%v.", putBackErr))
	}

	if err := a.show(report, report.Show); err != nil {
		return err
	}
	if len(report.Problems) > 0 {
		return message.Errorf("%v", phrase.Count(len(report.Problems), "%d problem to fix", "%d problems to fix"))
	}
	return nil
}
