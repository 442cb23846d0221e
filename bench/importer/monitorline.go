package importer

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// monitorLine is one line that a sketch printed.
type monitorLine struct {
	stamp string
	text  string // in lower case, without the stamp
	// levels are the RSSIs of packets, and fields are all the other numbers.
	levels, fields []field
}

// field is a number and the word before it.
type field struct {
	label string
	// place tells apart the numbers that follow one word.
	place int
	value float64
	// whole means that it has no sign, fraction or unit, as a count has none.
	whole bool
	// carried means that it is within what the packet carried.
	carried  bool
	endsLine bool
}

// fieldKey is the same for a field in each packet's lines.
type fieldKey struct {
	label string
	place int
}

func (f field) key() fieldKey { return fieldKey{f.label, f.place} }

// The labels that several spellings are brought to.
const (
	snrLabel    = "snr"
	senderLabel = "from"
)

var (
	colourCode = regexp.MustCompile("\x1b\\[[0-9;]*[A-Za-z]")
	dateAtEnd  = regexp.MustCompile(`\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}[ T]$`)
	zoneAhead  = regexp.MustCompile(`^(?:Z|[-+]\d\d:?\d\d| ?[AP]M)\b`)

	fillerWords  = wordSet("dbm db is of was in value level strength last 値 は")
	payloadWords = wordSet("data payload message msg ペイロード データ 受信データ")
	arrivalWords = wordSet("got received receive recv rx request reply packet 受信")
	senderWords  = wordSet("from sender node src nodeid senderid 送信元")
	measureWords = wordSet("b byte bytes s sec ms us hz khz mhz m km v mv c db dbm バイト 秒")
	// ambientWords mark an RSSI that is not one packet's.
	ambientWords = wordSet("noise floor ambient background idle channel current instant inst wifi fi ble avg average mean min max threshold 平均 ノイズ")
	// endWords mark an RSSI as one end's, where a sketch may print both.
	endWords = wordSet("remote local peer uplink downlink gateway tx their my")
)

func hasClockAt(text string, colon int) bool {
	digit := func(i int) bool { return i >= 0 && i < len(text) && isDigit(text[i]) }
	return digit(colon-1) && digit(colon+1) && digit(colon+2) && digit(colon+4) && digit(colon+5) && text[colon] == ':' && text[colon+3] == ':'
}

func skipDigits(text string, i int) int {
	for i < len(text) && isDigit(text[i]) {
		i++
	}
	return i
}

// cutStamp takes the first time of day out of a line, with its date if it has one.
func cutStamp(line string) (stamp, rest string) {
	colon := 0
	for colon < len(line) && (line[colon] != ':' || !hasClockAt(line, colon)) {
		colon++
	}
	if colon == len(line) {
		return "", line
	}
	if closing := strings.IndexByte(line, ']'); line[0] == '[' && closing > colon {
		return line[1:closing], line[closing+1:]
	}

	start := colon - 1
	if start > 0 && isDigit(line[start-1]) {
		start--
	}
	if start > 0 {
		start -= len(dateAtEnd.FindString(line[:start]))
	}
	end := colon + len(":04:05")
	stamp = line[start:end]
	if end+1 < len(line) && strings.IndexByte(".:", line[end]) >= 0 && isDigit(line[end+1]) { // Arduino IDE 2 has written both
		fraction := line[end+1 : skipDigits(line, end+1)]
		stamp += "." + fraction
		end += 1 + len(fraction)
	}
	zone := zoneAhead.FindString(line[end:])
	return stamp + zone, line[:start] + " " + line[end+len(zone):]
}

// lineScanner finds the labelled numbers of a line.
type lineScanner struct {
	monitorLine
	// word is the latest label, and earlier is the one just before it.
	word, earlier string
	place         int
	// quote is the mark that opened a quotation, or 0.
	quote byte
	// inPayload lasts from "Data:" to the next label of the radio's, and announced from "Got:" to the next word.
	inPayload, announced bool
}

func scanLine(line string) monitorLine {
	if strings.Contains(line, "\x1b") {
		line = colourCode.ReplaceAllString(line, "")
	}

	var s lineScanner
	s.stamp, line = cutStamp(clean(line))
	s.text = strings.ToLower(line)
	for i := 0; i < len(s.text); {
		r, size := utf8.DecodeRuneInString(s.text[i:])
		switch {
		case isDigit(s.text[i]):
			i = s.readNumber(i)
		case unicode.IsLetter(r):
			i = s.readWord(i)
		default:
			s.readMark(i)
			i += size
		}
	}

	// A payload may report a level of its own.
	if slices.ContainsFunc(s.levels, func(f field) bool { return !f.carried }) {
		s.levels = slices.DeleteFunc(s.levels, func(f field) bool { return f.carried })
	}
	return s.monitorLine
}

func (s *lineScanner) readMark(i int) {
	switch c := s.text[i]; {
	case c == s.quote:
		s.quote = 0
	case s.quote == 0 && (c == '\'' || c == '"') && strings.IndexByte(s.text[i+1:], c) >= 0 && strings.TrimSpace(s.text[:i]) != "":
		s.quote = c
	case (c == ':' || c == '=') && s.place == 0:
		s.inPayload = s.inPayload || payloadWords[s.word]
		s.announced = arrivalWords[s.word]
	}
}

func (s *lineScanner) readWord(start int) (end int) {
	isASCII := s.text[start] < utf8.RuneSelf
	end = len(s.text)
	for i, r := range s.text[start:] {
		if r != '_' && !unicode.IsLetter(r) || (r < utf8.RuneSelf) != isASCII {
			end = start + i
			break
		}
	}
	if after := skipDigits(s.text, end); strings.HasSuffix(s.text[:end], "rssi") && strings.IndexAny(s.text[after:], ":=") == 0 {
		end = after // as in RSSI2:
	}

	word := strings.ReplaceAll(s.text[start:end], "_", "")
	if fillerWords[word] && s.place == 0 {
		return end
	}
	if s.earlier = s.word; s.place > 0 {
		s.earlier = ""
	}
	s.word, s.place = word, 0
	s.inPayload = (s.inPayload || s.announced && !arrivalWords[word]) && !isLevelWord(word) && !strings.Contains(word, snrLabel)
	s.announced = false
	return end
}

func isLevelWord(word string) bool {
	if word == "" || word[0] < utf8.RuneSelf {
		return strings.Contains(word, "rssi")
	}
	r, known := roleOf[word]
	return known && r == rssiColumn
}

func (s *lineScanner) readNumber(start int) (end int) {
	f := field{label: s.word, place: s.place, carried: s.quote != 0 || s.inPayload}
	f.value, f.whole, end = numberAt(s.text, start)
	f.endsLine = end == len(s.text)
	s.place++
	s.announced = false

	isPair := isLevelWord(s.earlier) && s.word == snrLabel // as in RSSI/SNR: -81/7
	hasMinus := strings.HasSuffix(s.text[:start], "-") || isLevelWord(s.word) && strings.HasSuffix(s.text[:start], "- ")
	switch {
	case isPair && f.place == 0:
		f.label = s.earlier
		s.addLevel(f, hasMinus, "")
	case isLevelWord(s.word) && f.place == 0:
		s.addLevel(f, hasMinus, s.earlier)
	case isPair && f.place == 1 || strings.Contains(s.word, snrLabel) && f.place == 0:
		if hasMinus {
			f.value = -f.value
		}
		if !ambientWords[s.earlier] && !endWords[s.earlier] && s.quote == 0 {
			s.fields = append(s.fields, field{label: snrLabel, value: f.value})
		}
	case f.whole && f.place == 0 && (senderWords[s.word] || senderWords[s.earlier] && s.word == "id"):
		s.fields = append(s.fields, field{label: senderLabel, value: f.value})
	default:
		s.fields = append(s.fields, f)
	}
	return end
}

func (s *lineScanner) addLevel(f field, hasMinus bool, qualifier string) {
	prefix, suffix, _ := strings.Cut(f.label, "rssi")
	if ambientWords[qualifier] || ambientWords[prefix] || ambientWords[suffix] {
		return
	}
	if endWords[qualifier] {
		f.label = qualifier + f.label
	}
	if hasMinus {
		f.value = -f.value
	}
	s.levels = append(s.levels, f)
}

// numberAt reads the decimal or hexadecimal number at text[start], without its sign.
func numberAt(text string, start int) (value float64, whole bool, end int) {
	if digits, isHex := strings.CutPrefix(text[start:], "0x"); isHex {
		length := len(digits) - len(strings.TrimLeft(digits, "0123456789abcdef"))
		n, err := strconv.ParseUint(digits[:length], 16, 48)
		return float64(n), err == nil, start + len("0x") + length
	}

	end = skipDigits(text, start)
	whole = end-start < 16
	if after := skipDigits(text, end+1); end < len(text) && after > end+1 {
		// A comma more often parts two numbers.
		if text[end] == '.' || text[end] == ',' && strings.HasPrefix(strings.TrimLeft(text[after:], " "), "db") {
			whole, end = false, after
		}
	}
	value, _ = strconv.ParseFloat(strings.Replace(text[start:end], ",", ".", 1), 64) // too many digits give infinity

	rest := strings.TrimLeft(text[end:], " ")
	unit := rest[:len(rest)-len(strings.TrimLeftFunc(rest, unicode.IsLetter))]
	return value, whole && !measureWords[unit], end
}
