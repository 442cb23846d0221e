package report

import (
	"io"
	"regexp"
	"slices"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"lra1bench/bench/wording"
)

// noFontNote is in English, since it appears only where Japanese cannot.
const noFontNote = "In English, since no Japanese font was found on this system. On Debian or Raspberry Pi OS: sudo apt install fonts-noto-cjk"

// translator is the user's language, but for a PNG on a system without its letters.
// An SVG borrows its viewer's fonts.
func (f Format) translator(language wording.Language) translator {
	if f == PNG && language != wording.English && japaneseFont() == nil {
		return translator{wording.English, true}
	}
	return translator{language: language}
}

// footnotes own up to a picture that is not in the user's language.
func (v translator) footnotes() []string {
	if v.lacksFont {
		return []string{noFontNote}
	}
	return nil
}

// writePicture paints on white, and writes the file.
func writePicture(w io.Writer, format Format, width, height vg.Length, paint func(draw.Canvas)) error {
	picture, err := draw.NewFormattedCanvas(width, height, string(format))
	if err != nil {
		return err
	}

	canvas := draw.New(picture)
	if format == PNG {
		canvas.Canvas = rasterCanvas{picture}
	}
	canvas.SetColor(white)
	canvas.Fill(canvas.Path())
	paint(canvas)

	_, err = picture.WriteTo(w)
	return err
}

// rasterCanvas takes the letters that the built-in font lacks from the system's
// Japanese font. One that neither has becomes a question mark, never a box.
type rasterCanvas struct{ vg.Canvas }

func (c rasterCanvas) FillString(face font.Face, at vg.Point, line string) {
	for _, piece := range pieces(face, line) {
		switch {
		case !piece.foreign:
			c.Canvas.FillString(face, at, piece.text)
		case drawsAll(japaneseFont(), piece.text):
			c.Canvas.FillString(font.Face{Font: face.Font, Face: japaneseFont()}, at, piece.text)
		default:
			c.Canvas.FillString(face, at, "?")
		}
		at.X += piece.width
	}
}

var aside = regexp.MustCompile(` ?\([^()]*\)`)

// drawable leaves out the asides that a PNG has no letters for, such as the credit's Japanese form.
func (f Format) drawable(sentence string) string {
	if f != PNG {
		return sentence
	}
	face := typesetter.Fonts.Lookup(sans(1), 1)
	lacking := func(p piece) bool { return p.foreign && !drawsAll(japaneseFont(), p.text) }

	return aside.ReplaceAllStringFunc(sentence, func(words string) string {
		if slices.ContainsFunc(pieces(face, words), lacking) {
			return ""
		}
		return words
	})
}
