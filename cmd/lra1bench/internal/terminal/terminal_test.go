package terminal

import (
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"lra1bench/bench/wording"
	"lra1bench/internal/message"
)

func TestLinesBreakBetweenWords(t *testing.T) {
	for text, want := range map[string]string{
		"one two three four five":         "one two three\nfour five\n",
		"run `lra1bench runs edit 1` now": "run\n`lra1bench runs edit 1`\nnow\n",
		"a lone ` does not glue the rest": "a lone ` does\nnot glue the\nrest\n",
		"通信できません。距離を確認":                   "通信できません。\n距離を確認\n",
		"結果は受信電力値、距離":                     "結果は\n受信電力値、距離\n",
		"対向側の判定は「安定」":                     "対向側の判定は\n「安定」\n",
		"余裕は最大で 10 dB":                    "余裕は最大で\n10 dB\n",
		"予備のレスポンダー":                       "予備の\nレスポンダー\n",
		"現在の場所の受信電力":                      "現在の場所の\n受信電力\n",
		"モードはSF12BW125":                   "モードは\nSF12BW125\n",
	} {
		if got := (Screen{Columns: 16}).Wrap(text, "", ""); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestALongJapaneseWordStillFits(t *testing.T) {
	const word = "東京都下水道局第二水再生処理施設管理棟屋上"
	if got, want := (Screen{Columns: 26}).Wrap(word, "", ""), "東京都下水道局第二水\n再生処理施設管理棟屋上\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestClipCutsBetweenCharacters(t *testing.T) {
	for columns, want := range map[int]string{10: "受信電...", 8: "受信...", 12: "受信電力です", 3: "受"} {
		if got := (Screen{}).Clip("受信電力です", columns); got != want {
			t.Errorf("%d columns: got %q, want %q", columns, got, want)
		}
	}
}

func TestAmbiguousCharactersAreWideInJapanese(t *testing.T) {
	if got := (Screen{Language: wording.Japanese}).Width("±3 ｱア"); got != 7 {
		t.Errorf("got %d columns", got)
	}
}

func TestTheBarShowsTheShare(t *testing.T) {
	for share, want := range map[float64]string{
		0.5:        "[##---] 50% 測定しています...",
		7:          "[#####] 100% 測定しています...",
		math.NaN(): "[-----]  0% 測定しています...",
	} {
		if got := (Screen{}).withBar(share, "測定しています、しばらくお待ちください", 30); got != want {
			t.Errorf("%v: got %q, want %q", share, got, want)
		}
	}
}

func TestALogGetsNoBar(t *testing.T) {
	path := filepath.Join(t.TempDir(), "log")
	log, err := os.Create(path)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = log.Close() }()

	terminal := New(log, log, wording.English)
	terminal.statusAt = time.Time{}
	terminal.Progress(0.5, func() message.Message { return message.Text("half") })
	terminal.Flush()
	if got, _ := os.ReadFile(path); string(got) != "half\n" {
		t.Errorf("got %q", got)
	}
}

func TestAStalledDisplayLosesOnlyStatusLines(t *testing.T) {
	reader, stalled := io.Pipe()
	terminal := New(strings.NewReader("y\n"), stalled, wording.English)
	terminal.isLog = false

	terminal.Sayf("first")
	for range 1000 {
		terminal.statusAt = time.Time{}
		terminal.Status(func() message.Message { return message.Text("status") })
	}
	terminal.Beep()
	terminal.Sayf("second")
	go func() {
		_, err := terminal.Ask(t.Context(), message.Text("Go on?"))
		_ = stalled.CloseWithError(err)
	}()

	shown, err := io.ReadAll(reader)
	if err != nil || len(shown) > 2*stalledBacklog {
		t.Fatalf("%d bytes, %v", len(shown), err)
	}
	if got := strings.ReplaceAll(string(shown), "\rstatus", ""); got != "first\n\a\r        \rsecond\nGo on? " {
		t.Errorf("got %q", got)
	}
}
