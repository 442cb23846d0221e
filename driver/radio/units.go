package radio

import (
	"math"
	"regexp"
	"strconv"
	"strings"

	"lra1bench/internal/message"

	"golang.org/x/text/width"
)

// DBm is an absolute level.
type DBm float64

// DB is a gain, a loss or a difference of levels.
type DB float64

// MHz is a carrier frequency.
type MHz float64

// Meters is a distance or a height.
type Meters float64

// Power is a transmit power setting in whole dBm.
type Power int

// The powers that the module accepts.
const (
	MinPower Power = -4
	MaxPower Power = 13
)

// MaxDistance is beyond any terrestrial 920 MHz link; more is a typing error.
const MaxDistance Meters = 1_000_000

// Plus returns the level raised by a gain.
func (l DBm) Plus(gain DB) DBm { return l + DBm(gain) }

// Over returns how far l lies above ref.
func (l DBm) Over(ref DBm) DB { return DB(l - ref) }

// String writes a distance as people say it: "250 m", "1.2 km".
func (d Meters) String() string {
	trim := func(v, scale float64) string {
		return strconv.FormatFloat(math.Round(v*scale)/scale, 'f', -1, 64)
	}
	switch v := float64(d); {
	case v >= 99_950:
		return trim(v/1000, 1) + " km"
	case v >= 999.5:
		return trim(v/1000, 100) + " km"
	case v >= 100:
		return trim(v, 1) + " m"
	case v >= 1:
		return trim(v, 10) + " m"
	default:
		return trim(v, 100) + " m"
	}
}

// japanese turns what an input method makes of a distance into ASCII. The longer words come first.
var japanese = strings.NewReplacer(
	"。", ".", "、", ",", "㎞", "KM", "㌖", "KM", "㌔", "KM", "㍍", "M",
	"キロメートル", "KM", "きろめーとる", "KM", "キロメーター", "KM", "キロ", "KM", "きろ", "KM",
	"メートル", "M", "めーとる", "M", "メーター", "M", "めーたー", "M",
)

// thousands leaves out 1,5km and 1,500km, whose comma may be a decimal one, and 100,200, which may be a list.
var thousands = regexp.MustCompile(`^[1-9]\d?,\d{3}(\.\d*)?\s*M?$`)

// ParseDistance reads "250", "1,500m" or "1.2 km", also as a Japanese keyboard types them.
func ParseDistance(text string) (Meters, error) {
	number := japanese.Replace(fold(text))
	if thousands.MatchString(number) {
		number = strings.Replace(number, ",", "", 1)
	}

	exponent := ""
	if km, ok := strings.CutSuffix(number, "KM"); ok {
		number, exponent = km, "e3" // unlike ×1000, this keeps 1.1km at exactly 1100
	} else {
		number = strings.TrimSuffix(number, "M")
	}
	v, err := strconv.ParseFloat(strings.TrimSpace(number)+exponent, 64)
	if err != nil || math.IsNaN(v) {
		return 0, message.Errorf("%.40q is not a distance: write it like 250, 250m or 1.2km", text)
	}
	if v < 0.01 || Meters(v) > MaxDistance {
		return 0, message.Errorf("distance %.40q is out of range: give 0.01 m to %v", text, MaxDistance)
	}
	return Meters(v), nil
}

// fold undoes case, outer space and the full-width forms of a Japanese keyboard.
func fold(text string) string {
	return strings.ToUpper(strings.TrimSpace(width.Fold.String(text)))
}
