package responder

import (
	"context"
	_ "embed"
	"errors"
	"slices"
	"strings"
	"text/template"

	"lra1bench/bench"
	"lra1bench/driver"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
)

//go:embed responder.bas
var source string

var program = template.Must(template.New("").Parse(source))

const (
	title     = "'lra1bench responder"
	greeting  = "responder ready"
	autoLine  = "Pload:Run"
	breakLine = "30"
)

// dispensable lists lines that are left out if the firmware cannot store the
// statement. Without Catch, the program's own checks must do.
var dispensable = []struct {
	statement string
	lines     []string
}{
	{"BrkCh=-3", []string{"25", breakLine}},
	{`AesKey=""`, []string{"40"}},
	{"S=Snr", []string{"520"}},
	{"Catch 10:S=Error", []string{"110", "900", "910", "920"}},
}

// Home is where a responder waits.
type Home struct {
	Mode    radio.Mode
	Channel radio.Channel
	Group   driver.Group
}

func (h Home) String() string { return h.message().String() }

func (h Home) message() message.Message {
	return message.New("%v on channel %d, group %d", h.Mode, h.Channel, h.Group)
}

// Validate says why a responder cannot wait there, or returns nil.
func (h Home) Validate() error {
	if err := h.Mode.Usable(h.Channel, FrameLength); err != nil {
		return message.Errorf("%v cannot be the home mode: %w", h.Mode, err)
	}
	return nil
}

// DefaultMode returns the most robust 125 kHz mode that the channel's airtime
// limit allows.
func DefaultMode(c radio.Channel) radio.Mode {
	if slow := radio.MustMode("SF12BW125"); slow.Fits(c, FrameLength) == nil {
		return slow
	}
	return radio.MustMode("SF10BW125")
}

// abilities is what a firmware accepts on the home channel.
type abilities struct {
	LowestSf, WidestBw int32
	without            []string // line numbers
}

// Program returns the lines that Install stores in current firmware.
func Program(h Home) []string {
	can := abilities{LowestSf: 6, WidestBw: 9}
	for bw := radio.BW500; bw > radio.BW125; bw /= 2 {
		if mode, _ := radio.LoRa(10, bw, 5); h.Channel.Complies(mode) != nil {
			can.WidestBw--
		}
	}
	return render(h, Node{}, can)
}

func render(h Home, n Node, can abilities) []string {
	sf, bw, cr := codes(h.Mode)
	hop := 0
	if n.Relay {
		hop = 1
	}
	values := struct {
		abilities
		Home       radio.Mode
		Channel    radio.Channel
		Group      driver.Group
		Address    driver.Address
		Sf, Bw, Cr byte
		Hop        int
	}{can, h.Mode, h.Channel, h.Group, n.address(), sf, bw, cr, hop}
	fill := func(t *template.Template) []string {
		var text strings.Builder
		_ = t.Execute(&text, values) // the templates are ours and tests run them, so it cannot fail here
		return strings.Split(strings.TrimSpace(text.String()), "\n")
	}

	lines := fill(program)
	if n.Address != 0 {
		lines = overlay(lines, fill(nodeProgram))
	}
	return slices.DeleteFunc(lines, func(line string) bool {
		number, _, _ := strings.Cut(line, " ")
		return slices.Contains(can.without, number)
	})
}

// examine finds out what the module's firmware accepts. It clears the program in RAM.
func examine(ctx context.Context, m *driver.Module, h Home) (abilities, error) {
	can := abilities{LowestSf: 7, WidestBw: 7}
	air := bench.Air{Channel: h.Channel, Group: h.Group}
	configure := func(mode radio.Mode) error {
		return m.Configure(ctx, air.Settings(bench.Setting{Mode: mode}, address, 0))
	}
	if err := configure(h.Mode); err != nil {
		return can, message.Errorf("cannot wait in %v: %w", h.message(), err)
	}
	for _, name := range []string{"SF6BW125", "SF10BW250", "SF10BW500"} {
		mode := radio.MustMode(name)
		if h.Channel.Complies(mode) != nil {
			continue
		}
		if err := configure(mode); err == nil {
			sf, bw, _ := codes(mode)
			can.LowestSf, can.WidestBw = min(can.LowestSf, int32(sf)), max(can.WidestBw, int32(bw))
		} else if !errors.Is(err, driver.ErrRefused) {
			return can, err
		}
	}
	for _, d := range dispensable {
		if known, err := m.Knows(ctx, d.statement); err != nil {
			return can, err
		} else if !known {
			can.without = append(can.without, d.lines...)
		}
	}
	return can, nil
}
