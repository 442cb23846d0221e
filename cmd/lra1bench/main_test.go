package main

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"encoding/json"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"lra1bench/cmd/lra1bench/internal/terminal"
)

var update = flag.Bool("update", false, "rewrite the golden files in testdata/script")

func TestMain(m *testing.M) {
	testscript.Main(inEnglish{m}, map[string]func(){"lra1bench": main, "lra1bench-worker": work})
}

// inEnglish keeps the machine's language from the tests, and from the programs that they start.
type inEnglish struct{ *testing.M }

func (m inEnglish) Run() int {
	if err := os.Setenv("LRA1BENCH_LANG", "en"); err != nil {
		panic(err)
	}
	// Tests in real time mostly wait, so all start at once, and cores limits the others.
	if err := flag.Set("test.parallel", "64"); err != nil {
		panic(err)
	}
	return m.M.Run()
}

func TestScripts(t *testing.T) {
	t.Parallel()
	root, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir: "testdata/script", UpdateScripts: *update, ContinueOnError: true,
		Setup: func(env *testscript.Env) error {
			env.Setenv("ROOT", root+"/../..")
			env.Setenv("LANG", "C") // or Windows would follow the desktop
			env.Setenv("TZ", "Asia/Tokyo")
			return startWorker(env)
		},
		Condition: func(name string) (bool, error) {
			if name != "shared" { // a misspelt condition would skip for ever
				return false, fmt.Errorf("unknown condition %q", name)
			}
			_, err := os.Stat("../../../shared")
			return err == nil, nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"run": runInWorker, "exits": exits, "tileserver": tileServer, "json": checkJSON, "golden": golden, "fits": fits, "judgement": judgement,
			"japanese": japanese, "alike": alike, "gunzip": gunzip,
		},
	})
}

// gunzip FILE… unpacks files of testdata/cases into the script's folder.
func gunzip(ts *testscript.TestScript, _ bool, args []string) {
	for _, name := range args {
		packed, err := os.ReadFile(filepath.Join("testdata/cases", name+".gz"))
		ts.Check(err)
		r, err := gzip.NewReader(bytes.NewReader(packed))
		ts.Check(err)
		text, err := io.ReadAll(r)
		ts.Check(err)
		ts.Check(os.WriteFile(ts.MkAbs(name), text, 0o600))
	}
}

// lookUp follows a path such as results.0.out.sent. "len" is an array's length.
func lookUp(document []byte, path string) (value any) {
	if err := json.Unmarshal(document, &value); err != nil {
		return err
	}
	for key := range strings.SplitSeq(path, ".") {
		i, err := strconv.Atoi(key)
		list, _ := value.([]any)
		object, _ := value.(map[string]any)
		found := true
		switch {
		case key == "len" && list != nil:
			value = float64(len(list))
		case err == nil && i < len(list):
			value = list[i]
		default:
			value, found = object[key]
		}
		if !found {
			return "missing"
		}
	}
	return value
}

// json PATH=VALUE… checks standard output. LOW..HIGH is a range.
func checkJSON(ts *testscript.TestScript, _ bool, args []string) {
	for _, arg := range args {
		path, want, _ := strings.Cut(arg, "=")
		got := lookUp([]byte(ts.ReadFile("stdout")), path)
		number, isNumber := got.(float64)
		from, to, isRange := strings.Cut(want, "..")
		low, _ := strconv.ParseFloat(from, 64)
		high, _ := strconv.ParseFloat(to, 64)
		if isRange && (!isNumber || number < low || number > high) || !isRange && fmt.Sprint(got) != cmp.Or(map[string]string{"null": "<nil>"}[want], want) {
			ts.Fatalf("%s is %v, want %s", path, got, want)
		}
	}
}

var timestamp = regexp.MustCompile(`\d{4}-\d\d-\d\d \d\d:\d\d`)

// unbreakable matches a line that is one command or address, which stays whole for copying.
var unbreakable = regexp.MustCompile("^ *(lra1bench .*|`[^`]*`.?|https://\\S+)$")

// fits checks that standard output is no wider than COLUMNS.
func fits(ts *testscript.TestScript, _ bool, _ []string) {
	columns, err := strconv.Atoi(cmp.Or(ts.Getenv("COLUMNS"), "100"))
	ts.Check(err)
	for line := range strings.SplitSeq(ts.ReadFile("stdout"), "\n") {
		if (terminal.Screen{}).Width(line) > columns && !unbreakable.MatchString(line) {
			ts.Fatalf("wider than %d columns: %s", columns, line)
		}
	}
}

// golden FILE writes standard output without its times, and checks its width.
func golden(ts *testscript.TestScript, _ bool, args []string) {
	fits(ts, false, nil)
	text := ts.ReadFile("stdout")
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(timestamp.ReplaceAllString(text, "DATE")), 0o600))
}

var suggestedCommand = regexp.MustCompile(`"lra1bench [^"]*"`)

// judgement FILE writes standard output without the commands that it suggests, which name the database.
func judgement(ts *testscript.TestScript, _ bool, args []string) {
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(suggestedCommand.ReplaceAllString(ts.ReadFile("stdout"), "COMMAND")), 0o600))
}
