package driver

import (
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"strings"
	"time"

	"lra1bench/driver/radio"
	"lra1bench/internal/message"
)

// ErrOtherPacket means that the receiver holds a packet that is not the one sent.
// It holds only one, so ours had no chance.
var ErrOtherPacket = message.Errorf("another packet arrived first")

const (
	// comparedBytes of a payload, with its source and length, tell it from any other.
	comparedBytes = 8
	// stagedBytes is how much of a reply fits on the line that collects a packet.
	stagedBytes = 32
	// freshListening is how long a module may have listened before a frame is sent
	// to it. After that it starts again, lest it hold a stranger's packet.
	freshListening = 500 * time.Millisecond
)

// SendTo transmits one frame to another module on this computer, and returns it
// as received there, or nil. Payloads must differ within their first 8 bytes.
//
// If peer is likely to send back next, reply is its payload. Both modules are
// then made ready for that meanwhile, but nothing more is sent.
func (m *Module) SendTo(ctx context.Context, peer *Module, payload, reply []byte) (*Packet, error) {
	if !peer.listensAfresh() {
		if err := peer.Listen(ctx); err != nil {
			return nil, err
		}
	}
	defer func() { peer.listening = false }()

	sending, err := m.startSend(ctx, payload, sendRequest(reply != nil))
	if err != nil {
		return nil, err
	}
	if len(reply) > stagedBytes {
		reply = nil
	}
	collecting := peer.collectRequest(m.settings.Own, payload, reply)
	if peer.typeDraft(collecting.line()) != nil {
		peer.inStep = false // which its poll reports, once the frame has left
	}

	sent, err := m.awaitSend(ctx, sending)
	if err != nil {
		return nil, err
	}
	m.listening = sending.then != "" && len(sent.text) == 0
	m.listeningSince = m.clock.Now()

	return peer.poll(ctx, collecting, func(a answer) (*Packet, error) {
		peer.staged = bytes.Clone(reply)
		return collected(a, m.settings.Own, payload)
	})
}

func (m *Module) listensAfresh() bool {
	return m.inStep && m.listening && m.draft.line == "" && m.clock.Now().Sub(m.listeningSince) < freshListening
}

func sendRequest(thenListen bool) request {
	r := request{values: []string{"Stat"}}
	if thenListen {
		r.then = "Recv 0"
	}
	return r
}

// collectRequest has the module compare its packet with the one sent, which is
// quicker than printing it. It waits a little before it calls a packet lost, since
// the radio may still be decoding the last symbols when the sender is done.
func (m *Module) collectRequest(source Address, payload, reply []byte) request {
	grace := 10*time.Millisecond + m.settings.Mode.Airtime(m.settings.Channel, 0)/12
	r := request{
		do:     fmt.Sprintf("If Stat<>%d Then Delay %d:EndIf:Y=%s", statReceived, grace.Milliseconds(), differsFrom(source, payload)),
		values: []string{"Stat", "Rssi", "Y"},
		takes:  2 * grace,
	}
	if m.reportsSNR() {
		r.values = append(r.values, "Snr")
	}

	if reply != nil {
		r.do += fmt.Sprintf(`:Txd=$"%x"`, reply)
		r.next = sendRequest(true).after(sendStaged).line()
	}
	return r
}

// differsFrom is an expression that is 0 if the received frame is the given one.
func differsFrom(source Address, payload []byte) string {
	terms := []string{fmt.Sprintf("Rxdw(2)<>%d|Rxd(7)<>%d", source, len(payload))}
	head := payload[:min(len(payload), comparedBytes)]
	for i := 0; i < len(head); i += 2 {
		if i+1 < len(head) {
			terms = append(terms, fmt.Sprintf("Rxdw(%d)<>%d", payloadAt+i, binary.LittleEndian.Uint16(head[i:])))
		} else {
			terms = append(terms, fmt.Sprintf("Rxd(%d)<>%d", payloadAt+i, head[i]))
		}
	}
	return strings.Join(terms, "|")
}

// collected reads the answer to a collectRequest.
func collected(a answer, source Address, payload []byte) (*Packet, error) {
	stat, differs := a.values[0], a.values[2]
	if stat != statReceived {
		return nil, nil
	}
	if differs != 0 {
		return nil, ErrOtherPacket
	}
	return a.packet(source, payload), nil
}

// NoiseWith is Noise on this module and on peer, in that order, over the same 200 ms.
func (m *Module) NoiseWith(ctx context.Context, peer *Module) (levels [2]*radio.DBm, err error) {
	sensing := valueRequest("Sens")
	peer.listening = false
	begun := peer.inStep && peer.begin(ctx, sensing) == nil

	levels[0], err = m.Noise(ctx)
	if begun {
		a, peerErr := peer.finish(ctx, sensing)
		if peerErr == nil {
			levels[1] = new(radio.DBm(a.values[0]))
		}
	}

	if err == nil && levels[1] == nil { // asking alone tells a glitch from a firmware without Sens
		levels[1], err = peer.Noise(ctx)
	}
	return levels, err
}
