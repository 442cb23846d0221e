package driver

import (
	"context"
	"fmt"
	"math/bits"
	"slices"

	"lra1bench/driver/radio"
	"lra1bench/internal/message"
)

// Address identifies a module within its group.
type Address uint16

// Group identifies modules that hear each other.
type Group uint16

// Settings are what decides who hears a module and whom it hears.
type Settings struct {
	Mode      radio.Mode
	Channel   radio.Channel
	Power     radio.Power
	Group     Group
	Own, Peer Address
	// Encrypted uses the AES key that the module had, if any. Otherwise the key
	// is off until Close.
	Encrypted bool
	// AcceptsRelayed takes a relay's copy of a frame in, if that comes first. The module repeats nothing itself.
	AcceptsRelayed bool
}

// Registers are the settings under the firmware's names and in its codes, for
// putting back exactly what was there.
type Registers struct {
	Modem int32
	Bw    int32
	Sf    int32
	Cr    int32
	Pwr   int32
	Ch    int32
	Gid   int32
	Own   int32
	Dst   int32
	Ctrl  int32
	Echo  int32
	BrkCh int32
}

// registerNames leaves out the console's settings, which are read on their own.
var registerNames = []string{"Modem", "Bw", "Sf", "Cr", "Pwr", "Ch", "Gid", "Own", "Dst", "Ctrl"}

func (r *Registers) fields() []*int32 {
	return []*int32{&r.Modem, &r.Bw, &r.Sf, &r.Cr, &r.Pwr, &r.Ch, &r.Gid, &r.Own, &r.Dst, &r.Ctrl}
}

func (r *Registers) fill(values []int32) {
	for i, field := range r.fields() {
		*field = values[i]
	}
}

// Registers translates the settings into the firmware's codes.
func (s Settings) Registers() Registers {
	r := Registers{
		Bw: 7, Sf: 10, Cr: 1, Pwr: int32(s.Power), Ch: int32(s.Channel),
		Gid: int32(s.Group), Own: int32(s.Own), Dst: int32(s.Peer),
	}
	if s.Mode != radio.GFSK {
		r.Modem, r.Sf, r.Cr = 1, int32(s.Mode.SF()), int32(s.Mode.CR()-4)
		r.Bw = int32(5 + bits.Len(uint(s.Mode.BW()/radio.BW62)))
	}
	return r
}

func (r *Registers) settings(encrypted bool) Settings {
	s := Settings{
		Mode: radio.GFSK, Channel: radio.Channel(r.Ch), Power: radio.Power(r.Pwr),
		Group: Group(r.Gid), Own: Address(r.Own), Peer: Address(r.Dst), Encrypted: encrypted,
	}
	if r.Modem == 1 { // a maintenance-only bandwidth gives the zero Mode
		s.Mode, _ = radio.LoRa(int(r.Sf), radio.BW62<<uint32(r.Bw-6), int(r.Cr)+4)
	}
	return s
}

// radioLine starts from 125 kHz, which goes with every channel and spreading
// factor, so the module accepts each step whatever it was set to.
func (r *Registers) radioLine() string {
	line := fmt.Sprintf("Bw=7:Modem=%d:Ch=%d:Sf=%d:Cr=%d", r.Modem, r.Ch, r.Sf, r.Cr)
	if r.Bw != 7 {
		line += fmt.Sprintf(":Bw=%d", r.Bw)
	}
	return line + fmt.Sprintf(":Pwr=%d", r.Pwr)
}

func (r *Registers) addressLine() string {
	return fmt.Sprintf("Gid=%d:Own=%d:Dst=%d:Ctrl=$%X", r.Gid, r.Own, r.Dst, uint32(r.Ctrl))
}

func (r *Registers) line() string { return r.radioLine() + ":" + r.addressLine() }

func (r *Registers) consoleLine(hasBreakChar bool) string {
	if hasBreakChar {
		return fmt.Sprintf("BrkCh=%d:Echo=%d", r.BrkCh, r.Echo)
	}
	return fmt.Sprintf("Echo=%d", r.Echo)
}

// CommandLine returns what to type at a module, in any state, to set the mode,
// channel and power. It sets Bw twice only where no order of single assignments is safe.
func CommandLine(mode radio.Mode, channel radio.Channel, power radio.Power) string {
	r := Settings{Mode: mode, Channel: channel, Power: power}.Registers()

	// Each assignment is checked against the settings as they stand, so the order matters.
	const bw125, bw250 = 7, 8
	switch {
	case r.Bw <= bw125: // which goes with every channel and spreading factor
		return fmt.Sprintf("Bw=%d:Modem=%d:Ch=%d:Sf=%d:Cr=%d:Pwr=%d", r.Bw, r.Modem, r.Ch, r.Sf, r.Cr, r.Pwr)
	case slices.Contains(edgeChannels, channel):
		return r.radioLine()
	case r.Bw == bw250: // before Sf, which must stay at 10 or more while at 500 kHz
		return fmt.Sprintf("Ch=%d:Modem=%d:Bw=%d:Sf=%d:Cr=%d:Pwr=%d", r.Ch, r.Modem, r.Bw, r.Sf, r.Cr, r.Pwr)
	}
	return fmt.Sprintf("Ch=%d:Modem=%d:Sf=%d:Bw=%d:Cr=%d:Pwr=%d", r.Ch, r.Modem, r.Sf, r.Bw, r.Cr, r.Pwr)
}

// edgeChannels are those that some firmware refuses at 500 kHz, where a module may have been left.
var edgeChannels = []radio.Channel{24, 32, 33, 61}

// Configure applies settings in RAM and reads them back. They are applied again
// if the module reboots. After ErrRefused the earlier settings stay in force.
func (m *Module) Configure(ctx context.Context, s Settings) error {
	if m.settings != nil && *m.settings == s {
		return nil
	}
	if !s.Mode.Known() {
		return message.Errorf("the settings name no mode")
	}
	if s.AcceptsRelayed && m.foundRelay == nil {
		return m.named(message.Errorf("this firmware cannot receive through a relay: use another module, or update it"))
	}
	if m.retune(ctx, s) {
		m.settings = &s
		return nil
	}
	if err := m.apply(ctx, m.registers(s), s.Encrypted); err != nil {
		m.inStep = false // the line may have stopped halfway
		return err
	}
	m.settings = &s
	return nil
}

func (m *Module) registers(s Settings) Registers {
	r := s.Registers()
	r.Ctrl = m.found.Ctrl &^ interferingCtrl
	if s.AcceptsRelayed {
		r.Ctrl |= relayedCtrl
	}
	return r
}

// relayedCtrl is the Ctrl bit without which relayed frames are ignored.
const relayedCtrl = 0x40000

// settingRequest sets everything in one line, so that no reboot can come between.
func (m *Module) settingRequest(r Registers, encrypted bool) request {
	line := "RxStop:" + r.line()
	if r.Ctrl&relayedCtrl != 0 && r != m.found && m.foundRelay != nil { // Close puts Hop back
		line += ":Hop=0"
	}
	return m.keyed(request{do: line, values: registerNames}, encrypted)
}

// keyed makes q also set the AES key that was found, or turn it off.
func (m *Module) keyed(q request, encrypted bool) request {
	switch {
	case m.hasKey && encrypted && m.key != "":
		q.do, q.secret = q.do+`:AesKey=$"`+m.key+`"`, true
	case m.hasKey:
		q.do += `:AesKey=""`
	}
	return q
}

func (m *Module) apply(ctx context.Context, r Registers, encrypted bool) error {
	m.listening = false
	a, err := m.ask(ctx, m.settingRequest(r, encrypted))
	if err != nil {
		return err
	}
	if !slices.EqualFunc(r.fields(), a.values, func(want *int32, got int32) bool { return *want == got }) {
		return m.named(refusal("%v read back as %v", registerNames, a.values))
	}
	return nil
}
