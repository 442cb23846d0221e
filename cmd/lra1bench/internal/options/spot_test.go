package options

import (
	"fmt"
	"strings"
	"testing"
)

func shown[T any](p *T) string {
	if p == nil {
		return "-"
	}
	return fmt.Sprint(*p)
}

func TestParseSpot(t *testing.T) {
	for text, want := range map[string]string{
		"barn":            "barn|-|-|-",
		"barn 250m 2F h3": "barn|250 m|2|3 m",
		"納屋　２５０ｍ　２Ｆ　ｈ３":      "納屋|250 m|2|3 m",
		"倉庫 地下1階 高さ2m 1.2キロ": "倉庫|1.2 km|-1|2 m",
		"house 2":            "house 2|-|-|-",
		"house 2 1,500 m":    "house 2|1.5 km|-|-",
		"shed B1 B2F":        "shed B1|-|-2|-",
		"h3":                 "h3|-|-|-",
	} {
		s, err := ParseSpot(text)
		got := strings.Join([]string{s.Name, shown(s.Distance), shown(s.Floor), shown(s.Height)}, "|")
		if err != nil || got != want {
			t.Errorf("%q: %s, %v", text, got, err)
		}
	}

	for _, text := range []string{"", "250m", "7", "barn 0m", "barn -5m", "barn 1m 2m", "barn h0", "barn 999F", "a\x1b[2J", strings.Repeat("あ", 41)} {
		if s, err := ParseSpot(text); err == nil {
			t.Errorf("%q is taken as %+v", text, s)
		}
	}
}
