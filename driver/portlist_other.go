//go:build !linux

package driver

import (
	"strings"

	"go.bug.st/serial/enumerator"
)

func listPorts() ([]PortInfo, error) {
	details, err := enumerator.GetDetailedPortsList()
	if err != nil {
		return nil, err
	}

	var ports []PortInfo
	for _, d := range details {
		ports = append(ports, PortInfo{d.Name, USBIdentity{strings.ToLower(d.VID), strings.ToLower(d.PID), d.SerialNumber}})
	}
	return ports, nil
}
