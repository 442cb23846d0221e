//go:build unix

package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/creack/pty"

	"lra1bench/driver"
)

// field is `lra1bench sim` and a folder to work in. These tests run in real time,
// through the serial library.
type field struct {
	servedJSON
	tb      testing.TB
	program string
	dir     string
	sim     *exec.Cmd
	steer   io.Writer
}

func newField(tb testing.TB, program string, args ...string) *field {
	f := &field{tb: tb, program: program, dir: tb.TempDir()}
	sim := f.command(append([]string{"sim", "--json"}, args...)...)
	f.sim = sim
	out, err := sim.StdoutPipe()
	f.must(err)
	f.steer, err = sim.StdinPipe()
	f.must(err)
	f.must(sim.Start())
	tb.Cleanup(func() { _ = sim.Wait() }) // the test's context has killed it
	f.must(json.NewDecoder(out).Decode(&f.servedJSON))
	return f
}

func (f *field) must(err error) {
	f.tb.Helper()
	if err != nil {
		f.tb.Fatal(err)
	}
}

func (f *field) command(args ...string) *exec.Cmd {
	c := exec.CommandContext(f.tb.Context(), f.program, args...)
	c.Dir = f.dir
	return c
}

// run returns standard output or, for a command that is to fail, standard error.
func (f *field) run(code int, args ...string) []byte {
	f.tb.Helper()
	c := f.command(args...)
	var stdout, stderr bytes.Buffer
	c.Stdout, c.Stderr = &stdout, &stderr
	if err := c.Run(); c.ProcessState.ExitCode() != code {
		f.tb.Fatalf("%v: %v\n%s", args, err, &stderr)
	}
	if code != 0 {
		return stderr.Bytes()
	}
	return stdout.Bytes()
}

func (f *field) expect(document []byte, checks ...string) {
	f.tb.Helper()
	for _, check := range checks {
		if path, want, _ := strings.Cut(check, "="); fmt.Sprint(lookUp(document, path)) != want {
			f.tb.Errorf("%s is %v, want %s", path, lookUp(document, path), want)
		}
	}
}

func (f *field) contains(text []byte, want string) {
	f.tb.Helper()
	if !strings.Contains(strings.Join(strings.Fields(string(text)), " "), want) {
		f.tb.Errorf("no %q in:\n%s", want, text)
	}
}

// screen is a command running at a terminal.
type screen struct {
	*exec.Cmd
	f        *field
	keyboard *os.File
	mu       sync.Mutex
	unread   string
}

func (f *field) atTerminal(args ...string) *screen {
	s := &screen{Cmd: f.command(args...), f: f}
	var err error
	s.keyboard, err = pty.StartWithSize(s.Cmd, &pty.Winsize{Rows: 40, Cols: 100})
	f.must(err)
	f.tb.Cleanup(func() { _ = s.keyboard.Close() })
	go func() { _, _ = io.Copy(s, s.keyboard) }()
	return s
}

func (s *screen) Write(p []byte) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.unread += string(p)
	return len(p), nil
}

// on waits for text to appear, then types keys.
func (s *screen) on(text, keys string) {
	s.f.tb.Helper()
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(10 * time.Millisecond) {
		s.mu.Lock()
		before, after, found := strings.Cut(s.unread, text)
		if found {
			s.unread = after
		}
		s.mu.Unlock()
		if found {
			fmt.Fprint(s.keyboard, keys)
			return
		} else if time.Now().After(deadline) {
			s.f.tb.Fatalf("no %q in:\n%s", text, before)
		}
	}
}

func (s *screen) exits(code int) {
	s.f.tb.Helper()
	if err := s.Wait(); s.ProcessState.ExitCode() != code {
		s.f.tb.Fatalf("%v, want exit status %d", err, code)
	}
}

func TestWiredSweepAtATerminal(t *testing.T) {
	t.Parallel()
	f := newField(t, "lra1bench")
	ports := []string{"--port", f.Near, "--peer-port", f.Far}
	s := f.atTerminal(append([]string{"sweep", "--mode", "SF7BW250", "--count", "12", "--trace", "trace.txt"}, ports...)...)
	s.on("Distance", "far\n")
	s.on("is not a distance", "100m\n")
	s.on("the link looks good", "")
	f.contains(f.run(1, "doctor", "--port", f.Near), "in use")
	s.on("Next distance", "0.2km\n")
	s.on("At 200 m: SF7BW250", "\x03")
	s.on("--resume 1", "")
	s.exits(130)
	f.expect(f.run(0, append([]string{"doctor", "--json"}, ports...)...),
		"modules.0.mode=SF10BW125CR4/5", "modules.1.own=1", "modules.1.group=0", "problems.len=0")

	s = f.atTerminal(append([]string{"sweep", "--resume", "1", "--distance", "300"}, ports...)...)
	s.on("Set up for 200 m", "\n")
	s.on("Set up for 300 m", "\n")
	s.exits(0)
	f.expect(f.run(0, "compare", "--json"), "simulated=true", "results.len=3", "results.1.out.sent=12", "results.1.back.received=12")
	trace, err := os.ReadFile(filepath.Join(f.dir, "trace.txt"))
	f.must(err)
	f.contains(trace, f.Far+` > "Recv 0`)
}

func TestResponderSurvivesAKilledSweep(t *testing.T) {
	t.Parallel()
	f := newField(t, "lra1bench")
	port, err := driver.NewDialer(f.Far, driver.DefaultBaud).Dial()
	f.must(err)
	m, err := driver.New(t.Context(), port, driver.Options{})
	f.must(err)
	f.must(m.SaveProgram(t.Context(), []string{`10 ?"mine"`}))
	f.must(m.Close(t.Context()))

	install := []string{"responder", "install", "--port", f.Far, "--home-mode", "SF7BW250"}
	f.contains(f.run(1, install...), "give --yes")
	s := f.atTerminal(install...)
	s.on("[y/N]", "y\n")
	s.exits(0)
	f.expect(f.run(0, "doctor", "--port", f.Far, "--json"), "modules.0.responder=SF7BW250CR4/5 on channel 36, group 19521")

	s = f.atTerminal("sweep", "--yes", "--port", f.Near, "--home-mode", "SF7BW250", "--mode", "GFSK,SF7BW125", "--count", "15",
		"--gps-port", f.GPS, "--origin", f.Origin)
	s.on("SF7BW125CR4/5 at 13 dBm, packet", "")
	f.must(s.Process.Signal(syscall.SIGKILL))
	s.exits(-1)
	time.Sleep(time.Second) // the simulator frees the port
	// The responder is still away, and comes home by itself.
	result := f.run(0, "sweep", "--resume", "1", "--port", f.Near, "--json")
	f.expect(result, "results.len=2", "results.1.out.sent=15", "results.1.out.received=15", "results.1.back.received=15")
	if d, _ := lookUp(result, "results.0.distance_m").(float64); d < 99 || d > 101 {
		t.Errorf("the GPS gave %v m", d)
	}

	s = f.atTerminal("walk", "--port", f.Near, "--home-mode", "SF7BW250", "--gps-port", f.GPS, "--origin", "here", "--interval", "50ms", "--beep")
	s.on("lost  0 of last  3  9 sats", "")
	fmt.Fprintln(f.steer, "20km")
	s.on("\a", "")
	fmt.Fprintln(f.steer, "100m")
	s.on("dBm  back", "\x03")
	s.on("least margin", "")
	s.exits(0)
	f.contains(f.run(0, "export"), ",out,0,,,lost,")

	f.run(0, "responder", "restore", "--port", f.Far)
	f.contains(f.run(1, install...), "holds a program of 13 bytes")
}

func TestUnpluggedPortEndsWithTheResumeCommand(t *testing.T) {
	t.Parallel()
	f := newField(t, "lra1bench")
	// Links, because the system gives a freed pseudo-terminal's name to the next test.
	near, far := filepath.Join(f.dir, "near"), filepath.Join(f.dir, "far")
	f.must(os.Symlink(f.Near, near))
	f.must(os.Symlink(f.Far, far))
	s := f.atTerminal("sweep", "--yes", "--port", "near", "--peer-port", "far", "--mode", "GFSK", "--count", "200")
	s.on(", packet", "")
	f.must(os.Remove(near))
	f.must(os.Remove(far))
	f.must(f.sim.Process.Kill())
	s.on("was unplugged: waiting", "")
	s.on("sweep --resume 1 --port near --peer-port far", "")
	s.exits(1)
	f.expect(f.run(0, "compare", "--json"), "results.0.out.lost=0", "results.0.back.lost=0")
}

func TestInstallIsRememberedUntilRestore(t *testing.T) {
	t.Parallel()
	f := newField(t, "lra1bench")
	f.run(0, "responder", "install", "--port", f.Far, "--channel", "30", "--home-mode", "SF7BW250")

	f.contains(f.run(0, "doctor", "--port", f.Near), "The link works")
	f.contains(f.run(1, "doctor", "--port", f.Near, "--channel", "36"), "1 problem to fix")

	f.run(0, "responder", "restore", "--port", f.Far)
	f.expect(f.run(0, "sweep", "--dry-run", "--json"), "plan.channel=36")
}
