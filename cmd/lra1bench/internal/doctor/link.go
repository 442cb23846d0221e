package doctor

import (
	"context"
	"errors"

	"lra1bench/bench"
	"lra1bench/bench/responder"
	"lra1bench/driver"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
	"lra1bench/internal/phrase"
)

const broadcast driver.Address = 0xFFFF

func (e *examination) air() bench.Air {
	home := e.options.Home
	return bench.Air{Channel: home.Channel, Group: home.Group, Payload: responder.FrameLength, Home: home.Mode}
}

// tryLink takes a few steps over a link, notes the levels, and reports whether both ways work.
func (e *examination) tryLink(ctx context.Context, link bench.Link, s bench.Setting, steps ...bench.Direction) (bool, error) {
	for _, direction := range steps {
		packets, err := link.Exchange(ctx, bench.Probe{Setting: s, Direction: direction, Left: 1})
		worthRetrying := errors.Is(err, bench.ErrNoAnswer) || errors.Is(err, driver.ErrGlitch) || errors.Is(err, bench.ErrDisturbed)
		if err != nil && !worthRetrying {
			return false, err
		}

		for _, p := range packets {
			switch {
			case p.RSSI == nil:
			case p.Direction == bench.Out:
				e.report.Out = p.RSSI
			default:
				e.report.Back = p.RSSI
			}
		}
		if e.report.Out != nil && e.report.Back != nil {
			return true, nil
		}
	}
	return false, nil
}

func (e *examination) tryPair(ctx context.Context) error {
	near, far := e.opened[0], e.opened[1]
	link := bench.NewWired(near.Module, far.Module, e.air())
	setting := bench.Setting{Mode: radio.MustMode("SF9BW125"), Power: radio.MaxPower}

	works, err := e.tryLink(ctx, link, setting, bench.Out, bench.Back, bench.Out, bench.Back, bench.Out, bench.Back)
	if err != nil {
		return err
	}
	if !works {
		e.report.problemf("The modules do not hear each other both ways in %v: check the antennas, and the channel with --scan.", phrase.Setting(setting.Mode, &setting.Power))
	}

	if far.Responder == nil && !hearEachOther(near.Info().Settings, far.Info().Settings) {
		e.report.notef("With their own settings these two would not hear each other: they need the same mode, channel and Gid, and each " +
			"one's Dst must be the other's Own. Measuring is not affected, since lra1bench uses its own.")
	}
	return nil
}

func hearEachOther(a, b driver.Settings) bool {
	sameAir := a.Mode == b.Mode && a.Channel == b.Channel && a.Group == b.Group
	return sameAir && addresses(a, b) && addresses(b, a)
}

func addresses(from, to driver.Settings) bool {
	return from.Peer == to.Own || from.Peer == broadcast || to.Own == broadcast
}

// callResponder takes silence for a problem only if a responder is known to exist.
func (e *examination) callResponder(ctx context.Context, justInstalled bool) error {
	e.user.Status(func() message.Message { return message.New("Calling a responder") })
	home := e.options.Home
	link := responder.NewLink(e.opened[0].Module, e.air())

	works, err := e.tryLink(ctx, link, bench.Setting{Mode: home.Mode, Power: radio.MaxPower}, bench.Out, bench.Out)
	if err != nil || works {
		return err
	}

	switch known := e.options.Installed; {
	case justInstalled:
		e.report.problemf("The responder does not answer in %v: check its power and antenna, and try nearer.", phrase.Home(home))
	case known == nil:
		e.report.notef("No responder answered in %v. To make one: `lra1bench responder install`. "+
			"If there is one, give the --channel, --home-mode and --group that it was installed with.", phrase.Home(home))
	case known.Is(e.opened[0].Info()):
		e.report.problemf("Module %d was installed as the responder, but is not running as one: repeat `lra1bench responder install`, "+
			"or undo it with `lra1bench responder restore`.", known.Serial)
	case known.Home() != home:
		e.report.problemf("No responder answered in %v. Module %d was installed to wait in %v: leave out --channel, --home-mode and --group.",
			phrase.Home(home), known.Serial, phrase.Home(known.Home()))
	default:
		e.report.problemf("Module %d was installed as a responder, but does not answer in %v: check that it has power and an antenna, "+
			"has been on for 6 s, and is within reach.", known.Serial, phrase.Home(home))
	}
	return nil
}
