package terminal

import (
	"regexp"
	"strings"
	"unicode"

	"lra1bench/bench/textfile"
)

// Kinsoku: the characters that Japanese never starts or ends a line with.
const (
	neverFirst = "、。，．・：；？！）」』】〕］｝〉》ー～〜…％々ぁぃぅぇぉっゃゅょゎァィゥェォッャュョヮヵヶ,.:;?!)]}%"
	neverLast  = "（「『【〔［｛〈《～〜([{"
)

// unit matches what stays with the figure before it in Japanese.
var unit = regexp.MustCompile(`^(dB[mi]?|k?m|ms|[kM]Hz|mV|MB)\b`)

// Wrap makes text printable and breaks it between words, with one prefix for its
// first line and another for the rest. A `command` stays whole, for copying.
func (s Screen) Wrap(text, first, rest string) string {
	var out strings.Builder
	line := first
	for paragraph := range strings.SplitSeq(textfile.Printable(text, true), "\n") {
		indent := paragraph[:len(paragraph)-len(strings.TrimLeft(paragraph, " "))]
		for i, word := range s.words(paragraph, s.Columns-s.Width(rest+indent)) {
			switch {
			case i == 0:
				line += indent + strings.TrimPrefix(word, " ")
			case s.Width(line+word) > s.Columns:
				out.WriteString(line + "\n")
				line = rest + indent + strings.TrimPrefix(word, " ")
			default:
				line += word
			}
		}
		out.WriteString(line + "\n")
		line = rest
	}
	return out.String()
}

// words cuts a paragraph wherever a line may break. A word that follows a space keeps it.
func (s Screen) words(paragraph string, room int) []string {
	var all []string
	var last rune
	japanese := strings.ContainsFunc(paragraph, isWide)
	inCommand, spaced := false, false
	for i, r := range paragraph {
		if r == ' ' && !inCommand {
			spaced = true
			continue
		}

		switch {
		case len(all) == 0:
			all = append(all, "")
		case spaced && japanese && unicode.IsDigit(last) && unit.MatchString(paragraph[i:]):
			all[len(all)-1] += " "
		case spaced:
			all = append(all, " ")
		case inCommand || !mayBreak(last, r):
		case !sameWord(last, r) || s.Width(all[len(all)-1]) >= room-len("。。"):
			all = append(all, "")
		}
		all[len(all)-1] += string(r)

		if r == '`' {
			inCommand = !inCommand && strings.Contains(paragraph[i+1:], "`")
		}
		last = r
		spaced = false
	}
	return all
}

// mayBreak reports whether a line may break between two characters that no space parts.
func mayBreak(before, after rune) bool {
	if !isWide(before) && !isWide(after) || narrowSigns.RuneWidth(after) == 0 {
		return false
	}
	return !strings.ContainsRune(neverLast, before) && !strings.ContainsRune(neverFirst, after)
}

// sameWord takes a run of katakana, or of kanji, for one word, with the hiragana that follow it.
func sameWord(before, after rune) bool {
	if unicode.Is(unicode.Hiragana, after) {
		return !strings.ContainsRune("、。", before)
	}
	if unicode.Is(unicode.Katakana, after) {
		return unicode.Is(unicode.Katakana, before) || before == 'ー'
	}
	return unicode.Is(unicode.Han, before) && unicode.Is(unicode.Han, after)
}
