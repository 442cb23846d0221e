package workbook

import (
	"cmp"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/xuri/excelize/v2"
)

// format is what a cell's number format says of its meaning.
type format struct {
	date, clock, percent bool
	// unit is the text that is shown beside the number, as by 0.0"km".
	unit string
}

// builtIn tells the formats that a workbook gives by number alone, the East Asian ones included.
func builtIn(id int) format {
	switch {
	case id == 9 || id == 10:
		return format{percent: true}
	case id == 22:
		return format{date: true, clock: true}
	case id >= 18 && id <= 21, id == 32, id == 33, id >= 45 && id <= 47:
		return format{clock: true}
	case id >= 14 && id <= 17, id >= 27 && id <= 36, id >= 50 && id <= 58:
		return format{date: true}
	}
	return format{}
}

var (
	literalText = regexp.MustCompile(`"[^"]*"|\\.`)
	// Colours, locales and conditions, padding, and the names of the general format.
	decoration = regexp.MustCompile(`\[[^\]]*\]|[_*].|general|standard`)
	// A format's parts: text in quotes, an escaped character, a bracket, padding, and any other one.
	formatPart = regexp.MustCompile(`"[^"]*"|\\.|\[[^\]]*\]|[_*].|general|standard|.`)
	// A currency, which may be any text, or a unit that no colour or condition could be.
	bracketedText = regexp.MustCompile(`^\[(?:\$([^-\]]*).*|(km))\]$`)
)

func custom(code string) format {
	code, _, _ = strings.Cut(strings.ToLower(code), ";")
	symbols := decoration.ReplaceAllString(literalText.ReplaceAllString(code, ""), "")
	f := format{
		date:    strings.ContainsAny(symbols, "yd"),
		clock:   strings.ContainsAny(symbols, "hs") || strings.Contains(code, "[h"),
		percent: strings.Contains(symbols, "%"),
	}

	if !strings.HasSuffix(strings.TrimRightFunc(symbols, isNotSymbol), ",") { // which shows metres in thousands
		f.unit = textBeside(code)
	}
	return f
}

func isNotSymbol(r rune) bool { return r == ' ' || r >= utf8.RuneSelf }

// textBeside returns what a format shows after the number, or else before it.
func textBeside(code string) string {
	var before, after string
	var seenDigits bool
	for _, part := range formatPart.FindAllString(code, -1) {
		switch {
		case part == "0" || part == "#" || part == "?" || part == "general" || part == "standard":
			if !seenDigits {
				before = after
			}
			seenDigits = true
			after = ""
		case part[0] == '"' || part[0] == '\\' || part[0] >= utf8.RuneSelf:
			after += strings.Trim(part, `"\`)
		case bracketedText.MatchString(part):
			after += bracketedText.ReplaceAllString(part, "$1$2")
		}
	}
	return cmp.Or(strings.TrimSpace(after), strings.TrimSpace(before))
}

func (b *Book) formatAt(sheet string, column, row int) (format, error) {
	cell, err := excelize.CoordinatesToCellName(column, row)
	if err != nil {
		return format{}, err
	}
	id, err := b.file.GetCellStyle(sheet, cell)
	if err != nil {
		return format{}, err
	}
	if f, seen := b.formats[id]; seen || id == 0 {
		return f, nil
	}

	style, err := b.file.GetStyle(id)
	if err != nil {
		return format{}, err
	}
	f := builtIn(style.NumFmt)
	if style.CustomNumFmt != nil {
		f = custom(*style.CustomNumFmt)
	}
	b.formats[id] = f
	return f, nil
}

// storedNumber is how a workbook holds a number. A text such as 007 is not one.
var storedNumber = regexp.MustCompile(`^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d{1,2})?$`)

func (b *Book) text(sheet string, column, row int, raw string) (text, unit string, err error) {
	if !storedNumber.MatchString(raw) {
		return oneLine.Replace(raw), "", nil
	}
	f, err := b.formatAt(sheet, column, row)
	if err != nil {
		return "", "", err
	}

	const lastDay = 2_958_465 // in the year 9999
	v, _ := strconv.ParseFloat(raw, 64)
	switch {
	case (f.date || f.clock) && v >= 0 && v < lastDay:
		return b.timeText(v, f), "", nil
	case f.percent:
		return numberText(100*v) + "%", "", nil
	case !strings.Contains(raw, "."): // a long identifier keeps every digit
		return raw, f.unit, nil
	}
	return numberText(v), f.unit, nil
}

// numberText drops the noise of binary fractions, as Excel does.
func numberText(v float64) string {
	if v != math.Trunc(v) {
		v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'g', 15, 64), 64)
	}

	text := strconv.FormatFloat(v, 'f', -1, 64)
	if _, fraction, _ := strings.Cut(text, "."); len(fraction) == 3 {
		return text + "0" // 1.234 could be taken for 1234
	}
	return text
}

func (b *Book) timeText(serial float64, f format) string {
	dayZero := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	if b.from1904 {
		dayZero = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	}
	days, part := math.Modf(serial)
	at := dayZero.AddDate(0, 0, int(days)).Add(time.Duration(part * float64(24*time.Hour)).Round(time.Millisecond))

	const longestElapsed = 366 // days
	switch {
	case serial < 1:
		return at.Format("15:04:05.999")
	case serial < longestElapsed:
		return at.Sub(dayZero).String()
	case part == 0 && !f.clock:
		return at.Format(time.DateOnly)
	}
	return at.Format("2006-01-02 15:04:05.999")
}
