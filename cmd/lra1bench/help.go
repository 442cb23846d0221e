package main

import (
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"lra1bench/bench/wording"
	"lra1bench/cmd/lra1bench/internal/terminal"
)

// useOwnHelp replaces cobra's help, which knows neither the language nor the terminal's width.
func useOwnHelp(root *cobra.Command) {
	root.SetHelpFunc(func(c *cobra.Command, _ []string) { _, _ = io.WriteString(c.OutOrStdout(), help(c)) })

	root.InitDefaultHelpCmd()
	helpCommand, _, _ := root.Find([]string{"help"}) // just added
	helpCommand.Args = func(_ *cobra.Command, topic []string) error {
		_, _, err := root.Find(topic)
		return err
	}
}

func help(c *cobra.Command) string {
	sections := []string{description(c), section(wording.T("Usage:"), usageLines(c))}
	if c.HasExample() {
		sections = append(sections, section(wording.T("Examples:"), c.Example+"\n"))
	}
	sections = append(sections, commandSections(c)...)
	sections = append(sections,
		section(wording.T("Flags:"), twoColumns(flagEntries(c.LocalFlags()), 0)),
		section(wording.T("Global Flags:"), twoColumns(flagEntries(c.InheritedFlags()), 0)))
	if c.HasAvailableSubCommands() {
		sections = append(sections, terminal.Wrap(wording.Tf("Use `%s COMMAND --help` for more about a command.", c.CommandPath()), "", ""))
	}

	sections = slices.DeleteFunc(sections, func(s string) bool { return s == "" })
	return strings.Join(sections, "\n")
}

func section(title, body string) string {
	if body == "" {
		return ""
	}
	return title + "\n" + body
}

// description keeps an indented line whole, since that is a command to copy.
func description(c *cobra.Command) string {
	text := c.Long
	if text == "" {
		text = c.Short
	}

	var out strings.Builder
	for line := range strings.SplitSeq(strings.TrimSpace(wording.T(text)), "\n") {
		if strings.HasPrefix(line, "\t") {
			out.WriteString("  " + line[1:] + "\n")
		} else {
			out.WriteString(terminal.Wrap(line, "", ""))
		}
	}
	return out.String()
}

func usageLines(c *cobra.Command) (lines string) {
	if c.Runnable() {
		lines += "  " + c.UseLine() + "\n"
	}
	if c.HasAvailableSubCommands() {
		lines += "  " + c.CommandPath() + " [command]\n"
	}
	return lines
}

// helpEntry is a command or a flag, with what it does.
type helpEntry struct{ name, text string }

func commandSections(c *cobra.Command) (sections []string) {
	groups := map[string][]helpEntry{}
	nameWidth := 0
	for _, sub := range c.Commands() {
		if sub.IsAvailableCommand() || sub.Name() == "help" {
			groups[sub.GroupID] = append(groups[sub.GroupID], helpEntry{sub.Name(), wording.T(sub.Short)})
			nameWidth = max(nameWidth, len(sub.Name()))
		}
	}

	rest := wording.T("Available Commands:")
	for _, group := range c.Groups() {
		sections = append(sections, section(wording.T(group.Title), twoColumns(groups[group.ID], nameWidth)))
		rest = wording.T("Additional Commands:")
	}
	return append(sections, section(rest, twoColumns(groups[""], nameWidth)))
}

// flagEntries takes the name of a flag's value from the English, so it is the same in every language.
func flagEntries(flags *pflag.FlagSet) (entries []helpEntry) {
	flags.VisitAll(func(f *pflag.Flag) {
		if f.Hidden {
			return
		}
		name := "    --" + f.Name
		if f.Shorthand != "" {
			name = "-" + f.Shorthand + ", --" + f.Name
		}
		value, _ := pflag.UnquoteUsage(f)

		text := strings.ReplaceAll(wording.T(f.Usage), "`", "")
		if byDefault := strings.Trim(f.DefValue, "[]"); byDefault != "" && byDefault != "false" {
			text += wording.Tf(" (default %s)", byDefault)
		}
		entries = append(entries, helpEntry{strings.TrimRight(name+" "+value, " "), text})
	})
	return entries
}

// twoColumns puts each text beside its name or, where that leaves it too little room, below.
func twoColumns(entries []helpEntry, nameWidth int) string {
	const leastRoom = 30
	for _, e := range entries {
		nameWidth = max(nameWidth, len(e.name))
	}
	indent := strings.Repeat(" ", nameWidth+5)
	below := terminal.Columns()-len(indent) < leastRoom
	if below {
		indent = strings.Repeat(" ", 8)
	}

	var out strings.Builder
	for _, e := range entries {
		name := "  " + e.name
		if below {
			out.WriteString(name + "\n" + terminal.Wrap(e.text, indent, indent))
		} else {
			out.WriteString(terminal.Wrap(e.text, name+indent[len(name):], indent))
		}
	}
	return out.String()
}
