package report

import (
	"os"
	"path/filepath"
	"sync"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
)

// fontFiles are where systems keep a Japanese font, the most legible first.
func fontFiles() []string {
	files := []string{
		"/usr/share/fonts/opentype/noto/NotoSansCJK-Regular.ttc",
		"/usr/share/fonts/noto-cjk/NotoSansCJK-Regular.ttc",
		"/usr/share/fonts/google-noto-sans-cjk-fonts/NotoSansCJK-Regular.ttc",
		"/usr/share/fonts/truetype/fonts-japanese-gothic.ttf",
		"/usr/share/fonts/opentype/ipaexfont-gothic/ipaexg.ttf",
		"/usr/share/fonts/opentype/ipafont-gothic/ipag.ttf",
		"/usr/share/fonts/truetype/vlgothic/VL-Gothic-Regular.ttf",
		"/usr/share/fonts/truetype/takao-gothic/TakaoGothic.ttf",
		"/usr/share/fonts/truetype/droid/DroidSansFallbackFull.ttf",
		"/System/Library/Fonts/ヒラギノ角ゴシック W3.ttc",
		"/System/Library/Fonts/Supplemental/Arial Unicode.ttf",
		"/Library/Fonts/Arial Unicode.ttf",
	}
	if windows := os.Getenv("SystemRoot"); windows != "" {
		for _, name := range []string{"YuGothM.ttc", "meiryo.ttc", "BIZ-UDGothicR.ttc", "msgothic.ttc"} {
			files = append(files, filepath.Join(windows, "Fonts", name))
		}
	}
	return files
}

// japaneseFont is nil on a system that has none.
var japaneseFont = sync.OnceValue(func() *sfnt.Font { return firstJapaneseFont(fontFiles()) })

// firstJapaneseFont takes the first font of a collection, which in all of ours is the Japanese one.
func firstJapaneseFont(files []string) *sfnt.Font {
	for _, file := range files {
		data, err := os.ReadFile(file)
		if err != nil {
			continue
		}
		collection, err := sfnt.ParseCollection(data)
		if err != nil {
			continue
		}
		f, err := collection.Font(0)
		if err == nil && drawsAll(f, "あア測図、（〜") {
			return f
		}
	}
	return nil
}

func hasLetter(f *sfnt.Font, r rune) bool {
	index, err := f.GlyphIndex(nil, r)
	return err == nil && index != 0
}

// drawsAll reports whether there is a font, with an outline that can be read for each letter.
func drawsAll(f *sfnt.Font, letters string) bool {
	if f == nil {
		return false
	}
	for _, r := range letters {
		index, err := f.GlyphIndex(nil, r)
		if err != nil || index == 0 {
			return false
		}
		if _, err := f.LoadGlyph(nil, index, fixed.I(12), nil); err != nil {
			return false
		}
	}
	return true
}
