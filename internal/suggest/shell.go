package suggest

import (
	"os"
	"regexp"
	"runtime"
	"strings"
)

// shell is a way to quote a word.
type shell int

const (
	posix shell = iota
	powerShell
	commandPrompt
)

// usersShell goes by the variables that Windows' shells set: Git Bash has SHELL, and cmd has PROMPT.
func usersShell() shell {
	switch {
	case runtime.GOOS != "windows" || os.Getenv("SHELL") != "":
		return posix
	case os.Getenv("PROMPT") != "":
		return commandPrompt
	}
	return powerShell
}

// plain matches the words that each shell passes on as they are.
var plain = map[shell]*regexp.Regexp{
	posix:         regexp.MustCompile(`^[\pL\pN_./:@%+=,-]+$`),
	powerShell:    regexp.MustCompile(`^[\pL\pN_./\\:%+=-]+$`),
	commandPrompt: regexp.MustCompile(`^[\pL\pN_./\\:@%+=,-]+$`),
}

func (s shell) quote(word string) string {
	switch {
	case plain[s].MatchString(word):
		return word
	case s == commandPrompt:
		return `"` + strings.ReplaceAll(word, `"`, `""`) + `"`
	case s == powerShell:
		return "'" + strings.ReplaceAll(word, "'", "''") + "'"
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}
