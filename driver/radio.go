package driver

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"strings"
	"time"

	"lra1bench/driver/radio"
	"lra1bench/internal/message"
)

// ErrBlocked means that carrier sense found the channel busy, so nothing was sent.
var ErrBlocked = message.Errorf("the channel is busy")

// Values of the firmware's Stat.
const (
	statSent     = 0
	statBusy     = 4
	statTooLong  = 5
	statTimeout  = 8
	statReceived = 10
)

// payloadAt is where the payload starts in the send and receive buffers.
const payloadAt = 8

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
	// Hops counts the relays that it came through. The levels are those of the last hop.
	Hops int
}

// Send transmits one frame, and returns when it has left.
func (m *Module) Send(ctx context.Context, payload []byte) error {
	_, err := m.transmit(ctx, payload, sendRequest(false))
	return err
}

// Call transmits one frame and listens at once, which a computer could not order
// in time. It returns the first packet that ends within the window, or nil.
func (m *Module) Call(ctx context.Context, payload []byte, window time.Duration) (*Packet, error) {
	return m.CallAhead(ctx, payload, nil, window)
}

// CallAhead is Call, and meanwhile types the call that is likely to follow, with
// the payload next and the same window. That is sent only if it is then asked for.
func (m *Module) CallAhead(ctx context.Context, payload, next []byte, window time.Duration) (*Packet, error) {
	r := m.packetRequest()
	r.do = fmt.Sprintf("If Stat=0 Then Recv %d:EndIf", max(window.Milliseconds(), 1))
	r.takes = window + window/10
	if next != nil {
		r.next = r.after(sendInline(next)).line()
	}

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
	m.listeningSince = time.Time{} // what it holds is for Poll, so SendTo starts again
	return err
}

// Poll returns the packet received since Listen, or nil. After ErrGlitch the
// module may not have listened throughout, and Listen must be called again.
func (m *Module) Poll(ctx context.Context) (*Packet, error) {
	return m.poll(ctx, m.packetRequest(), m.packet)
}

// poll asks a listening module for its packet, and has read make sense of the answer.
func (m *Module) poll(ctx context.Context, r request, read func(answer) (*Packet, error)) (*Packet, error) {
	// A packet's own arrival can spoil a poll, so giving up at once would favour
	// losses. Ctrl-C leaves reception alone, and the mark still shows a reboot.
	for try := 0; m.listening && m.inStep && try < 3; try++ {
		a, err := m.send(ctx, r)
		if err == nil {
			var p *Packet
			if p, err = read(a); err == nil {
				return p, nil
			}
		}
		if !m.passing(err) {
			return nil, m.named(err)
		}
		m.inStep = m.inStep || m.port != nil && m.handshake(ctx) == nil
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

var errUnconfigured = message.Errorf("the module is not configured yet")

// transmit runs r right after sending. Its first value must be Stat.
func (m *Module) transmit(ctx context.Context, payload []byte, r request) (answer, error) {
	r, err := m.startSend(ctx, payload, r)
	if err != nil {
		return answer{}, err
	}
	return m.awaitSend(ctx, r)
}

// startSend starts a transmission, and returns the request that awaitSend must finish.
func (m *Module) startSend(ctx context.Context, payload []byte, r request) (request, error) {
	if m.settings == nil {
		return r, errUnconfigured
	}
	s := *m.settings
	if err := s.Mode.Fits(s.Channel, len(payload)); err != nil {
		return r, message.Errorf("%v: %w", s.Mode, err)
	}
	if err := m.ready(ctx); err != nil {
		return r, m.named(err)
	}
	send, err := m.stage(ctx, payload)
	if err != nil {
		return r, err
	}

	timing := s.Mode.Timing(s.Channel, len(payload))
	sending := max(m.pausedUntil.Sub(m.clock.Now()), 0) + radio.BusyWait + timing.Sense + timing.Airtime
	r = r.after(send)
	r.takes += sending + sending/10
	r.sends = len(payload)

	m.listening = false
	return r, m.spoiled(m.begin(ctx, r))
}

// awaitSend waits for the end of a transmission.
func (m *Module) awaitSend(ctx context.Context, r request) (answer, error) {
	s := *m.settings
	a, err := m.finish(ctx, r)
	if next := m.clock.Now().Add(s.Mode.Timing(s.Channel, r.sends).Pause); next.After(m.pausedUntil) {
		m.pausedUntil = next
	}
	if err != nil {
		return answer{}, m.spoiled(err)
	}

	switch stat := a.values[0]; stat {
	case statSent, statTimeout, statReceived:
		return a, nil
	case statBusy:
		return answer{}, ErrBlocked
	case statTooLong:
		return answer{}, m.named(refusal("%d bytes are too long for %v", r.sends, s.Mode))
	default:
		return answer{}, m.named(message.Errorf("%w: the transmitter reported Stat=%d", ErrGlitch, stat))
	}
}

// sendStaged sends what is in the send buffer.
const sendStaged = "Send"

func sendInline(payload []byte) string { return fmt.Sprintf(`Send $"%x"`, payload) }

// stage returns the statements that send payload. What does not fit on the line
// is put into the send buffer first, unless it is still there.
func (m *Module) stage(ctx context.Context, payload []byte) (string, error) {
	if m.staged != nil && bytes.Equal(payload, m.staged) {
		return sendStaged, nil
	}
	if len(payload) <= inlineBytes {
		return sendInline(payload), nil
	}

	head, tail := payload[:inlineBytes], payload[inlineBytes:]
	if !bytes.Equal(tail, m.padding) || m.settings.Encrypted { // encryption overwrites the buffer
		m.padding = nil
		words := append(bytes.Clone(tail), 0)
		var line []string
		for i := 0; i < len(tail); i += 2 {
			line = append(line, fmt.Sprintf("Txdw(%d)=%d", payloadAt+inlineBytes+i, binary.LittleEndian.Uint16(words[i:])))
			if len(line) == 14 || i+2 >= len(tail) {
				if err := m.once(ctx, request{do: strings.Join(line, ":")}); err != nil {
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
	if m.reportsSNR() {
		r.values = append(r.values, "Snr")
	}
	if m.reportsHops() {
		r.values = append(r.values, "Rxd(6)")
	}
	return r
}

func (m *Module) reportsHops() bool { return m.settings != nil && m.settings.AcceptsRelayed }

func (m *Module) reportsSNR() bool {
	return m.info.HasSNR && m.settings != nil && m.settings.Mode != radio.GFSK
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
	hops := 0
	if last := len(a.values) - 1; m.reportsHops() {
		hops, a.values = int(a.values[last]>>3&7), a.values[:last]
	}
	p := a.packet(Address(a.values[2]), payload)
	p.Hops = hops
	return p, nil
}

// packet takes the levels from an answer that has Rssi second and any Snr fourth.
func (a answer) packet(source Address, payload []byte) *Packet {
	p := &Packet{Source: source, Payload: payload, RSSI: radio.DBm(a.values[1])}
	if len(a.values) > 3 {
		p.SNR = new(radio.DB(a.values[3]))
	}
	return p
}
