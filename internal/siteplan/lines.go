package siteplan

import (
	"fmt"

	"lra1bench/driver"
)

const (
	baseAddress driver.Address = 1
	broadcast   driver.Address = 0xFFFF

	// These keep the other bits of Ctrl. A module with neither of the two ignores relayed frames.
	directOnly    = "Ctrl=Ctrl&~$C0000:Hop=0"
	acceptsCopies = "Ctrl=Ctrl&~$80000|$40000:Hop=0"
	repeats       = "Ctrl=Ctrl&~$80000|$40000:Hop=1:FwdConf=-1"
)

// RadioLine returns what all the modules have in common, or "" if there is no setting.
func (p *Plan) RadioLine() string {
	if p.Setting == nil {
		return ""
	}
	return fmt.Sprintf("%s:Gid=%d", driver.CommandLine(p.Setting.Mode, p.Air.Channel, p.Setting.Power), p.Air.Group)
}

// BaseLine returns what the base needs after RadioLine.
func (p *Plan) BaseLine() string {
	if len(p.Relays()) > 0 {
		return addressLine(baseAddress, broadcast, acceptsCopies)
	}
	return addressLine(baseAddress, broadcast, directOnly)
}

// NodeLine returns what the module of Nodes[i] needs after RadioLine, or "" if it has no part in the plan.
func (p *Plan) NodeLine(i int) string {
	own := baseAddress + 1 + driver.Address(i)
	switch n := p.Nodes[i]; {
	case n.Relay:
		return addressLine(own, baseAddress, repeats)
	case !n.Served:
		return ""
	case n.Via != "":
		return addressLine(own, baseAddress, acceptsCopies)
	}
	return addressLine(own, baseAddress, directOnly)
}

// Command returns a module's whole line, given its own part, or "" if it has none.
func (p *Plan) Command(own string) string {
	if own == "" || p.Setting == nil {
		return ""
	}
	return p.RadioLine() + ":" + own
}

func addressLine(own, destination driver.Address, relaying string) string {
	return fmt.Sprintf("Own=%d:Dst=%d:%s", own, destination, relaying)
}
