package session

import (
	"cmp"
	"context"
	"errors"
	"time"

	"lra1bench/bench"
	"lra1bench/cmd/lra1bench/internal/simulation"
	"lra1bench/driver"
	"lra1bench/driver/gps"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
)

// GPS says how the receiver is reached. Without a Port there is none.
type GPS struct {
	Port string
	// Baud is 0 to have it found.
	Baud int
}

// locator tells where the moving end is. Without a receiver it has no tracker.
type locator struct {
	tracker *gps.Tracker
	origin  *gps.Position
	// stop, if set, ends the reading and frees the port.
	stop func()
}

// followGPS feeds a tracker from a serial receiver until ctx ends, through any replugging.
func followGPS(ctx context.Context, receiver GPS) (locator, error) {
	listener := driver.NewListener(receiver.Port, cmp.Or(receiver.Baud, gps.UsualBaud))
	tap, err := listener.Dial()
	if err != nil {
		return locator{}, message.Errorf("GPS: %w", err)
	}

	follower := gps.Follower{
		Tracker: gps.NewTracker(time.Now),
		Baud:    receiver.Baud,
		Redial:  func() (gps.Line, error) { return listener.Redial() },
	}
	ctx, cancel := context.WithCancel(ctx)
	ended := make(chan struct{})
	go func() {
		defer close(ended)
		follower.Run(ctx, tap)
	}()

	stop := func() {
		cancel()
		<-ended
	}
	return locator{tracker: follower.Tracker, stop: stop}, nil
}

// where returns the present place, which is empty without a fresh and usable fix.
func (l locator) where() bench.Where {
	if l.tracker == nil {
		return bench.Where{}
	}
	fix, ok := l.tracker.Fix()
	if !ok {
		return bench.Where{}
	}
	return l.place(fix.Position)
}

func (l locator) place(position gps.Position) bench.Where {
	distance := max(l.origin.MetersTo(position), 1) // no fix is better than a metre
	return bench.Where{Position: &position, Distance: new(radio.Meters(distance))}
}

// quality is a few words for a walk's status line.
func (l locator) quality() message.Message {
	if l.tracker == nil {
		return message.New("no GPS")
	}
	switch state, fix := l.tracker.Status(); {
	case state == gps.Silent:
		return message.New("no NMEA")
	case state == gps.NoFix:
		return message.New("no fix")
	case state == gps.Poor:
		return message.New("too poor: %d sats, HDOP %g", fix.Satellites, fix.HDOP)
	case fix.Satellites == 0:
		return message.New("fix")
	default:
		return message.New("%d sats, HDOP %g", fix.Satellites, fix.HDOP)
	}
}

// openGPS starts following the receiver. A run without an origin takes the present place.
func (s *Session) openGPS(ctx context.Context, receiver GPS) error {
	switch world := s.modules.Simulation; {
	case world != nil && s.Run.Moving:
		s.Run.Origin = cmp.Or(s.Run.Origin, &simulation.Origin)
		s.locator.tracker = gps.NewTracker(world.Now)
	case world == nil && receiver.Port != "":
		var err error
		if s.locator, err = followGPS(ctx, receiver); err != nil {
			return err
		}

		if s.Run.Origin == nil {
			err = s.takeOrigin(ctx)
		} else {
			err = s.fixWait().forNMEA(ctx)
		}
		if err != nil {
			return err
		}
	}

	s.locator.origin = s.Run.Origin
	return nil
}

func (s *Session) closeGPS() {
	if s.locator.stop != nil {
		s.locator.stop()
	}
}

func (s *Session) fixWait() fixWait {
	return fixWait{tracker: s.locator.tracker, clock: s.Clock(), user: s.user, attended: s.attended}
}

func (s *Session) takeOrigin(ctx context.Context) error {
	fix, err := s.fixWait().forSteadyFix(ctx)
	if errors.Is(err, errNoSteadyFix) {
		return message.Errorf("%w. Mend that, or give the origin as --origin LAT,LON", err)
	} else if err != nil {
		return err
	}

	s.Run.Origin = &fix.Position
	if fix.Graded() {
		s.user.Sayf("The origin is here: %v (%d satellites, HDOP %g)", fix.Position, fix.Satellites, fix.HDOP)
	} else {
		s.user.Sayf("The origin is here: %v", fix.Position)
		s.user.Sayf("Warning: the receiver tells neither satellites nor HDOP, so this fix is only known to be steady. Check it on a map.")
	}
	return nil
}

// Locate fills in a new spot from the GPS, if there is one.
func (s *Session) Locate(ctx context.Context, spot *bench.Spot) error {
	if s.locator.tracker == nil || spot.Attenuation != nil || spot.Position != nil {
		return nil
	}

	if spot.Distance != nil { // nothing hangs on the position, so it is not waited for
		if state, fix := s.locator.tracker.Status(); state > gps.Fair {
			spot.Position = &fix.Position
		}
		return nil
	}

	fix, err := s.fixWait().forSteadyFix(ctx)
	if errors.Is(err, errNoSteadyFix) {
		s.user.Sayf("Warning: %v. The distance is recorded as unknown.", err)
		return nil
	} else if err != nil {
		return err
	}

	here := s.locator.place(fix.Position)
	spot.Position = here.Position
	spot.Distance = here.Distance
	return nil
}
