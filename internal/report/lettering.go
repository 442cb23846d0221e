package report

import (
	"image/color"
	"math"
	"regexp"
	"strings"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"

	"lra1bench/bench/wording"
)

// translator words a picture, which cannot always be in the user's language.
type translator struct {
	language wording.Language
	// lacksFont means that it is in English for that reason.
	lacksFont bool
}

func (v translator) Tf(format string, args ...any) string { return v.language.Sprintf(format, args...) }

func sans(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

func lettering(size vg.Length, colour color.Color, align text.XAlignment) text.Style {
	return text.Style{Color: colour, Font: sans(size), XAlign: align, YAlign: text.YCenter, Handler: typesetter}
}

// typesetter lays out single lines. It gives a full square to each letter that the
// built-in font lacks, as Japanese fonts do, so a layout does not depend on the system.
var typesetter = wideText{text.Plain{Fonts: font.DefaultCache}}

type wideText struct{ text.Plain }

func (w wideText) Box(line string, f font.Font) (width, height, depth vg.Length) {
	_, height, depth = w.Plain.Box("", f)
	face := w.Fonts.Lookup(f, f.Size)
	for _, piece := range pieces(face, line) {
		width += piece.width
	}
	return width, height, depth
}

func (w wideText) Draw(c vg.Canvas, line string, style text.Style, at vg.Point) {
	width, _, _ := w.Box(line, style.Font)
	shift := width * vg.Length(style.XAlign)
	sin, cos := math.Sincos(style.Rotation)

	style.XAlign = text.XLeft
	w.Plain.Draw(c, line, style, at.Add(vg.Point{X: shift * vg.Length(cos), Y: shift * vg.Length(sin)}))
}

// piece is a stretch of text that the built-in font has, or one letter that it lacks.
type piece struct {
	text    string
	width   vg.Length
	foreign bool
}

func pieces(face font.Face, line string) (all []piece) {
	own := func(stretch string) {
		if stretch != "" {
			all = append(all, piece{text: stretch, width: face.Width(stretch)})
		}
	}

	line = strings.ToValidUTF8(line, "?")
	start := 0
	for i, r := range line {
		if !hasLetter(face.Face, r) {
			own(line[start:i])
			all = append(all, piece{text: string(r), width: face.Font.Size, foreign: true})
			start = i + len(string(r))
		}
	}
	own(line[start:])
	return all
}

// unbreakable matches a word, or one Japanese letter, with the punctuation that must stay beside it.
var unbreakable = regexp.MustCompile(`\s*[（「]*(?:[^\s\x{2e80}-\x{ffef}]+|\S)[、。）」ー〜]*`)

func wrap(style text.Style, sentence string, width vg.Length) (lines []string) {
	for _, word := range unbreakable.FindAllString(strings.Join(strings.Fields(sentence), " "), -1) {
		if last := len(lines) - 1; last >= 0 && style.Width(lines[last]+word) <= width {
			lines[last] += word
		} else {
			lines = append(lines, strings.TrimSpace(word))
		}
	}
	return lines
}
