package radio_test

import (
	"testing"

	"lra1bench/driver/radio"
)

func TestParseDistanceFromAJapaneseKeyboard(t *testing.T) {
	for text, want := range map[string]radio.Meters{
		"１。５ｋｍ": 1500, "１，５００": 1500, "１、５００ｍ": 1500, "２００メートル": 200, "１．５キロ": 1500, "２　キロメートル": 2000,
		"１。５きろ": 1500, "２００めーとる": 200, "200ﾒｰﾄﾙ": 200, "３㎞": 3000, "12,345.5": 12345.5,
	} {
		if got, err := radio.ParseDistance(text); got != want || err != nil {
			t.Errorf("%s: got %v, %v", text, got, err)
		}
	}
	for _, text := range []string{"1,5km", "１、５ｋｍ", "1,50", "0,500", "1,500km", "100,200", "キロ", "１キロ５００"} {
		if got, err := radio.ParseDistance(text); err == nil {
			t.Errorf("%s was taken for %v", text, got)
		}
	}
}
