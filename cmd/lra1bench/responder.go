package main

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"lra1bench/bench"
	"lra1bench/bench/responder"
	"lra1bench/cmd/lra1bench/internal/options"
	"lra1bench/cmd/lra1bench/internal/session"
	"lra1bench/driver"
	"lra1bench/driver/radio"
	"lra1bench/driver/sim"
	"lra1bench/internal/message"
	"lra1bench/internal/phrase"
	"lra1bench/internal/present"
	"lra1bench/internal/suggest"
)

func (a *app) responderCommand() *cobra.Command {
	c := a.command(&cobra.Command{Use: "responder", Short: "Make a module the stand-alone far end, or undo that"},
		func(context.Context, []string) error { return options.Usagef("say install, restore or show") })
	c.AddCommand(
		a.command(&cobra.Command{Use: "install", Short: "Save the module's own program, and store the responder"}, a.install, options.Set{options.Port, options.ResponderName, options.Relay}, homeFlags, options.Set{options.Backup}),
		a.command(&cobra.Command{Use: "restore", Short: "Put the module's own program and settings back"}, a.restore, options.Set{options.Port, options.Backup}),
		a.command(&cobra.Command{Use: "show", Short: "Print the program that install stores"}, a.showResponder, options.Set{options.Port}, homeFlags),
	)
	return c
}

type responderJSON struct {
	Serial    int            `json:"serial"`
	Simulated bool           `json:"simulated"`
	Backup    *string        `json:"backup"`
	Home      radio.Mode     `json:"home_mode"`
	Channel   radio.Channel  `json:"channel,omitempty"`
	Name      string         `json:"name,omitzero"`
	Address   driver.Address `json:"address,omitzero"`
	Relay     bool           `json:"relay,omitzero"`
}

// withModule runs f on the module at --port, and puts the module back unless f releases it.
func (a *app) withModule(ctx context.Context, f func(*session.Modules, *session.Module) error) error {
	modules, err := a.newModules()
	if err != nil {
		return err
	}

	m, err := modules.Open(ctx, sim.Near)
	if err == nil && !a.attended { // at a terminal f asks, but it would let --yes agree to a loss
		err = m.Authorize(ctx, a.consent)
	}
	if err == nil {
		err = f(modules, m)
	}
	putBackErr := modules.Close(ctx)
	return cmp.Or(err, putBackErr)
}

func (a *app) backupPath(m *session.Module) string {
	return cmp.Or(options.Backup.Get(a.options), fmt.Sprintf("lra1-backup-%d.json", m.Info().Serial))
}

func (a *app) confirmer(ctx context.Context) responder.Confirm {
	return func(question string) (bool, error) { return a.confirm(ctx, message.Released(question)) }
}

func (a *app) install(ctx context.Context, _ []string) error {
	name := a.nameToInstall()
	home := a.homeToInstall(name)
	a.warnInadvisable(home.Channel, responder.FrameLength, home.Mode)
	return a.withModule(ctx, func(modules *session.Modules, m *session.Module) error {
		backup := a.backupPath(m)
		node, err := a.nodeToInstall(ctx, m.Info(), name, home)
		if err != nil {
			return err
		}
		backedUp, err := responder.InstallNode(ctx, m.Module, home, node, backup, a.confirmer(ctx))
		if err != nil {
			return err
		}

		if err := a.installedFile().RememberNamed(m.Info(), home, name, node); err != nil && name != "" {
			return message.Errorf("the responder is stored, but its name cannot be remembered, so install it again: %w", err)
		} else if err != nil {
			a.term.Sayf("Warning: later commands will need the same --channel, --home-mode and --group, since these cannot be remembered: %v.", err)
		}

		modules.Release() // Start closes it
		if err := responder.Start(ctx, m.Module); err != nil {
			return message.Errorf("the responder is stored, but did not start: %w", err)
		}
		result := responderJSON{Serial: m.Info().Serial, Simulated: m.Info().Simulated, Home: home.Mode, Channel: home.Channel}
		result.Name, result.Address, result.Relay = name, node.Address, node.Relay
		if backedUp {
			result.Backup = &backup
		}
		return a.show(result, func(p *present.Page) {
			p.Linef("%v is now a responder, verified and running. It waits in %v, and starts 6 s after power-on.", m.Name(), phrase.Home(home))
			if backedUp {
				p.Linef("Its own program and settings are in %s; `lra1bench responder restore` puts them back.", backup)
			} else {
				p.Linef("It was a responder already. Its own program is in the backup of the first install, not here.")
			}
			if name == "" {
				p.Linef("Now, with the other module: `%v`", tuneCommandFor("PORT", home))
				return
			}
			if node.Relay {
				p.Linef("Its name is %s, and it repeats for the others.", name)
			} else {
				p.Linef("Its name is %s.", name)
			}
			p.Linef("When all are in place, at the base: `%v`", slices.Concat(suggest.Command("soak").With("port", "PORT").With("responder", everyResponder), a.repeatFlags(options.DB)))
		})
	})
}

func tuneCommandFor(port string, h responder.Home) suggest.Words {
	return slices.Concat(suggest.Command("tune").With("port", port), suggest.Air(bench.Air{Channel: h.Channel, Group: h.Group, Home: h.Mode}))
}

func (a *app) restore(ctx context.Context, _ []string) error {
	return a.withModule(ctx, func(modules *session.Modules, m *session.Module) error {
		backup := a.backupPath(m)
		_, missing := os.Stat(backup) // an install that was cut off may have left none
		keyGone, err := responder.Restore(ctx, m.Module, backup, a.confirmer(ctx))
		if err != nil {
			return err
		}
		if err := a.installedFile().Forget(m.Info()); err != nil {
			a.term.Sayf("Warning: the module is still listed as a responder: %v.", err)
		}
		if keyGone {
			a.term.Sayf("Warning: the module had an AES key, which a backup never holds, and has lost it. Enter it again, then Ssave.")
		}

		modules.Release()
		if err := m.Close(ctx); err != nil {
			return err
		}
		return a.show(responderJSON{Serial: m.Info().Serial, Simulated: m.Info().Simulated, Backup: &backup}, func(p *present.Page) {
			if keyGone {
				p.Linef("%v has its own program and settings again, except for the AES key.", m.Name())
			} else {
				p.Linef("%v has its own program and settings again, verified. If it has an Auto line, a reset starts that.", m.Name())
			}
			if missing == nil {
				p.Linef("%s is kept under a numbered name.", backup)
			}
		})
	})
}

func (a *app) showResponder(context.Context, []string) error {
	home := a.home()
	if err := a.options.Err(); err != nil {
		return err
	}
	a.warnInadvisable(home.Channel, responder.FrameLength, home.Mode)
	lines := responder.Program(home)
	return a.show(map[string][]string{"program": lines}, func(p *present.Page) {
		for _, line := range lines {
			p.Add(present.Verbatim, message.Text(line))
		}
	})
}
