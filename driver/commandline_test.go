package driver_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"lra1bench/driver"
	"lra1bench/driver/radio"
	"lra1bench/driver/sim"
)

// radioState is the settings that the firmware checks against each other.
type radioState struct{ modem, bw, sf, ch int32 }

// earlierStates has every modem and bandwidth, at spreading factors and channels from each class that the firmware tells apart.
func earlierStates() []radioState {
	var states []radioState
	for modem := range int32(2) {
		for bw := int32(6); bw <= 9; bw++ {
			for _, sf := range []int32{9, 10} {
				for _, ch := range []int32{24, 32, 33, 36, 61} {
					states = append(states, radioState{modem, bw, sf, ch})
				}
			}
		}
	}
	return states
}

func TestTheLineToTypeWorksFromEveryState(t *testing.T) {
	for _, firmware := range []sim.Firmware{{}, {StrictChannels: true}} {
		w := newWorld(t)
		module := w.AddModule(sim.Near, firmware)
		port := module.Connect()
		enter := func(line string) sim.Settings {
			fmt.Fprint(port, line+"\r")
			must(t, w.Sleep(t.Context(), 100*time.Millisecond))
			return module.Settings()
		}
		must(t, w.Sleep(t.Context(), time.Second))

		tried := 0
		for _, from := range earlierStates() {
			reach := fmt.Sprintf("Bw=7:Modem=%d:Ch=%d:Sf=%d:Bw=%d", from.modem, from.ch, from.sf, from.bw)
			if enter(reach).Bw != from.bw {
				continue // no module can be in that state
			}
			for _, target := range targets() {
				enter(reach)
				line := driver.CommandLine(target.Mode, target.Channel, target.Power)
				s := enter("Pwr=0:" + line)
				got := driver.Registers{Modem: s.Modem, Bw: s.Bw, Sf: s.Sf, Cr: s.Cr, Pwr: s.Pwr, Ch: s.Ch}
				if got != target.Registers() {
					t.Fatalf("from %+v, %s left %+v", from, line, got)
				}
				tried++
			}
		}
		t.Logf("%+v: %d lines", firmware, tried)
		if tried == 0 {
			t.Error("no state was reached")
		}
	}
}

// targets has every mode on an ordinary channel, and those at CR4/5 on each channel that the firmware singles out.
func targets() []driver.Settings {
	var all []driver.Settings
	for _, channel := range []radio.Channel{24, 32, 33, 36, 61} {
		for _, mode := range radio.Modes() {
			if channel.Complies(mode) == nil && (channel == 36 || mode.CR() <= 5) {
				all = append(all, driver.Settings{Mode: mode, Channel: channel, Power: 13})
			}
		}
	}
	return all
}

func TestTheLineToTypeRepeatsBwOnlyWhereItMust(t *testing.T) {
	for channel := radio.Channel(24); channel <= radio.MaxChannel; channel++ {
		for _, mode := range radio.Modes() {
			line := driver.CommandLine(mode, channel, 13)
			needed := mode.BW() == radio.BW250 && slices.Contains([]radio.Channel{24, 33}, channel)
			if channel.Complies(mode) == nil && (strings.Count(line, "Bw=") > 1) != needed {
				t.Errorf("%v on channel %d: %s", mode, channel, line)
			}
		}
	}
}
