package responder_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"testing"
	"time"

	"lra1bench/bench/responder"
	"lra1bench/driver"
	"lra1bench/driver/sim"
	"lra1bench/internal/scorecard"
)

// crashesList restarts the module when it is listed.
const crashesList = `10 _Main 'センサーの"温度"を送る`

// cable strikes some time after the Enter of one line.
type cable struct {
	*sim.Port
	world  *sim.World
	lines  int
	strike func()
	delay  time.Duration
	at     int
	killed bool
}

type kill struct{}

func (c *cable) Write(p []byte) (int, error) {
	if c.killed {
		panic(kill{})
	}
	if bytes.HasSuffix(p, []byte("\r")) {
		if c.lines++; c.lines == c.at {
			c.world.After(c.delay, c.strike)
		}
	}
	return c.Port.Write(p)
}

// attempt is one command at a user's module, with all that the user was told.
type attempt struct {
	*owner
	cable *cable
	told  strings.Builder
	lines int // that the last command typed
	// late marks a fault that came once the work was done.
	late bool
}

type command func(ctx context.Context, a *attempt, m *driver.Module) (startsResponder bool, err error)

func (a *attempt) yes(question string) (bool, error) {
	fmt.Fprintln(&a.told, question)
	return true, nil
}

func installing(ctx context.Context, a *attempt, m *driver.Module) (bool, error) {
	_, err := responder.Install(ctx, m, home, a.backup, a.yes)
	return true, err
}

func restoring(ctx context.Context, a *attempt, m *driver.Module) (bool, error) {
	keyGone, err := responder.Restore(ctx, m, a.backup, a.yes)
	if keyGone {
		fmt.Fprintln(&a.told, "AesKey is gone")
	}
	return false, err
}

func selftesting(ctx context.Context, _ *attempt, m *driver.Module) (bool, error) {
	_, err := m.Selftest(ctx, 36, io.Discard)
	return false, err
}

// run does as the commands do. The fault comes after so many of the command's own lines, or with 0 never.
func (a *attempt) run(do command, fault func(*attempt, context.CancelFunc), line int, delay time.Duration) (err error) {
	ctx, cancel := context.WithCancel(a.t.Context())
	defer cancel()
	defer func() {
		if r := recover(); r == (kill{}) {
			err = errors.New("killed")
		} else if r != nil {
			panic(r)
		}
		fmt.Fprintln(&a.told, err)
	}()

	a.cable = &cable{Port: a.far.Connect(), world: a.World}
	m, err := driver.New(ctx, a.cable, driver.Options{Clock: a.World, Notify: func(notice string) { fmt.Fprintln(&a.told, notice) }})
	if err != nil {
		return err
	}
	was, err := responder.Loaded(ctx, m)
	a.Must(err)

	a.cable.lines = 0
	done := false
	a.cable.at, a.cable.delay = line, delay
	a.cable.strike = func() {
		a.late = done
		fault(a, cancel)
	}
	starts, err := do(ctx, a, m)
	done, a.lines, a.cable.at = err == nil, a.cable.lines, 0
	if err == nil && starts || err != nil && was != nil {
		return errors.Join(err, responder.Start(ctx, m))
	}
	return errors.Join(err, m.Close(ctx))
}

var faults = []struct {
	name   string
	strike func(*attempt, context.CancelFunc)
}{
	{"Ctrl-C", func(_ *attempt, cancel context.CancelFunc) { cancel() }},
	{"kill", func(a *attempt, _ context.CancelFunc) { a.cable.killed = true }},
	{"restart", func(a *attempt, _ context.CancelFunc) { a.far.Reboot() }},
	{"power cut", func(a *attempt, _ context.CancelFunc) { a.far.PowerOff() }},
}

const (
	sendsMine   = `20 Send "mine"`
	ownSettings = `AesKey=$"` + key + `":Auto="Pload:Run":Sf=9:Own=7:Hop=2:Ssave`
)

var awkwardModules = [][]string{
	{crashesList, sendsMine, "Psave", "30 'not saved", ownSettings, "Pwr=3:Hop=5"},
	{"10 _Main 'メイン", sendsMine, "Psave", "New", "10 A=_x+10", "Pass.=-5", ownSettings},
	{"10 A=1", sendsMine, "Psave", "New", ownSettings},
}

// A module meets one fault in one command. The user then runs that again, and restores.
func TestScorecardOfFaults(t *testing.T) {
	stride := scorecard.Size(97, 3)
	table := scorecard.New(t, "faults at the module")
	for _, c := range []struct {
		name string
		do   command
	}{{"install", installing}, {"restore", restoring}, {"self-test", selftesting}} {
		var runs, harmed int
		for i, typed := range awkwardModules {
			clean := prepare(t, typed, c.name)
			clean.Must(clean.run(c.do, nil, 0, 0))
			for k, fault := range faults {
				for line := 1 + (i+7*k)%stride; line <= clean.lines; line += stride {
					runs++
					passed := t.Run(fmt.Sprint(c.name, "/", i, "/", fault.name, "/", line), func(t *testing.T) {
						a := prepare(t, typed, c.name)
						a.survive(c.name, c.do, k, line)
					})
					if !passed {
						harmed++
					}
				}
			}
		}
		table.Share(c.name+": harm untold", harmed, runs, scorecard.AtMost(0), scorecard.AtMost(0))
	}
}

func prepare(t *testing.T, typed []string, command string) *attempt {
	a := &attempt{owner: newOwner(t, 1, sim.Firmware{}, typed...)}
	if command == "restore" {
		a.Must(a.run(installing, nil, 0, 0))
	}
	return a
}

func (a *attempt) survive(name string, do command, fault, line int) {
	defer a.Close()
	saved := a.settings
	saved.Pwr, saved.Hop = 13, 2
	kind := faults[fault].name
	cutsPower := kind == "restart" || kind == "power cut"

	// After a restart, the module's own Auto line may start the program under its own settings.
	a.OnLaunch = func(*sim.Flight) {
		if _, flash := a.far.Programs(); name != "self-test" && (kind == "Ctrl-C" || a.far.Settings() != saved || !bytes.Equal(flash, a.flash)) {
			a.t.Errorf("the user's program ran, under %+v", a.far.Settings())
		}
	}
	err := a.run(do, faults[fault].strike, line, time.Duration(line%7)*3*time.Millisecond)
	if kind == "power cut" {
		a.far.Reboot()
	}
	a.Wait(15 * time.Second)

	if name != "self-test" {
		a.finish(name, do, err)
	}
	a.expectOwn(saved, cutsPower, kind == "kill", name == "self-test")
}

// finish follows the advice that it is given.
func (a *attempt) finish(name string, do command, err error) {
	if _, missing := os.Stat(a.backup); name == "restore" && missing != nil {
		return
	}
	complete := func(do command) {
		err := a.run(do, nil, 0, 0)
		if err != nil && strings.Contains(err.Error(), "pass key") {
			a.Type(a.far, "\x03", fmt.Sprintf("Sload:Pass.=%d:Ssave", a.settings.PassKey))
			err = a.run(do, nil, 0, 0)
		}
		if err != nil {
			a.t.Fatalf("it cannot be finished:\n%s", &a.told)
		}
	}
	if err != nil || name == "restore" {
		complete(do)
	}
	if name == "install" {
		complete(restoring)
	}
}

func (a *attempt) expectOwn(saved sim.Settings, cutsPower, killed, selftest bool) {
	said := func(words string) bool { return cutsPower && strings.Contains(a.told.String(), words) }
	nowSaved, _, _ := a.far.Flash()
	live, wantLive := a.far.Settings(), a.settings
	if said("AesKey is gone") {
		saved.AesKey, wantLive.AesKey = [16]byte{}, [16]byte{}
	}
	if said("lost its pass key") && nowSaved.PassKey == 0 {
		saved.PassKey, wantLive.PassKey = 0, 0
	}

	// What is only in RAM goes with the power, unless a copy had been made.
	ram, flash := a.far.Programs()
	ramGone := said("is gone") || (selftest || a.late) && cutsPower
	settingsGone := ramGone || selftest && killed
	if !bytes.Equal(flash, a.flash) || nowSaved != saved {
		a.t.Errorf("flash holds %q, %+v\n%s", flash, nowSaved, &a.told)
	}
	if !bytes.Equal(ram, a.ram) && !ramGone && (!selftest || len(a.ram) > 0) {
		a.t.Errorf("RAM holds %q\n%s", ram, &a.told)
	}
	if live != wantLive && !settingsGone {
		a.t.Errorf("the settings are %+v, and were %+v\n%s", live, wantLive, &a.told)
	}
}
