package importer

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"lra1bench/internal/message"
	"lra1bench/internal/option"

	"golang.org/x/text/unicode/norm"
)

// What a Japanese keyboard or a typographer puts for a minus, and invisible marks.
var lookalikes = strings.NewReplacer("−", "-", "‐", "-", "‒", "-", "–", "-", "—", "-", "―", "-", "▲", "-", "△", "-",
	"\ufeff", "", "\u200b", "", "\u200e", "", "\u200f", "", "\x1a", "")

// clean undoes full-width forms, odd minus signs and outer space.
func clean(text string) string {
	for i := range len(text) {
		if text[i] >= utf8.RuneSelf || text[i] == 0x1a {
			text = strings.TrimSpace(lookalikes.Replace(norm.NFKC.String(text)))
			if rest, ok := strings.CutPrefix(text, "ー"); ok { // only here: elsewhere it is part of a word
				text = "-" + rest
			}
			break
		}
	}
	return strings.TrimSpace(text)
}

func wordSet(words string) map[string]bool {
	set := map[string]bool{}
	for _, w := range strings.Split(words, " ") {
		set[w] = true
	}
	return set
}

var (
	blanks    = wordSet(" - -- --- nan na n/a #n/a null none undefined なし")
	lossWords = wordSet("lost loss timeout x × ng 圏外 不達 欠落 受信不可 未受信 ロス")
	yesWords  = wordSet("1 1.0 1,0 true yes y ok ○ 〇 ◯ 成功 可 はい")
	noWords   = wordSet("0 0.0 0,0 false no n ng x × ✕ 失敗 不可 いいえ")
	sumWords  = wordSet("total totals sum average avg mean min max median 合計 計 総計 小計 平均 平均値 最大 最小")
)

func in(set map[string]bool, text string) bool { return len(text) < 20 && set[strings.ToLower(text)] }

var (
	errNotNumber = message.Errorf("is not a number")
	errMark      = message.Errorf("could have a decimal or a thousands separator: give %v point or %v comma", option.Decimal, option.Decimal)

	numberAndUnit = regexp.MustCompile(`^'?([-+]?) ?([0-9.,' ]*[0-9][.,]?(?:[eE][-+]?\d+)?) ?([^\d\s.,]*)$`)
	maybeGrouped  = regexp.MustCompile(`^[1-9]\d{0,2}[.,]\d{3}$`)
	grouped       = regexp.MustCompile(`^\d{1,3}(?:[.,' ]\d{3})+$`)
)

// size says whether a kind of number can reach thousands, which decides what "1,234" is.
type size int

const (
	small size = iota
	whole
	large
)

// parseNumber reads a cleaned cell. mark is the decimal mark, or 0 if not known.
func parseNumber(text string, s size, mark byte) (v float64, unit string, err error) {
	if s == small || mark == '.' {
		if v, err := strconv.ParseFloat(text, 64); err == nil && math.Abs(v) < 1e15 && (s != whole || v == math.Trunc(v)) {
			return v, "", nil
		}
	}
	parts := numberAndUnit.FindStringSubmatch(text)
	if parts == nil {
		return 0, "", errNotNumber
	}
	digits := parts[2]
	integer, fraction := digits, "0"
	if at := strings.LastIndexAny(digits, ".,"); at >= 0 {
		isDecimal := strings.Count(digits, digits[at:at+1]) == 1
		if maybeGrouped.MatchString(digits) && s != small {
			if s == large && mark == 0 {
				return 0, "", errMark
			}
			isDecimal = s == large && digits[at] == mark
		}
		if isDecimal {
			integer, fraction = digits[:at], digits[at+1:]
		}
	}
	if grouped.MatchString(integer) {
		integer = strings.NewReplacer(".", "", ",", "", "'", "", " ", "").Replace(integer)
	}
	if strings.ContainsAny(integer, "eE") {
		v, err = strconv.ParseFloat(parts[1]+integer, 64)
	} else {
		v, err = strconv.ParseFloat(parts[1]+integer+"."+fraction, 64)
	}
	if err != nil || s == whole && v != math.Trunc(v) {
		return 0, "", errNotNumber
	}
	return v, strings.ToLower(parts[3]), nil
}

var fractional = regexp.MustCompile(`^[-+]?\d+([.,])\d+ ?[^\d.,]*$`)

// markShownBy returns the decimal mark that a cell proves, or 0.
func markShownBy(text string, s size) byte {
	parts := fractional.FindStringSubmatch(text)
	if _, _, err := parseNumber(text, s, 0); parts == nil || err != nil || s == whole {
		return 0
	}
	return parts[1][0]
}

// markAmong chooses the decimal mark from those that cells have shown, or returns 0.
// Where they show none, only a comma between the cells rules out a comma within them.
func markAmong(shown map[byte]bool, delimiter rune) byte {
	switch {
	case shown[','] && shown['.']:
		return 0
	case shown[',']:
		return ','
	case shown['.'] || delimiter == ',':
		return '.'
	}
	return 0
}
