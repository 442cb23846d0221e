package options

import (
	"fmt"
	"io"
	"testing"

	"github.com/spf13/cobra"
)

func TestAnswers(t *testing.T) {
	for _, answer := range []string{"y", "Ｙ", "ｙｅｓ", "はい", "はい。", "ﾊｲ", "いぇｓ"} {
		if !IsYes(answer) || IsNo(answer) {
			t.Errorf("%q is yes", answer)
		}
	}
	for _, answer := range []string{"", "ｎ", "いいえ", "はいいえ", "yy", "ん"} {
		if IsYes(answer) {
			t.Errorf("%q is not yes", answer)
		}
	}
}

func withDistance(t *testing.T, text string) *Options {
	t.Helper()
	command := &cobra.Command{}
	command.SetErr(io.Discard)
	command.Flags().String("distance", "", "")
	if err := command.Flags().Set("distance", text); err != nil {
		t.Fatal(err)
	}
	o, err := Load(command, t.Logf)
	if err != nil {
		t.Fatal(err)
	}
	return o
}

func TestDistancesFromAJapaneseKeyboard(t *testing.T) {
	for text, want := range map[string]string{
		"１。５ｋｍ": "[1.5 km]", "１，５００": "[1.5 km]", "２００メートル、１．５キロ": "[200 m 1.5 km]", "２００めーとる": "[200 m]",
		"１００，２００": "[100 m 200 m]", "1,500": "[1 m 500 m]", "１ｍ，５００ｍ": "[1 m 500 m]", "500,1,000,2,000m": "[500 m 1 km 2 km]",
	} {
		o := withDistance(t, text)
		if got := fmt.Sprint(Distances.Get(o)); got != want || o.Err() != nil {
			t.Errorf("%s: got %s, %v", text, got, o.Err())
		}
	}

	if d := Distance.Get(withDistance(t, "1,500")); d == nil || *d != 1500 {
		t.Errorf("a single 1,500 is %v", d)
	}
	two := withDistance(t, "100,200")
	if d := Distance.Get(two); two.Err() == nil {
		t.Errorf("a list was taken for %v", d)
	}
}
