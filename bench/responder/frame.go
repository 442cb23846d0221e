package responder

import (
	"cmp"
	"encoding/binary"
	"time"

	"lra1bench/bench"
	"lra1bench/driver"
	"lra1bench/driver/radio"
)

// FrameLength is the least payload that the protocol needs.
const FrameLength = 10

const address driver.Address = 0xB000

const (
	frameSum    = 0xA55A
	numberLimit = 4096 // probes in a session
	pageSize    = 16   // probes to a page of the account
)

// kind is a frame's purpose. An answer has the kind of its request, or one of the last two.
type kind byte

const (
	kindRollCall kind = iota // of a named responder
	kindProbe
	kindQuery
	kindCommand
	kindNoSession
	kindRefused
)

// request is a frame to the responder.
type request struct {
	kind   kind
	number int
	// to is 0 for the responder without a name.
	to driver.Address
	// argument is the page of the account to return or, in a command, the seconds to stay.
	argument byte
	setting  bench.Setting // of a command
	serial   int           // of a roll call
	// hold is how long a named responder is to wait before it answers.
	hold time.Duration
}

// codes returns the mode as the program wants it: a coding rate of 0 is FSK.
func codes(m radio.Mode) (sf, bw, cr byte) {
	r := driver.Settings{Mode: m}.Registers()
	return byte(r.Sf), byte(r.Bw), byte(r.Cr * r.Modem)
}

func (r request) encode(length int) []byte {
	b := make([]byte, length)
	b[0], b[1] = byte(r.kind)|byte(r.hold/holdStep)<<2, r.argument
	binary.LittleEndian.PutUint16(b[2:], uint16(r.number))
	if r.kind == kindCommand {
		b[4], b[5], b[6] = codes(r.setting.Mode)
		b[7] = byte(r.setting.Power - radio.MinPower)
	}
	if r.kind == kindRollCall {
		binary.LittleEndian.PutUint32(b[4:], uint32(r.serial))
	}
	check := uint16(frameSum)
	for i := 0; i < 8; i += 2 {
		check -= binary.LittleEndian.Uint16(b[i:])
	}
	binary.LittleEndian.PutUint16(b[8:], check)
	return b
}

// answer is a frame from the responder.
type answer struct {
	kind kind
	// rssi and snr are how the request was heard.
	rssi radio.DBm
	snr  *radio.DB
	// total counts the session's probes that were heard. heard and blocked have
	// a bit for each probe of the page asked for: blocked if its answer never flew.
	total          int
	heard, blocked uint16
	// serial is the responder's, which takes the page's place in an answer to a command.
	serial int
	// hops is 1 if the request came through a relay.
	hops int

	packet *driver.Packet
}

// answerTo reads p if it is the answer to r, and not a late one or a stranger's.
func answerTo(r request, length int, p *driver.Packet) *answer {
	if p.Source != cmp.Or(r.to, address) || len(p.Payload) != length {
		return nil
	}
	word := func(at int) uint16 { return binary.LittleEndian.Uint16(p.Payload[at:]) }
	a := &answer{
		kind: kind(word(0) / numberLimit % 8), hops: int(word(0) >> 15), rssi: radio.DBm(p.Payload[2]) - 200,
		total: int(word(4)), heard: word(6), blocked: word(8), serial: int(binary.LittleEndian.Uint32(p.Payload[6:])), packet: p,
	}
	const noSNR = -128
	if snr := int8(p.Payload[3]); snr != noSNR {
		a.snr = new(radio.DB(snr))
	}
	otherwise := kindNoSession
	if r.kind == kindCommand {
		otherwise = kindRefused
	}
	if int(word(0)%numberLimit) != r.number || a.kind != r.kind && a.kind != otherwise {
		return nil
	}
	return a
}
