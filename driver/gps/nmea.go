package gps

import (
	"math"
	"regexp"
	"strconv"
	"strings"
)

type report int

const (
	unrelated report = iota
	noFixGGA
	noFixRMC
	fixGGA
	fixRMC
)

// parse reads what lies between a sentence's "$" and its end.
func parse(sentence string) (Fix, report) {
	body, checksum, _ := strings.Cut(sentence, "*")
	want, err := strconv.ParseUint(checksum, 16, 8)
	var sum byte
	for _, c := range []byte(body) {
		sum ^= c
	}
	f := strings.Split(body, ",")
	// A talker starting with P is proprietary: Garmin's PGRMC is no RMC.
	if err != nil || byte(want) != sum || len(f[0]) != 5 || f[0][0] == 'P' || len(f) < 7 {
		return Fix{}, unrelated
	}
	switch f[0][2:] {
	case "GGA":
		// Quality 6 and up is dead reckoning, manual entry or simulation; 9 is SBAS.
		fix, ok := position(f[2:6])
		if !ok || len(f[6]) != 1 || !strings.ContainsAny(f[6], "123459") {
			return Fix{}, noFixGGA
		}
		if len(f) > 8 { // both may be empty, which leaves 0
			fix.Satellites, _ = strconv.Atoi(f[7])
			if hdop, _ := strconv.ParseFloat(f[8], 64); hdop > 0 {
				fix.HDOP = min(hdop, 999)
			}
		}
		return fix, fixGGA
	case "RMC":
		fix, ok := position(f[3:7])
		if !ok || f[2] != "A" || len(f) > 12 && strings.ContainsAny(f[12], "NEMS") {
			return Fix{}, noFixRMC
		}
		return fix, fixRMC
	}
	return Fix{}, unrelated
}

func position(f []string) (Fix, bool) {
	p := Position{angle(f[0], f[1], "N", "S"), angle(f[2], f[3], "E", "W")}
	return Fix{Position: p}, p.Valid()
}

var degreesAndMinutes = regexp.MustCompile(`^(\d{1,3})([0-5]\d(?:\.\d*)?)$`)

// angle returns NaN for anything but dddmm.mmm with its hemisphere.
func angle(text, hemisphere, positive, negative string) float64 {
	parts := degreesAndMinutes.FindStringSubmatch(text)
	if parts == nil || hemisphere != positive && hemisphere != negative {
		return math.NaN()
	}
	degrees, _ := strconv.ParseFloat(parts[1], 64) // the pattern admits only numbers
	minutes, _ := strconv.ParseFloat(parts[2], 64)
	if hemisphere == negative {
		return -degrees - minutes/60
	}
	return degrees + minutes/60
}
