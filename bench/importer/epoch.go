package importer

import (
	"math"
	"strconv"
	"strings"
	"time"
)

// Only numbers in these ranges are taken for dates.
const (
	firstUnixSecond = 1_262_304_000 // 2010
	lastUnixSecond  = 2_524_608_000 // 2050
	firstExcelDay   = 36_526        // 2000
	lastExcelDay    = 73_000        // 2099
)

// numberKinds says what the numbers in a time column can be.
type numberKinds struct{ unix, excel bool }

// isDecimal admits digits with at most one decimal mark, and an exponent.
func isDecimal(text string) bool {
	marks := 0
	for i := range len(text) {
		switch c := text[i]; {
		case c == '.' || c == ',':
			marks++
		case (c == 'e' || c == 'E') && marks == 1:
			_, err := strconv.Atoi(text[i+1:])
			return err == nil
		case !isDigit(c):
			return false
		}
	}
	return marks <= 1 && len(text) > marks
}

func decimalValue(text string) float64 {
	v, _ := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64) // 0 is no date
	return v
}

func (r *timeReader) parseNumber(text string) (time.Time, timeProblem) {
	if r.numbers == nil {
		r.numbers = new(r.findNumberKinds())
	}

	// An exponent comes of a spreadsheet, which has rounded the time of day away.
	const shortestExact = len("1.740823201e9")
	if strings.ContainsAny(text, "eE") && len(text) < shortestExact {
		return time.Time{}, unreadableTime
	}

	v := decimalValue(text)
	if at, isDate := unixTime(v, r.unit); isDate && r.numbers.unix {
		return at, ""
	}
	if isExcelDay(v) && r.numbers.excel {
		days, part := math.Modf(v)
		return time.Date(1899, 12, 30+int(days), 0, 0, int(math.Round(part*86400)), 0, time.Local), ""
	}
	if at, isDate := compactTime(text); isDate {
		return at, ""
	}
	return time.Time{}, countedTime
}

var ticksPerSecond = map[string]float64{"s": 1, "sec": 1, "ms": 1e3, "us": 1e6, "μs": 1e6, "ns": 1e9}

// unixTime tells the unit by the size, unless the header names it.
func unixTime(v float64, unit string) (at time.Time, isDate bool) {
	for _, ticks := range [...]float64{1, 1e3, 1e6, 1e9} {
		if seconds := v / ticks; seconds < firstUnixSecond || seconds >= lastUnixSecond {
			continue
		}
		if named, known := ticksPerSecond[unit]; known && named != ticks {
			break
		}
		return time.UnixMicro(int64(math.Round(v * (1e6 / ticks)))), true
	}
	return time.Time{}, false
}

func isExcelDay(v float64) bool { return v >= firstExcelDay && v < lastExcelDay }

// compactTime reads 20261024093000.
func compactTime(text string) (at time.Time, isDate bool) {
	const layout = "20060102150405"
	if len(text) != len(layout) || !strings.HasPrefix(text, "20") {
		return time.Time{}, false
	}
	at, err := time.ParseInLocation(layout, text, time.Local)
	return at, err == nil
}

// findNumberKinds tells dates from a counter that passes through their range.
// Taken for dates, a counter's rows lie days apart.
func (r *timeReader) findNumberKinds() numberKinds {
	const week = 7 * 24 * time.Hour
	values := r.firstNumbers()

	allDays := true
	var anyFraction bool
	var unixSteps, unixLeaps, dayLeaps int
	for i, v := range values {
		allDays = allDays && (v == 0 || isExcelDay(v))
		anyFraction = anyFraction || v != math.Trunc(v)
		if i == 0 {
			continue
		}

		if math.Abs(v-values[i-1]) >= 1 {
			dayLeaps++
		}
		at, isDate := unixTime(v, r.unit)
		before, wasDate := unixTime(values[i-1], r.unit)
		if !isDate || !wasDate {
			continue
		}
		unixSteps++
		if at.Sub(before).Abs() > week {
			unixLeaps++
		}
	}

	steps := max(len(values)-1, 0)
	_, inSeconds := ticksPerSecond[r.unit]
	return numberKinds{
		unix:  steps < 2 || 2*unixLeaps <= max(unixSteps, 2),
		excel: allDays && !inSeconds && (r.isDate || anyFraction && 2*dayLeaps <= steps),
	}
}

func (r *timeReader) firstNumbers() (values []float64) {
	const enough = 2000
	if r.column == nil {
		return nil
	}

	for text := range r.column {
		if isDecimal(text) {
			values = append(values, decimalValue(text))
		}
		if len(values) == enough {
			break
		}
	}
	return values
}
