package basic

import (
	"crypto/sha256"
	"encoding/base64"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"slices"
)

// Export is the name under which a Host knows "Psave &" and "Pload &".
const Export = "Psave &"

// An export is a header and then the program's bytes, a block to a line.
const (
	exportBlock = 48
	nonceSize   = 4 // the only bytes in the clear

	product        = "LRA1 simulated 1.28.a+" // a stand-in for the firmware's name
	productChecked = 22
)

type exportHeader struct {
	Nonce       uint32
	Length, Sum uint16
	Product     [28]byte
	DeviceID    [8]byte
	PassKey     int32
}

// Keys are what an export is encrypted with.
type Keys struct {
	AES  [16]byte
	Pass int32
}

// crypt stands in for AES in counter mode: it is its own inverse, and a changed
// bit changes that bit alone.
func (k Keys) crypt(data []byte, h exportHeader, block uint8) {
	seed := fmt.Append(nil, k, h.Nonce, h.Length, h.Sum, block)
	stream := rand.NewChaCha8(sha256.Sum256(seed))
	for i := range data {
		data[i] ^= byte(stream.Uint64())
	}
}

func (k Keys) cryptHeader(raw []byte) {
	k.crypt(raw[nonceSize:], exportHeader{Nonce: binary.LittleEndian.Uint32(raw)}, 0)
}

func byteSum(data []byte) (sum uint16) {
	for _, c := range data {
		sum += uint16(c)
	}
	return sum
}

// exportProgram is "Psave &".
func (m *Machine) exportProgram() {
	Require(!m.host.Protected(), ErrPermission)
	Require(m.AtEnd(), errDevice) // a range of lines is not simulated
	Require(len(m.program) > 0, errNoProgram)
	if m.program.torn() {
		m.host.Crash()
	}

	image := m.program.Bytes()
	keys := m.host.Keys()
	h := exportHeader{
		Nonce: m.random.Uint32(), Length: uint16(len(image)), Sum: byteSum(image),
		DeviceID: m.host.DeviceID(), PassKey: keys.Pass,
	}
	copy(h.Product[:], product)
	raw, _ := binary.Append(nil, binary.LittleEndian, h) // its size is fixed
	keys.cryptHeader(raw)
	m.printBlock(raw)

	var number uint8
	for block := range slices.Chunk(image, exportBlock) {
		number++
		keys.crypt(block, h, number)
		m.printBlock(block)
	}
}

func (m *Machine) printBlock(block []byte) {
	m.host.Write([]byte("'" + base64.StdEncoding.EncodeToString(block) + "\r\n"))
}

// importProgram is "Pload &". Once it has a header, a break or a bad block costs
// the program in RAM, unless "Pload &+" appends to that. Neither a refused header
// nor a bad block is a BASIC error.
func (m *Machine) importProgram() {
	var kept Program
	appending := m.Accept('+')
	if appending {
		kept = m.program
	}
	m.End()
	Require(appending || !m.running(), errRunMode)

	keys := m.host.Keys()
	m.importKey = 0
	h, accepted := m.readHeader(keys)
	var image []byte
	err := attempt(func() { image = m.readBlocks(keys, h, accepted, programArea-max(kept.size()-1, 0)) })

	switch {
	case err == 0 && !accepted:
		m.host.Write([]byte("Not an LRA1 program or invalid key.\r\n"))
	case err == 0 && len(image) == 0:
		panic(errNoProgram)
	case err == 0 && len(image) == int(h.Length) && byteSum(image) == h.Sum:
		m.program = slices.Concat(kept, parseProgram(image))
	default:
		m.host.Write([]byte("Invalid program.\r\n"))
		m.program = kept
	}

	m.stopped = nil
	m.importKey = keys.Pass
	if keys.Pass < 0 {
		m.host.Protect()
	}
	Require(err == 0, err)
}

// readHeader passes over lines that are too short to hold a nonce.
func (m *Machine) readHeader(keys Keys) (h exportHeader, accepted bool) {
	var raw []byte
	for len(raw) < nonceSize {
		text := m.host.ReadLine()
		Require(text != "", errNoProgram)
		raw = decodeBase64(text)
	}
	if len(raw) > exportBlock { // the firmware overruns its stack
		m.host.Crash()
	}

	keys.cryptHeader(raw)
	_, err := binary.Decode(raw, binary.LittleEndian, &h)
	return h, err == nil && string(h.Product[:productChecked]) == product && h.PassKey == keys.Pass
}

// readBlocks reads up to an empty line, and discards all if the header was refused.
func (m *Machine) readBlocks(keys Keys, h exportHeader, accepted bool, room int) (image []byte) {
	var number uint8
	for {
		text := m.host.ReadLine()
		if text == "" {
			return image
		}
		block := decodeBase64(text)
		if !accepted || len(block) == 0 {
			continue
		}

		Require(len(image)+len(block) <= room, errOverflow)
		number++
		keys.crypt(block, h, number)
		image = append(image, block...)
	}
}
