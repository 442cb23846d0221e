package driver

import (
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"lra1bench/internal/message"

	"go.bug.st/serial"
)

// PortInfo describes one of the computer's serial ports.
type PortInfo struct {
	Name string
	USB  USBIdentity // zero if the port is not on USB
}

// USBIdentity tells one USB bridge from another, as far as its maker allows.
type USBIdentity struct{ Vendor, Product, Serial string }

// Ports lists the computer's serial ports, and opens none of them.
func Ports() ([]PortInfo, error) {
	ports, err := listPorts()
	if err != nil {
		return nil, message.Errorf("listing serial ports: %w", err)
	}
	slices.SortFunc(ports, func(a, b PortInfo) int { return strings.Compare(a.Name, b.Name) })
	return ports, nil
}

// Dialer opens a module's serial port, and finds it again after it has been
// replugged. The Dialers and Listeners of a process keep off each other's ports.
type Dialer struct {
	name    string
	baud    int
	list    func() ([]PortInfo, error)
	listens bool // for a Listener

	// The rest is guarded by the registry.
	usb        USBIdentity
	otherPorts map[string]USBIdentity // other ports that have been there all along
	turn       int
	home       string          // where the device was last known to be
	claim      *claim          // the port last opened, until the next Redial
	misses     map[string]miss // by device
}

// NewDialer returns a Dialer for the named port, such as /dev/ttyUSB0 or COM3.
func NewDialer(name string, baud int) *Dialer {
	return &Dialer{name: name, baud: baud, list: Ports, misses: map[string]miss{}}
}

// Dial opens the port, 8N1, for this process alone.
func (d *Dialer) Dial() (Port, error) {
	c, err := d.dial()
	if err != nil {
		return nil, err
	}
	return c, nil
}

// Redial opens one of the ports that the same bridge may have come back as,
// taking them in turn. Close the port before calling it again.
func (d *Dialer) Redial() (Port, error) {
	c, err := d.redial()
	if err != nil {
		return nil, err
	}
	return c, nil
}

func (d *Dialer) dial() (*claim, error) {
	ports, _ := d.list() // only for the error message and for Redial
	registry.Lock()
	defer registry.Unlock()

	d.home = d.name
	d.usb = identityOf(d.name, ports)
	d.otherPorts = map[string]USBIdentity{}
	for _, p := range ports {
		if !sameDevice(p.Name, d.name) {
			d.otherPorts[p.Name] = p.USB
		}
	}

	c, err := d.open(d.name)
	if err != nil {
		return nil, d.explain(err)
	}
	return c, nil
}

func (d *Dialer) redial() (*claim, error) {
	ports, _ := d.list() // without a list, the old name is still worth a try
	registry.Lock()
	defer registry.Unlock()

	d.settleClaim()
	d.forgetVanished(ports)
	names := d.candidates(ports)
	err := ErrNoPort
	for range names {
		name := names[d.turn%len(names)]
		d.turn++
		if !d.mayTry(name, ports) {
			continue
		}

		var c *claim
		if c, err = d.open(name); err == nil {
			return c, nil
		}
	}
	return nil, err
}

// candidates returns the names that the device may have now.
func (d *Dialer) candidates(ports []PortInfo) []string {
	names := []string{d.name}
	add := func(name string) {
		if name != "" && !slices.ContainsFunc(names, func(known string) bool { return sameDevice(known, name) }) {
			names = append(names, name)
		}
	}

	add(d.home)
	for _, p := range ports {
		if p.USB == d.usb && p.USB.Vendor != "" && d.otherPorts[p.Name] != p.USB {
			add(p.Name)
		}
	}
	// Two devices may have swapped names faster than the list was looked at.
	for _, other := range registry.dialers {
		for _, name := range []string{other.name, other.home} {
			if !other.owns(name) && identityOf(name, ports) == d.usb {
				add(name)
			}
		}
	}
	return names
}

// forgetVanished drops what is known of ports that are gone: whatever takes
// their names next is another device.
func (d *Dialer) forgetVanished(ports []PortInfo) {
	listed := func(name string) bool {
		return slices.ContainsFunc(ports, func(p PortInfo) bool { return sameDevice(p.Name, name) })
	}
	maps.DeleteFunc(d.otherPorts, func(name string, _ USBIdentity) bool { return !listed(name) })
	maps.DeleteFunc(d.misses, func(device string, _ miss) bool {
		return !listed(device) && !isFile(device) // pseudo-terminals are never listed
	})
}

func isFile(device string) bool {
	if !filepath.IsAbs(device) {
		return false
	}
	_, err := os.Stat(device)
	return err == nil
}

// identityOf is zero for a port that is not listed.
func identityOf(name string, ports []PortInfo) USBIdentity {
	for _, p := range ports {
		if sameDevice(p.Name, name) {
			return p.USB
		}
	}
	return USBIdentity{}
}

// deviceOf sees through links such as those in /dev/serial/by-id.
func deviceOf(name string) string {
	if runtime.GOOS == "windows" { // where looking at COM3 as a file would open it
		return strings.ToUpper(name)
	}
	if device, err := filepath.EvalSymlinks(name); err == nil {
		return device
	}
	return name
}

func sameDevice(a, b string) bool { return deviceOf(a) == deviceOf(b) }

func (d *Dialer) explain(err error) error {
	code := serial.PortErrorCode(-1)
	if portErr, ok := errors.AsType[*serial.PortError](err); ok {
		code = portErr.Code()
	}
	switch {
	case code == serial.PortNotFound || errors.Is(err, fs.ErrNotExist):
		if len(d.otherPorts) == 0 {
			return message.Errorf("%s: %w, and this computer lists no serial ports: check the USB cable and its driver", d.name, ErrNoPort)
		}
		return message.Errorf("%s: %w. The ports here are %s", d.name, ErrNoPort, strings.Join(slices.Sorted(maps.Keys(d.otherPorts)), ", "))
	case code == serial.PermissionDenied || errors.Is(err, fs.ErrPermission):
		return message.Errorf("%s: %w: run `sudo usermod -aG dialout $USER`, then log in again", d.name, ErrPermission)
	case code == serial.PortBusy || errors.Is(err, ErrInUse):
		return message.Errorf("%s: %w: close the terminal program or the other lra1bench that has it open", d.name, ErrInUse)
	case code == serial.InvalidSerialPort:
		return message.Errorf("%s is not a serial port that runs at %d baud (%w): see `lra1bench ports`", d.name, d.baud, err)
	}
	return message.Errorf("opening %s: %w", d.name, err)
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
