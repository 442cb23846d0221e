package present

import (
	"cmp"

	"lra1bench/bench/export"
	"lra1bench/driver"
	"lra1bench/internal/message"
	"lra1bench/internal/phrase"
)

// Runs adds the list of a database's runs.
func (p *Page) Runs(runs []export.RunJSON) {
	t := &Table{Columns: []Column{
		{Head: message.New("run"), Right: true},
		{Head: message.New("started"), Drop: 3},
		{Head: message.New("kind")},
		{Head: message.New("data")},
		{Head: message.New("packets"), Right: true, Drop: 1},
		{Head: message.New("state"), Drop: 4},
		{Head: message.New("note"), Clips: true, Drop: 2},
	}}
	for _, r := range runs {
		data := message.New("real")
		if r.Simulated {
			data = message.New("SIMULATED")
		}
		state := message.New("finished")
		if !r.Finished {
			state = message.New("incomplete")
		}
		t.Add(message.Textf("%d", r.Run), phrase.Clock(r.Started), phrase.Kind(r.Kind), data, message.Textf("%d", r.Packets), state,
			message.Text(*cmp.Or(r.Note, r.Source, new(""))))
	}
	p.Table(t)
}

// chipMakers names the usual USB vendors of bridges and GPS receivers.
var chipMakers = map[string]string{
	"0403": "FTDI", "10c4": "Silicon Labs", "1a86": "WCH", "067b": "Prolific", "04d8": "Microchip", "1546": "u-blox (GPS)",
}

// Ports adds the list of serial ports.
func (p *Page) Ports(ports []driver.PortInfo) {
	if len(ports) == 0 {
		p.Linef("There are no serial ports. Check the USB cable (some only charge) and, on Windows, the bridge's driver.")
		return
	}
	t := &Table{Columns: []Column{
		{Head: message.New("port")},
		{Head: message.New("USB id"), Drop: 1},
		{Head: message.New("chip"), Drop: 2},
		{Head: message.New("serial number")},
	}}
	for _, port := range ports {
		id := message.New("not USB")
		if port.USB.Vendor != "" {
			id = message.Text(port.USB.Vendor + ":" + port.USB.Product)
		}
		t.Add(message.Text(port.Name), id, message.Text(chipMakers[port.USB.Vendor]), message.Text(port.USB.Serial))
	}
	p.Table(t)
}
