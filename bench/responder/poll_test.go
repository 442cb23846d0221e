package responder_test

import (
	"errors"
	"fmt"
	"path/filepath"
	"testing"
	"time"

	"lra1bench/bench"
	"lra1bench/bench/responder"
	"lra1bench/driver"
	"lra1bench/driver/radio"
	"lra1bench/driver/sim"
	"lra1bench/internal/rig"
)

// polledSite is a base with named responders, on paths that lose nothing.
type polledSite struct {
	*rig.Rig
	t     *testing.T
	nodes []responder.Node
}

func newPolledSite(t *testing.T, home string, channel radio.Channel) *polledSite {
	s := &polledSite{Rig: rig.New(t, sim.Field(1), sim.Firmware{}, sim.Firmware{}), t: t}
	s.Air.Home, s.Air.Channel = radio.MustMode(home), channel
	return s
}

func (s *polledSite) home() responder.Home {
	return responder.Home{Mode: s.Air.Home, Channel: s.Air.Channel, Group: s.Air.Group}
}

func (s *polledSite) open(module *sim.Module) *driver.Module {
	m, err := driver.New(s.t.Context(), module.Connect(), driver.Options{Clock: s.World})
	s.Must(err)
	return m
}

// add installs a responder that hears the given modules.
func (s *polledSite) add(n responder.Node, hears ...*sim.Module) *sim.Module {
	module := s.AddModule(sim.Far, sim.Firmware{})
	for _, other := range hears {
		s.SetPath(module, other, 105)
	}
	m := s.open(module)
	n.Serial = m.Info().Serial
	_, err := responder.InstallNode(s.t.Context(), m, s.home(), n, filepath.Join(s.t.TempDir(), "backup.json"), rig.Yes)
	s.Must(errors.Join(err, responder.Start(s.t.Context(), m)))
	s.nodes = append(s.nodes, n)
	return module
}

type polledCount struct{ sent, answered, relayed int }

func (s *polledSite) soak(setting bench.Setting, relays bool, rounds int) []polledCount {
	poll := responder.NewPoll(s.Open(sim.Near), s.Air, s.nodes, relays)
	turn := responder.Turn(s.Air, setting, relays)
	var log rig.Log
	soak := bench.Soak{Link: poll, Recorder: &log, Setting: setting, Interval: turn, Duration: turn * time.Duration(rounds*len(s.nodes))}
	s.Must(soak.Run(s.t.Context(), bench.Where{}))

	counts := make([]polledCount, len(s.nodes))
	for _, p := range log.Packets {
		switch c := &counts[p.Spot-1]; {
		case p.Direction == bench.Out:
			c.sent++
		case p.Outcome == bench.Received:
			c.answered++
			c.relayed += p.Hops
		}
	}
	return counts
}

func TestPollThroughARelay(t *testing.T) {
	for _, c := range []struct {
		home    string
		channel radio.Channel
	}{{"SF7BW125", 36}, {"SF12BW125", 36}, {"SF8BW125", 50}} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			s := newPolledSite(t, c.home, c.channel)
			base := s.Modules[sim.Near]
			relay := s.add(responder.Node{Address: 0xB001, Relay: true}, base)
			s.add(responder.Node{Address: 0xB002}, base, relay) // its answer would meet the relay's copy
			s.add(responder.Node{Address: 0xB003})              // out of reach
			s.add(responder.Node{Address: 0xB004}, relay)

			const n = 40 // more than the duplicate filter keeps
			got := s.soak(bench.Setting{Mode: s.Air.Home, Power: radio.MaxPower}, true, n)
			for i, share := range []polledCount{{1, 1, 0}, {1, 1, 0}, {1, 0, 0}, {1, 1, 1}} {
				sent := max(got[i].sent, n-1) // the first contact takes a turn
				if want := (polledCount{sent, sent * share.answered, sent * share.relayed}); got[i] != want {
					t.Errorf("responder %d: got %v, want %v", i, got[i], want)
				}
			}
		})
	}
}

func TestPollAwayFromHome(t *testing.T) {
	for _, silent := range []int{1, 7} { // a round within a stay, and one beyond it
		s := newPolledSite(t, "SF12BW125", 36)
		first := s.add(responder.Node{Address: 0xB001}, s.Modules[sim.Near])
		for i := range silent {
			s.nodes = append(s.nodes, responder.Node{Address: 0xB002 + driver.Address(i)})
		}

		const n = 15
		got := s.soak(bench.Setting{Mode: radio.MustMode("SF8BW125"), Power: radio.MaxPower}, false, n)
		if got[0] != (polledCount{n, n, 0}) || got[1].answered != 0 {
			t.Errorf("with %d silent: %v", silent, got)
		}
		if s.Wait(30 * time.Second); first.Settings().Sf != 12 {
			t.Errorf("with %d silent: it did not go home", silent)
		}
	}
}

func TestAWeakerModuleAtTheSameAddressIsNoticed(t *testing.T) {
	s := newPolledSite(t, "SF9BW125", 36)
	base := s.Modules[sim.Near]
	s.add(responder.Node{Address: 0xB001}, base)
	s.add(responder.Node{Address: 0xB002}, base)
	s.SetPath(base, s.add(responder.Node{Address: 0xB002}), 125)

	poll := responder.NewPoll(s.Open(sim.Near), s.Air, s.nodes[:2], false)
	for i, want := range []int{0, s.nodes[2].Serial} {
		if got, err := poll.Intruder(t.Context(), i); got != want || err != nil {
			t.Errorf("responder %d: got %d, %v; want %d", i, got, err, want)
		}
	}
}

func TestARelayIsRecognisedAndRestored(t *testing.T) {
	s := newPolledSite(t, "SF9BW125", 36)
	module, backup := s.Modules[sim.Far], filepath.Join(t.TempDir(), "backup.json")
	s.Type(module, "Hop=3:Ssave")
	before := module.Settings()

	m := s.open(module)
	_, err := responder.InstallNode(t.Context(), m, s.home(), responder.Node{Address: 0xB001, Relay: true}, backup, rig.Yes)
	s.Must(errors.Join(err, responder.Start(t.Context(), m)))

	m = s.open(module)
	if home, err := responder.Loaded(t.Context(), m); err != nil || home == nil || *home != s.home() {
		t.Fatalf("recognised as %v, %v", home, err)
	}
	_, err = responder.Restore(t.Context(), m, backup, func(question string) (bool, error) { return false, errors.New(question) })
	s.Must(errors.Join(err, m.Close(t.Context())))
	if after := module.Settings(); after != before {
		t.Errorf("restored to %+v, want %+v", after, before)
	}
}
