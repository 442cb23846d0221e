package driver

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"slices"
	"strings"

	"go.bug.st/serial"
	"go.bug.st/serial/enumerator"
)

// PortInfo describes one of the computer's serial ports.
type PortInfo struct {
	Name string
	USB  USBIdentity // zero if the port is not on USB
}

// USBIdentity tells one USB bridge from another, as far as its maker allows.
type USBIdentity struct{ Vendor, Product, Serial string }

// Ports lists the computer's serial ports.
func Ports() ([]PortInfo, error) {
	details, err := enumerator.GetDetailedPortsList()
	if err != nil {
		return nil, fmt.Errorf("listing serial ports: %w", err)
	}
	var ports []PortInfo
	for _, d := range details {
		ports = append(ports, PortInfo{d.Name, USBIdentity{strings.ToLower(d.VID), strings.ToLower(d.PID), d.SerialNumber}})
	}
	slices.SortFunc(ports, func(a, b PortInfo) int { return strings.Compare(a.Name, b.Name) })
	return ports, nil
}

// Dialer opens a serial port, and finds it again after it has been replugged.
type Dialer struct {
	name string
	baud int
	list func() ([]PortInfo, error)

	usb        USBIdentity
	bystanders map[string]bool // other ports that have been there all along
	turn       int
}

// NewDialer returns a Dialer for the named port, such as /dev/ttyUSB0 or COM3.
func NewDialer(name string, baud int) *Dialer { return &Dialer{name: name, baud: baud, list: Ports} }

// Dial opens the port, 8N1, for this process alone.
func (d *Dialer) Dial() (Port, error) {
	ports, _ := d.list() // only for the error message and for Redial
	d.bystanders = map[string]bool{}
	for _, p := range ports {
		if strings.EqualFold(p.Name, d.name) {
			d.usb = p.USB
		} else {
			d.bystanders[p.Name] = true
		}
	}
	port, err := openSerial(d.name, d.baud)
	if err != nil {
		return nil, d.explain(err)
	}
	return port, nil
}

// Redial opens one of the ports that the same bridge may have come back as,
// taking them in turn.
func (d *Dialer) Redial() (Port, error) {
	names := d.candidates()
	d.turn++
	return openSerial(names[d.turn%len(names)], d.baud)
}

func (d *Dialer) candidates() []string {
	ports, _ := d.list() // without a list, the old name is still worth a try
	maps.DeleteFunc(d.bystanders, func(name string, _ bool) bool {
		return !slices.ContainsFunc(ports, func(p PortInfo) bool { return p.Name == name })
	})
	names := []string{d.name}
	for _, p := range ports {
		if p.USB == d.usb && p.USB.Vendor != "" && p.Name != d.name && !d.bystanders[p.Name] {
			names = append(names, p.Name)
		}
	}
	return names
}

func (d *Dialer) explain(err error) error {
	code := serial.PortErrorCode(-1)
	if portErr, ok := errors.AsType[*serial.PortError](err); ok {
		code = portErr.Code()
	}
	switch {
	case code == serial.PortNotFound || errors.Is(err, fs.ErrNotExist):
		if len(d.bystanders) == 0 {
			return fmt.Errorf("%s: %w, and this computer lists no serial ports: check the USB cable and its driver", d.name, ErrNoPort)
		}
		return fmt.Errorf("%s: %w. The ports here are %s", d.name, ErrNoPort, strings.Join(slices.Sorted(maps.Keys(d.bystanders)), ", "))
	case code == serial.PermissionDenied || errors.Is(err, fs.ErrPermission):
		return fmt.Errorf("%s: %w: run `sudo usermod -aG dialout $USER`, then log in again", d.name, ErrPermission)
	case code == serial.PortBusy || errors.Is(err, ErrInUse):
		return fmt.Errorf("%s: %w: close the terminal program or the other lra1bench that has it open", d.name, ErrInUse)
	case code == serial.InvalidSerialPort:
		return fmt.Errorf("%s is not a serial port that runs at %d baud (%w): see `lra1bench ports`", d.name, d.baud, err)
	}
	return fmt.Errorf("opening %s: %w", d.name, err)
}

type lockedPort struct {
	serial.Port
	unlock func()
}

func (p lockedPort) Close() error {
	defer p.unlock()
	return p.Port.Close()
}

func openSerial(name string, baud int) (Port, error) {
	unlock, err := lockPort(name)
	if err != nil {
		return nil, err
	}
	port, err := serial.Open(name, &serial.Mode{BaudRate: baud})
	if err != nil {
		unlock()
		return nil, err
	}
	return lockedPort{port, unlock}, nil
}
