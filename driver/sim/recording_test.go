package sim_test

import (
	"encoding/json"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"lra1bench/driver/sim"
	"lra1bench/driver/sim/internal/basic"
)

// longestSilence outlasts any command of the recordings.
const longestSilence = 6 * time.Second

// notSimulated is the simulator's answer to a word that it lacks.
const notSimulated = "Device access error"

// formTrials run what the manual lists as lacking but is no keyword.
var formTrials = map[string]string{
	"^": "?^", ".=": `.="a"`, "$(": "?$(1,2)", "0(": "?0(1,2)",
	"Psave %": "Psave %", "Pload %": "Pload %", "Pload &+": "Pload &+", "Psave & 10": "Psave & 10",
}

func readFile(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// lackingWords reads the one list of them, which is the manual's table.
func lackingWords(t *testing.T) (words []string) {
	t.Helper()
	_, section, _ := strings.Cut(readFile(t, "../../docs/simulator.md"), "## Words it lacks")
	section, _, _ = strings.Cut(section, "\n## ")
	_, table, _ := strings.Cut(section, "|---|")

	for _, match := range regexp.MustCompile("`([^`]+)`").FindAllStringSubmatch(table, -1) {
		words = append(words, match[1])
	}
	return words
}

func TestTheManualListsExactlyTheLackingWords(t *testing.T) {
	trials := map[string]string{}
	for _, word := range basic.Keywords() {
		trials[word] = "?" + word
		if basic.IsStatement(word) {
			trials[word] = word
		}
	}
	for form, line := range formTrials {
		trials[form] = line
	}

	listed := lackingWords(t)
	for _, word := range listed {
		if trials[word] == "" {
			t.Errorf("%s is listed, but is no word of the firmware", word)
		}
	}

	for word, line := range trials {
		w, a, _ := pair(sim.Field(1))
		lacking := strings.Contains(a.run(line), notSimulated)
		if lacking != slices.Contains(listed, word) {
			t.Errorf("%s: lacking is %t, but docs/simulator.md says otherwise", word, lacking)
		}
		w.Close()
	}
}

func TestRecordedConsole(t *testing.T) {
	w, a, _ := pair(sim.Field(1))
	defer w.Close()
	lacking := lackingWords(t)

	total, agreed := 0, 0
	for text := range strings.Lines(readFile(t, "testdata/firmware/console.jsonl")) {
		var recorded struct{ Type, Prints string }
		if err := json.Unmarshal([]byte(text), &recorded); err != nil {
			t.Fatal(err)
		}
		total++

		a.keys(recorded.Type + "\r")
		got := a.read(longestSilence)
		usesLacking := slices.ContainsFunc(lacking, func(word string) bool { return strings.Contains(recorded.Type, word) })
		switch {
		case got == recorded.Prints:
			agreed++
		case usesLacking && strings.Contains(got, notSimulated):
			t.Logf("line %d uses a lacking word: %s", total, recorded.Type)
		default:
			t.Errorf("line %d: got %q, recorded %q", total, got, recorded.Prints)
		}
	}

	t.Logf("%d of %d lines agree", agreed, total)
	if agreed == 0 {
		t.Error("nothing was replayed")
	}
}

// exchange is what was typed in one go, and all that came back before more was.
type exchange struct{ typed, printed string }

func readTranscript(t *testing.T, path string) (exchanges []exchange) {
	t.Helper()
	for text := range strings.Lines(readFile(t, path)) {
		if strings.HasPrefix(text, "#") {
			continue
		}
		fields := strings.SplitN(strings.TrimSpace(text), " ", 4)
		data, err := strconv.Unquote(fields[3])
		if err != nil {
			t.Fatalf("%q: %v", text, err)
		}

		if fields[2] == ">" {
			exchanges = append(exchanges, exchange{typed: data})
		} else {
			exchanges[len(exchanges)-1].printed += data
		}
	}
	return exchanges
}

func TestRecordedSelftest(t *testing.T) {
	w, a, _ := pair(sim.Field(1))
	defer w.Close()
	measures := regexp.MustCompile(`Tick-Y|Rssi|\?Snr|\?Sens`)
	number := regexp.MustCompile(`-?\d+`)

	var got, want, line string
	for _, e := range readTranscript(t, "testdata/firmware/selftest.txt") {
		a.keys(e.typed)
		printed := a.read(time.Second)
		if e.typed != "\r" {
			line = e.typed
		} else if measures.MatchString(line) {
			printed = number.ReplaceAllString(printed, "N")
			e.printed = number.ReplaceAllString(e.printed, "N")
		}

		// A prompt's last byte may be recorded with the next exchange.
		got += printed
		want += e.printed
	}

	if want == "" {
		t.Fatal("nothing was replayed")
	}
	expect(t, strings.TrimRight(got, ">"), strings.TrimRight(want, ">"))
}
