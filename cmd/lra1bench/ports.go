package main

import (
	"context"

	"github.com/spf13/cobra"

	"lra1bench/cmd/lra1bench/internal/view"
	"lra1bench/driver"
	"lra1bench/internal/present"
)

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
	for _, p := range ports {
		list = append(list, portJSON{p.Name, view.OrNull(p.USB.Vendor), view.OrNull(p.USB.Product), view.OrNull(p.USB.Serial)})
	}
	return a.show(map[string][]portJSON{"ports": list}, func(p *present.Page) { p.Ports(ports) })
}
