package sim

import "time"

// delay is the Delay statement. A responder spends its day in a loop around one,
// so the rounds of it in which nothing can happen pass in one step.
func (m *Module) delay(d time.Duration) {
	w := m.world
	round := d + 2*m.firmware.StatementTime // the Delay and the If
	rounds := (min(w.quietUntil(m), m.nextInput(), m.nextRelay())-w.now)/max(round, 1) - 1

	if rounds > 1 && !m.firmware.everyRound && !m.breakAsked && m.basic.Polling() && m.basic.WouldPollAgain() {
		w.now += rounds * round
		if !m.basic.WouldPollAgain() { // its time runs out before then
			w.now -= rounds * round
		}
	}
	m.await(w.now+d, nil)
}
