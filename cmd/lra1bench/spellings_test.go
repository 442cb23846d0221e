package main

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"lra1bench/bench"
	"lra1bench/internal/option"
)

func takesFlag(c *cobra.Command, name string) bool {
	takes := c.Flag(name) != nil
	for _, sub := range c.Commands() {
		takes = takes || takesFlag(sub, name)
	}
	return takes
}

func TestEveryOptionIsSpeltAsAFlagThatExists(t *testing.T) {
	source, err := os.ReadFile("../../internal/option/option.go")
	if err != nil {
		t.Fatal(err)
	}
	declared := regexp.MustCompile(`Name = "(.*)"`).FindAllStringSubmatch(string(source), -1)
	if len(declared) != len(spellings) {
		t.Errorf("%d names have %d spellings", len(declared), len(spellings))
	}

	root := (&app{}).commands()
	for _, name := range declared {
		spelling := option.Name(name[1]).String()
		_, flag, _ := strings.Cut(spelling, "--")
		flag, _, _ = strings.Cut(flag, " ")
		if !takesFlag(root, flag) {
			t.Errorf("%s is spelt %q, which no command takes", name[1], spelling)
		}
	}
}

func TestAnErrorMadeBeforeInitNamesItsFlag(t *testing.T) {
	if got := bench.ErrDisturbed.Error(); !strings.Contains(got, "--group") {
		t.Errorf("got %q", got)
	}
}
