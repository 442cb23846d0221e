package sim_test

import (
	"bytes"
	"slices"
	"strings"
	"testing"
	"time"

	"lra1bench/driver/sim"
)

func programInRAM(t terminal) []byte {
	ram, _ := t.module.Programs()
	return ram
}

func TestProgramsAreStoredAsBytes(t *testing.T) {
	w, a, _ := pair(sim.Field(1))
	defer w.Close()
	a.run("Edit 1", "300 a=0+200:goto 5:?$1")

	want := []byte{20, 0x12, 44, 1, 'A', '=', '0', '+', 0x12, 200, 0, ':', 0x82, 0x12, 5, 0, ':', 0x80, 0x19, 1, 0, 0}
	if got := programInRAM(a); !bytes.Equal(got, want) {
		t.Errorf("stored % x, want % x", got, want)
	}
	expect(t, a.run("?List"), "22\r\nOK\r\n>>")
}

func TestListGarblesAfterALabel(t *testing.T) {
	for typed, listed := range map[string]string{
		"10 _Main 'メイン":   "10 _Main'メ\xe3\x82 Else Rxd Gosub TxWave",
		"10 A=_x+10":      "10 A=_x+\x11\n",
		"10 A=_x+256":     "10 A=_x+\x12\r\n",
		"10 _x 'a:b":      "10 _x'a:Gets",
		"10 _x ?1":        "10 _x\x80\x11\x01",
		"10 _Main:'メイン:b": "10 _Main:'メイン:b",
	} {
		w, a, _ := pair(sim.Field(1))
		got, _, _ := strings.Cut(a.run("Edit 1", typed, "List"), "\r\n[")
		if got != listed {
			t.Errorf("%s lists as %q, want %q", typed, got, listed)
		}
		w.Close()
	}
}

func TestARetypedListingListsTheSameAndIsAnotherProgram(t *testing.T) {
	w, a, _ := pair(sim.Field(1))
	defer w.Close()
	listed, _, _ := strings.Cut(a.run("Edit 1", "10 _Main 'メイン", "List"), "\r\n")
	original := programInRAM(a)

	again, _, _ := strings.Cut(a.run("New", listed, "List"), "\r\n")
	expect(t, again, listed)
	if len(programInRAM(a)) == len(original) {
		t.Error("the size did not change")
	}
}

func TestLabelsHaveValuesAndHideTheRestOfTheirStatement(t *testing.T) {
	w, a, _ := pair(sim.Field(1))
	defer w.Close()
	expect(t, a.run("Edit 1", "10 ?_x+10,_none", "20 _x ?1:?2", "Run"), "30\t0\r\n2\r\nOK\r\n>>")
}

func TestAnOverlongListedLineRestartsTheModule(t *testing.T) {
	w, a, _ := pair(sim.Field(1))
	defer w.Close()
	expect(t, a.run("Edit 1", "10 "+strings.Repeat("?1:", 40), "List"), "")
	if got := a.read(10 * time.Second); !strings.Contains(got, "Ver 1.28") {
		t.Errorf("got %q, want the banner", got)
	}
}

func exported(t terminal) []string {
	return strings.Fields(strings.TrimSuffix(t.run("Psave &"), "OK\r\n>"))
}

func TestExportAndImport(t *testing.T) {
	w, a, b := pair(sim.Field(1))
	defer w.Close()
	expect(t, a.run("Psave &"), "\r\nProgram nothing error\r\nOK\r\n>")
	a.run("Edit 1", "10 _Main 'メイン", "20 A=_x+10", "30 '"+strings.Repeat("長", 30), "Edit 0")
	original := programInRAM(a)

	text := exported(a)
	if len(text) != 4 || len(text[0]) != 65 || len(text[1]) != 65 || text[3][0] != '\'' {
		t.Fatalf("%d bytes became %q", len(original), text)
	}
	if slices.Contains(exported(a), text[1]) {
		t.Error("the text was the same twice")
	}

	const done = "\r\nOK\r\n>"
	const invalid = "\r\nInvalid program."
	const refused = "\r\nNot an LRA1 program or invalid key."
	b.run("Edit 1", "10 End", "Psave:Edit 0")
	kept := programInRAM(b)
	for name, c := range map[string]struct {
		setup  string
		lines  []string
		end    string
		answer string
		ram    []byte
	}{
		"whole":         {"", text, "\r", done, original},
		"other key":     {`AesKey="k"`, text, "\r", refused + done, kept},
		"other pass":    {"Pass.=7", text, "\r", refused + done, kept},
		"no header":     {"", text[1:], "\r", refused + done, kept},
		"header alone":  {"", text[:1], "\r", "\r\n\r\nProgram nothing error" + done, kept},
		"nothing":       {"", nil, "\r", "\r\n\r\nProgram nothing error" + done, kept},
		"short":         {"", text[:3], "\r", invalid + done, nil},
		"out of order":  {"", []string{text[0], text[2], text[1], text[3]}, "\r", invalid + done, nil},
		"early break":   {"", nil, "\x03", "\r\nBreak" + done, kept},
		"a later break": {"", text[:2], "\x03", "Invalid program.\r\n\r\nBreak" + done, nil},
	} {
		b.run("Sload:Pload:"+c.setup, "Pload &")
		b.run(c.lines...)
		b.keys(c.end)

		got := b.read(time.Second)
		if got != c.answer || !bytes.Equal(programInRAM(b), c.ram) {
			t.Errorf("%s: answered %q and holds % x", name, got, programInRAM(b))
		}
	}
}

func TestFirmwareWithoutExport(t *testing.T) {
	w := sim.NewWorld(sim.Field(1), time.Unix(0, 0))
	defer w.Close()
	for _, firmware := range []sim.Firmware{sim.Legacy(), {Lacks: []string{"Psave &"}}} {
		a := attach(w.AddModule(sim.Near, firmware))
		expect(t, a.run("Psave &"), "\r\nEdit mode error\r\nOK\r\n>")
		expect(t, a.run("Edit 1", "10 End", "Psave &"), "\r\nSyntax error\r\nOK\r\n>>")
		expect(t, a.run("Pload &"), "\r\nSyntax error\r\nOK\r\n>>")
	}
}
