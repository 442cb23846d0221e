package driver

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

var (
	serialName = regexp.MustCompile(`^(ttyS|ttyHS|ttyUSB|ttyACM|ttyAMA|rfcomm|ttyO|ttymxc)[0-9]+$`)
	// reservedName matches the ports that the kernel makes whether or not there is a UART.
	reservedName = regexp.MustCompile(`^(ttyS|ttyHS)`)
)

// unknownUART is the sysfs type of a port with no hardware behind it.
const unknownUART = "0"

// listPorts avoids the serial library's list, which opens each ttyS port and so sets it to 9600 baud.
func listPorts() ([]PortInfo, error) { return listPortsIn("/dev", "/sys/class/tty") }

func listPortsIn(devFolder, ttyClass string) ([]PortInfo, error) {
	nodes, err := os.ReadDir(devFolder)
	if err != nil {
		return nil, err
	}

	var ports []PortInfo
	for _, node := range nodes {
		name := node.Name()
		if node.IsDir() || !serialName.MatchString(name) {
			continue
		}
		tty := filepath.Join(ttyClass, name)
		if reservedName.MatchString(name) && !hasUART(tty) {
			continue
		}
		ports = append(ports, PortInfo{filepath.Join(devFolder, name), usbIdentityOf(tty)})
	}
	return ports, nil
}

// hasUART is also true if the type cannot be read, which older kernels allow only to root.
func hasUART(tty string) bool {
	_, err := os.Stat(filepath.Join(tty, "device"))
	return err == nil && readAttribute(tty, "type") != unknownUART
}

// usbIdentityOf is zero for a port that is not on USB, or has just been unplugged.
func usbIdentityOf(tty string) USBIdentity {
	device, err := filepath.EvalSymlinks(filepath.Join(tty, "device"))
	if err != nil {
		return USBIdentity{}
	}

	var usb string
	switch subsystem, _ := os.Readlink(filepath.Join(device, "subsystem")); filepath.Base(subsystem) {
	case "usb": // an interface of the USB device
		usb = filepath.Dir(device)
	case "usb-serial": // a port of such an interface
		usb = filepath.Dir(filepath.Dir(device))
	default:
		return USBIdentity{}
	}
	return USBIdentity{readAttribute(usb, "idVendor"), readAttribute(usb, "idProduct"), readAttribute(usb, "serial")}
}

// readAttribute is empty for one that is missing or unreadable.
func readAttribute(folder, name string) string {
	content, _ := os.ReadFile(filepath.Join(folder, name))
	line, _, _ := strings.Cut(string(content), "\n")
	return line
}
