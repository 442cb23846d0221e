package driver

import (
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"strings"

	"lra1bench/internal/message"
)

// Setup is all that Ssave keeps and a user may have changed, except the AES key,
// which stays in the module.
type Setup struct {
	Registers
	Auto []byte
	// Keyed tells whether an AES key is set.
	Keyed bool
}

// FoundSetup returns the setup that was in RAM when New took the module over.
// It must be called before the saved setup is read or written.
func (m *Module) FoundSetup(ctx context.Context) (Setup, error) {
	auto, err := m.readAuto(ctx, "")
	return Setup{Registers: m.found, Auto: auto, Keyed: m.key != ""}, err
}

// SavedSetup returns the setup in flash.
func (m *Module) SavedSetup(ctx context.Context) (s Setup, err error) {
	live, err := m.readAuto(ctx, "")
	if err != nil {
		return s, err
	}
	if err := m.requireSavedP2P(ctx); err != nil {
		return s, err
	}
	a, err := m.ask(ctx, m.fromFlash(request{values: append([]string{"Y"}, registerNames...)}))
	if err != nil {
		return s, err
	}
	s.Echo = a.values[0]
	s.fill(a.values[1:])
	if m.hasBreakChar {
		if a, err = m.ask(ctx, m.fromFlash(request{values: []string{"BrkCh"}})); err != nil {
			return s, err
		}
		s.BrkCh = a.values[0]
	}
	if m.hasKey {
		key, err := m.askText(ctx, m.fromFlash(request{do: "?AesKey", secret: true}))
		if err != nil {
			return s, err
		}
		s.Keyed = len(key) > 0
	}
	if s.Auto, err = m.readAuto(ctx, loadSaved); err != nil {
		return s, err
	}
	return s, m.setAuto(ctx, live)
}

func (m *Module) requireSavedP2P(ctx context.Context) error {
	a, err := m.ask(ctx, m.fromFlash(request{do: "Y=Wan_Mode:If Y Then Wan_Mode=0:EndIf", values: []string{"Y"}}))
	switch {
	case errors.Is(err, ErrRefused): // a firmware without LoRaWAN
		return nil
	case err == nil && a.values[0] != 0:
		return m.named(message.Errorf("%w at power-on: %v", ErrLoRaWAN, leaveLoRaWAN))
	}
	return err
}

// loadSaved notes the saved echo setting in Y, and turns echo on again.
const loadSaved = "Sload:Y=Echo:Echo=1:"

func (m *Module) fromFlash(r request) request {
	m.settings = nil // Sload replaces them
	r.do = strings.TrimSuffix(loadSaved+r.do, ":")
	return r
}

// SaveSetup writes s to flash and checks it. The AES key in flash stays as it is,
// and so do maintenance values: see CheckSave.
func (m *Module) SaveSetup(ctx context.Context, s Setup) error {
	saved, err := m.loadSavedState(ctx)
	if err != nil {
		return err
	}
	if err := saved.admits(s.Registers); err != nil {
		return m.named(err)
	}

	// Two lines are needed, and a reboot between them shows in the check below.
	if _, err := m.ask(ctx, m.fromFlash(request{do: autoAssignment(s.Auto), secret: true})); err != nil {
		return err
	}
	save := s.lineFrom(saved.Registers) + ":" + s.consoleLine(m.hasBreakChar) + ":Ssave:" + (&Registers{Echo: 1, BrkCh: 3}).consoleLine(m.hasBreakChar)
	if _, err := m.ask(ctx, request{do: save, takes: flashTime}); err != nil {
		return err
	}
	got, err := m.SavedSetup(ctx)
	if err == nil && (got.Registers != s.Registers || string(got.Auto) != string(s.Auto)) {
		return m.named(message.Errorf("%w: the settings in flash differ from what was written", ErrGlitch))
	}
	return err
}

// LeaveSetup makes s, with the key that is in flash, what Close leaves in RAM.
func (m *Module) LeaveSetup(ctx context.Context, s Setup) error {
	saved, err := m.loadSavedState(ctx)
	if err != nil {
		return err
	}
	m.found, m.foundOffGrid, m.key = s.Registers, 0, ""
	if s.tunedLike(saved.Registers) {
		m.foundOffGrid = saved.offGrid
	}

	if m.hasKey && s.Keyed {
		key, err := m.askText(ctx, m.fromFlash(request{do: "?AesKey", secret: true}))
		if err != nil {
			return err
		}
		if m.key, err = checkedKey(key); err != nil {
			return m.named(err)
		}
	}
	return m.setAuto(ctx, s.Auto)
}

func (m *Module) setAuto(ctx context.Context, auto []byte) error {
	_, err := m.ask(ctx, request{do: autoAssignment(auto), secret: true})
	return err
}

// autoAssignment uses hex wherever the text could end the string or the line.
func autoAssignment(auto []byte) string {
	if text := string(auto); printable(text) == text && !strings.Contains(text, `"`) {
		return `Auto="` + text + `"`
	}
	return fmt.Sprintf(`Auto=$"%x"`, auto)
}

// readAuto reads the line as hex: it is the user's text, and may hold anything.
func (m *Module) readAuto(ctx context.Context, first string) ([]byte, error) {
	text, err := m.askText(ctx, request{do: first + "$?Auto;:?", secret: true})
	if errors.Is(err, ErrRefused) { // older firmware may print it only as it is
		text, err = m.askText(ctx, request{do: first + "?Auto", secret: true})
		return []byte(strings.Join(text, "")), err
	} else if err != nil {
		return nil, err
	}
	auto, err := hex.DecodeString(strings.Join(text, ""))
	return auto, m.named(err)
}

// checkedKey admits only hex, since the key is typed back into the console.
func checkedKey(lines []string) (string, error) {
	key := strings.Join(lines, "")
	if _, err := hex.DecodeString(key); err != nil {
		return "", errors.New(`the AES key cannot be read, so could not be put back: clear it with AesKey="" first`)
	}
	return key, nil
}
