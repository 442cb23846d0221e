package driver

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"lra1bench/driver/radio"
	"lra1bench/internal/message"
)

// MaintenanceValue is a setting that the firmware accepts only in maintenance
// mode, which this package never enters. Only flash can bring it back.
type MaintenanceValue struct {
	Name  string // the firmware's: Pwr, Bw or Frq
	Value int32
}

func (v MaintenanceValue) String() string { return fmt.Sprintf("%s=%d", v.Name, v.Value) }

// MaintenanceError names the values that Configure would replace. It wraps
// ErrMaintenance.
type MaintenanceError struct {
	Values []MaintenanceValue
	// Saved is true if they are known to be in flash, so that Close or a reset
	// restores them. Otherwise nobody can tell: reading flash would replace them.
	Saved bool
}

func (e *MaintenanceError) Error() string {
	if e.Saved {
		return fmt.Sprintf("the module has %s, which only maintenance mode can set. Measuring replaces that in RAM, and "+
			"the saved settings bring it back at the end or at a reset. To clear it for good, type %s:Ssave in a terminal program",
			listValues(e.Values), ordinaryLine(e.Values))
	}
	return fmt.Sprintf("the module has %s, which only maintenance mode can set. If that was saved with Ssave, it comes back "+
		"at the end or at a reset; if not, measuring loses it. To keep it, type Ssave in a terminal program; to clear it, %s:Ssave",
		listValues(e.Values), ordinaryLine(e.Values))
}

func (e *MaintenanceError) Unwrap() error { return ErrMaintenance }

func listValues(values []MaintenanceValue) string {
	texts := make([]string, len(values))
	for i, v := range values {
		texts[i] = v.String()
	}
	return strings.Join(texts, ", ")
}

// ordinaryLine is what a user types to be rid of the values.
func ordinaryLine(values []MaintenanceValue) string {
	ordinary := map[string]string{"Pwr": "Pwr=13", "Bw": "Bw=7", "Frq": "Ch=Ch"}
	statements := make([]string, len(values))
	for i, v := range values {
		statements[i] = ordinary[v.Name]
	}
	return strings.Join(statements, ":")
}

// CheckLive returns a *MaintenanceError if the settings that New found hold a
// value that cannot be typed back, or nil. It does not touch the module. Call it
// before Configure and before the saved setup is read or written, and go on only
// if the user agrees.
func (m *Module) CheckLive() error {
	values := m.foundState().maintenance()
	if len(values) == 0 {
		return nil
	}
	return m.named(&MaintenanceError{Values: values, Saved: m.info.JustStarted})
}

// CheckSave returns an error that wraps ErrMaintenance if SaveSetup would refuse
// s. A maintenance value that s shares with flash is no obstacle: it stays there.
// Like SavedSetup, it replaces the settings in RAM until Close.
func (m *Module) CheckSave(ctx context.Context, s Setup) error {
	saved, err := m.loadSavedState(ctx)
	if err != nil {
		return err
	}
	return m.named(saved.admits(s.Registers))
}

// state is the registers, and the frequency if that does not follow from them.
type state struct {
	Registers
	offGrid int32 // Frq, or 0
}

// Codes of Bw.
const (
	narrowestBw = 6
	bondedBw    = 8
)

func (m *Module) foundState() state { return state{m.found, m.foundOffGrid} }

func (s state) maintenance() (values []MaintenanceValue) {
	if s.Pwr > int32(radio.MaxPower) {
		values = append(values, MaintenanceValue{"Pwr", s.Pwr})
	}
	if s.Bw < narrowestBw {
		values = append(values, MaintenanceValue{"Bw", s.Bw})
	}
	if s.offGrid != 0 {
		values = append(values, MaintenanceValue{"Frq", s.offGrid})
	}
	return values
}

// missingFrom returns the maintenance values that other lacks.
func (s state) missingFrom(other state) []MaintenanceValue {
	present := other.maintenance()
	return slices.DeleteFunc(s.maintenance(), func(v MaintenanceValue) bool { return slices.Contains(present, v) })
}

// admits says why r cannot be written over these saved settings, or returns nil.
func (s state) admits(r Registers) error {
	next := state{Registers: r}
	if r.tunedLike(s.Registers) {
		next.offGrid = s.offGrid
	}
	if missing := next.missingFrom(s); len(missing) > 0 {
		return message.Errorf("%w: %s cannot be written to flash. Set and save that in maintenance mode, then try again",
			ErrMaintenance, listValues(missing))
	}
	if lost := s.missingFrom(next); len(lost) > 0 {
		return message.Errorf("%w: %s in flash would be lost for good. To give that up, type Sload:%s:Ssave in a terminal program, then try again",
			ErrMaintenance, listValues(lost), ordinaryLine(lost))
	}
	return nil
}

// tunedLike compares the registers whose assignment overwrites Frq.
func (r *Registers) tunedLike(other Registers) bool {
	return r.Modem == other.Modem && r.Ch == other.Ch && r.Bw == other.Bw
}

// onGrid reports whether frq is the channel's frequency, in Hz or, as the
// vendor's manual has it, in kHz.
func (r *Registers) onGrid(frq int32) bool {
	kHz := 915_800 + 200*r.Ch
	if r.Modem != 0 && r.Bw == bondedBw {
		kHz += 100
	}
	return frq == kHz || frq == kHz*1000
}

// lineFrom is line for a module that holds now. It types no maintenance value,
// and leaves in place those that r shares with now.
func (r *Registers) lineFrom(now Registers) string {
	var statements []string
	switch {
	case r.tunedLike(now):
		statements = append(statements, fmt.Sprintf("Sf=%d", r.Sf))
	case r.Bw < narrowestBw && r.Bw == now.Bw:
		statements = append(statements, fmt.Sprintf("Modem=%d:Ch=%d:Sf=%d", r.Modem, r.Ch, r.Sf))
	default:
		statements = append(statements, fmt.Sprintf("Bw=7:Modem=%d:Ch=%d:Sf=%d:Bw=%d", r.Modem, r.Ch, r.Sf, max(r.Bw, narrowestBw)))
	}
	if r.Pwr != now.Pwr {
		statements = append(statements, fmt.Sprintf("Pwr=%d", min(r.Pwr, int32(radio.MaxPower))))
	}
	statements = append(statements, fmt.Sprintf("Cr=%d", r.Cr), r.addressLine())
	return strings.Join(statements, ":")
}

// readState runs r, and reads the settings in the same line.
func (m *Module) readState(ctx context.Context, r request) (s state, err error) {
	r.values = registerNames
	if m.hasFrq {
		r.values = append(slices.Clip(registerNames), "Frq")
	}
	a, err := m.ask(ctx, r)
	if err != nil {
		return s, err
	}

	s.fill(a.values)
	if frq := a.values[len(a.values)-1]; m.hasFrq && !s.onGrid(frq) {
		s.offGrid = frq
	}
	return s, nil
}

// loadSavedState replaces the settings in RAM, all but the Auto line, with those in flash.
func (m *Module) loadSavedState(ctx context.Context) (state, error) {
	auto, err := m.readAuto(ctx, "")
	if err != nil {
		return state{}, err
	}
	if err := m.requireSavedP2P(ctx); err != nil {
		return state{}, err
	}
	saved, err := m.readState(ctx, m.fromFlash(request{}))
	if err != nil {
		return state{}, err
	}
	return saved, m.setAuto(ctx, auto)
}

// putBack restores the radio's settings and the key. Maintenance values that have
// been replaced are fetched from flash; any that flash lacks are returned.
func (m *Module) putBack(ctx context.Context) (lost []MaintenanceValue, err error) {
	want := m.foundState()
	if len(want.maintenance()) == 0 {
		return nil, m.apply(ctx, m.found, true)
	}

	m.listening = false
	now, err := m.readState(ctx, request{})
	if err == nil && len(want.missingFrom(now)) > 0 {
		now, err = m.loadSavedState(ctx)
	}
	if err != nil {
		return nil, err
	}

	got, err := m.readState(ctx, m.keyed(request{do: "RxStop:" + want.lineFrom(now.Registers)}, true))
	if err != nil {
		return nil, err
	}
	lost = want.missingFrom(got)
	got.Echo, got.BrkCh = want.Echo, want.BrkCh // handBack sets these
	if len(lost) == 0 && got != want {
		return nil, m.named(message.Errorf("the settings read back differently"))
	}
	return lost, nil
}
