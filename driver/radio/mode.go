package radio

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"lra1bench/internal/message"
)

// Bandwidth is a LoRa bandwidth in Hz.
type Bandwidth int

// The bandwidths that the module offers.
const (
	BW62  Bandwidth = 62_500
	BW125 Bandwidth = 125_000
	BW250 Bandwidth = 250_000
	BW500 Bandwidth = 500_000
)

// String gives the bandwidth in kHz, without the unit.
func (b Bandwidth) String() string {
	return strconv.FormatFloat(float64(b)/1000, 'f', -1, 64)
}

// Mode is a modulation: LoRa with its three parameters, or GFSK. The zero Mode
// stands for "not known".
type Mode struct {
	fsk    bool
	sf, cr uint8
	bw     Bandwidth
}

// GFSK is the module's 50 kbit/s FSK mode.
var GFSK = Mode{fsk: true}

// LoRa returns the mode with spreading factor sf, bandwidth bw and coding rate 4/cr.
func LoRa(sf int, bw Bandwidth, cr int) (Mode, error) {
	switch {
	case sf < 6 || sf > 12:
		return Mode{}, message.Errorf("there is no SF%d: the spreading factor is 6 to 12", sf)
	case bw != BW62 && bw != BW125 && bw != BW250 && bw != BW500:
		return Mode{}, message.Errorf("there is no %v kHz bandwidth: it is 62.5, 125, 250 or 500", bw)
	case cr < 5 || cr > 8:
		return Mode{}, message.Errorf("there is no coding rate 4/%d: it is 4/5 to 4/8", cr)
	case bw == BW500 && sf < 10:
		return Mode{}, message.Errorf("there is no SF%d at 500 kHz: that bandwidth needs SF10 to SF12", sf)
	}
	return Mode{sf: uint8(sf), bw: bw, cr: uint8(cr)}, nil
}

// Modes returns all 97 modes in the order of the vendor's table.
func Modes() []Mode {
	var all []Mode
	for bw := BW62; bw <= BW500; bw *= 2 {
		for sf := 6; sf <= 12; sf++ {
			for cr := 5; cr <= 8; cr++ {
				if m, err := LoRa(sf, bw, cr); err == nil {
					all = append(all, m)
				}
			}
		}
	}
	return append(all, GFSK)
}

var modeSyntax = regexp.MustCompile(`^SF(\d{1,2})BW(\d{1,3}(?:\.\d)?)(?:CR4/(\d))?$`)

// ParseMode reads "SF10BW125CR4/6" or "GFSK" in any case. CR defaults to 4/5.
func ParseMode(text string) (Mode, error) {
	s := fold(text)
	if s == "GFSK" || s == "FSK" {
		return GFSK, nil
	}
	parts := modeSyntax.FindStringSubmatch(s)
	if parts == nil {
		return Mode{}, message.Errorf("%.40q is not a mode: write it like SF10BW125, SF10BW125CR4/6 or GFSK", text)
	}
	// The pattern admits only numbers that parse.
	sf, _ := strconv.Atoi(parts[1])
	kHz, _ := strconv.ParseFloat(parts[2], 64)
	cr, _ := strconv.Atoi(cmp.Or(parts[3], "5"))
	return LoRa(sf, Bandwidth(math.Round(kHz*1000)), cr)
}

// MustMode is ParseMode for constants: it panics on a mode that does not exist.
func MustMode(text string) Mode {
	m, err := ParseMode(text)
	if err != nil {
		panic(err)
	}
	return m
}

// ParseBandwidth reads a bandwidth in kHz, such as "125" or "62.5kHz".
func ParseBandwidth(text string) (Bandwidth, error) {
	s := strings.TrimSpace(strings.TrimSuffix(fold(text), "KHZ"))
	for bw := BW62; bw <= BW500; bw *= 2 {
		if s == bw.String() {
			return bw, nil
		}
	}
	return 0, message.Errorf("%.40q is not a bandwidth: give 62.5, 125, 250 or 500 (kHz)", text)
}

// ParseCodingRate reads "4/5" to "4/8" and returns the denominator.
func ParseCodingRate(text string) (int, error) {
	s := fold(text)
	if len(s) == 3 && s[:2] == "4/" && s[2] >= '5' && s[2] <= '8' {
		return int(s[2] - '0'), nil
	}
	return 0, message.Errorf("%.40q is not a coding rate: give 4/5, 4/6, 4/7 or 4/8", text)
}

// Known reports whether m is a mode and not the zero value.
func (m Mode) Known() bool { return m != Mode{} }

// SF returns the spreading factor, or 0 for GFSK.
func (m Mode) SF() int { return int(m.sf) }

// BW returns the LoRa bandwidth, or 0 for GFSK.
func (m Mode) BW() Bandwidth { return m.bw }

// CR returns the n of the coding rate 4/n, or 0 for GFSK.
func (m Mode) CR() int { return int(m.cr) }

func (m Mode) String() string {
	switch {
	case m.fsk:
		return "GFSK"
	case !m.Known():
		return "unknown"
	}
	return fmt.Sprintf("SF%dBW%vCR4/%d", m.sf, m.bw, m.cr)
}

// MarshalJSON writes the mode's name, or null for the zero Mode.
func (m Mode) MarshalJSON() ([]byte, error) {
	if !m.Known() {
		return []byte("null"), nil
	}
	return []byte(`"` + m.String() + `"`), nil
}

// UnmarshalText reads a mode's name.
func (m *Mode) UnmarshalText(text []byte) (err error) {
	*m, err = ParseMode(string(text))
	return err
}

// The vendor's sensitivity at coding rate 4/5, from SF6 up.
var sensitivities = map[Bandwidth][7]DBm{
	BW62:  {-120.2, -125.2, -128.2, -131.2, -134.2, -136.2, -138.2},
	BW125: {-117.2, -122.2, -125.2, -128.2, -131.2, -132.2, -135.2},
	BW250: {-114.2, -119.2, -122.2, -124.2, -127.2, -129.2, -132.2},
	BW500: {4: -124.2, 5: -127.2, 6: -129.2},
}

// Sensitivity returns the weakest level that the vendor says the mode receives,
// or NaN for the zero Mode.
func (m Mode) Sensitivity() DBm {
	switch {
	case m.fsk:
		return -105
	case !m.Known():
		return DBm(math.NaN())
	}
	// The vendor's ranges follow from this, not from its rounded sensitivities.
	return sensitivities[m.bw][m.sf-6] - DBm(10*math.Log10(float64(m.cr)/5))
}
