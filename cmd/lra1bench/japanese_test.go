package main

import (
	"regexp"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/spf13/cobra"

	"lra1bench/bench/wording"
	"lra1bench/cmd/lra1bench/internal/terminal"
)

var (
	// typed is what stays as it is typed: commands, flags with the names of their values, and quoted input.
	typed        = regexp.MustCompile("(?m)`[^`]*`|\"[^\"]*\"|^ +lra1bench .*|--[a-z-]+( [a-z]+)?|csv, json, geojson|(terrain fetch|runs edit|responder install)\\b")
	englishWords = regexp.MustCompile(`\b[A-Za-z][a-z]+[,.]? [a-z]{2,}\b|\d (at|of|in|on|to|and|packets?|modes?|spots?|bytes)\b`)
	japaneseText = regexp.MustCompile(`[\p{Hiragana}\p{Katakana}\p{Han}]`)
)

// englishLines returns the lines that hold two English words in a row.
func englishLines(text string) (lines []string) {
	for line := range strings.Lines(text) {
		if englishWords.MatchString(typed.ReplaceAllString(line, "_")) {
			lines = append(lines, line)
		}
	}
	return lines
}

// japanese checks that the last command showed Japanese, and no English.
func japanese(ts *testscript.TestScript, _ bool, _ []string) {
	shown := ts.ReadFile("stdout") + ts.ReadFile("stderr")
	if lines := englishLines(shown); len(lines) > 0 || !japaneseText.MatchString(shown) || strings.Contains(shown, "%!") {
		ts.Fatalf("not all Japanese:\n%s", strings.Join(lines, ""))
	}
}

// alike ARGS… checks that lra1bench writes the same bytes in both languages. LANGUAGE in an argument is replaced.
func alike(ts *testscript.TestScript, _ bool, args []string) {
	output := func(language string) string {
		words := []string{"--lang", language}
		for _, arg := range args {
			words = append(words, strings.ReplaceAll(arg, "LANGUAGE", language))
		}
		_ = ts.Exec("lra1bench", words...) // doctor fails with its problems, and still writes them
		return ts.ReadFile("stdout")
	}

	if english := output("en"); english == "" || english != output("ja") {
		ts.Fatalf("the output is empty, or changes with the language")
	}
}

func eachHelp(visit func(c *cobra.Command, text string)) {
	root := (&app{}).commands()
	root.InitDefaultCompletionCmd()
	root.InitDefaultVersionFlag()

	var walk func(*cobra.Command)
	walk = func(c *cobra.Command) {
		c.InitDefaultHelpFlag()
		visit(c, help(c))
		for _, sub := range c.Commands() {
			walk(sub)
		}
	}
	walk(root)
}

func speak(t *testing.T, language wording.Language) {
	wording.Use(language)
	t.Cleanup(func() { wording.Use(wording.English) })
}

// shellCommand matches a line of help that is there to be copied.
var shellCommand = regexp.MustCompile("(?m)^  (lra1bench|source|echo) .*")

func TestAllHelpIsInJapanese(t *testing.T) {
	t.Setenv("COLUMNS", "1000")
	speak(t, wording.Japanese)
	eachHelp(func(c *cobra.Command, text string) {
		for _, line := range englishLines(shellCommand.ReplaceAllString(text, "")) {
			t.Errorf("%s: %s", c.CommandPath(), line)
		}
		for line := range strings.Lines(text) {
			if strings.Contains(line, "      --") && !japaneseText.MatchString(line) {
				t.Errorf("%s: %s", c.CommandPath(), line)
			}
		}
	})
}

func TestHelpFitsTheTerminal(t *testing.T) {
	for _, language := range []wording.Language{wording.English, wording.Japanese} {
		for _, columns := range []string{"50", "80"} {
			t.Setenv("COLUMNS", columns)
			speak(t, language)
			eachHelp(func(c *cobra.Command, text string) {
				for line := range strings.SplitSeq(shellCommand.ReplaceAllString(text, ""), "\n") {
					if terminal.Width(line) > terminal.Columns() {
						t.Errorf("%s at %s columns: %s", c.CommandPath(), columns, line)
					}
				}
			})
		}
	}
}
