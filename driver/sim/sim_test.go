package sim_test

import (
	"context"
	"fmt"
	"strings"
	"testing"
	"time"

	"lra1bench/driver/sim"
)

type terminal struct {
	*sim.Port
	module *sim.Module
}

// read collects output until it has been quiet for d.
func (t terminal) read(d time.Duration) string {
	_ = t.SetReadTimeout(d)
	var out []byte
	for buffer := make([]byte, 256); len(out) < 1<<14; {
		n, _ := t.Read(buffer)
		if n == 0 {
			break
		}
		out = append(out, buffer[:n]...)
	}
	return string(out)
}

func (t terminal) keys(text string) { fmt.Fprint(t, text) }

// run enters lines and returns the last one's output, less its echo.
func (t terminal) run(lines ...string) (output string) {
	for _, line := range lines {
		t.keys(line + "\r")
		output = strings.TrimPrefix(t.read(600*time.Millisecond), line+"\r\n")
	}
	return output
}

func pair(scene sim.Scene) (w *sim.World, a, b terminal) {
	w = sim.NewWorld(scene, time.Unix(0, 0))
	for i, t := range []*terminal{&a, &b} {
		t.module = w.AddModule(sim.End(i), sim.Firmware{})
		t.Port = t.module.Connect()
		t.read(time.Second)
	}
	return w, a, b
}

func Example() {
	world := sim.NewWorld(sim.Field(1), time.Now())
	defer world.Close()
	port := world.AddModule(sim.Near, sim.Firmware{}).Connect()
	console := terminal{Port: port}
	console.read(time.Second) // the banner
	fmt.Printf("%q\n", console.run("Sf=7:Bw=9"))
	// Output: "\r\nParameter error\r\nOK\r\n>"
}

func expect(t *testing.T, got, want string) {
	t.Helper()
	if got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestTypedLines(t *testing.T) {
	for line, want := range map[string]string{
		"?1+2*3,7/-2;\"x\"":                                "7\t-3x\r\n",
		"?1|2&4,1<<2+1,1=1<2,!0,~0":                        "0\t8\t1\t1\t-1\r\n",
		"a=2:A+=3:A++:A<<=1:?a;":                           "12",
		"?$7FFFFFFF+1,Int8(255),Abs(-4)":                   "-2147483648\t-1\t4\r\n",
		"For I=5 To 1:?I;:Next":                            "5",
		"For I=5 To 1 Step -2:?I;:Next":                    "531",
		"Do:A++:If A=3 Then Exit EndIf:Loop:?A;":           "3",
		"While A<3:A++:Loop:?A;":                           "3",
		"For I=1 To 3:If I=2 Then Continue EndIf:?I;:Next": "13",
		"If 0 Then ?1; ElseIf 1 Then ?2; Else ?3; EndIf":   "2",
		`$?"A"WChr(258)`:                                   "4102010d0a",
		"If 0 Then ?1":                                     "\r\nEndif not found error\r\n",
		"A1=2":                                             "\r\nSyntax error\r\n",
		"?1:Printx":                                        "\r\nSyntax error\r\n",
		"Sf++":                                             "\r\nSyntax error\r\n",
		"?1/0":                                             "\r\nDivision by 0 error\r\n",
		"?@(256)":                                          "\r\nArray index over error\r\n",
		"Next":                                             "\r\nUnexpected Next error\r\n",
		"10 ?1":                                            "\r\nEdit mode error\r\n",
		"Psave":                                            "\r\nEdit mode error\r\n",
		"Pload":                                            "\r\nProgram nothing error\r\n",
		"Ch=61:Bw=8":                                       "\r\nParameter error\r\n",
		"Modem=0:Ch=61:Bw=8:?Frq:Modem=1":                  "928000000\r\n\r\nParameter error\r\n",
		"Wan_Mode=1:Send 1":                                "\r\nInvalid mode error\r\n",
		"Sf=12:Bw=6:Cr=4:?TxLen:Send \"0123456789abcdef\":?Stat": "15\r\n*invalid_data_length\r\n5\r\n",
		"Recv -100,$":                           "*timeout\r\n",
		"?2**3*2":                               "16\r\n",
		"Baud=10000":                            "\r\nParameter error\r\n",
		"Ch=45:Sf=6:Bw=6:Txd(7)=200:Send:?Stat": "0\r\n",
		"Edit 1:New:?1":                         "",
	} {
		w, a, _ := pair(sim.Field(1))
		if got := a.run(line); strings.TrimRight(got, ">") != want+"OK\r\n" {
			t.Errorf("%s: got %q, want %q", line, got, want)
		}
		w.Close()
	}
}

func TestConsole(t *testing.T) {
	w, a, _ := pair(sim.Field(1))
	defer w.Close()
	expect(t, a.run(""), ">")
	a.keys("\x03?")
	expect(t, a.read(time.Second), "\r\nBreak\r\nOK\r\n>") // and what came right behind is lost
	expect(t, a.run(""), ">")

	a.run("Echo=0")
	expect(t, a.run("?"+strings.Repeat(" ", 252)+"123"), "1\r\nOK\r\n>")
	a.keys("Delay 100\r?" + strings.Repeat(" ", 125) + "123456")
	a.read(time.Second)
	expect(t, a.run(""), "1\r\nOK\r\n>") // the queue held 127 bytes

	a.run(`Auto="?42":Ssave`)
	a.keys("Reset\r")
	expect(t, a.read(2*time.Second), "\r\nLoRa-Basic / Shachi-lab\r\nVer 1.28.a+\r\n.....OK\r\n?42\r\n42\r\nOK\r\n>")
}

func TestPrograms(t *testing.T) {
	w, a, _ := pair(sim.Field(1))
	defer w.Close()
	expect(t, a.run("Edit 1", "20 a++:gosub 20", "10 if a then ?$ff:endif'x"), ">>")
	expect(t, a.run("List"), "10 If A Then Print $FF:EndIf 'x\r\n20 A++:Gosub 20\r\n[30/8192 bytes]\r\nOK\r\n>>")
	expect(t, a.run("List 11,20"), "20 A++:Gosub 20\r\n[30/8192 bytes]\r\nOK\r\n>>")
	expect(t, a.run("10", "Run"), "\r\nStack overflow error in 20\r\nOK\r\n>>")
	expect(t, a.run("?A:Do"), "17\r\n\r\nStack overflow error\r\nOK\r\n>>") // frames outlive the error
	a.run("10 Catch 30", "20 Delay 9999", "30 ?Error:Delay 9999", "Run")
	a.keys("\x03")
	expect(t, a.read(time.Second), "255\r\n")
	a.keys("\x03")
	expect(t, a.read(time.Second), "\r\nBreak in 30\r\nOK\r\n>>")

	a.keys("Psave\r")
	_ = w.Sleep(context.Background(), time.Second)
	a.keys("Psave\r")
	_ = w.Sleep(context.Background(), 50*time.Millisecond)
	a.module.Reboot()
	a.read(time.Second)
	expect(t, a.run("Pload:List"), "10 Catch 30\r\n") // torn by the power cut, so List runs off its end
	expect(t, a.read(9*time.Second), "\r\nLoRa-Basic / Shachi-lab\r\nVer 1.28.a+\r\nOK\r\n>")
}

func TestAir(t *testing.T) {
	scene := sim.Field(1)
	scene.ExcessLoss, scene.Shadowing, scene.Fading = 0, 0, 0
	w, a, b := pair(scene)
	defer w.Close()
	w.Place(1000)
	b.run("Recv 0")
	a.run(`Send "x"`)
	expect(t, b.run("?Stat"), "0\r\nOK\r\n>") // factory addresses do not match
	a.run(`Dst=1:Send "hi"`, `Send "dropped"`)
	expect(t, b.run("?Stat,Rssi,Rxd"), "10\t-96\thi\r\nOK\r\n>")

	a.keys("Send 1\r")
	_ = w.Sleep(context.Background(), 30*time.Millisecond)
	expect(t, b.run("Recv 500:?Stat"), "8\r\nOK\r\n>") // too late for the preamble
	a.read(time.Second)

	b.run(`AesKey=$"01":Recv 0`)
	a.run(`Send "secret"`)
	if got := b.run("?Stat,Rxd"); !strings.HasPrefix(got, "10\t") || strings.Contains(got, "secret") {
		t.Errorf("another key gave %q", got)
	}

	expect(t, a.run(`Ch=45:Sf=7:Send 1:Tick=0:Send 1:?Tick`), "465\r\nOK\r\n>")
	w.Jam(2 * time.Second)
	expect(t, a.run(`Send 1:?Stat`), "*no_free_ch\r\n4\r\nOK\r\n>")
}

func TestSendIgnoresCtrlCUntilDone(t *testing.T) {
	w, a, _ := pair(sim.Field(1))
	defer w.Close()
	a.run(`Sf=12:Send "0123456789":?1`)
	a.keys("\x03")
	expect(t, a.read(500*time.Millisecond), "")
	expect(t, a.read(time.Second), "\r\nBreak\r\nOK\r\n>")
}

func FuzzBASIC(f *testing.F) {
	for _, script := range []string{
		"Edit 2\r10   _a:For I=1 To 9:Gosub _a\r20 While 1:Continue:Loop\rList\rRun 20",
		"?-2147483648/-1,1<<99,Rnd(-5),Rxdl(248),Txd(999)", "Txd(7)=255:Send:?Txd", "Comm\rhi", "Baud=300:Ssave:Reset",
		"Do:If 1 Then Else EndIf:Loop While", "Recv -2147483648,%", "\x1b[1~\xe3\x81\b\b\x82'",
	} {
		f.Add(script)
	}
	f.Fuzz(func(t *testing.T, script string) {
		w, a, _ := pair(sim.Field(1))
		defer w.Close()
		for line := range strings.SplitSeq(script[:min(len(script), 600)], "\r") {
			a.keys(line + "\r")
			_ = w.Sleep(context.Background(), 30*time.Millisecond)
		}
		a.module.Reboot()
		a.Port = a.module.Connect()
		if a.read(2*time.Second) == "" {
			t.Error("the module does not boot any more")
		}
	})
}
