package driver

import (
	"bytes"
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
	// Relaying is nil if it is not known, as with a firmware that cannot relay.
	Relaying *Relaying
}

// Relaying is the settings by which a module repeats frames, under the firmware's names.
type Relaying struct{ Hop, FwdConf int32 }

func (r *Relaying) line() string { return fmt.Sprintf("Hop=%d:FwdConf=%d", r.Hop, r.FwdConf) }

// readRelaying runs r, and reads the settings in the same line.
func (m *Module) readRelaying(ctx context.Context, r request) (*Relaying, error) {
	r.values = []string{"Hop", "FwdConf"}
	a, err := m.ask(ctx, r)
	if errors.Is(err, ErrRefused) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	return &Relaying{a.values[0], a.values[1]}, nil
}

// satisfies reports whether s has all that want specifies.
func (s Setup) satisfies(want Setup) bool {
	sameRelaying := s.Relaying == nil || want.Relaying == nil || *s.Relaying == *want.Relaying
	return sameRelaying && s.Registers == want.Registers && bytes.Equal(s.Auto, want.Auto)
}

// UnsavedKey reports whether the AES key that was found is not the one in flash. It follows SavedSetup.
func (m *Module) UnsavedKey() bool { return m.key != "" && m.key != m.savedKey }

// FoundSetup returns the setup that was in RAM when New took the module over.
// It must be called before the saved setup is read or written.
func (m *Module) FoundSetup(ctx context.Context) (Setup, error) {
	auto, err := m.readAuto(ctx, "")
	return Setup{Registers: m.found, Auto: auto, Keyed: m.key != "", Relaying: m.foundRelay}, err
}

// SavedSetup returns the setup in flash. Reading it drops a pass key that was not
// saved, which nothing can show beforehand; Options.Notify is then told.
func (m *Module) SavedSetup(ctx context.Context) (s Setup, err error) {
	if err := m.watchPassKey(ctx); err != nil {
		return s, err
	}
	if s, err = m.readSaved(ctx); err != nil {
		return s, err
	}
	return s, m.watchPassKey(ctx)
}

func (m *Module) readSaved(ctx context.Context) (s Setup, err error) {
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
		if text, err := checkedKey(key); s.Keyed && err == nil {
			m.savedKey = text
		}
	}
	if s.Relaying, err = m.readRelaying(ctx, m.fromFlash(request{})); err != nil {
		return s, err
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

// SaveSetup writes s to flash, unless that holds it already, and checks it. The AES key
// in flash stays as it is, and so do maintenance values: see CheckSave. After
// ErrGlitch the firmware may have erased both its settings and its program. Another
// call then writes the key again.
func (m *Module) SaveSetup(ctx context.Context, s Setup) error {
	if done, err := m.holdsSetup(ctx, s); done || err != nil {
		return err
	}
	saved, err := m.loadSavedState(ctx)
	if err != nil {
		return err
	}
	if err := saved.admits(s.Registers); err != nil {
		return m.named(err)
	}

	if err := m.writeSetup(ctx, s, saved.Registers); err != nil {
		return err
	}
	if done, err := m.holdsSetup(ctx, s); done || err != nil {
		return err
	}
	return m.named(message.Errorf("%w: the settings in flash differ from what was written", ErrGlitch))
}

func (m *Module) holdsSetup(ctx context.Context, s Setup) (bool, error) {
	saved, err := m.SavedSetup(ctx)
	keyKept := saved.Keyed || m.savedKey == ""
	return err == nil && keyKept && saved.satisfies(s), err
}

// writeSetup needs two lines. A restart clears X, so that the second does not save half of it.
func (m *Module) writeSetup(ctx context.Context, s Setup, saved Registers) error {
	first := "X=1:" + autoAssignment(s.Auto)
	if m.savedKey != "" {
		first += `:AesKey=$"` + m.savedKey + `"`
	}
	if _, err := m.ask(ctx, m.fromFlash(request{do: first, secret: true})); err != nil {
		return err
	}

	statements := []string{s.lineFrom(saved)}
	if s.Relaying != nil && m.foundRelay != nil {
		statements = append(statements, s.Relaying.line())
	}
	ours := Registers{Echo: 1, BrkCh: 3}
	statements = append(statements, s.consoleLine(m.hasBreakChar), "Ssave", ours.consoleLine(m.hasBreakChar))
	second := "If X Then " + strings.Join(statements, ":") + ":EndIf"
	a, err := m.ask(ctx, request{do: second, values: []string{"X"}, takes: flashTime})
	if err == nil && a.values[0] == 0 {
		m.options.Notify(fmt.Sprintf("%s restarted while its settings were being saved, so they are saved again. "+
			"Check any that a backup does not hold, such as Baud and those of LoRaWAN", m.options.Name))
		return m.named(ErrGlitch)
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
	if m.foundRelay != nil {
		m.foundRelay = s.Relaying
	}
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
