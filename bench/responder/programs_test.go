package responder_test

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"lra1bench/bench/responder"
	"lra1bench/driver"
	"lra1bench/driver/sim"
	"lra1bench/internal/rig"
)

var programRuns = flag.Uint64("programs", 24, "generated programs for each firmware")

var withoutImages = sim.Firmware{Lacks: []string{"Psave &"}}

// generate returns a program's lines. In an awkward one anything may follow a label.
func generate(random *rand.Rand, awkward bool) (lines []string) {
	pick := func(options ...string) string { return options[random.IntN(len(options))] }
	comment := func() string {
		return "'" + pick("note", "メイン", "温度を送信して待つ", "大きい: ウ", "周期", "step 1: Wait",
			"\x83\x81\x83\x43\x83\x93", "\x89\xb7\x93\x78", "\xe0\xa4\x91\xe5 \xb2\xa6", "\x91\x97\x90\x4d\xe3") // Shift_JIS
	}
	statement := func() string {
		n := []int{0, 1, 3, 10, 13, 58, 127, 164, 200, 256, 1000, 32768, 100000}[random.IntN(13)]
		if awkward && random.IntN(3) == 0 {
			return fmt.Sprintf(pick("A=_x+%d", "Goto _x+%d", "?1 %d", "?%d 0", "?A B,%d", "If A=_x Then %d EndIf", "?_x,$%X"), n)
		}
		return fmt.Sprintf(pick("A=%d", "Delay %d", `?"値"Adc(%d)`, "If A>%d Then _x Else _Main EndIf", "@(1)=$%X", "For I=0 To %d:Next"), n)
	}

	for i := range 1 + random.IntN(4) {
		line := pick(statement(), statement()+":Gosub _x", "_Main:"+statement(), "_x", comment(), "B=1:"+comment())
		if awkward && random.IntN(3) == 0 {
			line = pick("_Main ", "Goto _x ") + comment()
		}
		lines = append(lines, fmt.Sprint(10*i+10, pick(" ", " ", "    "), line))
	}
	return lines
}

// owner is a user with a module, who watches that its programs stay as they are.
type owner struct {
	*rig.Rig
	t          *testing.T
	far        *sim.Module
	backup     string
	ram, flash []byte
	settings   sim.Settings
}

func newOwner(t *testing.T, seed uint64, firmware sim.Firmware, typed ...string) *owner {
	r := rig.New(t, sim.Field(seed), sim.Firmware{}, firmware)
	o := &owner{Rig: r, t: t, far: r.Modules[sim.Far], backup: filepath.Join(t.TempDir(), "backup.json")}
	o.enter(typed...)
	return o
}

// enter types lines, and notes what the module then holds.
func (o *owner) enter(lines ...string) {
	o.Type(o.far, slices.Concat([]string{"\x03", "Edit 2"}, lines, []string{"Edit 0"})...)
	o.ram, o.flash = o.far.Programs()
	o.settings = o.far.Settings()
}

func (o *owner) expectUnchanged(after string, err error) {
	o.t.Helper()
	ram, flash := o.far.Programs()
	if !bytes.Equal(ram, o.ram) || !bytes.Equal(flash, o.flash) {
		o.t.Fatalf("after %s (%v):\nRAM   %q\nwas   %q\nflash %q\nwas   %q", after, err, ram, o.ram, flash, o.flash)
	}
	if o.far.Settings() != o.settings {
		o.t.Fatalf("after %s (%v): settings %+v, were %+v", after, err, o.far.Settings(), o.settings)
	}
	if strings.HasSuffix(o.answer(""), ">>") {
		o.t.Fatalf("after %s (%v): edit mode is on", after, err)
	}
}

func (o *owner) answer(typed string) string {
	port := o.far.Connect()
	fmt.Fprint(port, typed+"\r")
	o.Wait(time.Second)
	heard := make([]byte, 256)
	n, _ := port.Read(heard)
	return string(heard[:n])
}

func (o *owner) expectFiles(want ...string) {
	o.t.Helper()
	entries, err := os.ReadDir(filepath.Dir(o.backup))
	o.Must(err)
	var names []string
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	if !slices.Equal(names, want) {
		o.t.Fatalf("files %q, want %q", names, want)
	}
}

func (o *owner) selftest() (skipped bool) {
	m := o.Open(sim.Far)
	findings, err := m.Selftest(o.t.Context(), 36, io.Discard)
	o.Must(errors.Join(err, m.Close(o.t.Context())))
	return slices.ContainsFunc(findings, func(f driver.Finding) bool { return f.Skipped != "" })
}

func (o *owner) install(confirm responder.Confirm) error {
	return install(o.t, o.Rig, o.backup, confirm)
}

func (o *owner) restore(path string, confirm responder.Confirm) error {
	m := o.Open(sim.Far)
	_, err := responder.Restore(o.t.Context(), m, path, confirm)
	return errors.Join(err, m.Close(o.t.Context()))
}

func no(string) (bool, error) { return false, nil }

// Run more with go test ./bench/responder -run ProgramsSurvive -programs 1000 -v.
func TestProgramsSurvive(t *testing.T) {
	for name, firmware := range map[string]sim.Firmware{"current": {}, "without images": withoutImages, "legacy": sim.Legacy()} {
		refusals := 0
		for seed := range *programRuns {
			t.Run(fmt.Sprint(name, "/", seed), func(t *testing.T) {
				random := rand.New(rand.NewPCG(seed, 1))
				typed := append(generate(random, seed%2 == 0), "Psave")
				switch random.IntN(3) {
				case 0:
					typed = append(typed, "New")
				case 1:
					typed = slices.Concat(typed, []string{"New"}, generate(random, seed%2 == 0))
				}
				if seed%4 < 2 {
					typed = append(typed, `AesKey=$"`+key+`":Ssave`)
				}
				o := newOwner(t, seed, firmware, typed...)
				defer o.Close()

				if skipped := o.selftest(); skipped != (len(o.ram) > 0) {
					t.Errorf("with %d bytes in RAM, skipped is %v", len(o.ram), skipped)
				}
				o.expectUnchanged("the self-test", nil)

				o.expectUnchanged("declining", o.install(no))
				o.expectFiles()

				err := o.install(rig.Yes)
				if errors.Is(err, driver.ErrNoCopy) {
					refusals++
					o.expectUnchanged("a refusal", err)
					o.expectFiles()
					return
				}
				o.Must(err)
				if text, _ := os.ReadFile(o.backup); bytes.Contains(text, []byte(key[4:16])) {
					t.Errorf("the key is in the backup:\n%s", text)
				}

				o.Must(o.restore(o.backup, nil))
				o.expectUnchanged("a restore", nil)
			})
		}
		if refusals == int(*programRuns) || (name == "current") != (refusals == 0) {
			t.Errorf("%s: install refused %d of %d programs", name, refusals, *programRuns)
		}
	}
}

func TestWithoutImagesOnlyFaithfulListingsAreTrusted(t *testing.T) {
	for line, faithful := range map[string]bool{
		"10 _Main 'メイン": false, "10 A=_x+10": false, "10 _a 'x: y": false, "10 ?1 2": false, "10 ?13 0": false, "10 ?A B": false,
		"10 _Main:'メイン": true, "10 _Main '周期": true, "10 If A Then _x Else _y EndIf": true, "10   Own=45056:?Chr(130)": true,
	} {
		for _, typed := range [][]string{{line}, {line, "Psave", "New"}} {
			o := newOwner(t, 1, withoutImages, typed...)
			copied := faithful && len(typed) > 1 // what is only in RAM is not even listed
			err := o.install(rig.Yes)
			if copied && err == nil {
				err = o.restore(o.backup, nil)
			}
			if copied != (err == nil) {
				t.Errorf("%q: %v", typed, err)
			}
			o.expectUnchanged(line, err)
		}
	}
}

// A colon in a string behind a label makes List look for a closing quote past the line's end.
func TestListingThatRunsAway(t *testing.T) {
	o := newOwner(t, 1, sim.Firmware{}, `10 ?_x"a:b"`)
	o.selftest()
	o.expectUnchanged("the self-test", nil)
	o.expectUnchanged("declining", o.install(no))

	m := o.Open(sim.Far)
	o.Must(m.CheckProtection(t.Context()))
	o.expectUnchanged("looking for protection", m.Close(t.Context()))
	locked := rig.New(t, sim.Field(1), sim.Firmware{Protected: true}, sim.Firmware{})
	if err := locked.Open(sim.Near).CheckProtection(t.Context()); !errors.Is(err, driver.ErrProtected) {
		t.Errorf("a protected module gave %v", err)
	}
}

func TestImageOutlastsTheAESKey(t *testing.T) {
	o := newOwner(t, 1, sim.Firmware{}, "10 _Main 'メイン", "20 A=_x+10", "Psave", "New", `AesKey=$"`+key+`":Ssave`)
	o.Must(o.install(rig.Yes))
	o.Type(o.far, "\x03", `Sload:AesKey="another 16 bytes":Ssave`)
	o.Must(o.restore(o.backup, nil))
	if _, flash := o.far.Programs(); !bytes.Equal(flash, o.flash) {
		t.Errorf("flash holds %q", flash)
	}
}

func TestPassKeys(t *testing.T) {
	for _, passKey := range []string{"5", "-5"} { // a negative one makes Pload & protect the module
		o := newOwner(t, 1, sim.Firmware{}, "10 _Main 'メイン", "Psave", "New", "10 A=1", "Pass.="+passKey+":Ssave")
		saved := flash(o.far)
		o.selftest()
		o.expectUnchanged("the self-test", nil)
		o.Must(o.install(rig.Yes))

		o.Type(o.far, "\x03", "Sload:Pass.=6:Ssave")
		installed := flash(o.far)
		if err := o.restore(o.backup, nil); !errors.Is(err, driver.ErrNoCopy) || flash(o.far) != installed {
			t.Errorf("under another pass key: %v", err)
		}

		o.Type(o.far, "\x03", "Sload:Pass.="+passKey+":Ssave")
		o.Must(o.restore(o.backup, nil))
		o.expectUnchanged("a restore", nil)
		if flash(o.far) != saved {
			t.Errorf("flash holds %s, and held %s", flash(o.far), saved)
		}
	}
}

func TestProgramsSurviveSerialErrors(t *testing.T) {
	for seed := range uint64(20) {
		o := newOwner(t, seed, sim.Firmware{}, "10 _Main 'メイン", "20 A=_x+10", "Psave", "New", "10 _Main:'温度", "20 Goto _Main")
		o.Wire = func(p *sim.Port) { p.Drop, p.Garble = 0.0001, 0.0003 }
		o.expectUnchanged("declining", o.install(no))
		o.Must(o.install(rig.Yes))
		o.Must(o.restore(o.backup, rig.Yes))
		o.expectUnchanged("a restore", nil)
		o.Close()
	}
}

func TestLargeProgramInRAMIsLeftAlone(t *testing.T) {
	typed := []string{"1 _Main 'メイン"}
	for i := range 35 {
		typed = append(typed, fmt.Sprint(10+i, " '", strings.Repeat("温", 70)))
	}
	o := newOwner(t, 1, sim.Firmware{}, append(typed, "Psave")...)
	err := o.install(rig.Yes)
	if !o.selftest() || !errors.Is(err, driver.ErrNoCopy) {
		t.Errorf("it has no room for a proof, yet install gave %v", err)
	}
	o.expectUnchanged("a refusal", err)

	o.enter("New")
	o.Must(o.install(rig.Yes))
	o.expectUnchanged("a restore", o.restore(o.backup, nil))
}

func TestProgramsWrittenAfterTheInstallAreKept(t *testing.T) {
	o := newOwner(t, 1, sim.Firmware{}, "10 A=1", "Psave")
	o.Must(o.install(rig.Yes))
	o.enter("New", "10 A=_x+10", "Psave", "New", "10 B=2")

	o.expectUnchanged("declining", o.restore(o.backup, no))
	o.Must(o.restore(o.backup, rig.Yes))
	o.expectFiles("backup.1.json", "backup.2.json")
	o.Must(o.restore(filepath.Join(filepath.Dir(o.backup), "backup.1.json"), rig.Yes))
	o.expectUnchanged("restoring the later programs", nil)
}

func TestMaintenanceValuesAreFoundFirst(t *testing.T) {
	o := newOwner(t, 1, sim.Firmware{}, "10 A=1", "Psave")
	o.far.Maintain(func(s *sim.Settings) { s.Pwr = 15 })
	o.enter("10 B=2")
	saved := flash(o.far)

	var asked string
	err := o.install(func(question string) (bool, error) {
		asked = question
		return false, nil
	})
	if !strings.Contains(asked, "Pwr=15") {
		t.Errorf("asked %q", asked)
	}
	o.expectUnchanged("declining", err)

	o.Must(o.install(rig.Yes))
	o.Must(o.restore(o.backup, rig.Yes))
	if o.expectUnchanged("a restore", nil); flash(o.far) != saved {
		t.Errorf("flash holds %s, and held %s", flash(o.far), saved)
	}
}

// The sample is what the released version wrote for the module of [used].
func TestFormat1(t *testing.T) {
	sample, err := os.ReadFile("testdata/backup-format-1.json")
	if err != nil {
		t.Fatal(err)
	}
	const garbled = `"10 _Main'メ Else ン"`
	inFlash := bytes.Replace(sample, []byte(`"10 '温度 <&>"`), []byte(garbled), 1)
	inRAM := bytes.Replace(sample, []byte(`"30 'not saved"`), []byte(`"30 A=_x+\u0011"`), 1)

	r, backup := used(t)
	o := &owner{Rig: r, t: t, far: r.Modules[sim.Far], backup: backup}
	o.ram, o.flash = o.far.Programs()
	o.settings = o.far.Settings()
	installWith := func(text []byte) {
		r.Must(o.install(rig.Yes))
		r.Must(os.WriteFile(backup, text, 0o600))
	}

	installWith(sample)
	o.expectUnchanged("a restore", o.restore(backup, nil))

	installWith(inFlash)
	installed := flash(o.far)
	if err := o.restore(backup, rig.Yes); !errors.Is(err, driver.ErrNoCopy) || flash(o.far) != installed {
		t.Errorf("a garbled listing gave %v", err)
	}

	installWith(inRAM)
	if err := o.restore(backup, no); !errors.Is(err, responder.ErrDeclined) {
		t.Errorf("a garbled listing of RAM gave %v", err)
	}
	o.ram = nil
	o.expectUnchanged("a restore without RAM", o.restore(backup, rig.Yes))
}

// The released version left a backup behind when it refused an install.
func TestLeftoverBackupIsNotTrusted(t *testing.T) {
	sample, err := os.ReadFile("testdata/backup-format-1.json")
	if err != nil {
		t.Fatal(err)
	}
	o := newOwner(t, 1, sim.Firmware{}, "10 A=1")
	o.Must(os.WriteFile(o.backup, sample, 0o600))
	o.Must(o.install(rig.Yes))
	o.expectUnchanged("a restore", o.restore(o.backup, nil))
}

// The sample is what the second release wrote for the module of [used].
func TestFormat2(t *testing.T) {
	sample, err := os.ReadFile("testdata/backup-format-2.json")
	if err != nil {
		t.Fatal(err)
	}
	r, backup := used(t)
	o := &owner{Rig: r, t: t, far: r.Modules[sim.Far], backup: backup}
	o.ram, o.flash = o.far.Programs()
	o.settings = o.far.Settings()

	r.Must(o.install(rig.Yes))
	r.Must(os.WriteFile(backup, sample, 0o600))
	o.expectUnchanged("a restore", o.restore(backup, nil))
}
