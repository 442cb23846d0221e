package sim

import (
	"fmt"
	"testing"
	"time"
)

func TestSkippingIdleRoundsChangesNothing(t *testing.T) {
	output := func(everyRound bool) string {
		w := NewWorld(Field(1), time.Time{})
		defer w.Close()
		near, far := w.AddModule(Near, Firmware{}).Connect(), w.AddModule(Far, Firmware{everyRound: everyRound}).Connect()
		enter := func(port *Port, wait time.Duration, lines ...string) {
			for _, line := range lines {
				fmt.Fprint(port, line+"\r")
				w.runUntil(w.now + wait)
			}
		}
		enter(far, time.Second, "", "Own=0:Edit 1", "10 D=8:L=Tick+7000:Recv 0", "20 Delay D:If Stat<>10&Tick<L Then 20 EndIf", "30 ?Stat,Tick:Goto 10", "Run")
		enter(near, 11*time.Second, `Send "a"`, `Send "b"`, `Send "c"`)

		heard := make([]byte, 4096)
		return string(heard[:far.take(heard)])
	}
	if skipping, stepping := output(false), output(true); skipping != stepping || len(stepping) < 180 {
		t.Errorf("skipping:\n%s\nstepping:\n%s", skipping, stepping)
	}
}
