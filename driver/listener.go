package driver

import (
	"errors"
	"time"

	"lra1bench/internal/message"

	"go.bug.st/serial"
)

const (
	listenTick = 100 * time.Millisecond
	// fairTrial lets a device that talks once a second prove itself before a
	// module gets to try its port.
	fairTrial = 1500 * time.Millisecond
)

var errWanted = message.Errorf("a module is looking for this port")

// Listener is a Dialer for a device that is only listened to, such as a GPS
// receiver. It stays off the modules' ports, and gives way to a module.
type Listener struct{ dialer *Dialer }

// NewListener returns a Listener for the named port.
func NewListener(name string, baud int) *Listener {
	d := NewDialer(name, baud)
	d.listens = true
	return &Listener{d}
}

// Dial opens the port, 8N1, for this process alone.
func (l *Listener) Dial() (*Tap, error) { return newTap(l.dialer.dial()) }

// Redial opens one of the ports that the device may have come back as. Closing
// a Tap that still works says that it is the wrong one.
func (l *Listener) Redial() (*Tap, error) { return newTap(l.dialer.redial()) }

// Tap is a serial port that cannot be written to.
type Tap struct{ claim *claim }

func newTap(c *claim, err error) (*Tap, error) {
	if err != nil {
		return nil, err
	}
	if err := c.SetReadTimeout(listenTick); err != nil {
		return nil, errors.Join(err, c.Close())
	}
	return &Tap{c}, nil
}

// Read returns 0, nil after 100 ms of silence. Until Keep is called, it fails
// if a module is looking for the port.
func (t *Tap) Read(p []byte) (int, error) {
	c := t.claim
	if c.wanted.Load() && !c.kept.Load() && registry.now().Sub(c.openedAt) >= fairTrial {
		return 0, errWanted
	}
	return c.Read(p)
}

// SetBaud changes the rate without opening the port again.
func (t *Tap) SetBaud(baud int) error {
	port, ok := t.claim.Port.(interface{ SetMode(*serial.Mode) error })
	if !ok {
		return errors.ErrUnsupported
	}
	return port.SetMode(&serial.Mode{BaudRate: baud})
}

// Keep says that the port has proved to be the right one.
func (t *Tap) Keep() { t.claim.kept.Store(true) }

// Close gives the port back.
func (t *Tap) Close() error { return t.claim.Close() }
