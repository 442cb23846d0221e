package driver

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"strings"
	"time"

	"lra1bench/driver/radio"
)

// ErrBlocked means that carrier sense found the channel busy, so nothing was sent.
var ErrBlocked = errors.New("the channel is busy")

// Values of the firmware's Stat.
const (
	statSent     = 0
	statBusy     = 4
	statTooLong  = 5
	statTimeout  = 8
	statReceived = 10
)

// inlineBytes is how much payload fits as hex on a line with the other statements.
const inlineBytes = 48

// Packet is a received frame.
type Packet struct {
	Source  Address
	Payload []byte
	// RSSI already includes a negative SNR.
	RSSI radio.DBm
	// SNR is nil in GFSK, and on firmware that does not report it.
	SNR *radio.DB
}

// Send transmits one frame, and returns when it has left.
func (m *Module) Send(ctx context.Context, payload []byte) error {
	_, err := m.transmit(ctx, payload, request{values: []string{"Stat"}})
	return err
}

// Call transmits one frame and listens at once, which a computer could not order
// in time. It returns the first packet that ends within the window, or nil.
func (m *Module) Call(ctx context.Context, payload []byte, window time.Duration) (*Packet, error) {
	r := m.packetRequest()
	r.do, r.takes = fmt.Sprintf("If Stat=0 Then Recv %d:EndIf", max(window.Milliseconds(), 1)), window+window/10
	a, err := m.transmit(ctx, payload, r)
	if err != nil {
		return nil, err
	}
	return m.packet(a)
}

// Listen starts receiving in the background. The module keeps the first packet
// for Poll, and drops later ones until Listen is called again.
func (m *Module) Listen(ctx context.Context) error {
	if m.settings == nil {
		return errUnconfigured
	}
	_, err := m.ask(ctx, request{do: "Recv 0"})
	m.listening = err == nil
	return err
}

// Poll returns the packet received since Listen, or nil. After ErrGlitch the
// module may not have listened throughout, and Listen must be called again.
func (m *Module) Poll(ctx context.Context) (*Packet, error) {
	// A packet's own arrival can spoil a poll, so giving up at once would favour
	// losses. Ctrl-C leaves reception alone, and the mark still shows a reboot.
	for try := 0; m.listening && m.inStep && try < 3; try++ {
		a, err := m.send(ctx, m.packetRequest())
		if err == nil {
			var p *Packet
			if p, err = m.packet(a); err == nil {
				return p, nil
			}
		}
		if !m.passing(err) {
			return nil, m.named(err)
		}
		m.inStep = m.inStep || m.port != nil && m.greet(ctx) == nil
	}
	m.inStep = false
	return nil, m.named(cmp.Or(ctx.Err(), ErrGlitch))
}

// Noise returns the peak level on the channel over 200 ms, or nil if the
// firmware cannot tell. It ends listening.
func (m *Module) Noise(ctx context.Context) (*radio.DBm, error) {
	m.listening = false
	level, known, err := m.optional(ctx, "Sens")
	if !known {
		return nil, err
	}
	return new(radio.DBm(level)), nil
}

var errUnconfigured = errors.New("the module is not configured yet")

// transmit runs r right after sending. Its first value must be Stat.
func (m *Module) transmit(ctx context.Context, payload []byte, r request) (answer, error) {
	if m.settings == nil {
		return answer{}, errUnconfigured
	}
	s := *m.settings
	if err := s.Mode.Fits(s.Channel, len(payload)); err != nil {
		return answer{}, fmt.Errorf("%v: %w", s.Mode, err)
	}
	send, err := m.stage(ctx, payload)
	if err != nil {
		return answer{}, err
	}
	timing := s.Mode.Timing(s.Channel, len(payload))
	sending := max(m.pausedUntil.Sub(m.clock.Now()), 0) + radio.BusyWait + timing.Sense + timing.Airtime
	r.do, r.takes = strings.TrimSuffix(send+":"+r.do, ":"), r.takes+sending+sending/10
	m.listening = false
	a, err := m.once(ctx, r)
	if next := m.clock.Now().Add(timing.Pause); next.After(m.pausedUntil) {
		m.pausedUntil = next
	}
	if err != nil {
		return answer{}, err
	}
	switch stat := a.values[0]; stat {
	case statSent, statTimeout, statReceived:
		return a, nil
	case statBusy:
		return answer{}, ErrBlocked
	case statTooLong:
		return answer{}, m.named(refusal{fmt.Sprintf("%d bytes are too long for %v", len(payload), s.Mode)})
	default:
		return answer{}, m.named(fmt.Errorf("%w: the transmitter reported Stat=%d", ErrGlitch, stat))
	}
}

// stage returns the statements that send payload. What does not fit on the line
// is put into the send buffer first, unless it is still there.
func (m *Module) stage(ctx context.Context, payload []byte) (string, error) {
	if len(payload) <= inlineBytes {
		return fmt.Sprintf(`Send $"%x"`, payload), nil
	}
	if err := m.ready(ctx); err != nil {
		return "", m.named(err)
	}
	head, tail := payload[:inlineBytes], payload[inlineBytes:]
	if !bytes.Equal(tail, m.padding) || m.settings.Encrypted { // encryption overwrites the buffer
		m.padding = nil
		words := append(bytes.Clone(tail), 0)
		var line []string
		for i := 0; i < len(tail); i += 2 {
			line = append(line, fmt.Sprintf("Txdw(%d)=%d", 8+inlineBytes+i, binary.LittleEndian.Uint16(words[i:])))
			if len(line) == 14 || i+2 >= len(tail) {
				if _, err := m.once(ctx, request{do: strings.Join(line, ":")}); err != nil {
					return "", err
				}
				line = nil
			}
		}
		m.padding = bytes.Clone(tail)
	}
	return fmt.Sprintf(`Txd=$"%x":Txd(7)=%d:Send`, head, len(payload)), nil
}

// packetRequest prints the payload twice, as its check against serial errors.
func (m *Module) packetRequest() request {
	r := request{values: []string{"Stat", "Rssi", "Rxdw(2)"}, then: "$?Rxd;:$?Rxd;:?", prints: 4 * radio.MaxPayload}
	if m.info.HasSNR && m.settings != nil && m.settings.Mode != radio.GFSK {
		r.values = append(r.values, "Snr")
	}
	return r
}

func (m *Module) packet(a answer) (*Packet, error) {
	if a.values[0] != statReceived {
		return nil, nil
	}
	twice, err := hex.DecodeString(strings.Join(a.text, ""))
	payload := twice[:len(twice)/2]
	if err != nil || !bytes.Equal(payload, twice[len(payload):]) {
		return nil, m.named(ErrGlitch)
	}
	p := &Packet{RSSI: radio.DBm(a.values[1]), Source: Address(a.values[2]), Payload: payload}
	if len(a.values) > 3 {
		p.SNR = new(radio.DB(a.values[3]))
	}
	return p, nil
}
