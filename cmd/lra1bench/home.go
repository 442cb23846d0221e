package main

import (
	"cmp"
	"slices"

	"lra1bench/bench/responder"
	"lra1bench/cmd/lra1bench/internal/installed"
	"lra1bench/cmd/lra1bench/internal/options"
	"lra1bench/internal/phrase"
)

// home returns the home that the options alone describe.
func (a *app) home() responder.Home {
	o := a.options
	channel := options.Channel.Get(o)
	h := responder.Home{Mode: cmp.Or(options.HomeMode.Get(o), responder.DefaultMode(channel)), Channel: channel, Group: options.Group.Get(o)}
	o.Check(options.HomeMode, h.Validate())
	return h
}

func (a *app) installedFile() installed.File { return installed.Beside(options.DB.Get(a.options)) }

// homeToCall returns where to call a responder: what the options leave open is as
// it was installed. known is the installed one that is meant, or nil.
func (a *app) homeToCall() (home responder.Home, known *installed.Responder) {
	o := a.options
	if options.Sim.Get(o) || o.Given(options.Resume) { // these bring their own
		return a.home(), nil
	}

	responders, err := a.installedFile().Read()
	if err != nil {
		a.term.Sayf("Warning: what was installed is not known, so give --channel, --home-mode and --group if they differ from the defaults: %v.", err)
	}
	responders = a.withoutAddresses(responders)
	if len(responders) == 0 {
		return a.home(), nil
	}

	fitting := slices.IndexFunc(responders, func(r installed.Responder) bool { return a.overrideHome(r.Home()) == r.Home() })
	known = &responders[max(fitting, 0)]
	home = a.overrideHome(known.Home())
	o.Check(options.HomeMode, home.Validate())

	calling := phrase.Home(home)
	switch {
	case o.Err() != nil:
	case home != known.Home():
		a.term.Sayf("Warning: calling in %v, as asked, but module %d was installed to wait in %v (see %s).",
			calling, known.Serial, phrase.Home(known.Home()), a.installedFile())
	case known.Simulated:
		a.term.Sayf("Calling in %v, as installed on simulated module %d (remembered in %s).", calling, known.Serial, a.installedFile())
	default:
		a.term.Sayf("Calling in %v, as installed on module %d (remembered in %s).", calling, known.Serial, a.installedFile())
	}
	return home, known
}

// overrideHome lets the options that were given win.
func (a *app) overrideHome(h responder.Home) responder.Home {
	o := a.options
	if o.Given(options.Channel) {
		h.Channel = options.Channel.Get(o)
	}
	if o.Given(options.Group) {
		h.Group = options.Group.Get(o)
	}
	if h.Validate() != nil { // the installed mode does not suit the given channel
		h.Mode = responder.DefaultMode(h.Channel)
	}
	h.Mode = cmp.Or(options.HomeMode.Get(o), h.Mode)
	return h
}
