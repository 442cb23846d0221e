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
		return call(ts, words).Stdout // doctor fails with its problems, and still writes them
	}

	if english := output("en"); english == "" || english != output("ja") {
		ts.Fatalf("the output is empty, or changes with the language")
	}
}

func eachHelp(screen terminal.Screen, visit func(c *cobra.Command, text string)) {
	root := (&app{}).commands()
	root.InitDefaultCompletionCmd()
	root.InitDefaultVersionFlag()

	var walk func(*cobra.Command)
	walk = func(c *cobra.Command) {
		c.InitDefaultHelpFlag()
		visit(c, helpPage{screen}.of(c))
		for _, sub := range c.Commands() {
			walk(sub)
		}
	}
	walk(root)
}

// shellCommand matches a line of help that is there to be copied.
var shellCommand = regexp.MustCompile("(?m)^  (lra1bench|source|echo) .*")

func TestAllHelpIsInJapanese(t *testing.T) {
	eachHelp(terminal.Screen{Columns: 1000, Language: wording.Japanese}, func(c *cobra.Command, text string) {
		for _, line := range englishLines(shellCommand.ReplaceAllString(text, "")) {
			t.Errorf("%s: %s", c.CommandPath(), line)
		}
		for line := range strings.Lines(text) {
			if strings.HasPrefix(line, "  --") && !japaneseText.MatchString(line) {
				t.Errorf("%s: %s", c.CommandPath(), line)
			}
		}
	})
}

func TestHelpFitsTheTerminal(t *testing.T) {
	for _, language := range []wording.Language{wording.English, wording.Japanese} {
		for _, columns := range []int{50, 80} {
			screen := terminal.Screen{Columns: columns, Language: language}
			eachHelp(screen, func(c *cobra.Command, text string) {
				for line := range strings.SplitSeq(shellCommand.ReplaceAllString(text, ""), "\n") {
					if screen.Width(line) > columns {
						t.Errorf("%s at %d columns: %s", c.CommandPath(), columns, line)
					}
				}
				if lines := strings.Count(text, "\n"); c.Name() == "sweep" && columns == 80 && lines > 55 {
					t.Errorf("the help of sweep has %d lines in %s", lines, language)
				}
			})
		}
	}
}
