package sim_test

import (
	"strings"
	"testing"
	"time"

	"lra1bench/driver/sim"
)

// attach connects to a module and waits out its banner.
func attach(module *sim.Module) terminal {
	t := terminal{Port: module.Connect(), module: module}
	t.read(time.Second)
	return t
}

func TestMaintenanceValuesCanBeReadButNotTyped(t *testing.T) {
	w, a, _ := pair(sim.Field(1))
	defer w.Close()
	a.module.Maintain(func(s *sim.Settings) { s.Pwr, s.Bw, s.Frq = 15, 4, 923_050_000 })
	a.read(time.Second)

	const saved = "15\t4\t923050000\r\nOK\r\n>"
	expect(t, a.run("Sf=9:Ssave:?Pwr,Bw,Frq"), saved)
	if status := a.run("#?"); !strings.Contains(status, "Bw=4[31.25kHz]") || strings.Contains(status, "Frq") {
		t.Errorf("status %q", status)
	}

	expect(t, a.run("Pwr=15"), "\r\nParameter error\r\nOK\r\n>")
	expect(t, a.run("Bw=4"), "\r\nParameter error\r\nOK\r\n>")
	expect(t, a.run("Frq=Frq"), "\r\nPermission error\r\nOK\r\n>")
	for _, assignment := range []string{"Ch=Ch", "Bw=7", "Modem=Modem", "Bw=9"} {
		expect(t, a.run(assignment, "?Frq"), "923000000\r\nOK\r\n>")
		expect(t, a.run("Sload:?Pwr,Bw,Frq"), saved)
	}
}

func TestAModuleOffTheGridIsNotHeard(t *testing.T) {
	w, a, b := pair(sim.Field(1))
	defer w.Close()
	a.module.Maintain(func(s *sim.Settings) { s.Dst, s.Frq = 1, 923_050_000 })
	a.read(time.Second)
	b.run("Recv 0")

	a.run("Send 1")
	expect(t, b.run("?Stat"), "0\r\nOK\r\n>")
	a.run("Ch=Ch:Send 1")
	expect(t, b.run("?Stat"), "10\r\nOK\r\n>")
}

func TestOpeningResetsTheBoardAndABreakCancelsAuto(t *testing.T) {
	w := sim.NewWorld(sim.Field(1), time.Unix(0, 0))
	defer w.Close()
	a := attach(w.AddModule(sim.Near, sim.Firmware{ResetsOnOpen: true}))
	a.run("Edit 1", "10 End", `Psave:Sf=8:Auto="Pload:Run":Ssave:Sf=9`)

	a.Port = a.module.Connect()
	expect(t, a.read(900*time.Millisecond), "\r\nLoRa-Basic / Shachi-lab\r\nVer 1.28.a+\r\n.")
	a.keys("\x03")
	expect(t, a.read(6*time.Second), "\r\nBreak\r\nOK\r\n>")
	expect(t, a.run("?List,Sf,Auto"), "0\t8\tPload:Run\r\nOK\r\n>")
}
