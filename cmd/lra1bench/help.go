package main

import (
	"cmp"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"lra1bench/cmd/lra1bench/internal/options"
	"lra1bench/cmd/lra1bench/internal/terminal"
	"lra1bench/internal/message"
)

// useOwnHelp replaces cobra's help, which knows neither the language nor the terminal's width.
func (a *app) useOwnHelp(root *cobra.Command) {
	root.SetHelpFunc(func(c *cobra.Command, _ []string) { _, _ = io.WriteString(a.out, helpPage{a.screen()}.of(c)) })

	root.InitDefaultHelpCmd()
	helpCommand, _, _ := root.Find([]string{"help"}) // just added
	helpCommand.Args = func(_ *cobra.Command, topic []string) error {
		_, _, err := root.Find(topic)
		return err
	}
}

// helpPage lays out what cobra holds, which is finished text.
type helpPage struct{ terminal.Screen }

func (h helpPage) of(c *cobra.Command) string {
	sections := []string{h.description(c), h.usage(c)}
	sections = append(sections, h.commandSections(c)...)
	sections = append(sections, h.flagSections(c)...)
	if c.HasParent() {
		sections = append(sections, h.commonFlags(c))
	}
	if c.HasAvailableSubCommands() {
		sections = append(sections, h.paragraph(message.New("Use `%s COMMAND --help` for more about a command.", c.CommandPath())))
	}
	sections = slices.DeleteFunc(sections, func(s string) bool { return s == "" })
	return strings.Join(sections, "\n")
}

func (h helpPage) paragraph(m message.Message) string { return h.Wrap(h.Say(m), "", "") }

func (h helpPage) section(title message.Message, body string) string {
	if body == "" {
		return ""
	}
	return h.paragraph(title) + body
}

// description keeps an indented line whole, since that is a command to copy.
func (h helpPage) description(c *cobra.Command) string {
	var out strings.Builder
	for line := range strings.SplitSeq(strings.TrimSpace(h.Language.Text(cmp.Or(c.Long, c.Short))), "\n") {
		if strings.HasPrefix(line, "\t") {
			out.WriteString("  " + line[1:] + "\n")
		} else {
			out.WriteString(h.Wrap(line, "", ""))
		}
	}
	return out.String()
}

func (h helpPage) usage(c *cobra.Command) string {
	var lines string
	if c.Runnable() {
		lines += "  " + c.UseLine() + "\n"
	}
	if c.HasAvailableSubCommands() {
		lines += "  " + c.CommandPath() + " [command]\n"
	}
	if c.HasExample() {
		return h.section(message.New("Usage, and examples:"), lines+c.Example+"\n")
	}
	return h.section(message.New("Usage:"), lines)
}

// helpEntry is a command or a flag, with what it does.
type helpEntry struct{ name, text string }

func (h helpPage) commandSections(c *cobra.Command) (sections []string) {
	groups := map[string][]helpEntry{}
	nameWidth := 0
	for _, sub := range c.Commands() {
		if sub.IsAvailableCommand() || sub.Name() == "help" {
			groups[sub.GroupID] = append(groups[sub.GroupID], helpEntry{sub.Name(), h.Language.Text(sub.Short)})
			nameWidth = max(nameWidth, len(sub.Name()))
		}
	}

	rest := message.New("Available Commands:")
	for _, group := range c.Groups() {
		sections = append(sections, h.section(message.Released(group.Title), h.twoColumns(groups[group.ID], nameWidth)))
		rest = message.New("Additional Commands:")
	}
	return append(sections, h.section(rest, h.twoColumns(groups[""], nameWidth)))
}

// flagGroups sort the flags of a command that has many. The first takes those that the others do not name.
var flagGroups = []struct {
	title message.Message
	flags options.Set
}{
	{title: message.New("Flags:")},
	{message.New("Modules:"), options.Set{options.Port, options.PeerPort, options.Channel, options.HomeMode, options.Group, options.Sim, options.SimTour}},
	{message.New("Antennas and criteria:"), options.Set{options.Height, options.Gain, options.CableLoss, options.Frequency, options.Margin, options.Reliability}},
	{message.New("Positions:"), options.Set{options.GPSPort, options.GPSBaud, options.Origin, options.GPX, options.ClockOffset}},
}

func (h helpPage) flagSections(c *cobra.Command) (sections []string) {
	const many = 12
	var flags []*pflag.Flag
	c.LocalFlags().VisitAll(func(f *pflag.Flag) {
		// The help of the sim command has the flags of the simulated site.
		ofSite := sceneFlags.Has(f.Name) && c.Name() != "sim"
		if !f.Hidden && !ofSite && (f.Name != "help" || !c.HasParent()) {
			flags = append(flags, f)
		}
	})

	groups := make([][]helpEntry, len(flagGroups))
	nameWidth := 0
	for _, f := range flags {
		group := 0
		for i, g := range flagGroups {
			if g.flags.Has(f.Name) && len(flags) > many {
				group = i
			}
		}
		entry := h.flagEntry(f)
		groups[group] = append(groups[group], entry)
		nameWidth = max(nameWidth, len(entry.name))
	}

	for i, entries := range groups {
		sections = append(sections, h.section(flagGroups[i].title, h.twoColumns(entries, nameWidth)))
	}
	return sections
}

func (h helpPage) commonFlags(c *cobra.Command) string {
	var names []string
	c.InheritedFlags().VisitAll(func(f *pflag.Flag) { names = append(names, "--"+f.Name) })
	return h.paragraph(message.New("`lra1bench --help` explains the flags of every command: %s", strings.Join(names, " ")))
}

// flagEntry takes the name of a flag's value from the English, so it is the same in every language.
func (h helpPage) flagEntry(f *pflag.Flag) helpEntry {
	name := "--" + f.Name
	if f.Shorthand != "" {
		name = "-" + f.Shorthand + ", " + name
	}
	value, _ := pflag.UnquoteUsage(f)
	text := message.Released(f.Usage)
	if byDefault := strings.Trim(f.DefValue, "[]"); byDefault != "" && byDefault != "false" {
		text = message.New("%v (default %s)", text, byDefault)
	}
	return helpEntry{strings.TrimRight(name+" "+value, " "), strings.ReplaceAll(h.Say(text), "`", "")}
}

// twoColumns puts each text beside its name or, where that leaves it too little room, below.
func (h helpPage) twoColumns(entries []helpEntry, nameWidth int) string {
	const leastRoom = 30
	indent := strings.Repeat(" ", nameWidth+4)
	below := h.Columns-len(indent) < leastRoom
	if below {
		indent = strings.Repeat(" ", 6)
	}

	var out strings.Builder
	for _, e := range entries {
		name := "  " + e.name
		if below {
			out.WriteString(name + "\n" + h.Wrap(e.text, indent, indent))
		} else {
			out.WriteString(h.Wrap(e.text, name+indent[len(name):], indent))
		}
	}
	return out.String()
}
