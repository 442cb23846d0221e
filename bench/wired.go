package bench

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"time"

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
	for end := 0; end < 2 && err == nil; end++ {
		noise[end], err = ReadNoise(ctx, w.modules[end], w.air.Channel)
	}
	return noise, err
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
	payload := append(binary.LittleEndian.AppendUint32(nil, w.sequence), make([]byte, w.air.Payload)...)[:w.air.Payload]

	if err := receiver.Listen(ctx); err != nil {
		return nil, err
	}
	packet := probe.Packet(w.Clock().Now(), probe.Direction, Lost)
	if err := sender.Send(ctx, payload); errors.Is(err, driver.ErrBlocked) {
		packet.Outcome = Blocked
		return []*Packet{packet}, nil
	} else if err != nil {
		return nil, errors.Join(err, w.letPass(ctx, probe.Mode, err))
	}
	got, err := w.collect(ctx, receiver, probe.Mode)
	switch {
	case err != nil:
		return nil, err
	case got == nil:
	case got.Source != wiredAddresses[from] || !bytes.Equal(got.Payload, payload):
		return nil, ErrDisturbed // the module holds one packet, so ours had no chance
	default:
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

// collect asks twice before it calls a packet lost, since the receiver may still
// be decoding the last symbols when the sender is done.
func (w *wired) collect(ctx context.Context, receiver *driver.Module, mode radio.Mode) (*driver.Packet, error) {
	if got, err := receiver.Poll(ctx); got != nil || err != nil {
		return got, err
	}
	if err := w.Clock().Sleep(ctx, 5*time.Millisecond+mode.Airtime(w.air.Channel, 0)/12); err != nil {
		return nil, err
	}
	return receiver.Poll(ctx)
}
