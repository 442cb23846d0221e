package gps_test

import (
	"context"
	"io"
	"testing"
	"testing/synctest"
	"time"

	"lra1bench/driver/gps"
)

// device says the same once a second, which is rubbish at any rate but its own.
type device struct {
	says         string
	baud         int
	unplugAfter  time.Duration
	set, reads   int
	kept, closed bool
}

func (d *device) held() time.Duration { return time.Duration(d.reads) * 100 * time.Millisecond }

func (d *device) Read(p []byte) (int, error) {
	time.Sleep(100 * time.Millisecond)
	d.reads++
	switch {
	case d.unplugAfter > 0 && d.held() > d.unplugAfter:
		return 0, io.EOF
	case d.reads%10 != 0 || d.says == "":
		return 0, nil
	case d.set != d.baud:
		return copy(p, "\xf8\x00$\x80"), nil
	}
	return copy(p, d.says), nil
}

func (d *device) SetBaud(baud int) error { d.set = baud; return nil }
func (d *device) Keep()                  { d.kept = true }
func (d *device) Close() error           { d.closed = true; return nil }

// follow offers the devices one after another for two minutes, and reports
// whether there is a fix at the end.
func follow(t *testing.T, baud int, devices ...*device) (fixed bool) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
		defer cancel()
		next := 0
		f := gps.Follower{Tracker: gps.NewTracker(time.Now), Baud: baud, Redial: func() (gps.Line, error) {
			if next++; next >= len(devices) {
				return nil, io.EOF
			}
			return devices[next], nil
		}}
		f.Run(ctx, devices[0])
		_, fixed = f.Tracker.Fix()
	})
	for i, d := range devices {
		if !d.closed {
			t.Errorf("device %d was left open", i)
		}
	}
	return fixed
}

func TestBaudIsFound(t *testing.T) {
	for _, baud := range []int{4800, 9600, 19200, 38400, 57600, 115200, 230400, 460800} {
		if !follow(t, 0, &device{says: tokyo, baud: baud}) {
			t.Errorf("no fix at %d baud", baud)
		}
		if !follow(t, 0, &device{says: tokyo, baud: 38400, unplugAfter: 20 * time.Second}, &device{says: tokyo, baud: baud}) {
			t.Errorf("no fix at %d baud after a replug", baud)
		}
	}
}

func TestGivenBaudIsTheOnlyOne(t *testing.T) {
	if follow(t, 4800, &device{says: tokyo, baud: 9600}) {
		t.Error("another rate was tried")
	}
	if !follow(t, 14400, &device{says: tokyo, baud: 14400}) {
		t.Error("no fix at the given rate")
	}
}

func TestOnlyAPortWithNMEAIsKept(t *testing.T) {
	idle := &device{}
	chatty := &device{says: "@-80,1,hello\r\n", baud: 115200}
	back := &device{says: tokyo, baud: 9600}
	if !follow(t, 0, &device{says: tokyo, baud: 9600, unplugAfter: 5 * time.Second}, idle, chatty, back) || !back.kept {
		t.Error("the receiver was not found again")
	}
	if idle.kept || idle.held() > 1500*time.Millisecond {
		t.Errorf("a silent port: kept %v, held for %v", idle.kept, idle.held())
	}
	if chatty.kept || chatty.held() > 11*time.Second {
		t.Errorf("a port without NMEA: kept %v, held for %v", chatty.kept, chatty.held())
	}
}
