package options

import (
	"os"
	"strings"
	"testing"

	"lra1bench/bench/wording"
)

func TestLanguageComesFromTheHighestSource(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("ja.yaml", []byte("lang: ja\n"), 0o600); err != nil {
		t.Fatal(err)
	}

	const en, ja = wording.English, wording.Japanese
	for _, c := range []struct {
		environment, args string
		want              wording.Language
	}{
		{"LANG=ja_JP.UTF-8", "", ja},
		{"LANG=de_DE.UTF-8", "", en},
		{"LANG=ja_JP.eucJP", "", en}, // which cannot show what is written
		{"LANG=ja_JP.UTF-8 LC_ALL=C", "", en},
		{"LANG=en_US.UTF-8 LC_MESSAGES=ja_JP.utf8", "", ja},
		{"LANG=en_US.UTF-8 LANGUAGE=de:ja:en", "", ja},
		{"LANG=C.UTF-8 LANGUAGE=ja", "", en},
		{"LANG=C", "runs --config ja.yaml", ja},
		{"LANG=C LRA1BENCH_CONFIG=ja.yaml", "", ja},
		{"LANG=C LRA1BENCH_LANG=en", "--config=ja.yaml", en},
		{"LANG=C LRA1BENCH_LANG=en", "sweep --nonsense --lang ｊａ", ja},
		{"LANG=ja_JP.UTF-8", "--lang=en", en},
		{"LANG=C", "import -- --lang ja", en},
	} {
		for _, name := range []string{"LC_ALL", "LC_MESSAGES", "LANGUAGE", "LRA1BENCH_LANG", "LRA1BENCH_CONFIG"} {
			t.Setenv(name, "")
		}
		for setting := range strings.FieldsSeq(c.environment) {
			name, value, _ := strings.Cut(setting, "=")
			t.Setenv(name, value)
		}

		if got, err := Language(strings.Fields(c.args)); got != c.want || err != nil {
			t.Errorf("%s %s: got %v, %v", c.environment, c.args, got, err)
		}
	}
}
