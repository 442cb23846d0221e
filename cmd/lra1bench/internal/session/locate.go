package session

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"lra1bench/bench"
	"lra1bench/cmd/lra1bench/internal/simulation"
	"lra1bench/driver"
	"lra1bench/driver/gps"
	"lra1bench/driver/radio"
)

// GPS says how the receiver is reached. Without a Port there is none.
type GPS struct {
	Port string
	Baud int
}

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
func (s *Session) awaitFix(ctx context.Context) (gps.Position, error) {
	l := s.locator
	clock := s.Clock()
	for start := clock.Now(); s.attended || clock.Now().Sub(start) < 30*time.Second; {
		if fix, ok := l.tracker.Fix(); ok {
			return fix.Position, nil
		}
		s.user.Status(func() string { return "Waiting for the GPS (" + l.quality() + ")" })
		if err := clock.Sleep(ctx, 100*time.Millisecond); err != nil {
			return gps.Position{}, err
		}
	}
	return gps.Position{}, fmt.Errorf("%w after 30 s (%s): give it a view of the sky", errNoFix, l.quality())
}

// openGPS starts following the receiver. A run without an origin takes the present place.
func (s *Session) openGPS(ctx context.Context, receiver GPS) error {
	switch world := s.modules.Simulation; {
	case world != nil && s.Run.Moving:
		s.Run.Origin = cmp.Or(s.Run.Origin, &simulation.Origin)
		s.locator.tracker = gps.NewTracker(world.Now)
	case world == nil && receiver.Port != "":
		tracker, err := followGPS(receiver.Port, receiver.Baud)
		if err != nil {
			return err
		}
		s.locator.tracker = tracker

		if s.Run.Origin == nil {
			here, err := s.awaitFix(ctx)
			if err != nil {
				return err
			}
			s.Run.Origin = &here
			s.user.Sayf("The origin is here: %v", here)
		}
	}

	s.locator.origin = s.Run.Origin
	return nil
}

// awaitFirstSentence keeps a walk's first packets from going without a position.
func (s *Session) awaitFirstSentence(ctx context.Context) {
	if s.locator.tracker != nil && !s.locator.tracker.Talking() {
		_ = s.Clock().Sleep(ctx, 1200*time.Millisecond) // the walk sees ctx end
	}
}

// Locate fills in a new spot from the GPS, if there is one.
func (s *Session) Locate(ctx context.Context, spot *bench.Spot) error {
	if s.locator.tracker == nil || spot.Attenuation != nil || spot.Position != nil {
		return nil
	}

	if spot.Distance == nil {
		_, err := s.awaitFix(ctx)
		if errors.Is(err, errNoFix) {
			s.user.Sayf("Warning: %v. The distance is recorded as unknown.", err)
		} else if err != nil {
			return err
		}
	}

	here := s.locator.where()
	spot.Position = here.Position
	spot.Distance = cmp.Or(spot.Distance, here.Distance)
	return nil
}
