package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"lra1bench/bench"
	"lra1bench/driver"
	"lra1bench/driver/gps"
	"lra1bench/driver/radio"
)

// locator tells where the moving end is. Without a receiver it has no tracker.
type locator struct {
	tracker *gps.Tracker
	origin  *gps.Position
}

// followGPS feeds a tracker from a serial receiver until the program ends, through any replugging.
func followGPS(name string, baud int) (*gps.Tracker, error) {
	dialer, tracker := driver.NewDialer(name, baud), gps.NewTracker(time.Now)
	port, err := dialer.Dial()
	if err != nil {
		return nil, fmt.Errorf("GPS: %w", err)
	}
	go func() {
		for ; ; port, err = dialer.Redial() {
			if err == nil {
				_, _ = io.Copy(tracker, port) // ends when the port fails; the fix then goes stale
				_ = port.Close()
			}
			time.Sleep(time.Second)
		}
	}()
	return tracker, nil
}

// where returns the present place, which is empty without a fresh fix.
func (l locator) where() bench.Where {
	if l.tracker == nil {
		return bench.Where{}
	}
	fix, ok := l.tracker.Fix()
	if !ok {
		return bench.Where{}
	}
	return bench.Where{Position: &fix.Position, Distance: new(radio.Meters(max(l.origin.MetersTo(fix.Position), 1)))} // no fix is better than a metre
}

func (l locator) quality() string {
	if l.tracker == nil {
		return "no GPS"
	}
	switch fix, ok := l.tracker.Fix(); {
	case !l.tracker.Talking():
		return "no NMEA: check --gps-baud"
	case !ok:
		return "no fix"
	case fix.Satellites == 0:
		return "fix"
	default:
		return fmt.Sprintf("%d sats, HDOP %g", fix.Satellites, fix.HDOP)
	}
}

var errNoFix = errors.New("the GPS has no fix")

// awaitFix waits as long as a user cares to, or half a minute if nobody is there.
func (a *app) awaitFix(ctx context.Context, l locator, clock driver.Clock) (gps.Position, error) {
	for start := clock.Now(); a.attended || clock.Now().Sub(start) < 30*time.Second; {
		if fix, ok := l.tracker.Fix(); ok {
			return fix.Position, nil
		}
		a.term.Status(func() string { return "Waiting for the GPS (" + l.quality() + ")" })
		if err := clock.Sleep(ctx, 100*time.Millisecond); err != nil {
			return gps.Position{}, err
		}
	}
	return gps.Position{}, fmt.Errorf("%w after 30 s (%s): give it a view of the sky", errNoFix, l.quality())
}
