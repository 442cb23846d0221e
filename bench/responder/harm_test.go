package responder_test

import (
	"bytes"
	"context"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"lra1bench/bench/responder"
	"lra1bench/driver"
	"lra1bench/driver/sim"
	"lra1bench/internal/rig"
)

// restarts counts the banners in a transcript.
func restarts(transcript *bytes.Buffer) int { return strings.Count(transcript.String(), "LoRa-Basic") }

func TestMeasuringListsNoProgram(t *testing.T) {
	edited := slices.Concat(responder.Program(home), []string{crashesList})
	for name, program := range map[string][]string{"own": {crashesList}, "made from the responder": edited} {
		o := newOwner(t, 1, sim.Firmware{}, append(program, `Auto="Pload:Run":Ssave`)...)
		var transcript bytes.Buffer
		m, err := driver.New(t.Context(), o.far.Connect(), driver.Options{Clock: o.World, Trace: &transcript})
		o.Must(err)
		before := restarts(&transcript)

		if found, err := responder.Loaded(t.Context(), m); found != nil || err != nil {
			t.Errorf("%s: found %v, %v", name, found, err)
		}
		_, err = m.Selftest(t.Context(), 36, io.Discard)
		o.expectUnchanged(name, errors.Join(err, m.Close(t.Context())))
		if name == "own" && restarts(&transcript) > before {
			t.Error("the module restarted")
		}
	}
}

func TestAStoredProgramThatCannotBeListed(t *testing.T) {
	for _, firmware := range []sim.Firmware{{}, withoutImages} {
		o := newOwner(t, 1, firmware, crashesList, "Psave", "New")
		start := o.Now()
		err := o.install(rig.Yes)
		if took := o.Now().Sub(start); took > 30*time.Second { // of virtual time: one restart
			t.Errorf("install took %v", took)
		}
		if firmware.Lacks == nil {
			o.Must(errors.Join(err, o.restore(o.backup, nil)))
		} else if !errors.Is(err, driver.ErrNoCopy) || !strings.Contains(err.Error(), "restarted while listing") {
			t.Errorf("without images: %v", err)
		}
		o.expectUnchanged("the end", err)
	}
}

func TestStartRunsOnlyTheResponder(t *testing.T) {
	o := newOwner(t, 1, sim.Firmware{}, sendsMine, "Psave", "New")
	o.OnLaunch = func(*sim.Flight) { t.Error("the user's program ran") }
	err := responder.Start(t.Context(), o.Open(sim.Far))
	if o.expectUnchanged("a start", err); err == nil {
		t.Error("it claimed to have started")
	}
}

func TestUnsavedSettings(t *testing.T) {
	o := newOwner(t, 1, sim.Firmware{}, "10 A=1", `AesKey=$"`+key+`":Hop=3:FwdConf=0`)
	var asked string
	o.expectUnchanged("declining", o.install(func(question string) (bool, error) {
		asked = question
		return false, nil
	}))
	if !strings.Contains(asked, "lost: AesKey.") {
		t.Errorf("asked %q", asked)
	}

	o.enter(`AesKey=""`)
	o.Must(o.install(rig.Yes))
	o.Type(o.far, "\x03", "Hop=1")
	if err := o.restore(o.backup, no); !errors.Is(err, responder.ErrDeclined) {
		t.Errorf("with an unsaved Hop, restore gave %v", err)
	}
	o.expectUnchanged("a restore", o.restore(o.backup, rig.Yes))
}

func TestUnsavedPassKey(t *testing.T) {
	for _, typed := range [][]string{{"Pass.=5"}, {"10 _Main 'メイン", "Pass.=-5"}} {
		a := &attempt{owner: newOwner(t, 1, sim.Firmware{}, typed...)}
		a.expectUnchanged("the self-test", a.run(selftesting, nil, 0, 0))

		a.Must(a.run(installing, nil, 0, 0))
		if strings.Count(a.told.String(), "lost its pass key") != 1 {
			t.Errorf("%q: told %s", typed, &a.told)
		}
		a.settings.PassKey = 0
		a.expectUnchanged("a restore", a.run(restoring, nil, 0, 0))
	}
}

func TestAPowerCutInEachWriteKeepsTheKey(t *testing.T) {
	for write := 1; write <= 3; write++ {
		a := prepare(t, awkwardModules[2], "restore")
		_, _, before := a.far.Flash()
		var watch func()
		watch = func() {
			if _, _, writes := a.far.Flash(); writes == before+write {
				a.After(5*time.Millisecond, a.far.Reboot)
			} else {
				a.After(time.Millisecond, watch)
			}
		}
		watch()

		a.expectUnchanged("a restore", a.run(restoring, nil, 0, 0))
		if saved, _, writes := a.far.Flash(); saved != a.settings || writes <= before+3 {
			t.Errorf("write %d: after %d writes, flash holds %+v", write, writes-before, saved)
		}
	}
}

func TestRestoreAfterAnInstallThatLeftNoBackup(t *testing.T) {
	a := prepare(t, awkwardModules[1], "install")
	err := a.run(func(ctx context.Context, a *attempt, m *driver.Module) (bool, error) {
		_, err := responder.Install(ctx, m, home, a.backup, func(string) (bool, error) { panic(kill{}) })
		return true, err
	}, nil, 0, 0)
	if ram, _ := a.far.Programs(); bytes.Equal(ram, a.ram) {
		t.Fatalf("RAM was not replaced before %v", err)
	}
	a.expectUnchanged("a restore", a.run(restoring, nil, 0, 0))
}

func TestAProgramThatSwallowsCtrlC(t *testing.T) {
	o := newOwner(t, 1, sim.Firmware{}, "10 Catch 10", "20 Delay 1000:Goto 20", `Psave:Auto="Pload:Run":Ssave`)
	o.far.Reboot()
	o.Wait(10 * time.Second)
	if _, err := o.Dial(sim.Far); err == nil || !strings.Contains(err.Error(), "Catch swallows Ctrl-C: then reset it") {
		t.Fatalf("got %v", err)
	}

	o.far.Reboot()
	o.Wait(4 * time.Second)
	o.Must(o.Open(sim.Far).Close(t.Context()))
}
