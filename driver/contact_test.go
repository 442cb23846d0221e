package driver_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"lra1bench/driver"
	"lra1bench/driver/sim"
)

var maintained = map[string]func(*sim.Settings){
	"Pwr=15":        func(s *sim.Settings) { s.Pwr = 15 },
	"Bw=4":          func(s *sim.Settings) { s.Bw = 4 },
	"Frq=923050000": func(s *sim.Settings) { s.Frq = 923_050_000 },
	"Pwr=17, Bw=0, Frq=920010000": func(s *sim.Settings) {
		s.Pwr, s.Bw, s.Frq = 17, 0, 920_010_000
	},
}

func typeAt(t *testing.T, w *sim.World, m *sim.Module, lines ...string) {
	port := m.Connect()
	for _, line := range append([]string{""}, lines...) {
		fmt.Fprint(port, line+"\r")
		must(t, w.Sleep(t.Context(), 700*time.Millisecond))
	}
}

func TestMaintenanceValuesAreNamedAndSurvive(t *testing.T) {
	for name, change := range maintained {
		for _, measures := range []bool{false, true} {
			w := newWorld(t)
			module := w.AddModule(sim.Near, sim.Firmware{})
			module.Maintain(change)
			typeAt(t, w, module, `Sf=11:Own=9:Auto="Recv":AesKey=$"`+key+`"`) // none of it saved
			must(t, w.Sleep(t.Context(), time.Minute))
			was := module.Settings()

			m := open(t, w, module.Connect())
			found, ok := errors.AsType[*driver.MaintenanceError](m.CheckLive())
			if !ok || found.Saved || !strings.Contains(found.Error(), name) {
				t.Fatalf("%s: found %v", name, found)
			}
			if measures {
				must(t, m.Configure(t.Context(), sf7))
			}
			must(t, m.Close(t.Context()))

			if _, _, writes := module.Flash(); module.Settings() != was || writes != 0 {
				t.Errorf("%s: left %+v after %d writes, was %+v", name, module.Settings(), writes, was)
			}
		}
	}
}

func TestCloseNamesWhatFlashCannotRestore(t *testing.T) {
	for name, change := range maintained {
		w := newWorld(t)
		module := w.AddModule(sim.Near, sim.Firmware{})
		module.Maintain(change)
		typeAt(t, w, module, "Own=9:Echo=0")
		m := open(t, w, module.Connect())
		must(t, m.Configure(t.Context(), sf7))
		module.Maintain(func(s *sim.Settings) { s.Pwr, s.Bw, s.Frq = 13, 7, 923_000_000 })

		err := m.Close(t.Context())
		if !errors.Is(err, driver.ErrMaintenance) || !strings.Contains(err.Error(), name) {
			t.Errorf("%s: %v", name, err)
		}
		if s := module.Settings(); s.Own != 9 || s.Echo != 0 {
			t.Errorf("%s: the rest was left as %+v", name, s)
		}
	}
}

func TestSavingKeepsMaintenanceValuesOrRefuses(t *testing.T) {
	for name, change := range maintained {
		w := newWorld(t)
		module := w.AddModule(sim.Near, sim.Firmware{})
		module.Maintain(change)
		want, _, _ := module.Flash()
		m := open(t, w, module.Connect())
		if found, ok := errors.AsType[*driver.MaintenanceError](m.CheckLive()); !ok || !found.Saved {
			t.Errorf("%s: just after a reset, found %+v", name, found)
		}
		setup, err := m.SavedSetup(t.Context())
		must(t, err)

		ordinary := setup
		ordinary.Registers = sf7.Registers()
		ordinary.Ch = 30
		for _, err := range []error{m.CheckSave(t.Context(), ordinary), m.SaveSetup(t.Context(), ordinary)} {
			if !errors.Is(err, driver.ErrMaintenance) || !strings.Contains(err.Error(), name) {
				t.Errorf("%s: overwriting gave %v", name, err)
			}
		}

		setup.Auto, want.Auto = []byte("Recv"), "Recv"
		must(t, errors.Join(m.SaveSetup(t.Context(), setup), m.LeaveSetup(t.Context(), setup), m.Close(t.Context())))
		if saved, _, _ := module.Flash(); saved != want || module.Settings() != want {
			t.Errorf("%s: saved %+v and left %+v", name, saved, module.Settings())
		}
	}
}

func TestOrdinarySettingsNeedNoMaintenance(t *testing.T) {
	w := newWorld(t)
	for _, line := range []string{"", "Bw=8", "Bw=8:Modem=0", "Bw=9:Ch=60", "Bw=6:Ch=24:Pwr=-4"} {
		must(t, open(t, w, leftBy(w, sim.Firmware{}, line).Connect()).CheckLive())
	}
}

func TestEveryBreakCharacter(t *testing.T) {
	program := []string{"1 Delay 50", "1001 Goto 1"}
	for setting := -255; setting <= 255; setting++ {
		for _, then := range []string{"", ":Run", ":Echo=0"} {
			w := newWorld(t)
			module := leftBy(w, sim.Firmware{}, "Edit 1", program[0], program[1], fmt.Sprintf("BrkCh=%d:Ssave%s", setting, then))
			was := module.Settings()

			m, err := driver.New(t.Context(), module.Connect(), driver.Options{Clock: w})
			switch c := max(setting, -setting); {
			case c == '\r' || c == '=':
				if !errors.Is(err, driver.ErrBreakChar) {
					t.Errorf("BrkCh=%d%s: %v", setting, then, err)
				}
				continue
			case err != nil:
				t.Fatalf("BrkCh=%d%s: %v", setting, then, err)
			}

			listed, err := m.List(t.Context())
			module.Reboot()
			err = errors.Join(err, m.Configure(t.Context(), sf7), m.Close(t.Context()))
			if err != nil || !slices.Equal(listed.Lines, program) || module.Settings() != was {
				t.Fatalf("BrkCh=%d%s: %v, listed %q, left %+v", setting, then, err, listed.Lines, module.Settings())
			}
		}
	}
}

func TestJustStarted(t *testing.T) {
	for wait, want := range map[time.Duration]bool{0: true, 4 * time.Second: true, 6 * time.Second: false} {
		w := newWorld(t)
		module := leftBy(w, sim.Firmware{}, `Auto="Recv":Ssave`)
		module.Reboot()
		must(t, w.Sleep(t.Context(), wait))
		if got := open(t, w, module.Connect()).Info().JustStarted; got != want {
			t.Errorf("%v after power-on: %v", wait, got)
		}
	}
}

func TestReplugLetsAnotherBoardStart(t *testing.T) {
	w := newWorld(t)
	ours := leftBy(w, sim.Firmware{})
	other := leftBy(w, sim.Firmware{ResetsOnOpen: true}, `Auto="Own=77":Ssave`)
	boards := []*sim.Module{other, ours}
	port := ours.Connect()
	m, err := driver.New(t.Context(), port, driver.Options{Clock: w, Redial: func() (driver.Port, error) {
		next := boards[0]
		boards = boards[1:]
		return next.Connect(), nil
	}})
	must(t, errors.Join(err, port.Close(), m.Configure(t.Context(), sf7), w.Sleep(t.Context(), 7*time.Second)))

	if other.Settings().Own != 77 {
		t.Error("the other board's Auto line did not run")
	}
}
