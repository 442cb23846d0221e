package main

import (
	"context"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"lra1bench/bench"
	"lra1bench/bench/responder"
	"lra1bench/cmd/lra1bench/internal/installed"
	"lra1bench/cmd/lra1bench/internal/options"
	"lra1bench/cmd/lra1bench/internal/session"
	"lra1bench/cmd/lra1bench/internal/simulation"
	"lra1bench/driver"
	"lra1bench/internal/message"
	"lra1bench/internal/phrase"
)

const everyResponder = "all"

func separatesNames(r rune) bool { return r == ',' || r == '、' || r == '，' }

// nameToInstall is empty for the responder without a name.
func (a *app) nameToInstall() string {
	const longest = 40
	o := a.options
	if o.From(options.ResponderName) != options.Flag { // a name in a config file or a variable is meant for edit
		if options.Relay.Get(o) {
			o.Check(options.Relay, message.Errorf("it needs --name"))
		}
		return ""
	}

	name := strings.TrimSpace(options.ResponderName.Get(o))
	unfit := func(r rune) bool { return separatesNames(r) || !unicode.IsGraphic(r) || r == utf8.RuneError }
	if name == "" || name == everyResponder || utf8.RuneCountInString(name) > longest || strings.ContainsFunc(name, unfit) {
		o.Check(options.ResponderName, message.Errorf("give 1 to %d printable characters without a comma, other than the word all", longest))
	}
	return name
}

// homeToInstall has a named responder wait where the others do or, if it is the first, in the plan's mode.
func (a *app) homeToInstall(name string) responder.Home {
	o := a.options
	home := a.home()
	if name == "" {
		return home
	}

	responders, _ := a.installedFile().Read() // nodeToInstall reports it
	if i := slices.IndexFunc(responders, func(r installed.Responder) bool { return r.Name != "" && r.Name != name }); i >= 0 {
		home = a.overrideHome(responders[i].Home())
		if home != responders[i].Home() {
			a.term.Sayf("Warning: %s waits in %v. Responders that are polled together must all wait alike.", responders[i].Name, phrase.Home(responders[i].Home()))
		}
	} else if plan := a.sitePlan(false); plan != nil {
		home = a.overrideHome(responder.Home{Mode: plan.Modes[0], Channel: plan.Channel, Group: home.Group})
		if home.Mode == plan.Modes[0] {
			a.term.Sayf("It will wait in %v, the mode of the site's plan.", home.Mode)
		}
	}
	o.Check(options.HomeMode, home.Validate())
	return home
}

// nodeToInstall finds the module an address that no other responder has.
func (a *app) nodeToInstall(ctx context.Context, module driver.Info, name string, home responder.Home) (responder.Node, error) {
	others, err := a.installedFile().Read()
	others = slices.DeleteFunc(others, func(r installed.Responder) bool { return r.Is(module) })
	if name == "" {
		if i := slices.IndexFunc(others, func(r installed.Responder) bool { return r.Address == 0 && r.Home() == home }); i >= 0 {
			a.term.Sayf("Warning: module %d answers at the same address. Switch only one of them on, or give each a --name.", others[i].Serial)
		}
		return responder.Node{}, nil
	}
	if err != nil {
		return responder.Node{}, err
	}

	var taken []driver.Address
	for _, r := range others {
		taken = append(taken, r.Address)
		if r.Name != name {
			continue
		}
		if yes, err := a.confirm(ctx, message.New("Module %d has the name %s. Give it to module %d instead?", r.Serial, name, module.Serial)); err != nil {
			return responder.Node{}, err
		} else if !yes {
			return responder.Node{}, responder.ErrDeclined
		}
	}
	return responder.Node{Address: responder.FreeAddress(module.Serial, taken), Relay: options.Relay.Get(a.options)}, nil
}

// withoutAddresses keeps the responders that answer when no name is given.
func (a *app) withoutAddresses(responders []installed.Responder) []installed.Responder {
	plain := slices.DeleteFunc(slices.Clone(responders), func(r installed.Responder) bool { return r.Address != 0 })
	if names := namesOf(responders); len(plain) == 0 && len(names) > 0 {
		a.term.Sayf("Warning: the installed responders have names (%s), and answer only to --responder NAME.", strings.Join(names, ", "))
	}
	for _, r := range responders {
		if r.Relay && slices.ContainsFunc(plain, func(p installed.Responder) bool { return p.Home() == r.Home() }) {
			a.term.Sayf("Warning: module %d is a relay, whose copies collide with the answers of a responder without a name. Switch it off meanwhile.", r.Serial)
		}
	}
	return plain
}

func namesOf(responders []installed.Responder) (names []string) {
	for _, r := range responders {
		if r.Name != "" {
			names = append(names, r.Name)
		}
	}
	return names
}

// respondersToCall reads --responder.
func (a *app) respondersToCall(kind bench.Kind) session.Responders {
	o := a.options
	if o.Text(options.Responder) == "" {
		return session.Responders{}
	}
	called, err := a.findResponders(kind, strings.FieldsFunc(o.Text(options.Responder), separatesNames))
	o.Check(options.Responder, err)
	return called
}

func (a *app) findResponders(kind bench.Kind, names []string) (called session.Responders, err error) {
	o := a.options
	var known []installed.Responder
	switch {
	case kind == bench.KindListen || options.PeerPort.Get(o) != "" || options.SimFar.Get(o) == bench.FarWired:
		return called, message.Errorf("it calls a responder, so it goes with neither a wired far end nor --listen")
	case options.Sim.Get(o) && kind != bench.KindSoak:
		return called, message.Errorf("only soak simulates named responders: leave it out, or leave out --sim")
	case options.Sim.Get(o):
		known = simulation.Named(a.simulatedHome())
	default:
		if known, err = a.installedFile().Read(); err != nil {
			return called, err
		}
		slices.Reverse(known) // in the order of installing
	}

	named, err := pickResponders(known, names, a.installedFile())
	if err != nil {
		return called, err
	}
	if len(named) > 1 && kind != bench.KindSoak {
		return called, message.Errorf("only soak calls several responders: give one name")
	}
	home := named[0].Home()
	if asked := a.overrideHome(home); asked != home {
		return called, message.Errorf("%s waits in %v: leave out --channel, --home-mode and --group", named[0].Name, phrase.Home(home))
	}
	relays := slices.ContainsFunc(known, func(r installed.Responder) bool { return r.Relay && r.Home() == home })
	return session.Responders{Named: named, Relays: relays}, nil
}

// pickResponders returns at least one, and only responders that can be polled together.
func pickResponders(known []installed.Responder, names []string, file installed.File) (picked []installed.Responder, err error) {
	all := namesOf(known)
	if len(all) == 0 {
		return nil, message.Errorf("%s lists no responder with a name: run `lra1bench responder install --name NAME` in this folder", file)
	}
	if len(names) == 0 || slices.Contains(names, everyResponder) {
		names = all
	}

	for _, name := range names {
		name = strings.TrimSpace(name)
		i := slices.IndexFunc(known, func(r installed.Responder) bool { return r.Name == name && name != "" })
		if i < 0 {
			return nil, message.Errorf("no responder has the name %q: there are %s", name, strings.Join(all, ", "))
		}
		r := known[i]
		if slices.Contains(picked, r) {
			continue
		}
		for _, other := range picked {
			if other.Home() != r.Home() {
				return nil, message.Errorf("%s waits in %v, and %s in %v: install them alike, or name only one kind",
					other.Name, phrase.Home(other.Home()), r.Name, phrase.Home(r.Home()))
			}
			if other.Address == r.Address {
				return nil, message.Errorf("%s and %s answer at the same address: install one of them again", other.Name, r.Name)
			}
		}
		picked = append(picked, r)
	}
	return picked, nil
}
