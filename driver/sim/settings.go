package sim

import (
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"math"
	"math/bits"
	"strings"

	"lra1bench/driver/sim/internal/basic"
)

// Settings are the module's settings under the firmware's names and in its codes.
type Settings struct {
	Modem, Bw, Sf, Cr, Pwr, Ch int32
	Gid, Own, Dst              int32
	Ctrl, Echo, BrkCh, Baud    int32
	WanMode                    int32
	Hop, FwdConf               int32
	Frq                        int32 // in Hz; assigning Ch, Bw or Modem puts it on the channel grid
	Auto                       string
	AesKey                     [16]byte
	PassKey                    int32 // "Pass.=", which changes the key of "Psave &"
	Protect                    bool
}

var factory = Settings{
	Modem: 1, Bw: 7, Sf: 10, Cr: 1, Pwr: 13, Ch: 36, Frq: 923_000_000,
	Own: 1, FwdConf: -1, Echo: 1, BrkCh: 3, Baud: 115200,
}

const (
	ctrlNoRSSI = 1 << iota
	ctrlNoSource
	ctrlNoAt
	ctrlCRCErrors
	ctrlNoBanner
)

// number finds a numeric setting and its range.
func (s *Settings) number(word string) (field *int32, lowest, highest int32) {
	switch word {
	case "Modem":
		return &s.Modem, 0, 1
	case "Bw":
		return &s.Bw, 6, 9
	case "Sf":
		return &s.Sf, 6, 12
	case "Cr":
		return &s.Cr, 1, 4
	case "Pwr":
		return &s.Pwr, -4, 13
	case "Ch":
		return &s.Ch, 24, 61
	case "Gid":
		return &s.Gid, 0, 0xffff
	case "Own":
		return &s.Own, 0, 0xffff
	case "Dst":
		return &s.Dst, 0, 0xffff
	case "Ctrl":
		return &s.Ctrl, math.MinInt32, math.MaxInt32
	case "Echo":
		return &s.Echo, math.MinInt32, math.MaxInt32
	case "BrkCh":
		return &s.BrkCh, -255, 255
	case "Baud":
		return &s.Baud, 300, 921600
	case "Wan_Mode":
		return &s.WanMode, 0, 1
	case "Hop":
		return &s.Hop, 0, 7
	case "FwdConf":
		return &s.FwdConf, math.MinInt32, math.MaxInt32
	}
	return nil, 0, 0
}

// fitsChannel reports whether the bandwidth is allowed on the channel.
func (f Firmware) fitsChannel(s Settings) bool {
	if s.Modem == 0 {
		return true
	}
	if f.StrictChannels && (s.Bw >= 8 && s.Ch == 32 || s.Bw == 9 && s.Ch == 33) {
		return false
	}
	return (s.Bw < 8 || s.Ch != 61) && (s.Bw != 9 || s.Ch != 24)
}

// admit judges s after an assignment to word. The other settings count as they
// stand, which is why the order of assignments matters.
func (m *Module) admit(word string, s *Settings) {
	if word == "Ch" || word == "Bw" || word == "Modem" {
		basic.Require(m.firmware.fitsChannel(*s), basic.ErrParameter)
		s.Frq = s.gridFrequency()
		m.settings.Frq = s.Frq // even if the spreading factor then refuses the bandwidth
	}
	if word == "Sf" || word == "Bw" {
		basic.Require(s.Bw != 9 || s.Sf >= 10, basic.ErrParameter)
		basic.Require(s.Sf != 6 || !m.firmware.RefusesSF6, basic.ErrParameter)
	}
}

// assign runs an assignment to a setting, if word names one.
func (m *Module) assign(word string) bool {
	s := m.settings
	switch field, lowest, highest := s.number(word); {
	case word == "Auto":
		m.basic.Expect('=')
		s.Auto, _, _ = strings.Cut(string(m.basic.Text()), "\x00")
		basic.Require(len(s.Auto) <= 62, basic.ErrParameter)
	case word == "AesKey":
		m.basic.Expect('=')
		s.AesKey = [16]byte{}
		copy(s.AesKey[:], m.basic.Text())
	case word == "Frq" || word == "Sn": // for maintenance only
		panic(basic.ErrPermission)
	case word == "Ctrl":
		m.basic.Update(field)
	case field != nil:
		*field = m.basic.Assigned()
		basic.Require(*field >= lowest && *field <= highest, basic.ErrParameter)
		m.admit(word, &s)
	default:
		return false
	}
	if s.FwdConf == 0 { // which stands for the present radio settings
		s.FwdConf = s.Sf | s.Bw<<8 | s.Cr<<16 | s.Ch<<24
	}
	if s.Echo != 0 {
		s.Echo = 1
	}
	// The last two digits of a rate are options, which are not simulated.
	steps := uint32(s.Baud / 300)
	basic.Require(s.Baud%300 == 0 && (bits.OnesCount32(steps) == 1 || steps%3 == 0 && bits.OnesCount32(steps/3) == 1), basic.ErrParameter)
	m.settings = s
	switch word {
	case "Gid":
		m.txd.put(groupAt, 2, s.Gid)
	case "Own":
		m.txd.put(sourceAt, 2, s.Own)
	case "Dst":
		m.txd.put(destinationAt, 2, s.Dst)
	case "BrkCh":
		m.breakChar = s.BrkCh
	case "Baud":
		m.baud = s.Baud
	}
	return true
}

func (s *Settings) keyText() string {
	if s.AesKey == [16]byte{} {
		return ""
	}
	return hex.EncodeToString(s.AesKey[:])
}

const deviceIDMask = 0xcaffe

// deviceID is the vendor's prefix and the serial number, scrambled as in the firmware.
func (m *Module) deviceID() (id [8]byte) {
	binary.BigEndian.PutUint64(id[:], 0x70b3d559e0100000|uint64(m.serial^deviceIDMask))
	return id
}

// restoreDefaults is the Default command.
func (m *Module) restoreDefaults() {
	old := m.settings
	m.settings = factory
	if old.WanMode != 0 { // the radio's settings stay
		m.settings = old
		m.settings.Ctrl, m.settings.Auto = factory.Ctrl, factory.Auto
		m.settings.Baud, m.settings.Echo, m.settings.BrkCh = factory.Baud, factory.Echo, factory.BrkCh
	}

	m.settings.PassKey = old.PassKey
	m.settings.Protect = old.Protect
	m.breakChar = factory.BrkCh
}

// assignPass is "Pass=". No number opens maintenance mode here; see Maintain.
func (m *Module) assignPass() {
	const protect, firstLevel = -1, 999999
	if m.basic.Accept('.') {
		m.settings.PassKey = m.basic.Assigned()
		return
	}

	switch m.basic.Assigned() {
	case protect:
		m.settings.Protect = true
	case firstLevel:
		m.passLevel = 1
	default:
		m.passLevel = 0
	}
}

// printStatus is the "#?" command.
func (m *Module) printStatus() {
	s := &m.settings
	lines := []string{fmt.Sprintf("Sn=%d", m.serial), fmt.Sprintf(`DevId=$"%x"`, m.deviceID()), "Wan_mode=1[Wan]"}
	if s.WanMode == 0 {
		key := s.keyText()
		if key != "" {
			key = key[:24] + "xxxxxxxx"
		}
		lines = append(lines[:2], "Wan_mode=0[P2P]",
			fmt.Sprintf("Modem=%d[%s]", s.Modem, [...]string{"Fsk", "LoRa"}[s.Modem]),
			fmt.Sprintf("Pwr=%d(dBm)\r\nCh=%d\r\nSf=%d", s.Pwr, s.Ch, s.Sf),
			fmt.Sprintf("Bw=%d[%skHz]\r\nCr=%d[4/%d]", s.Bw, bandwidthNames[s.Bw], s.Cr, s.Cr+4),
			fmt.Sprintf("Gid=%d\r\nOwn=%d\r\nDst=%d", s.Gid, s.Own, s.Dst))
		if m.relayMode() != directOnly {
			lines = append(lines, fmt.Sprintf("Hop=%d", s.Hop))
		}
		lines = append(lines, fmt.Sprintf("AesKey=%q", key))
	}
	lines = append(lines, fmt.Sprintf("Ctrl=$%08x", uint32(s.Ctrl)),
		fmt.Sprintf("Echo=%d[%s]", s.Echo, [...]string{"Off", "On"}[s.Echo]), "Xtal32k=0[int]", `Auto="`+s.Auto+`"`)
	m.print(strings.Join(lines, "\r\n") + "\r\n")
}
