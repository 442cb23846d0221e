package bench

import (
	"context"
	"encoding/binary"
	"errors"

	"lra1bench/driver"
	"lra1bench/driver/radio"
)

var wiredAddresses = [2]driver.Address{0xB001, 0xB002}

// wired is a Link with both modules on this computer.
type wired struct {
	modules  [2]*driver.Module
	air      Air
	sequence uint32
}

// NewWired returns the Link between two modules on this computer.
func NewWired(near, far *driver.Module, air Air) Link {
	return &wired{modules: [2]*driver.Module{near, far}, air: air, sequence: uint32(near.Clock().Now().UnixMilli())}
}

func (w *wired) FarSerial() int      { return w.modules[1].Info().Serial }
func (w *wired) Answering() bool     { return false }
func (w *wired) Clock() driver.Clock { return w.modules[0].Clock() }

func (w *wired) Settle(context.Context) ([]*Packet, bool, error) { return nil, true, nil }
func (w *wired) Leave(context.Context) ([]*Packet, error)        { return nil, nil }

func (w *wired) configure(ctx context.Context, s Setting) error {
	for end, m := range w.modules {
		if err := m.Configure(ctx, w.air.Settings(s, wiredAddresses[end], wiredAddresses[1-end])); err != nil {
			return err
		}
	}
	return nil
}

func (w *wired) Check(ctx context.Context, mode radio.Mode) error {
	return w.configure(ctx, Setting{mode, radio.MaxPower})
}

func (w *wired) Noise(ctx context.Context) (noise [2]*radio.DBm, err error) {
	for _, m := range w.modules {
		if err := m.Configure(ctx, noiseSettings(w.air.Channel)); err != nil {
			return noise, err
		}
	}
	return w.modules[0].NoiseWith(ctx, w.modules[1])
}

func (w *wired) payload(sequence uint32) []byte {
	return append(binary.LittleEndian.AppendUint32(nil, sequence), make([]byte, w.air.Payload)...)[:w.air.Payload]
}

func (w *wired) Exchange(ctx context.Context, probe Probe) ([]*Packet, error) {
	if err := w.configure(ctx, probe.Setting); err != nil {
		return nil, err
	}
	from := 0
	if probe.Direction == Back {
		from = 1
	}
	sender, receiver := w.modules[from], w.modules[1-from]

	w.sequence++
	var reply []byte
	if probe.Direction == Out || probe.Left > 1 { // the ends take turns
		reply = w.payload(w.sequence + 1)
	}

	packet := probe.Packet(w.Clock().Now(), probe.Direction, Lost)
	got, err := sender.SendTo(ctx, receiver, w.payload(w.sequence), reply)
	switch {
	case errors.Is(err, driver.ErrBlocked):
		packet.Outcome = Blocked
	case errors.Is(err, driver.ErrOtherPacket):
		return nil, ErrDisturbed
	case err != nil:
		return nil, errors.Join(err, w.letPass(ctx, probe.Mode, err))
	case got != nil:
		packet.Outcome, packet.RSSI, packet.SNR = Received, &got.RSSI, got.SNR
	}
	return []*Packet{packet}, nil
}

// letPass waits until a frame that may be on its way cannot meet the next one.
func (w *wired) letPass(ctx context.Context, mode radio.Mode, cause error) error {
	if !errors.Is(cause, driver.ErrGlitch) {
		return nil
	}
	return w.Clock().Sleep(ctx, radio.BusyWait+w.air.Timing(mode).Total())
}
