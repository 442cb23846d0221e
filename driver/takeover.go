package driver

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"
)

const (
	// deafest outlasts a Send, which cannot be interrupted: up to 4.9 s of pause,
	// carrier sense and frame.
	deafest = 6 * time.Second
	knock   = 250 * time.Millisecond
	// interferingCtrl are the Ctrl bits for output format, CRC reports, reset on
	// error, send-only and forwarding. The rest concern the user's wiring.
	interferingCtrl = 0xC018F
)

var errOtherModule = errors.New("a different module is on the port now: plug the first one back in")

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
	if err := m.greet(ctx); err != nil {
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

// greet stops whatever the module is doing, and has it work out a sum: a prompt
// alone might be a stranger's payload, printed by a running Recv.
func (m *Module) greet(ctx context.Context) error {
	var said []byte
	start := m.clock.Now()
	m.trace.wary = true
	for try := 0; m.clock.Now().Sub(start) < deafest; try++ {
		prompted, err := m.interrupt(ctx, try)
		if said = append(said, m.heard...); err != nil {
			return err
		}
		if !prompted {
			continue
		}
		m.greetings++
		challenge := 1000 + m.greetings
		output, err := m.runBlind(ctx, fmt.Sprintf("?Sn,Echo,%d+Sn+Echo", challenge))
		if err != nil && !errors.Is(err, ErrGlitch) {
			return err
		}
		if a, ok := parseAnswer(output, 2, challenge); ok {
			m.trace.mute(false)
			m.trace.wary = false
			return m.recognise(int(a.values[0]), a.values[1])
		}
	}
	return m.diagnose(said)
}

// interrupt tries harder each time, and reports whether a prompt ended the output.
func (m *Module) interrupt(ctx context.Context, try int) (prompted bool, err error) {
	m.heard = m.heard[:0]
	if try%4 == 2 { // for Comm, or another BrkCh
		_ = m.port.Break(20 * time.Millisecond) // not every bridge can
	}
	keys := ctrlC
	if try%8 == 7 { // an idle prompt that ignores both
		keys = "\r"
	}
	if err := m.write(keys); err != nil {
		return false, err
	}
	return m.listen(ctx, knock+64*m.byteTime, func(quiet bool) bool { return quiet && bytes.HasSuffix(m.heard, []byte(">")) })
}

func (m *Module) recognise(serial int, echo int32) error {
	if !m.met {
		m.met, m.info.Serial, m.found.Echo = true, serial, echo
	}
	if serial != m.info.Serial {
		return errOtherModule
	}
	return nil
}

// diagnose says what a device that gave no prompt may be.
func (m *Module) diagnose(said []byte) error {
	said = slices.DeleteFunc(said, func(c byte) bool { return c == ctrlC[0] || c == '\r' || c == '\n' })
	readable := slices.DeleteFunc(slices.Clone(said), func(c byte) bool { return c < ' ' || c > '~' })
	switch {
	case len(said) == 0:
		return fmt.Errorf("%w at %d baud: check the port, the module's power, that TX and RX are crossed, and --baud. "+
			"If its program sleeps, reset it and try again within 5 s", ErrSilent, m.options.Baud)
	case len(readable)*4 < len(said)*3:
		return fmt.Errorf("%w at %d baud, only rubbish: the baud rate is wrong; give the module's with --baud", ErrSilent, m.options.Baud)
	case bytes.Contains(said, []byte("GGA,")) || bytes.Contains(said, []byte("RMC,")):
		return fmt.Errorf("%w but a GPS receiver: give it as --gps-port", ErrNotLRA1)
	case m.trace.muted:
		return errNoisy
	}
	return fmt.Errorf("%w, or runs a program that ignores Ctrl-C (it said %+.60q): check `lra1bench ports`, "+
		"or reset the module and try again within 5 s", ErrNotLRA1, longHex.ReplaceAllString(redact(string(readable)), "(withheld)"))
}

// reconnect waits for the same module to come back.
func (m *Module) reconnect(ctx context.Context) error {
	if m.options.Redial == nil {
		return ErrUnplugged
	}
	m.options.Notify(m.options.Name + " was unplugged: waiting for it to come back")
	for start := m.clock.Now(); m.options.Patience == 0 || m.clock.Now().Sub(start) < m.options.Patience; {
		if err := m.clock.Sleep(ctx, knock); err != nil {
			return err
		}
		port, err := m.options.Redial()
		if err != nil || m.attach(port) != nil {
			continue
		}
		if err = m.greet(ctx); err == nil {
			m.options.Notify(m.options.Name + " is back")
			return nil
		}
		if m.port != nil {
			_ = m.lost(err) // another device: keep waiting
		}
	}
	return fmt.Errorf("%w and did not come back within %v", ErrUnplugged, m.options.Patience)
}
