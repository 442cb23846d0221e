package responder_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"lra1bench/bench"
	"lra1bench/bench/responder"
	"lra1bench/driver"
	"lra1bench/driver/radio"
	"lra1bench/driver/sim"
	"lra1bench/internal/rig"
)

var home = responder.Home{Mode: radio.MustMode("SF7BW125"), Channel: 36, Group: bench.DefaultGroup}

func Example() {
	fmt.Println(responder.Program(responder.Home{Mode: responder.DefaultMode(45), Channel: 45, Group: 7})[1])
	// Output: 20 'Home: SF10BW125CR4/5 channel 45 group 7
}

const key = "00112233445566778899aabbccddeeff"

// used returns a rig whose far module is full of a user's own things.
func used(t *testing.T) (r *rig.Rig, backup string) {
	r = rig.New(t, sim.Field(1), sim.Firmware{}, sim.Firmware{})
	r.Type(r.Modules[sim.Far], "Edit 1", `10 '温度 <&>`, `20 Do:Send "T="Adc(27):Delay 5000:Loop`, "Psave", "30 'not saved", "Edit 0",
		`AesKey=$"`+key+`":Auto="Send "Chr(34)"hi"Chr(34)`, "Sf=12:Bw=9:Ch=50:Own=7:Ctrl=$40011:BrkCh=27:Echo=0:Ssave", "Pwr=3")
	return r, filepath.Join(t.TempDir(), "backup.json")
}

func flash(m *sim.Module) string {
	settings, program, _ := m.Flash()
	return fmt.Sprintf("%+v %q", settings, program)
}

func install(t *testing.T, r *rig.Rig, backup string, confirm responder.Confirm) error {
	m, err := r.Dial(sim.Far)
	if err != nil {
		return err
	}
	if _, err := responder.Install(t.Context(), m, home, backup, confirm); err != nil {
		return errors.Join(err, m.Close(t.Context()))
	}
	return responder.Start(t.Context(), m)
}

func restore(t *testing.T, r *rig.Rig, backup string) (keyGone bool) {
	m := r.Open(sim.Far)
	keyGone, err := responder.Restore(t.Context(), m, backup, rig.Yes)
	r.Must(errors.Join(err, m.Close(t.Context())))
	return keyGone
}

func answers(t *testing.T, r *rig.Rig) bool {
	r.Air.Home = home.Mode
	log, plan := &rig.Log{}, bench.Plan{Air: r.Air, Modes: []radio.Mode{home.Mode}, Powers: []radio.Power{13}, Count: 1}
	err := bench.Sweep{Link: r.Link(), Recorder: log, Plan: plan}.Run(t.Context(), bench.Where{}, nil)
	return err == nil && log.Tally(home.Mode, bench.Back).Received == 1
}

func TestInstallAndRestoreExactly(t *testing.T) {
	r, backup := used(t)
	far := r.Modules[sim.Far]
	wasFlash, wasRAM := flash(far), far.Settings()

	err := install(t, r, backup, func(string) (bool, error) { return false, nil })
	if !errors.Is(err, responder.ErrDeclined) || flash(far) != wasFlash || far.Settings() != wasRAM {
		t.Fatalf("declining gave %v and left %+v", err, far.Settings())
	}
	r.Must(install(t, r, backup, rig.Yes))
	r.Must(install(t, r, backup, nil)) // over itself: no question, and the backup stays
	if !answers(t, r) {
		t.Error("no answer after the install")
	}
	far.Reboot()
	if !answers(t, r) {
		t.Error("no answer after power-on")
	}
	if text, _ := os.ReadFile(backup); !strings.Contains(string(text), "温度 <&>") || strings.Contains(string(text), key[4:16]) {
		t.Errorf("backup:\n%s", text)
	}
	m := r.Open(sim.Far)
	if found, err := responder.Loaded(t.Context(), m); err != nil || found == nil || *found != home {
		t.Errorf("found %v, %v", found, err)
	}

	if restore(t, r, backup) || flash(far) != wasFlash || far.Settings() != wasRAM {
		t.Errorf("restored\n%s\n%+v\nwas\n%s\n%+v", flash(far), far.Settings(), wasFlash, wasRAM)
	}
	if p, err := r.Open(sim.Far).List(t.Context()); err != nil || !slices.Contains(p.Lines, "30 'not saved") {
		t.Errorf("RAM holds %q, %v", p.Lines, err)
	}
}

func TestInstallRefusesWhatItCouldNotUndo(t *testing.T) {
	for want, prepare := range map[string]func(r *rig.Rig, backup *string){
		"save the backup": func(_ *rig.Rig, backup *string) { *backup += "/no/such/folder" },
		"is not a backup": func(r *rig.Rig, backup *string) { r.Must(os.WriteFile(*backup, []byte("notes"), 0o600)) },
		"LoRaWAN":         func(r *rig.Rig, _ *string) { r.Type(r.Modules[sim.Far], "Wan_Mode=1:Ssave:Wan_Mode=0") },
	} {
		r, backup := used(t)
		prepare(r, &backup)
		was := flash(r.Modules[sim.Far])
		if err := install(t, r, backup, rig.Yes); err == nil || !strings.Contains(err.Error(), want) || flash(r.Modules[sim.Far]) != was {
			t.Errorf("want %q and flash untouched, got %v", want, err)
		}
	}
}

func TestIgnoresBadFramesAndStopsOnCtrlC(t *testing.T) {
	r := rig.New(t, sim.Field(1), sim.Firmware{}, sim.Firmware{})
	r.Place(20)
	r.Install(home.Mode)
	far, near, random := r.Modules[sim.Far], r.Open(sim.Near), rand.New(rand.NewPCG(1, 1))
	was := flash(far)
	sealed := func(b ...byte) []byte {
		check := 0xA55A
		for i := 0; i < 8; i += 2 {
			check -= int(b[i]) | int(b[i+1])<<8
		}
		return append(b, byte(check), byte(check>>8))
	}
	call := func(group driver.Group, frame []byte) *driver.Packet {
		r.Must(near.Configure(t.Context(), driver.Settings{Mode: home.Mode, Channel: 36, Power: 13, Group: group, Own: 5, Peer: 0xFFFF}))
		got, err := near.Call(t.Context(), frame, 300*time.Millisecond)
		r.Must(err)
		return got
	}
	command := sealed(3, 1, 0, 0, 9, 7, 1, 17)
	frames := [][]byte{
		{}, command[:9], []byte("Psave -1\r\x03"), sealed(0, 0, 0, 0, 0, 0, 0, 0), sealed(4, 0, 0, 0, 0, 0, 0, 0), sealed(1, 0, 0, 16, 0, 0, 0, 0),
		sealed(3, 1, 0, 0, 13, 7, 1, 17), sealed(3, 1, 0, 0, 9, 9, 1, 17), sealed(3, 1, 0, 0, 9, 7, 1, 18), sealed(3, 99, 0, 0, 9, 7, 1, 17),
	}
	for range 100 {
		frame := make([]byte, random.IntN(60))
		for i := range frame {
			frame[i] = byte(random.IntN(256))
		}
		frames = append(frames, frame)
	}
	for _, frame := range frames {
		if got := call(home.Group, frame); got != nil || !r.AtHome() {
			t.Fatalf("%x gave %+v", frame, got)
		}
	}
	if call(home.Group+1, command) != nil || call(home.Group, command) == nil {
		t.Error("a command must be obeyed in its own group only")
	}
	if r.Wait(50 * time.Millisecond); r.AtHome() {
		t.Error("it did not move")
	}
	if r.Wait(time.Second); !r.AtHome() || flash(far) != was {
		t.Error("it did not come home after a second of silence, or wrote flash")
	}

	port, heard := far.Connect(), make([]byte, 64)
	far.Reboot()
	r.Wait(2 * time.Second)
	r.Must(port.Break(time.Millisecond)) // as when its cable is pulled
	r.Wait(5 * time.Second)
	if r.Must(port.Break(time.Millisecond)); call(home.Group, command) == nil {
		t.Error("a glitch on the line stopped it")
	}
	port = far.Connect()
	fmt.Fprint(port, "\x03")
	r.Wait(time.Second)
	if n, _ := port.Read(heard); string(heard[:n]) != "OK\r\n>" {
		t.Errorf("Ctrl-C gave %q", heard[:n])
	}
}

// Links made at the same instant choose the same session ids.
func TestAnEarlierSessionsAccountIsNotBelieved(t *testing.T) {
	r := rig.New(t, sim.Field(1), sim.Firmware{}, sim.Firmware{})
	r.Install(home.Mode)
	near, plan := r.Open(sim.Near), bench.Plan{Air: r.Air, Modes: []radio.Mode{home.Mode}, Powers: []radio.Power{13}, Count: 3}
	for _, link := range []bench.Link{responder.NewLink(near, r.Air), responder.NewLink(near, r.Air)} {
		log := &rig.Log{}
		r.Must(bench.Sweep{Link: link, Recorder: log, Plan: plan}.Run(t.Context(), bench.Where{}, nil))
		if back := log.Tally(home.Mode, bench.Back); back.Received != 3 {
			t.Errorf("back %+v", back)
		}
	}
}

// A firmware that refuses more than the install found out raises an error in the program.
func TestGoesHomeAfterErrors(t *testing.T) {
	r := rig.New(t, sim.Field(1), sim.Firmware{}, sim.Firmware{RefusesSF6: true})
	r.Type(r.Modules[sim.Far], append(append([]string{"Edit 1"}, responder.Program(home)...), "Run")...)
	r.Air.Home = home.Mode
	link, log := r.Link(), &rig.Log{}
	for range 200 {
		packets, err := link.Exchange(t.Context(), bench.Probe{Setting: bench.Setting{Mode: radio.MustMode("SF6BW125"), Power: 13}, Left: 1})
		if err != nil && !errors.Is(err, bench.ErrNoAnswer) {
			t.Fatal(err)
		}
		r.Must(log.Record(packets))
	}
	if lost := log.Tally(radio.Mode{}, bench.Out).Lost; lost != 0 || !answers(t, r) {
		t.Errorf("%d probes were called lost, or it is stranded", lost)
	}
}
