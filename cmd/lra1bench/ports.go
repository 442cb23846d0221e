package main

import (
	"context"

	"github.com/spf13/cobra"

	"lra1bench/bench/wording"
	"lra1bench/cmd/lra1bench/internal/view"
	"lra1bench/driver"
)

// chipMakers names the usual USB vendors of bridges and GPS receivers.
var chipMakers = map[string]string{
	"0403": "FTDI", "10c4": "Silicon Labs", "1a86": "WCH", "067b": "Prolific", "04d8": "Microchip", "1546": "u-blox (GPS)",
}

type portJSON struct {
	Port    string  `json:"port"`
	Vendor  *string `json:"usb_vendor_id"`
	Product *string `json:"usb_product_id"`
	Serial  *string `json:"usb_serial"`
}

func (a *app) portsCommand() *cobra.Command {
	return a.command(&cobra.Command{Use: "ports", Short: "List the serial ports, with their USB identity"}, a.ports)
}

func (a *app) ports(context.Context, []string) error {
	ports, err := driver.Ports()
	if err != nil {
		return err
	}
	list := []portJSON{}
	var rows [][]string
	for _, p := range ports {
		list = append(list, portJSON{p.Name, view.OrNull(p.USB.Vendor), view.OrNull(p.USB.Product), view.OrNull(p.USB.Serial)})
		id := wording.T("not USB")
		if p.USB.Vendor != "" {
			id = p.USB.Vendor + ":" + p.USB.Product
		}
		rows = append(rows, []string{p.Name, id, chipMakers[p.USB.Vendor], p.USB.Serial})
	}
	return a.show(map[string][]portJSON{"ports": list}, func(p *view.Page) {
		if len(ports) == 0 {
			p.Linef("There are no serial ports. Check the USB cable (some only charge) and, on Windows, the bridge's driver.")
			return
		}
		p.Ports(rows)
	})
}
