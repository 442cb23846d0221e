package installed_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"lra1bench/bench/responder"
	"lra1bench/cmd/lra1bench/internal/installed"
	"lra1bench/driver"
	"lra1bench/driver/radio"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestLatestComesFirstAndForgettingLeavesNoFile(t *testing.T) {
	folder := t.TempDir()
	file := installed.Beside(filepath.Join(folder, "site.db"))
	first, second := driver.Info{Serial: 1}, driver.Info{Serial: 2}
	home := responder.Home{Mode: radio.MustMode("SF9BW125"), Channel: 30, Group: 7}

	must(t, file.Remember(first, responder.Home{Mode: home.Mode, Channel: 36}))
	must(t, file.Remember(second, home))
	must(t, file.Remember(first, home))
	must(t, file.Forget(driver.Info{Serial: 2, Simulated: true}))

	got, err := file.Read()
	must(t, err)
	if len(got) != 2 || !got[0].Is(first) || got[0].Home() != home || !got[1].Is(second) {
		t.Errorf("got %+v", got)
	}

	must(t, file.Forget(first))
	must(t, file.Forget(second))
	left, err := os.ReadDir(folder)
	must(t, err)
	if len(left) > 0 {
		t.Errorf("left %v", left)
	}
}

func TestDamageIsNamed(t *testing.T) {
	file := installed.Beside(filepath.Join(t.TempDir(), "site.db"))
	for _, text := range []string{`{"responders":[`, `{"responders":[{"channel":30}]}`, `{"responders":[{"home_mode":"GFSK","channel":99}]}`} {
		must(t, os.WriteFile(string(file), []byte(text), 0o600))
		if _, err := file.Read(); err == nil || !strings.Contains(err.Error(), "damaged") {
			t.Errorf("%s: got %v", text, err)
		}
	}
}
