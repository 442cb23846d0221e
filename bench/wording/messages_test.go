package wording

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"lra1bench/internal/message"
)

var only = flag.String("only", "", "check the translations of the source files whose path matches this expression")

var (
	// unspoken are the sources whose texts never reach a user in words of ours.
	unspoken = regexp.MustCompile(`_test\.go$|^driver/sim/|^internal/(apilist|rig|scorecard|suggest)/|^predict/\w+/released\.go$|^bench/wording/`)
	twoWords = regexp.MustCompile(`[A-Za-z][a-z]+[,.:;]? +[a-zA-Z][a-z]*\b|[A-Za-z][a-z]{2,}:? +\x00|\x00 +[a-z]{3,}`)
	aWord    = regexp.MustCompile(`[A-Za-z]{2}`)
	program  = regexp.MustCompile(`\b(SELECT|INSERT INTO|UPDATE \w+ SET|DELETE FROM|REPLACE INTO|PRAGMA|CREATE|WHERE)\b|^\s*<[a-zA-Z?/]|^\(\?[a-z]+\)|^\^`)
)

// constantText returns the value of a string literal, or of a sum of them.
func constantText(e ast.Expr) (string, bool) {
	switch e := e.(type) {
	case *ast.BasicLit:
		text, err := strconv.Unquote(e.Value)
		return text, err == nil && e.Kind == token.STRING
	case *ast.BinaryExpr:
		left, leftOK := constantText(e.X)
		right, rightOK := constantText(e.Y)
		return left + right, leftOK && rightOK
	}
	return "", false
}

// sourceTexts returns every text of the program with the file that has it, and those of them that are messages.
func sourceTexts(t *testing.T) (all map[string]bool, spoken map[string][]string) {
	all, spoken = map[string]bool{}, map[string][]string{}
	err := filepath.WalkDir("../..", func(path string, _ fs.DirEntry, err error) error {
		name := strings.TrimPrefix(filepath.ToSlash(path), "../../")
		if err != nil || !strings.HasSuffix(name, ".go") || unspoken.MatchString(name) {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, 0)
		if err != nil {
			return err
		}

		ast.Inspect(file, func(n ast.Node) bool {
			switch n := n.(type) {
			case *ast.ImportSpec, *ast.Field:
				return false
			case *ast.CallExpr:
				if f, ok := n.Fun.(*ast.SelectorExpr); ok && slices.Contains([]string{"T", "Tf", "Sayf", "Linef", "New"}, f.Sel.Name) && len(n.Args) > 0 {
					if text, ok := constantText(n.Args[0]); ok && aWord.MatchString(verb.ReplaceAllString(text, "")) {
						spoken[name] = append(spoken[name], text)
					}
				}
			case ast.Expr:
				text, ok := constantText(n)
				if ok && twoWords.MatchString(verb.ReplaceAllString(text, "\x00")) && !program.MatchString(text) {
					spoken[name] = append(spoken[name], text)
				}
				all[text] = all[text] || ok
				return !ok
			}
			return true
		})
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return all, spoken
}

func TestEveryMessageIsTranslated(t *testing.T) {
	_, spoken := sourceTexts(t)
	listed := map[string]bool{}
	var missing strings.Builder
	for _, file := range slices.Sorted(maps.Keys(spoken)) {
		heading := "\n# " + file + "\n"
		for _, text := range spoken[file] {
			if messages()[text] == "" && !listed[text] && regexp.MustCompile(*only).MatchString(file) {
				fmt.Fprintf(&missing, "%s%q = \"\"\n", heading, text)
				listed[text], heading = true, ""
			}
		}
	}
	if missing.Len() > 0 {
		t.Errorf("add these to catalogue/messages, with \"=\" for what is no message:%s", &missing)
	}
}

func TestTranslationsKeepTheirArguments(t *testing.T) {
	indexes := func(format string) map[int]string {
		set := map[int]string{}
		verbs := verb.FindAllString(strings.ReplaceAll(format, "%%", ""), -1)
		for i, a := range arguments(format) {
			set[a.index] = cmp.Or(set[a.index], regexp.MustCompile(`\[\d+\]`).ReplaceAllString(verbs[i], ""))
		}
		return set
	}
	strayPercent := func(format string) bool { return strings.Contains(verb.ReplaceAllString(format, ""), "%") }
	for format, translation := range messages() {
		if translation != notAMessage && (!maps.Equal(indexes(format), indexes(translation)) || strayPercent(translation) && !strayPercent(format)) {
			t.Errorf("%q = %q", format, translation)
		}
	}
}

// The messages of libraries and of the system are in a file of their own, since no source of ours has them.
func TestNoTranslationIsLeftOver(t *testing.T) {
	all, _ := sourceTexts(t)
	foreign, _ := catalogue.ReadFile("catalogue/messages/libraries.ja.toml")
	templates, _ := filepath.Glob("../../*/*/*.html")
	deeper, _ := filepath.Glob("../../cmd/*/internal/*/*.html")
	elsewhere := string(foreign) + readAll(t, append(templates, deeper...))
	for format := range messages() {
		if !all[format] && !strings.Contains(elsewhere, strconv.Quote(format)) {
			t.Errorf("no source has %q", format)
		}
	}
}

func TestWrappedErrorsAreTranslatedThroughout(t *testing.T) {
	inner := errors.New("Interrupted.") //nolint:revive,staticcheck // a message of the catalogue
	got := Japanese.Text(errors.Join(fmt.Errorf("COM3: %w", inner), errors.New("a text of the user's")).Error())
	if want := "COM3: 中断しました。\na text of the user's"; got != want {
		t.Errorf("got %q", got)
	}
}

func TestAUsersProgramIsNeverTranslated(t *testing.T) {
	const script = "\n10 'the pump is back\nInterrupted."
	if got := Japanese.Text("COM3: " + beforeScript + script); !strings.HasSuffix(got, script) {
		t.Errorf("got %q", got)
	}
}

func TestAFinishedTextFindsItsFormat(t *testing.T) {
	p := &pattern{format: "%.40q is out of range: give %d to %d%%", translation: "%[2]d〜%[3]d%% で指定してください (%.40[1]q)", anchor: " is out of range"}
	p.expression = p.compile
	if got, _ := p.translate(Japanese, `"a: \"b" is out of range: give -4 to 13%`); got != `-4〜13% で指定してください ("a: \"b")` {
		t.Errorf("got %q", got)
	}
}

func readAll(t *testing.T, paths []string) string {
	var all strings.Builder
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		all.Write(text)
	}
	return all.String()
}

func TestAnArgumentIsNeverTakenForAMessage(t *testing.T) {
	_, missing := os.Open("open field.csv")
	for _, err := range []error{missing, message.Errorf("cannot read %s: %w", "open field.csv", errors.Unwrap(missing))} {
		if got := Japanese.Sprintf("%v", err); !strings.HasPrefix(got, "open field.csv を") || !strings.Contains(got, "ありません") {
			t.Errorf("got %q", got)
		}
	}
}

// The glossary is in the manual: a row for each term, with the words that are not to be used for it.
func TestJapaneseKeepsToItsGlossary(t *testing.T) {
	texts, _ := filepath.Glob("catalogue/*.ja.toml")
	formats, _ := filepath.Glob("catalogue/messages/*.ja.toml")
	guides, _ := filepath.Glob("../../docs/*.ja.md")
	all := regexp.MustCompile(`(?m)^.* = "="$`).ReplaceAllString(readAll(t, slices.Concat(texts, formats, guides)), "")

	rows := regexp.MustCompile(`(?m)^\|[^|]*\|([^|]*)\| *([^ |-][^|]*)\|$`).FindAllStringSubmatch(readAll(t, []string{"../../docs/glossary.md"}), -1)
	if len(rows) < 5 {
		t.Fatalf("the glossary has %d rows with words to avoid", len(rows))
	}
	for _, row := range rows[1:] {
		for avoided := range strings.SplitSeq(strings.TrimSpace(row[2]), "、") {
			if strings.Contains(all, avoided) {
				t.Errorf("write%sfor %s", row[1], avoided)
			}
		}
	}
}
