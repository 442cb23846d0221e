package driver

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"lra1bench/driver/radio"
	"lra1bench/driver/sim"
)

var update = flag.Bool("update", false, "rewrite the simulator's self-test transcript")

// playback is a Port and Clock that insists on a transcript's writes and gives its reads.
type playback struct {
	records []record
	now     time.Time
}

type record struct {
	direction byte
	data      string
}

func (p *playback) Write(b []byte) (int, error) {
	for len(p.records) > 0 && (p.records[0].direction == fromModule || p.records[0].data == "") {
		p.records = p.records[1:]
	}
	if len(p.records) == 0 || !strings.HasPrefix(p.records[0].data, string(b)) {
		return 0, fmt.Errorf("unexpected write %q", b)
	}
	if p.records[0].data = p.records[0].data[len(b):]; p.records[0].data == "" {
		p.records = p.records[1:]
	}
	return len(b), nil
}

func (p *playback) Read(b []byte) (n int, _ error) {
	if len(p.records) == 0 || p.records[0].direction != fromModule {
		p.now = p.now.Add(readTick)
		return 0, nil
	}
	n = copy(b, p.records[0].data)
	if p.records[0].data = p.records[0].data[n:]; p.records[0].data == "" {
		p.records = p.records[1:]
	}
	return n, nil
}

func (p *playback) Close() error                               { return nil }
func (p *playback) SetReadTimeout(time.Duration) error         { return nil }
func (p *playback) Break(time.Duration) error                  { return nil }
func (p *playback) Now() time.Time                             { return p.now }
func (p *playback) Sleep(context.Context, time.Duration) error { return nil }

// replying returns a module in mid-measurement that expects one line.
func replying(line, reply string) *Module {
	p := &playback{records: []record{{toModule, line}, {fromModule, line}, {toModule, "\r"}, {fromModule, reply}}}
	return &Module{
		console: console{port: p, clock: p}, info: Info{HasSNR: true}, inStep: true, listening: true,
		settings: &Settings{Mode: radio.MustMode("SF7BW125"), Channel: 36},
	}
}

const callLine = `Send $"0d22":If Stat=0 Then Recv 700:EndIf:?Stat,Rssi,Rxdw(2),Snr,Z+Stat+Rssi+Rxdw(2)+Snr:$?Rxd;:$?Rxd;:?`

func TestCallOnTheWire(t *testing.T) {
	for reply, want := range map[string]string{
		"\r\n10\t-87\t2\t9\t7325\r\n4f4b4f4b\r\nOK\r\n>":            `-87 dBm, 9 dB, "OK" from 2`,
		"\r\n8\t-87\t2\t9\t7323\r\n4f4b4f4b\r\nOK\r\n>":             "nothing",
		"\r\n>>timeout\r\n8\t0\t0\t18\t7417\r\n\r\nOK\r\n>":         "nothing",
		"\r\n*no_free_ch\r\n4\t0\t0\t18\t7413\r\n\r\nOK\r\n>":       ErrBlocked.Error(),
		"\r\n10\t-97\t2\t9\t7325\r\n4f4b4f4b\r\nOK\r\n>":            ErrGlitch.Error(), // a garbled digit
		"\r\n10\t-87\t2\t9\t7325\r\n4f4b4f4c\r\nOK\r\n>":            ErrGlitch.Error(),
		"\r\n8\t0\t0\t18\t26\r\n\r\nOK\r\n>":                        ErrGlitch.Error(), // rebooted, so Z is 0
		"\r\n*error\r\n12\t0\t0\t18\t7421\r\n\r\nOK\r\n>":           ErrGlitch.Error(),
		"\r\n\r\nLoRa-Basic / Shachi-lab\r\nVer 1.28.a+\r\nOK\r\n>": ErrGlitch.Error(),
	} {
		p, err := replying(callLine, reply).Call(t.Context(), []byte("\r\""), 700*time.Millisecond)
		got := "nothing"
		if err != nil {
			got = err.Error()
		} else if p != nil {
			got = fmt.Sprintf("%v dBm, %v dB, %q from %d", p.RSSI, *p.SNR, p.Payload, p.Source)
		}
		if !strings.Contains(got, want) {
			t.Errorf("%q: got %s, want %s", reply, got, want)
		}
	}
}

func FuzzReply(f *testing.F) {
	f.Add("\r\n10\t-87\t2\t9\t7325\r\n4f4b4f4b\r\nOK\r\n>")
	f.Add("\r\n10 2147483647 2147483647 0 7399\r\nzz\r\nOK\r\n>>")
	f.Fuzz(func(t *testing.T, reply string) {
		p, err := replying(callLine, reply).Call(t.Context(), []byte("\r\""), 700*time.Millisecond)
		if p != nil && (err != nil || !strings.Contains(reply, prompt) || 4*len(p.Payload) > len(reply)) {
			t.Errorf("%q gave %+v, %v", reply, p, err)
		}
	})
}

func selftest(t *testing.T, firmware sim.Firmware) (failed []string, transcript []byte) {
	w := sim.NewWorld(sim.Field(1), time.Unix(0, 0).UTC())
	defer w.Close()
	module := w.AddModule(sim.Near, firmware)
	m, err := New(t.Context(), module.Connect(), Options{Clock: w})
	if err != nil {
		t.Fatal(err)
	}
	var out bytes.Buffer
	findings, err := m.Selftest(t.Context(), 36, &out)
	if _, _, writes := module.Flash(); errors.Join(err, m.Close(t.Context())) != nil || writes != 0 {
		t.Fatalf("%v, %d flash writes", err, writes)
	}
	for _, f := range findings {
		if !f.Holds {
			failed = append(failed, fmt.Sprintf("%s (optional: %v)", f.Assumption, f.Optional))
		}
	}
	return failed, out.Bytes()
}

func TestSelftest(t *testing.T) {
	failed, transcript := selftest(t, sim.Firmware{})
	if failed != nil {
		t.Errorf("failed: %q\n%s", failed, transcript)
	}
	if *update {
		if err := os.WriteFile("testdata/selftest/simulated.txt", transcript, 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if failed, _ := selftest(t, sim.Legacy()); len(failed) != 5 || strings.Contains(fmt.Sprint(failed), "false") {
		t.Errorf("older firmware failed %q", failed)
	}
	if failed, _ := selftest(t, sim.Firmware{Lacks: []string{"WChr"}}); len(failed) != 1 || !strings.Contains(failed[0], "false") {
		t.Errorf("firmware without WChr failed %q", failed)
	}
}

// Every transcript in testdata/selftest must satisfy the driver's assumptions.
func TestSelftestTranscripts(t *testing.T) {
	paths, _ := filepath.Glob("testdata/selftest/*.txt")
	if len(paths) == 0 {
		t.Fatal("no transcripts")
	}
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		p := &playback{}
		for lines := bufio.NewScanner(bytes.NewReader(text)); lines.Scan(); {
			if f := strings.SplitN(lines.Text(), " ", 4); f[0] != "#" {
				data, err := strconv.Unquote(f[len(f)-1])
				if err != nil || len(f) != 4 {
					t.Fatalf("%s: bad line %q", path, lines.Text())
				}
				p.records = append(p.records, record{f[2][0], data})
			}
		}
		findings, err := (&console{port: p, clock: p}).try(t.Context(), bytes.Contains(text, []byte("Edit 1")))
		findings = slices.DeleteFunc(findings, func(f Finding) bool { return f.Holds || f.Optional })
		if err != nil || len(findings) > 0 {
			t.Errorf("%s: %+v, %v", path, findings, err)
		}
	}
}

func TestRedialTriesOnlyLikelyPorts(t *testing.T) {
	bridge := USBIdentity{Vendor: "10c4", Product: "ea60"}
	ports := []PortInfo{{"/none/0", bridge}, {"/none/1", bridge}}
	d := &Dialer{name: "/none/0", list: func() ([]PortInfo, error) { return ports, nil }}
	if _, err := d.Dial(); !errors.Is(err, ErrNoPort) || !strings.Contains(err.Error(), "/none/1") {
		t.Errorf("Dial: %v", err)
	}
	ports = []PortInfo{{"/none/1", bridge}, {"/none/2", bridge}, {"/none/3", USBIdentity{Vendor: "1546"}}}
	if got := d.candidates(ports); !slices.Equal(got, []string{"/none/0", "/none/2"}) {
		t.Errorf("candidates %q", got)
	}
	if err := d.explain(os.ErrPermission); !errors.Is(err, ErrPermission) || !strings.Contains(err.Error(), "dialout") {
		t.Errorf("no permission: %v", err)
	}
}
