package driver

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"lra1bench/driver/radio"
	"lra1bench/driver/sim"
)

// meddler is a Port whose writes can be altered on their way.
type meddler struct {
	Port
	clock      Clock
	alter      func(typed []byte) []byte
	promptedAt time.Time
}

func (p *meddler) Read(b []byte) (int, error) {
	n, err := p.Port.Read(b)
	if bytes.HasSuffix(b[:n], []byte(">")) {
		p.promptedAt = p.clock.Now()
	}
	return n, err
}

func (p *meddler) Write(b []byte) (int, error) {
	typed := b
	if p.alter != nil {
		typed = p.alter(bytes.Clone(b))
	}
	_, err := p.Port.Write(typed)
	return len(b), err
}

// typist is a module that has been taken over through a meddler.
type typist struct {
	*Module
	world   *sim.World
	cable   *meddler
	notices []string
	frames  []string
}

func newTypist(t *testing.T, firmware sim.Firmware, alter func(*meddler, []byte) []byte, typedBefore string) *typist {
	t.Helper()
	w := sim.NewWorld(sim.Field(1), time.Unix(0, 0))
	t.Cleanup(w.Close)
	y := &typist{world: w, cable: &meddler{Port: w.AddModule(sim.Near, firmware).Connect(), clock: w}}
	w.OnLaunch = func(f *sim.Flight) { y.frames = append(y.frames, string(f.Payload)) }

	_ = w.Sleep(t.Context(), time.Second)
	_, _ = y.cable.Write([]byte(typedBefore))
	_ = w.Sleep(t.Context(), time.Second)
	if alter != nil {
		y.cable.alter = func(typed []byte) []byte { return alter(y.cable, typed) }
	}

	var err error
	y.Module, err = New(t.Context(), y.cable, Options{Clock: w, Notify: func(s string) { y.notices = append(y.notices, s) }})
	if err == nil {
		err = y.Configure(t.Context(), Settings{Mode: radio.MustMode("SF7BW125"), Channel: 36})
	}
	if err != nil {
		t.Fatal(err)
	}
	return y
}

// lines returns the mean time of n short requests.
func (y *typist) lines(t *testing.T, n int) time.Duration {
	t.Helper()
	start := y.world.Now()
	for range n {
		if err := y.once(t.Context(), request{}); err != nil {
			t.Fatal(err)
		}
	}
	return y.world.Now().Sub(start) / time.Duration(n)
}

func TestSlowPromptIsLearnedAndToldOnce(t *testing.T) {
	const gap = 100 * time.Millisecond
	deaf := func(p *meddler, typed []byte) []byte {
		if p.clock.Now().Sub(p.promptedAt) < gap {
			return nil
		}
		return typed
	}
	for name, y := range map[string]*typist{
		"first character": newTypist(t, sim.Firmware{PromptGap: gap}, nil, ""),
		"echo off":        newTypist(t, sim.Firmware{PromptGap: gap}, nil, "Echo=0\r"),
		"whole line":      newTypist(t, sim.Firmware{}, deaf, ""),
	} {
		if each := y.lines(t, 1000); each > gap*14/10 {
			t.Errorf("%s: a line takes %v", name, each)
		}
		if len(y.notices) != 1 || !strings.Contains(y.notices[0], "waiting 120ms") {
			t.Errorf("%s: told %q", name, y.notices)
		}

		findings, err := y.Selftest(t.Context(), 36, io.Discard)
		findings = slices.DeleteFunc(findings, func(f Finding) bool { return f.Holds })
		if err = errors.Join(err, y.Close(t.Context())); err != nil || len(findings) > 0 {
			t.Errorf("%s: %+v, %v", name, findings, err)
		}
	}
}

func TestStrayDropsDoNotSlowAGoodModule(t *testing.T) {
	for drops, linesToRecover := range map[int]int{1: 0, 2: 40, 4: 300} {
		y := newTypist(t, sim.Firmware{}, nil, "")
		left := drops
		y.cable.alter = func(typed []byte) []byte {
			if len(typed) > 1 && left > 0 {
				left--
				return typed[1:]
			}
			return typed
		}

		y.lines(t, 1+linesToRecover)
		if y.Pace() != 0 || drops == 1 && y.notices != nil {
			t.Errorf("%d drops: pace %v, told %q", drops, y.Pace(), y.notices)
		}
	}
}

func TestLineTypedAheadRunsOnlyIfWantedAndIntact(t *testing.T) {
	const window = 50 * time.Millisecond
	y := newTypist(t, sim.Firmware{}, nil, "")
	call := func(payload, next string) error {
		_, err := y.CallAhead(t.Context(), []byte(payload), []byte(next), window)
		return err
	}

	if err := errors.Join(call("a", "b"), call("b", "unwanted")); err != nil {
		t.Fatal(err)
	}
	y.cable.alter = func(typed []byte) []byte { return bytes.Replace(typed, []byte(`"64"`), []byte(`"65"`), 1) }
	if err := call("c", "d"); err != nil {
		t.Fatal(err)
	}
	if err := call("d", "e"); !errors.Is(err, ErrGlitch) {
		t.Errorf("a garbled line gave %v", err)
	}
	if err := errors.Join(call("f", "unwanted"), y.Close(t.Context())); err != nil {
		t.Fatal(err)
	}

	if want := []string{"a", "b", "c", "f"}; !slices.Equal(y.frames, want) {
		t.Errorf("sent %q, want %q", y.frames, want)
	}
}

func TestLineTypedAheadIsCheckedAgainAfterAWait(t *testing.T) {
	for _, noise := range []string{"\r", "0"} {
		y := newTypist(t, sim.Firmware{}, nil, "")
		y.cable.Port.(*sim.Port).Latency = 200 * time.Millisecond // so that the echo comes with the answer
		if _, err := y.CallAhead(t.Context(), []byte("a"), []byte("b"), 50*time.Millisecond); err != nil {
			t.Fatal(err)
		}

		_, _ = y.cable.Write([]byte(noise))
		_ = y.world.Sleep(t.Context(), time.Minute)
		if _, err := y.Call(t.Context(), []byte("b"), 50*time.Millisecond); !errors.Is(err, ErrGlitch) {
			t.Errorf("after a stray %q: %v", noise, err)
		}
	}
}

func TestTypingAheadEndsIfTheModuleLosesIt(t *testing.T) {
	y := newTypist(t, sim.Firmware{}, nil, "")
	lost, running := 0, false
	y.cable.alter = func(typed []byte) []byte {
		ahead := running && y.cable.promptedAt.IsZero()
		running = string(typed) == "\r"
		y.cable.promptedAt = time.Time{}
		if ahead {
			lost++
			return nil
		}
		return typed
	}

	for range 20 {
		if _, err := y.CallAhead(t.Context(), []byte("a"), []byte("a"), 50*time.Millisecond); err != nil {
			t.Fatal(err)
		}
	}
	if lost != mostAheadMisses || len(y.frames) != 20 || y.Pace() != 0 {
		t.Errorf("%d lines lost, %d frames, pace %v", lost, len(y.frames), y.Pace())
	}
}

func TestSendToTellsItsPacketFromOthers(t *testing.T) {
	y := newTypist(t, sim.Firmware{}, nil, "")
	peer, err := New(t.Context(), y.world.AddModule(sim.Far, sim.Firmware{}).Connect(), Options{Clock: y.world})
	if err == nil {
		err = peer.Configure(t.Context(), *y.settings)
	}
	if err != nil {
		t.Fatal(err)
	}

	for flown, want := range map[string]error{"abcde": nil, "abcdX": ErrOtherPacket, "Xbcde": ErrOtherPacket, "abcdef": ErrOtherPacket} {
		// The peer replies and listens, and the other frame reaches it before ours.
		if _, err := peer.SendTo(t.Context(), y.Module, []byte("?"), []byte("abcde")); err != nil {
			t.Fatal(err)
		}
		if want != nil {
			if err := y.Send(t.Context(), []byte(flown)); err != nil {
				t.Fatal(err)
			}
		}

		got, err := y.SendTo(t.Context(), peer, []byte("abcde"), nil)
		if !errors.Is(err, want) || (got != nil) != (want == nil) {
			t.Errorf("with %q in the air: %+v, %v", flown, got, err)
		}
	}
}
