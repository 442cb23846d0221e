package session

import (
	"context"
	"time"

	"lra1bench/driver"
	"lra1bench/driver/gps"
	"lra1bench/internal/message"
)

const (
	// fixPatience leaves time for a cold start.
	fixPatience = 90 * time.Second
	// silencePatience is for a receiver that has never said anything.
	silencePatience = 30 * time.Second
	// baudPatience is time enough to try every baud rate.
	baudPatience = 12 * time.Second
	fixPoll      = 100 * time.Millisecond
)

var errNoSteadyFix = message.Errorf("the GPS has no fix that is good and steady")

// fixWait waits on a receiver, and tells the user why.
type fixWait struct {
	tracker  *gps.Tracker
	clock    driver.Clock
	user     User
	attended bool
}

// forSteadyFix waits as long as a user cares to, or gives up if nobody is there.
func (w fixWait) forSteadyFix(ctx context.Context) (gps.Fix, error) {
	start := w.clock.Now()
	hinted := false
	for {
		state, fix := w.tracker.Status()
		if state == gps.Steady {
			return fix, nil
		}

		reason := obstacle(state, fix)
		waited := w.clock.Now().Sub(start)
		overdue := waited >= fixPatience || waited >= silencePatience && !w.tracker.Talking()
		switch {
		case overdue && !w.attended:
			return gps.Fix{}, message.Errorf("%w after %.0f s (%v)", errNoSteadyFix, waited.Seconds(), reason)
		case overdue && !hinted:
			hinted = true
			w.user.Sayf("Still waiting for the GPS. To do without, press Ctrl-C, then give --origin LAT,LON or the spot's distance.")
		}

		w.user.Status(func() message.Message { return message.New("Waiting for the GPS (%v)", reason) })
		if err := w.clock.Sleep(ctx, fixPoll); err != nil {
			return gps.Fix{}, err
		}
	}
}

// forNMEA keeps the first packets from going without a position while the baud rate is found.
func (w fixWait) forNMEA(ctx context.Context) error {
	for start := w.clock.Now(); !w.tracker.Talking(); {
		if w.clock.Now().Sub(start) >= baudPatience {
			w.user.Sayf("Warning: the GPS has sent no NMEA yet. Check --gps-port and --gps-baud.")
			return nil
		}

		w.user.Status(func() message.Message { return message.New("Listening for the GPS") })
		if err := w.clock.Sleep(ctx, fixPoll); err != nil {
			return err
		}
	}
	return nil
}

// obstacle says what stands between a receiver and a steady fix.
func obstacle(state gps.State, fix gps.Fix) message.Message {
	switch state {
	case gps.Silent:
		return message.New("no NMEA: check --gps-port and --gps-baud")
	case gps.NoFix:
		return message.New("no fix: give it a view of the sky")
	case gps.Poor, gps.Fair:
		return message.New("%d sats, HDOP %g: needs more sky, for %d sats and HDOP %g", fix.Satellites, fix.HDOP, gps.GoodSatellites, gps.GoodHDOP)
	case gps.Moving:
		return message.New("the position drifts: keep the receiver still")
	}
	return message.New("averaging: keep the receiver still")
}
