package driver

import (
	"errors"
	"slices"
	"sync"
	"sync/atomic"
	"syscall"
	"time"
)

const (
	// rest is how long a port that was the wrong one is left for others to try.
	rest = 3 * time.Second
	// longestRest limits a Listener's, which doubles each time: opening a port
	// may reset the board behind it.
	longestRest = time.Minute
)

// portRegistry knows which of the process's Dialers has, or had, which port.
// After a replug neither names nor USB identities need tell a module from a GPS
// receiver, so both have to try ports without shutting each other out.
type portRegistry struct {
	sync.Mutex
	dialers []*Dialer
	now     func() time.Time
	open    func(name string, baud int) (Port, error)
}

// registry is global because the computer's ports are.
var registry = &portRegistry{now: time.Now, open: openSerial}

// miss records that a port was opened, and was not the Dialer's device.
type miss struct {
	count int
	at    time.Time
}

// claim is a port that a Dialer has opened, and what became of it.
type claim struct {
	Port
	name, device string
	openedAt     time.Time

	failed, closed atomic.Bool
	// A Listener's port is kept once it has proved right. Until then a module may want it.
	kept, wanted atomic.Bool
}

func (c *claim) Read(p []byte) (int, error)  { return c.note(c.Port.Read(p)) }
func (c *claim) Write(p []byte) (int, error) { return c.note(c.Port.Write(p)) }

func (c *claim) note(n int, err error) (int, error) {
	if err != nil && !errors.Is(err, syscall.EINTR) {
		c.failed.Store(true)
	}
	return n, err
}

func (c *claim) Close() error {
	defer c.closed.Store(true)
	return c.Port.Close()
}

func (d *Dialer) open(name string) (*claim, error) {
	port, err := registry.open(name, d.baud)
	if err != nil {
		return nil, err
	}
	if !slices.Contains(registry.dialers, d) {
		registry.dialers = append(registry.dialers, d)
	}
	d.claim = &claim{Port: port, name: name, device: deviceOf(name), openedAt: registry.now()}
	return d.claim, nil
}

// settleClaim learns from the port last opened. One that failed was unplugged;
// one that was closed in working order was the wrong one.
func (d *Dialer) settleClaim() {
	c := d.claim
	d.claim = nil
	switch {
	case c == nil:
	case c.failed.Load():
		d.home = c.name
		clear(d.misses)
	default:
		d.misses[c.device] = miss{d.misses[c.device].count + 1, registry.now()}
	}
}

// owns reports whether name leads to d's device, for all that d knows.
func (d *Dialer) owns(name string) bool {
	if d.claim != nil {
		return sameDevice(name, d.claim.name)
	}
	return sameDevice(name, d.home) && d.misses[deviceOf(name)].count == 0
}

func (d *Dialer) holds(device string) bool {
	return d.claim != nil && d.claim.device == device && !d.claim.closed.Load()
}

// mayTry reports whether d may open name now. If a Listener is trying out a port
// that the module has yet to try, it is asked to let go.
func (d *Dialer) mayTry(name string, ports []PortInfo) bool {
	device, usb := deviceOf(name), identityOf(name, ports)
	missed := d.misses[device]
	if d.resting(missed) {
		return false
	}

	for _, other := range registry.dialers {
		otherKind := other.listens != d.listens
		switch {
		case other == d:
		case otherKind && usb == other.usb && usb != d.usb && usb.Vendor != "":
			return false
		case other.holds(device):
			if !d.listens && missed.count == 0 {
				other.claim.wanted.Store(true)
			}
			return false
		case otherKind && d.listens && other.owns(name) && !d.owns(name) && usb == other.usb:
			return false
		}
	}
	return true
}

// resting reports whether a port that was the wrong one is still to be left alone.
func (d *Dialer) resting(r miss) bool {
	since := registry.now().Sub(r.at)
	switch {
	case r.count == 0:
		return false
	case d.listens:
		return since < min(rest<<min(r.count-1, 8), longestRest)
	}
	return since < rest && slices.ContainsFunc(registry.dialers, (*Dialer).needsPort)
}

func (d *Dialer) needsPort() bool {
	return d.listens && (d.claim == nil || !d.claim.kept.Load() || d.claim.failed.Load())
}
