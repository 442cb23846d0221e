package sim

import (
	"crypto/sha256"
	"math/rand/v2"

	"lra1bench/driver/radio"
)

// Offsets as Rxd() and Txd() count them.
const (
	groupAt       = 0
	sourceAt      = 2
	destinationAt = 4
	sequenceAt    = 6
	lengthAt      = 7
	payloadAt     = 8

	// The hop count shares a byte with the sequence number.
	hopsShift = 3
	hopsMask  = 7 << hopsShift

	frameSize = 252
	broadcast = 0xffff
)

// frameBuffer has room for whatever a length byte claims: the firmware does not check it.
type frameBuffer [payloadAt + 255]byte

func (f *frameBuffer) get(at, width int) (v int32) {
	for i := range width {
		v |= int32(f[at+i]) << (8 * i)
	}
	return v
}

func (f *frameBuffer) put(at, width int, v int32) {
	for i := range width {
		f[at+i] = byte(v >> (8 * i))
	}
}

func (f *frameBuffer) payload() []byte { return f[payloadAt : payloadAt+int(f[lengthAt])] }

func (f *frameBuffer) bytes() []byte { return f[:payloadAt+int(f[lengthAt])] }

func (f *frameBuffer) hops() int32 { return int32(f[sequenceAt] & hopsMask >> hopsShift) }

func (f *frameBuffer) setHops(n int32) { f[sequenceAt] = f[sequenceAt]&^hopsMask | byte(n)<<hopsShift }

// crypt stands in for AES in counter mode: it is its own inverse, and under
// another key gives rubbish.
func (f *frameBuffer) crypt(key [16]byte) {
	if key == [16]byte{} {
		return
	}
	seed := append(key[:], f[:destinationAt+2]...)
	if f.hops() > 0 {
		// A relay inverts the frame's signature, which is part of the firmware's
		// counter, so even the right key gives rubbish.
		seed = append(seed, 0xff)
	}
	stream := rand.NewChaCha8(sha256.Sum256(seed))
	for i := range min(len(f.payload()), radio.MaxPayload) {
		f[payloadAt+i] ^= byte(stream.Uint64())
	}
}
