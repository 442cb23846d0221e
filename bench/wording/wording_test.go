package wording_test

import (
	"errors"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/pelletier/go-toml/v2"

	"lra1bench/bench/wording"
	"lra1bench/driver/radio"
	"lra1bench/predict"
)

// codes reads the constants of type Code from package predict's source.
func codes(t *testing.T) []predict.Code {
	files, _ := filepath.Glob("../../predict/*.go")
	below, _ := filepath.Glob("../../predict/*/*.go")
	var all []predict.Code
	for _, name := range append(files, below...) {
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, 0)
		if err != nil {
			t.Fatal(err)
		}
		ast.Inspect(file, func(n ast.Node) bool {
			spec, _ := n.(*ast.ValueSpec)
			if spec == nil || len(spec.Values) != 1 {
				return true
			}
			if spec.Type != nil && strings.HasSuffix(types.ExprString(spec.Type), "Code") {
				code, _ := strconv.Unquote(spec.Values[0].(*ast.BasicLit).Value)
				all = append(all, predict.Code(code))
			}
			return true
		})
	}
	return all
}

// filled returns a finding that has every figure.
func filled(code predict.Code) predict.Finding {
	f := predict.Finding{Code: code, Place: predict.Place{Distance: new(radio.Meters(1))}}
	for _, field := range reflect.ValueOf(&f).Elem().Fields() {
		if field.Kind() == reflect.Pointer {
			field.Set(reflect.New(field.Type().Elem()))
		}
	}
	return f
}

func TestEveryCodeHasItsSentence(t *testing.T) {
	all := codes(t)
	if len(all) < 40 {
		t.Fatalf("found only %d codes", len(all))
	}
	for _, code := range all {
		english, japanese := wording.English.Sentence(filled(code)), wording.Japanese.Sentence(filled(code))
		for _, sentence := range []string{english, japanese} {
			if strings.HasPrefix(sentence, string(code)+" (") || strings.ContainsAny(sentence, "\n{") || strings.Contains(sentence, "<nil>") {
				t.Errorf("%s: %q", code, sentence)
			}
		}
		if !strings.HasSuffix(japanese, "。") {
			t.Errorf("%s is not translated: %q", code, japanese)
		}
	}
}

// A translation that left out a figure, or the test of one, would say something else.
func TestTranslationsHaveTheSameFigures(t *testing.T) {
	figure := regexp.MustCompile(`[ ({]\.[A-Z]\w+`)
	read := func(path string) map[string]string {
		var templates map[string]string
		text, err := os.ReadFile(path)
		if err := errors.Join(err, toml.Unmarshal(text, &templates)); err != nil {
			t.Fatal(err)
		}
		return templates
	}

	files, _ := filepath.Glob("catalogue/*.en.toml")
	for _, file := range files {
		japanese := read(strings.Replace(file, ".en.", ".ja.", 1))
		for id, english := range read(file) {
			if japanese[id] == "" {
				t.Errorf("%s is not translated", id)
			}
			for _, name := range figure.FindAllString(english, -1) {
				if !strings.Contains(japanese[id], name[1:]) && !strings.Contains(japanese[id], `part "heading"`) {
					t.Errorf("%s lacks %s", id, name[1:])
				}
			}
		}
	}
}
