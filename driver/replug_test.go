//go:build unix

package driver_test

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"sync/atomic"
	"testing"
	"time"

	"github.com/creack/pty"
	"golang.org/x/term"

	"lra1bench/driver"
	"lra1bench/driver/gps"
)

// terminal is a device behind a pseudo-terminal, under a name that can change hands.
type terminal struct {
	unplug  func()
	written atomic.Int64 // by the computer
}

func plugTerminal(t *testing.T, name, says string) *terminal {
	ours, theirs, err := pty.Open()
	if err != nil {
		t.Skip(err)
	}
	if _, err := term.MakeRaw(int(theirs.Fd())); err != nil {
		t.Fatal(err)
	}
	if err := os.Symlink(theirs.Name(), name); err != nil {
		t.Fatal(err)
	}

	ctx, cancel := context.WithCancel(t.Context())
	done := make(chan struct{})
	device := &terminal{}
	device.unplug = func() {
		cancel()
		<-done
	}
	t.Cleanup(device.unplug)

	go func() {
		n, _ := io.CopyN(io.Discard, ours, 1)
		device.written.Add(n)
	}()
	go func() {
		defer close(done)
		for (driver.WallClock{}).Sleep(ctx, 50*time.Millisecond) == nil {
			_, _ = io.WriteString(ours, says)
		}
		_ = os.Remove(name)
		_, _ = theirs.WriteString("x") // ends the Read, which would keep our end open
		_ = ours.Close()
		_ = theirs.Close()
	}()
	return device
}

func eventually(t *testing.T, what string, done func() bool) {
	t.Helper()
	for start := time.Now(); !done(); time.Sleep(50 * time.Millisecond) {
		if time.Since(start) > 30*time.Second {
			t.Fatal("never happened: " + what)
		}
	}
}

func TestReceiverAndModuleSwapNames(t *testing.T) {
	const (
		north = "$GPGGA,010203,3540.8720,N,13946.0260,E,1,09,0.9,12,M,,M,,*73\r\n"
		south = "$GPGGA,010203,3540.8720,S,13946.0260,E,1,09,0.9,12,M,,M,,*6E\r\n"
	)
	dir := t.TempDir()
	first, second := filepath.Join(dir, "first"), filepath.Join(dir, "second")
	module, receiver := plugTerminal(t, first, ""), plugTerminal(t, second, north)

	dialer, listener := driver.NewDialer(first, driver.DefaultBaud), driver.NewListener(second, gps.UsualBaud)
	port, err := dialer.Dial()
	if err != nil {
		t.Fatal(err)
	}
	tap, err := listener.Dial()
	if err != nil {
		t.Fatal(err)
	}
	tracker := gps.NewTracker(time.Now)
	var seized atomic.Bool
	follower := gps.Follower{Tracker: tracker, Redial: func() (gps.Line, error) {
		tap, err := listener.Redial()
		seized.CompareAndSwap(false, err == nil)
		return tap, err
	}}
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	ended := make(chan struct{})
	go func() {
		defer close(ended)
		follower.Run(ctx, tap)
	}()
	eventually(t, "a fix", tracker.Talking)

	module.unplug()
	receiver.unplug()
	if _, err := port.Read(make([]byte, 1)); err == nil {
		t.Fatal("the module's port outlived it")
	}
	_ = port.Close()
	module = plugTerminal(t, second, "")
	eventually(t, "the reader on the module's port", seized.Load)
	plugTerminal(t, first, south)

	eventually(t, "the module on its own port", func() bool {
		if port, err = dialer.Redial(); err != nil {
			return false
		}
		_ = port.SetReadTimeout(300 * time.Millisecond)
		if n, _ := port.Read(make([]byte, 1)); n > 0 {
			_ = port.Close()
			return false
		}
		return true
	})
	defer func() { _ = port.Close() }()
	eventually(t, "a fix from the new port", func() bool {
		fix, ok := tracker.Fix()
		return ok && fix.Latitude < 0
	})
	if module.written.Load() > 0 {
		t.Error("the reader wrote to the module")
	}

	stop()
	<-ended
	freed, err := driver.NewDialer(first, gps.UsualBaud).Dial()
	if err != nil {
		t.Fatalf("after the reader ended: %v", err)
	}
	_ = freed.Close()
}
