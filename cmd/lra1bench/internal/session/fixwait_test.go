package session

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"lra1bench/driver/gps"
	"lra1bench/driver/sim"
	"lra1bench/internal/message"
)

type gpsNotices struct{ strings.Builder }

func (n *gpsNotices) Sayf(format string, args ...any)    { fmt.Fprintf(n, format+"\n", args...) }
func (n *gpsNotices) Status(line func() message.Message) { fmt.Fprintln(n, line()) }

func TestWaitForSteadyFix(t *testing.T) {
	longSpell := &sim.Receiver{BadSpells: []sim.BadSpell{{Length: 10 * time.Minute}}}
	for name, c := range map[string]struct {
		receiver    *sim.Receiver
		attended    bool
		says, fails string
	}{
		"cold start":       {receiver: &sim.Receiver{ColdStart: time.Minute}, says: "3 sats, HDOP 48"},
		"RMC only":         {receiver: &sim.Receiver{ColdStart: 20 * time.Second, RMCOnly: true}, says: "drifts"},
		"no sky":           {receiver: longSpell, fails: "after 90 s (3 sats, HDOP 48"},
		"no sky, attended": {receiver: longSpell, attended: true, says: "Ctrl-C"},
		"no receiver":      {fails: "after 30 s (no NMEA"},
	} {
		t.Run(name, func(t *testing.T) {
			world := sim.NewWorld(sim.Field(1), time.Unix(1e9, 0))
			defer world.Close()
			world.Place(0)
			tracker := gps.NewTracker(world.Now)
			if c.receiver != nil {
				world.StartReceiver(*c.receiver, func(sentences []byte) { _, _ = tracker.Write(sentences) })
			}

			var user gpsNotices
			fix, err := fixWait{tracker: tracker, clock: world, user: &user, attended: c.attended}.forSteadyFix(t.Context())

			if c.fails != "" {
				if !errors.Is(err, errNoSteadyFix) || !strings.Contains(err.Error(), c.fails) {
					t.Errorf("got %v, want %q", err, c.fails)
				}
				return
			}
			if off := fix.MetersTo(gps.Position{}); err != nil || off > 3 {
				t.Errorf("%.1f m off, %v", off, err)
			}
			if !strings.Contains(user.String(), c.says) {
				t.Errorf("no %q in:\n%s", c.says, user.String())
			}
		})
	}
}
