// Command lra1bench answers "will this LRA1 link hold, and with which settings?"
// Run it without arguments for a list of its commands.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"

	"github.com/spf13/cobra"

	"lra1bench/cmd/lra1bench/internal/options"
	"lra1bench/cmd/lra1bench/internal/terminal"
)

// version is set by a release build.
var version string

func toolVersion() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "0.1.0-dev"
}

// Exit codes.
const (
	exitDone        = 0
	exitFailed      = 1
	exitUsage       = 2
	exitInterrupted = 130
)

func init() { cobra.EnableCommandSorting = false }

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	context.AfterFunc(ctx, stop) // a second Ctrl-C does not wait for the modules to be put back
	os.Exit(run(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}

func run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	language, err := options.Language(args)
	a := &app{term: terminal.New(stdin, stderr, language), out: stdout, language: language}
	defer a.term.Flush()
	if err != nil {
		a.term.Sayf("lra1bench: %v", err)
		return exitUsage
	}

	root := a.commands()
	root.SetArgs(args)
	root.SetOut(stdout)
	root.SetErr(stderr)
	command, err := root.ExecuteContextC(ctx)
	_, badUsage := errors.AsType[options.UsageError](err)
	switch {
	case err == nil:
		return exitDone
	case errors.Is(err, context.Canceled):
		a.term.Sayf("Interrupted.")
		return exitInterrupted
	case badUsage || a.options == nil: // cobra's own errors come before any command runs
		a.term.Sayf("lra1bench: %v\nSee `%s --help`.", err, command.CommandPath())
		return exitUsage
	}
	a.term.Sayf("lra1bench: %v", err)
	return exitFailed
}

func (a *app) commands() *cobra.Command {
	root := &cobra.Command{
		Use: "lra1bench", Version: toolVersion(), SilenceUsage: true, SilenceErrors: true,
		Long: "lra1bench measures a link between two LRA1 modules, compares it with the vendor's model, " +
			"and says whether it will hold and with which settings.\n\nTry it without hardware: `lra1bench sweep --sim`",
	}
	root.SetVersionTemplate(fmt.Sprintln("lra1bench", root.Version))
	commonFlags.AddTo(root.PersistentFlags())
	for _, group := range []struct {
		title    string
		commands []*cobra.Command
	}{
		{"Prepare:", []*cobra.Command{a.portsCommand(), a.doctorCommand(), a.responderCommand(), a.predictCommand(), a.terrainCommand(), a.pathCommand()}},
		{"Measure:", []*cobra.Command{
			withServe(a.sweepCommand()), withServe(a.tuneCommand()), withServe(a.surveyCommand()),
			withServe(a.walkCommand()), withServe(a.soakCommand()), a.serveCommand(), a.simCommand(),
		}},
		{"Work on stored runs:", []*cobra.Command{
			a.runsCommand(), a.compareCommand(), a.networkCommand(), a.fitCommand(), a.coverageCommand(), a.reportCommand(), a.exportCommand(), a.importCommand(),
		}},
	} {
		root.AddGroup(&cobra.Group{ID: group.title, Title: group.title})
		for _, c := range group.commands {
			c.GroupID = group.title
			root.AddCommand(c)
		}
	}
	root.SetFlagErrorFunc(suggestFlag)
	a.useOwnHelp(root)
	return root
}
