package driver_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"reflect"
	"strings"
	"testing"
	"time"

	"lra1bench/driver"
	"lra1bench/driver/radio"
	"lra1bench/driver/sim"
)

func Example() {
	ctx := context.Background()
	world := sim.NewWorld(sim.Field(1), time.Now()) // for hardware: driver.NewDialer("COM3", 115200).Dial()
	defer world.Close()
	var modules [2]*driver.Module
	for i := range modules {
		m, err := driver.New(ctx, world.AddModule(sim.End(i), sim.Firmware{}).Connect(), driver.Options{Clock: world})
		if err != nil {
			panic(err)
		}
		defer func() { _ = m.Close(ctx) }()
		_ = m.Configure(ctx, driver.Settings{Mode: radio.MustMode("SF9BW125"), Channel: 36, Power: 13, Own: 1, Peer: 1})
		modules[i] = m
	}
	_ = modules[1].Listen(ctx)
	_ = modules[0].Send(ctx, []byte("OK\r\n>"))
	packet, err := modules[1].Poll(ctx)
	fmt.Printf("%q %v\n", packet.Payload, err)
	// Output: "OK\r\n>" <nil>
}

const key = "00112233445566778899aabbccddeeff"

var sf7 = driver.Settings{Mode: radio.MustMode("SF7BW125"), Channel: 36, Power: 13, Own: 1, Peer: 1}

func newWorld(t *testing.T) *sim.World {
	w := sim.NewWorld(sim.Field(1), time.Unix(0, 0))
	t.Cleanup(w.Close)
	return w
}

// leftBy returns a module at which a user has typed the lines.
func leftBy(w *sim.World, firmware sim.Firmware, lines ...string) *sim.Module {
	m := w.AddModule(sim.Near, firmware)
	port := m.Connect()
	for _, line := range append([]string{""}, lines...) {
		fmt.Fprint(port, line+"\r")
		_ = w.Sleep(context.Background(), 700*time.Millisecond)
	}
	return m
}

func open(t *testing.T, w *sim.World, port driver.Port) *driver.Module {
	t.Helper()
	m, err := driver.New(t.Context(), port, driver.Options{Clock: w})
	must(t, err)
	return m
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func deliver(t *testing.T, from, to *driver.Module, payload []byte) *driver.Packet {
	t.Helper()
	must(t, to.Listen(t.Context()))
	must(t, from.Send(t.Context(), payload))
	p, err := to.Poll(t.Context())
	if err != nil || p == nil || !bytes.Equal(p.Payload, payload) {
		t.Fatalf("sent %x, got %+v, %v", payload, p, err)
	}
	return p
}

func TestTakesOverAndPutsBack(t *testing.T) {
	for name, lines := range map[string][]string{
		"factory":             nil,
		"echo off":            {"Echo=0:Ssave"},
		"counting down":       {`Auto="Recv":Ssave`, "Reset"},
		"receiving":           {"Recv"},
		"sending slowly":      {"Sf=12:Bw=6:Do:Send 1234567890:Loop"},
		"paused, high band":   {"Ch=45:Do:Send 1234567890:Loop"},
		"edit mode":           {"Edit 1"},
		"full stack":          {"Edit 1", "10 Gosub 10", "Run"},
		"catching once":       {"Edit 1", "10 Catch 20", "20 Goto 20", "Run"},
		"Ctrl bits":           {"Ctrl=$8004001F"},
		"AES key":             {`AesKey=$"` + key + `"`, `Auto="AesKey=$"Chr(34)"` + key + `"Chr(34):Ssave`},
		"printing its key":    {`AesKey=$"` + key + `":Do:?AesKey:Loop`},
		"awkward settings":    {"Modem=0:Ch=61:Bw=9:Pwr=-4:Gid=7:Own=65535"},
		"Comm":                {"Comm"},
		"another BrkCh":       {"BrkCh=27:Recv"},
		"just out of LoRaWAN": {"Wan_Mode=1:Ssave:Reset", "Wan_Mode=0:Ssave"},
		"sleeping a while":    {"Do:Sleep 3:Delay 400:Loop"},
		"no break at all":     {"BrkCh=-27"},
	} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(t)
			peer := open(t, w, leftBy(w, sim.Firmware{}).Connect())
			module := leftBy(w, sim.Firmware{}, lines...)
			before := module.Settings()
			_, _, writesBefore := module.Flash()
			var trace strings.Builder
			m, err := driver.New(t.Context(), module.Connect(), driver.Options{Clock: w, Trace: &trace})
			must(t, err)
			must(t, errors.Join(m.Configure(t.Context(), sf7), peer.Configure(t.Context(), sf7)))
			deliver(t, m, peer, []byte("\x03\r\nOK\r\n>"))
			deliver(t, peer, m, []byte{0})
			must(t, m.Close(t.Context()))
			if _, _, writes := module.Flash(); module.Settings() != before || writes != writesBefore {
				t.Errorf("left %+v after %d flash writes, found %+v", module.Settings(), writes-writesBefore, before)
			}
			told := trace.String() + fmt.Sprint(m.Info())
			if strings.Contains(told, key[4:16]) || strings.Contains(told, fmt.Sprintf("%x", key[4:16])) || !strings.Contains(told, "Send") {
				t.Errorf("the trace holds the key, or is empty:\n%s", told)
			}
		})
	}
}

func TestEveryModeAndLength(t *testing.T) {
	w := newWorld(t)
	a, b := open(t, w, leftBy(w, sim.Firmware{}).Connect()), open(t, w, leftBy(w, sim.Firmware{}).Connect())
	for i, mode := range radio.Modes() {
		s := sf7
		s.Mode, s.Channel = mode, []radio.Channel{36, 25}[i%2]
		must(t, errors.Join(a.Configure(t.Context(), s), b.Configure(t.Context(), s)))
		payload := bytes.Repeat([]byte{byte(i), 0x0d, '"'}, 81)[:242-i%2]
		for mode.Fits(s.Channel, len(payload)) != nil {
			payload = payload[1:]
		}
		if p := deliver(t, a, b, payload); (p.SNR == nil) != (mode == radio.GFSK) {
			t.Errorf("%v: SNR %v", mode, p.SNR)
		}
	}
}

func TestLegacyFirmware(t *testing.T) {
	w := newWorld(t)
	a, b := open(t, w, leftBy(w, sim.Legacy()).Connect()), open(t, w, leftBy(w, sim.Legacy()).Connect())
	must(t, errors.Join(a.Configure(t.Context(), sf7), b.Configure(t.Context(), sf7)))
	sf6 := sf7
	sf6.Mode, sf6.Channel = radio.MustMode("SF6BW125"), 30
	if err := a.Configure(t.Context(), sf6); !errors.Is(err, driver.ErrRefused) {
		t.Errorf("SF6: %v", err)
	}
	noise, err := a.Noise(t.Context())
	if p := deliver(t, a, b, []byte("still on channel 36")); p.SNR != nil || noise != nil || err != nil {
		t.Errorf("SNR %v, noise %v, %v", p.SNR, noise, err)
	}
	w.Jam(time.Second)
	if err := a.Send(t.Context(), []byte{1}); !errors.Is(err, driver.ErrBlocked) {
		t.Errorf("busy channel: %v", err)
	}
}

func TestRebootIsNeverMistakenForSilence(t *testing.T) {
	w := newWorld(t)
	module := leftBy(w, sim.Firmware{}, "Ctrl=$10:Ssave")
	a, b := open(t, w, leftBy(w, sim.Firmware{}).Connect()), open(t, w, module.Connect())
	must(t, errors.Join(a.Configure(t.Context(), sf7), b.Configure(t.Context(), sf7), b.Listen(t.Context())))
	module.Reboot()
	if p, err := b.Poll(t.Context()); !errors.Is(err, driver.ErrGlitch) {
		t.Fatalf("got %v, %v", p, err)
	}
	deliver(t, a, b, []byte("settings are back"))
}

func TestPollOutlastsASerialError(t *testing.T) {
	w := newWorld(t)
	port := leftBy(w, sim.Firmware{}).Connect()
	a, b := open(t, w, leftBy(w, sim.Firmware{}).Connect()), open(t, w, port)
	must(t, errors.Join(a.Configure(t.Context(), sf7), b.Configure(t.Context(), sf7), b.Listen(t.Context()), a.Send(t.Context(), []byte{1})))
	port.Drop = 0.5
	w.After(time.Millisecond, func() { port.Drop = 0 })
	if p, err := b.Poll(t.Context()); p == nil {
		t.Errorf("the packet is gone: %v", err)
	}
}

func TestRebootNeverMakesFlashLookEmpty(t *testing.T) {
	for delay := time.Duration(0); delay < 60*time.Millisecond; delay += 2 * time.Millisecond {
		w := newWorld(t)
		module := leftBy(w, sim.Firmware{}, "Edit 1", "10 End", "Psave")
		m := open(t, w, module.Connect())
		w.After(delay, module.Reboot)
		if p, err := m.Stored(t.Context()); len(p.Lines) != 1 {
			t.Errorf("reboot after %v: %+v, %v", delay, p, err)
		}
	}
}

func TestCancelDuringSendStillRestores(t *testing.T) {
	w := newWorld(t)
	module := leftBy(w, sim.Firmware{})
	before := module.Settings()
	m := open(t, w, module.Connect())
	slow := sf7
	slow.Mode = radio.MustMode("SF12BW62.5CR4/8")
	must(t, m.Configure(t.Context(), slow))
	ctx, cancel := context.WithCancel(t.Context())
	w.After(100*time.Millisecond, cancel)
	start := w.Now()
	if err := m.Send(ctx, make([]byte, 15)); !errors.Is(err, context.Canceled) || w.Now().Sub(start) > 200*time.Millisecond {
		t.Errorf("%v after %v", err, w.Now().Sub(start))
	}
	must(t, m.Close(ctx))
	if module.Settings() != before {
		t.Errorf("left %+v", module.Settings())
	}
}

// chatter is a device that says one thing over and over.
type chatter struct {
	driver.Port
	text string
}

func (c chatter) Read(p []byte) (int, error) {
	_, err := c.Port.Read(p)
	return copy(p, c.text), err
}

func TestTellsFailuresApart(t *testing.T) {
	w := newWorld(t)
	saying := func(text string) driver.Port {
		dead := w.AddModule(sim.Near, sim.Firmware{})
		dead.PowerOff()
		return chatter{dead.Connect(), text}
	}
	for _, c := range []struct {
		port driver.Port
		want error
		fix  string
	}{
		{saying(""), driver.ErrSilent, "power"},
		{leftBy(w, sim.Firmware{}, "Baud=9600:Do:?1:Delay 9:Loop").Connect(), driver.ErrSilent, "baud rate is wrong"},
		{leftBy(w, sim.Firmware{}, "Wan_Mode=1").Connect(), driver.ErrLoRaWAN, "Wan_Mode=0"},
		{saying("$GPGGA,,,,,,0*66\r\n"), driver.ErrNotLRA1, "GPS"},
		{saying("OK\r\n>"), driver.ErrNotLRA1, "lra1bench ports"},
	} {
		if _, err := driver.New(t.Context(), c.port, driver.Options{Clock: w}); !errors.Is(err, c.want) || !strings.Contains(err.Error(), c.fix) {
			t.Errorf("got %v, want %v and %q", err, c.want, c.fix)
		}
	}
	protected := open(t, w, leftBy(w, sim.Firmware{Protected: true}).Connect())
	if _, err := protected.List(t.Context()); !errors.Is(err, driver.ErrProtected) {
		t.Errorf("protected: %v", err)
	}
}

func TestReplugWaitsForTheSameModule(t *testing.T) {
	w := newWorld(t)
	ours, other := leftBy(w, sim.Firmware{}), leftBy(w, sim.Firmware{}, "Echo=0")
	port, dials, plugged := ours.Connect(), 0, true
	m, err := driver.New(t.Context(), port, driver.Options{Clock: w, Patience: 10 * time.Second, Redial: func() (driver.Port, error) {
		if dials++; dials < 4 || !plugged {
			return other.Connect(), nil
		}
		return ours.Connect(), nil
	}})
	must(t, errors.Join(err, port.Close(), m.Configure(t.Context(), sf7)))
	if ours.Settings().Sf != 7 || other.Settings().Sf != 10 || other.Settings().Echo != 0 {
		t.Errorf("ours %+v, other %+v", ours.Settings(), other.Settings())
	}
	plugged = false
	ours.Connect()
	start := w.Now()
	if err := m.Listen(t.Context()); !errors.Is(err, driver.ErrUnplugged) || w.Now().Sub(start).Truncate(time.Second) != 10*time.Second {
		t.Errorf("%v after %v", err, w.Now().Sub(start))
	}
}

func TestProgramSurvivesListingAndRetyping(t *testing.T) {
	w := newWorld(t)
	long := "30 " + strings.Repeat(`?"a b",A:`, 17) + "B=1234567:C=12" // lists as 255 bytes; more crashes List
	m := open(t, w, leftBy(w, sim.Firmware{}, "Edit 2", "10 '温度 OK", "20    If A Then _x EndIf", long).Connect())
	before, err := m.List(t.Context())
	must(t, err)
	after, err := m.Load(t.Context(), before.Lines)
	if err != nil || len(before.Lines) != 3 || len(before.Lines[2]) <= 254 || !reflect.DeepEqual(before, after) {
		t.Errorf("%+v became %+v, %v", before, after, err)
	}
	for _, line := range []string{"Psave -1", "10 A=1\rPsave -1", "0 Ssave"} {
		if _, err := m.Load(t.Context(), []string{line}); err == nil {
			t.Errorf("%q was typed", line)
		}
	}
}
