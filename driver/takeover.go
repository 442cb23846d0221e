package driver

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"lra1bench/internal/message"
	"lra1bench/internal/option"
)

const (
	// longestSend outlasts a Send, which cannot be interrupted: up to 4.9 s of pause,
	// carrier sense and frame.
	longestSend   = 6 * time.Second
	retryInterval = 250 * time.Millisecond
	// interferingCtrl are the Ctrl bits for output format, CRC reports, reset on
	// error, send-only and forwarding. The rest concern the user's wiring.
	interferingCtrl = 0xC018F
)

var errOtherModule = message.Errorf("a different module is on the port now: plug the first one back in")

// ready brings the console back in step after a fault, and the module back to
// the settings that it was last given.
func (m *Module) ready(ctx context.Context) error {
	for try := 0; !m.inStep; try++ {
		if try == attempts {
			return errNoisy
		}
		m.listening, m.padding = false, nil
		if m.port == nil {
			if err := m.reconnect(ctx); err != nil {
				return err
			}
		}
		err := m.prepare(ctx)
		if err != nil && !m.passing(err) {
			return err
		}
		m.inStep = err == nil
	}
	return nil
}

// prepare assumes a reboot, since setting everything again is cheaper than asking.
func (m *Module) prepare(ctx context.Context) error {
	if err := m.handshake(ctx); err != nil {
		return err
	}
	if _, err := m.runBlind(ctx, "Echo=1"); err != nil {
		return err
	}
	steps := []request{{do: fmt.Sprintf("Z=%d", mark)}}
	if m.hasBreakChar {
		steps[0].do += ":BrkCh=3"
	}
	if m.settings != nil {
		steps = append(steps, m.settingRequest(m.registers(*m.settings), m.settings.Encrypted))
	}
	for _, r := range steps {
		if _, err := m.send(ctx, r); err != nil {
			return err
		}
	}
	return nil
}

// handshake stops whatever the module is doing, and has it work out a sum: a prompt
// alone might be a stranger's payload, printed by a running Recv.
func (m *Module) handshake(ctx context.Context) error {
	m.trace.wary = true
	k := handshakeState{deadline: m.clock.Now().Add(longestSend)}
	for ; m.clock.Now().Before(k.deadline); k.try++ {
		prompted, err := m.interrupt(ctx, &k)
		if err != nil {
			return err
		}
		if !prompted {
			continue
		}
		if err := m.clearInput(ctx, &k); err != nil {
			return err
		}

		m.handshakes++
		challenge := 1000 + m.handshakes
		output, err := m.runBlind(ctx, fmt.Sprintf("?Sn,Echo,%d+Sn+Echo", challenge))
		if err != nil && !errors.Is(err, ErrGlitch) {
			return err
		}
		if a, ok := parseAnswer(output, 2, challenge); ok {
			m.trace.mute(false)
			m.trace.wary = false
			return m.recognise(ctx, int(a.values[0]), a.values[1], &k)
		}
	}
	return m.diagnose(k.said)
}

// handshakeState is the progress of one handshake.
type handshakeState struct {
	try      int
	deadline time.Time
	said     []byte

	prompted      bool  // on any try
	triedOthers   bool  // than Ctrl-C since the last prompt: a Send can delay their effect
	obeyedCtrlC   bool  // on the last try
	typedEveryKey bool  // and they may still be in the line editor
	breakChar     int32 // the BrkCh that was replaced, or 0
}

// interrupt tries harder each time, and reports whether a prompt ended the output.
func (m *Module) interrupt(ctx context.Context, k *handshakeState) (prompted bool, err error) {
	m.heard = m.heard[:0]
	sendsBreak := k.try%4 == 2 // for Comm, or another BrkCh
	if sendsBreak {
		_ = m.port.Break(20 * time.Millisecond) // not every bridge can
	}

	keys := ctrlC
	switch c := max(m.found.BrkCh, -m.found.BrkCh); {
	case k.try%8 == 7 && !k.typedEveryKey: // an idle prompt that ignores both
		keys = "\r"
	case k.try == 8 && !m.met && !k.prompted && !foreign(k.said): // a program that ignores both
		keys, k.typedEveryKey = string(everyKey()), true
		k.deadline = m.clock.Now().Add(longestSend - time.Second + m.wire(len(keys)) - slack)
	case k.try%2 == 1 && c > 3: // a reboot may have brought the user's back
		keys = string([]byte{byte(c)}) + ctrlC
	}
	if err := m.write(keys); err != nil {
		return false, err
	}

	prompted, err = m.listen(ctx, retryInterval+time.Duration(63+len(keys))*m.byteTime, func(quiet bool) bool {
		return quiet && (bytes.HasSuffix(m.heard, []byte(">")) || k.typedEveryKey && bytes.Contains(m.heard, []byte(prompt)))
	})
	k.said = append(k.said, m.heard...)
	k.prompted = k.prompted || prompted
	k.triedOthers = k.triedOthers || sendsBreak || keys != ctrlC
	k.obeyedCtrlC = !k.triedOthers && bytes.Contains(m.heard, []byte("Break"))
	k.triedOthers = k.triedOthers && !prompted
	return prompted, err
}

// clearInput makes sure that a line typed at the prompt arrives whole and alone.
func (m *Module) clearInput(ctx context.Context, k *handshakeState) error {
	if k.obeyedCtrlC {
		return nil
	}
	if k.typedEveryKey {
		k.typedEveryKey = false
		if err := m.clearKeys(ctx); err != nil {
			return err
		}
	}

	replaced, err := m.resetBreakChar(ctx)
	k.breakChar = cmp.Or(k.breakChar, replaced)
	return err
}

func (m *Module) recognise(ctx context.Context, serial int, echo int32, k *handshakeState) error {
	if !m.met {
		m.met = true
		m.info.Serial = serial
		m.found.Echo, m.found.BrkCh = echo, k.breakChar
		m.hasBreakChar = k.breakChar != 0
		m.stoppedProgram = bytes.Contains(k.said, []byte("Break in"))
	}
	if serial != m.info.Serial {
		m.leaveOtherModule(ctx, k.breakChar)
		return errOtherModule
	}
	return nil
}

// foreign reports whether the output is a GPS receiver's, or at another baud rate.
func foreign(said []byte) bool { return isNMEA(said) || isGarbled(said) }

func isNMEA(said []byte) bool {
	return bytes.Contains(said, []byte("GGA,")) || bytes.Contains(said, []byte("RMC,"))
}

func isGarbled(said []byte) bool {
	return len(readableIn(said))*4 < len(withoutControls(said))*3
}

func withoutControls(said []byte) []byte {
	return slices.DeleteFunc(slices.Clone(said), func(c byte) bool { return c == ctrlC[0] || c == '\r' || c == '\n' })
}

func readableIn(said []byte) []byte {
	return slices.DeleteFunc(slices.Clone(said), func(c byte) bool { return c < ' ' || c > '~' })
}

// diagnose says what a device that gave no prompt may be.
func (m *Module) diagnose(said []byte) error {
	// A looped-back line returns the keys that we tried.
	said = withoutControls(bytes.Replace(said, everyKey(), nil, 1))
	switch {
	case len(said) == 0:
		return message.Errorf("%w at %d baud. The module may be running a program that sleeps, or whose Catch swallows Ctrl-C: "+
			"then reset it, and try again within 5 s, before its Auto line starts. "+
			"Otherwise check the port, the module's power, that TX and RX are crossed, and %v", ErrSilent, m.options.Baud, option.Baud)
	case isGarbled(said):
		return message.Errorf("%w at %d baud, only rubbish: the baud rate is wrong; give the module's with %v", ErrSilent, m.options.Baud, option.Baud)
	case isNMEA(said):
		return message.Errorf("%w but a GPS receiver: give it as %v", ErrNotLRA1, option.GPS)
	case m.trace.muted:
		return errNoisy
	}
	return message.Errorf("%w, or runs a program whose Catch swallows Ctrl-C (it said %+.60q). If so, reset the module, "+
		"and try again within 5 s, before its Auto line starts. Otherwise check `lra1bench ports`", ErrNotLRA1, longHex.ReplaceAllString(redact(string(readableIn(said))), "(withheld)"))
}

// reconnect waits for the same module to come back.
func (m *Module) reconnect(ctx context.Context) error {
	if m.options.Redial == nil {
		return ErrUnplugged
	}
	m.options.Notify(fmt.Sprintf("%s was unplugged: waiting for it to come back", m.options.Name))
	for start := m.clock.Now(); m.options.Patience == 0 || m.clock.Now().Sub(start) < m.options.Patience; {
		if err := m.clock.Sleep(ctx, retryInterval); err != nil {
			return err
		}
		port, err := m.options.Redial()
		if err != nil || m.attach(port) != nil {
			continue
		}
		if err = m.handshake(ctx); err == nil {
			m.options.Notify(fmt.Sprintf("%s is back", m.options.Name))
			return nil
		}
		if m.port != nil {
			_ = m.lost(err) // another device: keep waiting
		}
	}
	return message.Errorf("%w and did not come back within %v", ErrUnplugged, m.options.Patience)
}
