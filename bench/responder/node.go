package responder

import (
	"cmp"
	"context"
	_ "embed"
	"slices"
	"strconv"
	"strings"
	"text/template"

	"lra1bench/driver"
)

// nodeSource has the lines that a named responder adds to responder.bas, or has in their place.
//
//go:embed node.bas
var nodeSource string

var nodeProgram = template.Must(template.New("").Parse(nodeSource))

const (
	relayLine = "55"
	// nodeMark is in the home line of a named responder only.
	nodeMark = " address "
	// nodeAddresses follow that of the responder without a name.
	nodeAddresses = 0xFFF
)

// Node is a responder with an address of its own. The zero value is the one without.
type Node struct {
	Address driver.Address
	// Relay makes it repeat the frames of the others, while it is in its home mode.
	Relay bool
	// Serial is the module that should answer, or 0 for any.
	Serial int
}

func (n Node) address() driver.Address { return cmp.Or(n.Address, address) }

// FreeAddress returns an address that is not taken. It follows from the serial number,
// so that modules installed from different computers seldom share one.
func FreeAddress(serial int, taken []driver.Address) driver.Address {
	candidate := func(try int) driver.Address { return address + 1 + driver.Address(uint(serial+try)%nodeAddresses) }
	try := 0
	for try < nodeAddresses && slices.Contains(taken, candidate(try)) {
		try++
	}
	return candidate(try)
}

// InstallNode is Install for a responder with an address of its own.
func InstallNode(ctx context.Context, m *driver.Module, h Home, n Node, backupPath string, confirm Confirm) (backedUp bool, err error) {
	j := job{module: m, backupPath: backupPath, confirm: confirm, node: n}
	return j.install(ctx, h)
}

// overlay merges two programs by line number. Where both have a line, the second wins.
func overlay(under, over []string) []string {
	number := func(line string) int {
		text, _, _ := strings.Cut(line, " ")
		n, _ := strconv.Atoi(text) // the lines are ours
		return n
	}
	lines := slices.Concat(over, under)
	slices.SortStableFunc(lines, func(a, b string) int { return number(a) - number(b) })
	return slices.CompactFunc(lines, func(a, b string) bool { return number(a) == number(b) })
}
